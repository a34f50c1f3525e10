#include "wire/print.h"

#include "base/crc.h"
#include "board/hal.h"
#include "wire/receive.h"
#include "wire/session.h"

static struct {
    bool in_line;
    uint8_t count;
    uint16_t crc;
} printer;

void print_start_up(void)
{
    printer.in_line = false;
}

void print_restart_count(void)
{
    printer.count = 0;
}

static void send(uint8_t byte)
{
    while (!hal_serial_write(byte))
        receive_pause();
}

static void open_frame(void)
{
    send('@');
    printer.crc = CRC_START;
    print_number(session.accepted);
    print_field(TEXT(":"), printer.count);
    print_char(' ');
    printer.count = printer.count == 99 ? 0 : printer.count + 1;
}

void print_char(char character)
{
    if (!printer.in_line) {
        printer.in_line = true;
        if (session.crc_mode)
            open_frame();
    }
    printer.crc = crc_add(printer.crc, character);
    send(character);
}

void print_text(ROM char *text)
{
    while (*text)
        print_char(*text++);
}

/* By subtraction: the AVR takes 600 cycles to divide. */
static void print_digits(uint32_t number, uint8_t decimals)
{
    static ROM uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};
    uint8_t place = decimals;
    while (place + 1U < COUNT_OF(powers) && number >= powers[place + 1])
        place++;
    do {
        char digit = '0';
        for (uint32_t power = powers[place]; number >= power; number -= power)
            digit++;
        print_char(digit);
        if (place && place == decimals)
            print_char('.');
    } while (place--);
}

void print_number(uint32_t number)
{
    print_digits(number, 0);
}

void print_thousandths(int32_t thousandths)
{
    if (thousandths < 0)
        print_char('-');
    print_digits(thousandths < 0 ? -(uint32_t)thousandths : (uint32_t)thousandths, 3);
}

void print_field(ROM char *label, uint32_t number)
{
    print_text(label);
    print_number(number);
}

void print_end(void)
{
    if (session.crc_mode && printer.in_line) {
        send('*');
        for (uint8_t digit = 0; digit < 4; digit++, printer.crc <<= 4) {
            uint8_t value = printer.crc >> 12;
            send(value < 10 ? '0' + value : 'A' + value - 10);
        }
    }
    send('\r');
    send('\n');
    printer.in_line = false;
    receive_keep_up();
}

void print_line(ROM char *text)
{
    print_text(text);
    print_end();
}
