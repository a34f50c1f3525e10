#include "commands/words.h"

#include <string.h>

#include "motion/control.h"

#define MOST_LINE_NUMBER 9999999

static ROM struct {
    char letter;
    uint16_t tenths;
    uint8_t group;
    gcode code; /* NO_CODE: it selects what is the only choice here anyway */
} known_codes[] = {
    {'G', 0, GROUP_MOTION, G0},      {'G', 10, GROUP_MOTION, G1},     {'G', 800, GROUP_MOTION, G80},
    {'G', 40, GROUP_ONCE, G4},       {'G', 100, GROUP_ONCE, G10},     {'G', 530, GROUP_ONCE, G53},
    {'G', 920, GROUP_ONCE, G92},     {'G', 921, GROUP_ONCE, G92_1},   {'G', 200, GROUP_UNITS, G20},
    {'G', 210, GROUP_UNITS, G21},    {'G', 900, GROUP_DISTANCE, G90}, {'G', 910, GROUP_DISTANCE, G91},
    {'M', 30, GROUP_SPINDLE, M3},    {'M', 50, GROUP_SPINDLE, M5},    {'M', 640, GROUP_AUX, M64},
    {'M', 650, GROUP_AUX, M65},      {'M', 660, GROUP_AUX, M66},      {'M', 0, GROUP_STOP, M0},
    {'M', 10, GROUP_STOP, M1},       {'M', 20, GROUP_STOP, M2},       {'M', 300, GROUP_STOP, M30},
    {'G', 170, 0, NO_CODE},          {'G', 400, 0, NO_CODE},          {'G', 490, 0, NO_CODE},
    {'G', 540, 0, NO_CODE},          {'G', 911, 0, NO_CODE},          {'G', 940, 0, NO_CODE},
    {'M', 90, 0, NO_CODE},
};

static ROM char value_letters[WORD_COUNT + 1] = "XYZAFSPQLNT";

static error_code add_code(struct words *words, char letter, const struct number *number)
{
    if (number->negative || number->whole > 99 || (number->fraction && number->fraction != NUMBER_SCALE / 10))
        return ERROR_UNSUPPORTED;
    uint16_t tenths = (uint8_t)number->whole * 10 + (number->fraction != 0);
    for (uint8_t index = 0; index < COUNT_OF(known_codes); index++) {
        if (known_codes[index].letter != letter || known_codes[index].tenths != tenths)
            continue;
        gcode *chosen = &words->codes[known_codes[index].group];
        if (known_codes[index].code == NO_CODE)
            words->has_idle_code = true;
        else if (*chosen != NO_CODE)
            return ERROR_SAME_GROUP;
        else
            *chosen = known_codes[index].code;
        return OK;
    }
    return ERROR_UNSUPPORTED;
}

static error_code add_value(struct words *words, char letter, const struct number *number)
{
    uint8_t word = 0;
    while (value_letters[word] != letter)
        if (++word == WORD_COUNT)
            return ERROR_UNSUPPORTED;
    if (words->given & BIT(word))
        return ERROR_WORD_REPEATED;
    if (word >= AXIS_COUNT && number->negative)
        return ERROR_NEGATIVE;
    if (word == WORD_N && (number->fraction || number->whole > MOST_LINE_NUMBER))
        return ERROR_BAD_LINE_NUMBER;
    if ((word == WORD_L || word == WORD_T) && number->fraction)
        return ERROR_NOT_WHOLE;
    words->given |= BIT(word);
    words->values[word] = *number;
    return OK;
}

error_code words_read(const char *line, struct words *words)
{
    memset(words, 0, sizeof *words);
    while (*line) {
        char letter = *line++;
        struct number number;
        if (letter < 'A' || letter > 'Z')
            return ERROR_EXPECTED_LETTER;
        if (!number_read(&line, &number))
            return ERROR_BAD_NUMBER;
        bool is_code = letter == 'G' || letter == 'M';
        RETURN_ON_ERROR(is_code ? add_code(words, letter, &number) : add_value(words, letter, &number));
        control_keep_up();
    }
    return OK;
}
