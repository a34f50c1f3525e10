/* Splits a line of G-code into its words. Knows nothing of the machine's state. */
#pragma once

#include "base/codes.h"
#include "base/number.h"

/* The first four are the axes. */
enum { WORD_F = AXIS_COUNT, WORD_S, WORD_P, WORD_Q, WORD_L, WORD_N, WORD_T, WORD_COUNT };
#define AXIS_WORDS 15

/* A line holds at most one code of each group. */
enum {
    GROUP_MOTION,
    GROUP_ONCE,
    GROUP_UNITS,
    GROUP_DISTANCE,
    GROUP_SPINDLE,
    GROUP_AUX,
    GROUP_STOP,
    GROUP_COUNT
};

typedef enum {
    NO_CODE,
    G0, G1, G80,
    G4, G10, G53, G92, G92_1,
    G20, G21,
    G90, G91,
    M3, M5,
    M64, M65, M66,
    M0, M1, M2, M30,
} gcode;

struct words {
    uint16_t given; /* a bit for each WORD_ */
    bool has_idle_code;
    gcode codes[GROUP_COUNT];
    struct number values[WORD_COUNT];
};

/* The line is in upper case, with no spaces or comments. */
error_code words_read(const char *line, struct words *words);
