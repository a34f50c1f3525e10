/* Keeps count of the steps that have really gone out, from how far the interrupt has got. */
#pragma once

#include "board/segment.h"

/* What the segment in the same slot amounts to. */
extern struct tally_entry {
    uint8_t steps[AXIS_COUNT], negative_axes;
    bool ends_move, at_speed;
} tally_entries[SEGMENT_SLOTS];

void tally_start_up(void);

/* Counts the played segments, which frees their slots. Returns how many moves have ended. */
uint8_t tally_collect(void);
uint8_t tally_oldest_slot(void); /* not yet freed */

void tally_read_position(int32_t position[AXIS_COUNT]);
void tally_set_position(uint8_t axis, int32_t steps); /* at rest only */

/* Once the timer is stopped: counts what was played, and drops the rest. */
void tally_close_queue(void);
