#include "board/tally.h"

#include <string.h>

#include "board/hal.h"

struct tally_entry tally_entries[SEGMENT_SLOTS];

static struct {
    int32_t position[AXIS_COUNT]; /* before the segment `collected` */
    uint8_t collected;
} tally;

static void empty_queue(void)
{
    memset(tally_entries, 0, sizeof tally_entries);
    segment_head = segment_tail = tally.collected = 0;
    hal_steps_forget();
}

void tally_start_up(void)
{
    memset(&tally, 0, sizeof tally);
    empty_queue();
}

uint8_t tally_oldest_slot(void)
{
    return tally.collected;
}

static void add_steps(int32_t position[AXIS_COUNT], const uint8_t steps[AXIS_COUNT], uint8_t negative_axes)
{
    for (uint8_t axis = 0; axis < AXIS_COUNT; axis++, negative_axes >>= 1)
        if (steps[axis])
            position[axis] += negative_axes & 1 ? -steps[axis] : steps[axis];
}

uint8_t tally_collect(void)
{
    uint8_t moves_ended = 0;
    for (; tally.collected != segment_tail; tally.collected = segment_after(tally.collected)) {
        const struct tally_entry *entry = &tally_entries[tally.collected];
        add_steps(tally.position, entry->steps, entry->negative_axes);
        moves_ended += entry->ends_move;
    }
    return moves_ended;
}

void tally_read_position(int32_t position[AXIS_COUNT])
{
    uint8_t tail, left;
    do { /* Reading twice spares the step interrupt any delay. */
        tail = segment_tail;
        left = hal_steps_left();
    } while (tail != segment_tail);

    memcpy(position, tally.position, sizeof tally.position);
    for (uint8_t slot = tally.collected; slot != tail; slot = segment_after(slot))
        add_steps(position, tally_entries[slot].steps, tally_entries[slot].negative_axes);
    if (!left)
        return; /* The timer has not begun the segment at the tail. */

    const struct segment *segment = &segments[tail];
    uint8_t played = segment->count - left, steps[AXIS_COUNT] = {0};
    for (uint8_t axis = 0, bit = 1; axis < AXIS_COUNT; axis++, bit <<= 1) {
        if (played && segment->first_axes & bit)
            steps[axis] = segment->patterned ? 1 : played;
        for (uint8_t pulse = 1; segment->patterned && pulse < played; pulse++)
            steps[axis] += (segment->pattern[pulse - 1] & bit) != 0;
    }
    add_steps(position, steps, tally_entries[tail].negative_axes);
}

void tally_set_position(uint8_t axis, int32_t steps)
{
    tally.position[axis] = steps;
}

void tally_close_queue(void)
{
    int32_t position[AXIS_COUNT];
    tally_read_position(position);
    memcpy(tally.position, position, sizeof position);
    empty_queue();
}
