/* Makes the fuzzer's lines: plausible G-code and commands, a share of them mangled. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"

#define ANY(choices) (choices)[lrand48() % COUNT_OF(choices)]

static const char *const codes[] = {
    "G0",  "G1",  "G1 F900", "G4 P0.01", "G20",   "G21", "G90",    "G91",    "G92",    "G92.1",          "G53",
    "G80", "G17", "G10 L20 P1", "G2",    "M3",    "M5",  "M0",     "M2",     "M30",    "M64 P0",         "M65 P0",
    "M64", "M66", "G4",      "(remark)", ";rest", "%",   "G0",     "G1",     "M3 S99", "M66 P0 L3 Q0.1",
};
static const char *const commands[] = {"$",  "$$", "$#", "$G",     "$I",     "$N",     "$X",
                                       "$X", "$H", "$C", "$RST=$", "$RST=#", "$RST=$", "$CRC=1"};
static const char *const odd_numbers[] = {
    "",  "-",  ".",       "0.000001", "999999999", "-999999999.999999", "4294967296", "2147483.648",
    "1e9", "-0", "1000000", "-1000000", "50000",     "0.00001",           "65536",      "1.2.3",
};

static char *add_number(char *end)
{
    if (lrand48() % 6 == 0)
        return stpcpy(end, ANY(odd_numbers));
    int decimals = lrand48() % 5;
    return end + sprintf(end, "%.*f", decimals, drand48() * 4 - 1);
}

static char *add_words(char *end, const char *letters)
{
    for (int count = lrand48() % 4; count; count--) {
        *end++ = letters[lrand48() % strlen(letters)];
        end = add_number(end);
    }
    return end;
}

/* Line ends and real-time bytes are left out: they would make it something other than one line. */
static char any_byte(void)
{
    char byte;
    do
        byte = 1 + lrand48() % 127;
    while (strchr("\n\r?!~\x18", byte));
    return byte;
}

static void mangle(char *line)
{
    size_t length = strlen(line), at = lrand48() % (length + 1);
    switch (lrand48() % 4) {
    case 0:
        memmove(line + at + 1, line + at, length - at + 1);
        line[at] = any_byte();
        break;
    case 1:
        memmove(line + at, line + at + 1, length - at);
        break;
    case 2:
        line[at] = '\0';
        break;
    default:
        for (int more = lrand48() % 120; more; more--)
            line[length++] = lrand48() % 8 ? '0' : any_byte();
        line[length] = '\0';
    }
}

/* `line` holds 400 bytes. */
void fuzz_make_line(char *line)
{
    char *end = line;
    long kind = lrand48() % 20;
    if (kind < 2) {
        end = stpcpy(end, ANY(commands));
    } else if (kind < 4) {
        long number = lrand48() % 2 ? lrand48() % 49 : 100 + lrand48() % 6 * 10 + lrand48() % 4;
        /* The rig's drivers do not follow a change of polarity, and would miscount. */
        end = add_number(end + sprintf(end, "$%ld=", number == 2 || number == 3 ? 0 : number));
    } else if (kind < 6) {
        end = add_words(stpcpy(end, lrand48() % 2 ? "$J=G91F800" : "$J=F50"), "XYZA");
    } else {
        for (int count = lrand48() % 3; count; count--)
            end = stpcpy(stpcpy(end, ANY(codes)), " ");
        end = add_words(end, lrand48() % 3 ? "XYZAF" : "XYZAFSPQLNTGMBx");
    }
    *end = '\0';
    if (lrand48() % 5 == 0)
        mangle(line);
}
