#include "wire/line.h"

#include <stddef.h>
#include <string.h>

#include "base/crc.h"
#include "wire/session.h"

#define CRC_DIGITS 4

typedef enum { AT_START, IN_NUMBER, IN_TEXT, IN_BRACKETS, IN_REMARK, IN_CRC } place;

static struct line line;
static struct {
    place place;
    uint8_t length, digits;
    uint16_t crc, given_crc;
} reader;
static bool after_return;

void line_abandon(void)
{
    memset(&reader, 0, sizeof reader);
}

static void begin(line_kind kind)
{
    line_abandon();
    reader.place = kind == LINE_BARE ? IN_TEXT : IN_NUMBER;
    reader.crc = CRC_START;
    line.kind = kind;
    line.error = OK;
    line.number = 0;
}

static void add_to_text(uint8_t byte)
{
    if (reader.place == IN_BRACKETS && byte == ')')
        reader.place = IN_TEXT;
    else if (reader.place != IN_TEXT || byte == ' ' || byte == '\t')
        return;
    else if (byte == '(' || byte == ';' || (byte == '%' && !reader.length))
        reader.place = byte == '(' ? IN_BRACKETS : IN_REMARK;
    else if (byte < ' ')
        line.error = ERROR_EXPECTED_LETTER; /* It may once have been a digit. */
    else if (reader.length == LINE_MOST_CHARACTERS)
        line.error = ERROR_OVERFLOW;
    else
        line.text[reader.length++] = byte >= 'a' && byte <= 'z' ? byte - 'a' + 'A' : byte;
}

static void add_to_frame(uint8_t byte)
{
    if (reader.place == IN_CRC) {
        uint8_t value = crc_hex_value(byte);
        reader.given_crc = reader.given_crc << 4 | value;
        if (value == NOT_HEX || ++reader.digits > CRC_DIGITS)
            line.kind = LINE_BROKEN_FRAME;
        return;
    }
    if (byte == '*' && reader.place != IN_NUMBER) {
        reader.place = IN_CRC;
        reader.digits = 0;
        return;
    }
    reader.crc = crc_add(reader.crc, byte);
    if (reader.place != IN_NUMBER)
        add_to_text(byte);
    else if (byte == ' ' && reader.digits)
        reader.place = IN_TEXT;
    else if (byte >= '0' && byte <= '9' && ++reader.digits <= 9)
        line.number = line.number * 10 + (byte - '0');
    else
        line.kind = LINE_BROKEN_FRAME;
}

static const struct line *finish(void)
{
    bool crc_agrees = reader.place == IN_CRC && reader.digits == CRC_DIGITS && reader.given_crc == reader.crc;
    if (line.kind == LINE_FRAMED && !crc_agrees)
        line.kind = LINE_BROKEN_FRAME;
    line.text[reader.length] = '\0';
    reader.place = AT_START;
    return &line;
}

const struct line *line_gather(void)
{
    uint8_t byte;
    while (session_take(&byte)) {
        bool second_half = byte == '\n' && after_return;
        after_return = byte == '\r';
        if (second_half)
            continue;
        if (byte == '@' && (reader.place == AT_START || session.crc_mode)) {
            begin(LINE_FRAMED);
            continue;
        }
        if (reader.place == AT_START)
            begin(LINE_BARE);
        if (byte == '\n' || byte == '\r')
            return finish();
        if (line.kind == LINE_FRAMED)
            add_to_frame(byte);
        else if (byte == SESSION_GAP)
            line.error = ERROR_OVERFLOW;
        else if (line.kind == LINE_BARE)
            add_to_text(byte);
    }
    return NULL;
}
