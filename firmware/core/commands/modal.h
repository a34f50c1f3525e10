/* What G-code remembers from line to line, and what one line would make of it. */
#pragma once

#include "commands/words.h"

#define MM_PER_INCH 25.4f

struct modal {
    gcode motion;
    bool inches, relative;
    float feed; /* mm/min */
    uint32_t rpm;
    /* steps = origin + round(coordinate × steps per unit), so rounding never adds up. */
    int64_t coordinate[AXIS_COUNT];
    int32_t origin[AXIS_COUNT], steps[AXIS_COUNT];
};

/* Works out the coordinate of an axis that something other than G-code has moved. */
void modal_place_axis(struct modal *modal, uint8_t axis, int32_t steps);

/* Checks a line and changes `modal` to the state after it. Give it a copy: it stops at an error. */
error_code modal_apply(struct modal *modal, const struct words *words);
