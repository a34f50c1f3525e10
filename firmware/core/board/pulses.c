#include "board/pulses.h"

#include <math.h>
#include <string.h>

#include "board/settings.h"
#include "board/stepper.h"
#include "board/tally.h"

#define ALL_AXES 15
#define LEAST_AHEAD_CYCLES (CPU_HZ * 6 / 1000)
#define SHORTEST_PAUSE_CYCLES 1000 /* longer than the interrupt, at any pulse width */

static uint8_t patterns[SEGMENT_SLOTS][PULSES_MOST_TOGETHER];

/* The move being cut into segments, with Bresenham's errors. */
static struct {
    uint32_t steps[AXIS_COUNT], error[AXIS_COUNT], leading_steps;
    float per_leading_step;
    uint8_t leading_axes, following_axes, negative_axes;
} line;

static struct {
    int32_t off_line[AXIS_COUNT]; /* in steps, round a corner or while a DIR pin changes */
    uint8_t any_off_line;
    uint8_t negative;  /* as the DIR pins say */
    uint8_t quiet;     /* have not stepped for the hold time, so DIR may change */
    uint8_t unsettled; /* DIR has changed within the set-up time */
} axes;

void pulses_start_up(void)
{
    axes.negative = ALL_AXES; /* The pins start low. */
}

void pulses_discard(void)
{
    memset(axes.off_line, 0, sizeof axes.off_line);
    axes.any_off_line = axes.quiet = 0;
    axes.unsettled = ALL_AXES; /* The last DIR that was queued may never have reached its pin. */
}

bool pulses_on_line(void)
{
    return !axes.any_off_line;
}

bool pulses_are_plain(void)
{
    uint8_t unready = (axes.negative ^ line.negative_axes) | axes.unsettled;
    return pulses_on_line() && !(unready & (line.leading_axes | line.following_axes));
}

void pulses_begin_line(const uint32_t steps[AXIS_COUNT], uint32_t leading_steps, uint8_t negative_axes)
{
    line.leading_steps = leading_steps;
    line.per_leading_step = 1.0f / leading_steps;
    line.negative_axes = negative_axes;
    line.leading_axes = line.following_axes = 0;
    FOR_EACH_AXIS (axis) {
        line.steps[axis] = steps[axis];
        line.error[axis] = leading_steps / 2;
        if (steps[axis] == leading_steps)
            line.leading_axes |= BIT(axis);
        else if (steps[axis])
            line.following_axes |= BIT(axis);
    }
}

static struct segment *open_segment(uint8_t count, uint16_t cycles)
{
    return stepper_open_segment(count, cycles, axes.negative);
}

void pulses_add_pause(uint16_t cycles)
{
    open_segment(1, cycles < SHORTEST_PAUSE_CYCLES ? SHORTEST_PAUSE_CYCLES : cycles);
}

void pulses_set_directions(void)
{
    /* Moves that are over sooner than they can be cut must wait at rest, or the queue would run dry at speed. */
    bool falling_behind = !stepper_is_empty() && stepper_cycles_ahead() < LEAST_AHEAD_CYCLES;
    pulses_add_pause(falling_behind ? UINT16_MAX : stepper_direction_cycles());
    stepper_hand_over(false, false);
    uint8_t moving = line.leading_axes | line.following_axes;
    axes.negative = (axes.negative & ~moving) | line.negative_axes;
    axes.unsettled &= ~moving; /* The caller delays the first tick. */
}

/* Marks the ticks in which a slower axis takes part, and returns how many they are.
 * Out of line, its loop gets all the registers. */
__attribute__((noinline)) static uint8_t follow(uint8_t axis, uint8_t *pattern, uint8_t count)
{
    uint32_t error = line.error[axis], steps = line.steps[axis], leading_steps = line.leading_steps;
    uint8_t bit = BIT(axis), taken = 0;
    do {
        if (error < steps) {
            error += leading_steps;
            *pattern |= bit;
            taken++;
        }
        error -= steps;
        pattern++;
    } while (--count);
    line.error[axis] = error;
    return taken;
}

static void walk_line(uint8_t count, uint8_t *pattern, uint8_t steps[AXIS_COUNT])
{
    memset(pattern, line.leading_axes, line.following_axes ? count : 1);
    for (uint8_t axis = 0, bit = 1; axis < AXIS_COUNT; axis++, bit <<= 1) {
        steps[axis] = line.leading_axes & bit ? count : 0;
        if (line.following_axes & bit && count)
            steps[axis] = follow(axis, pattern, count);
    }
}

/* Rounding the line and the way aside together, not each alone, keeps an axis from dithering. */
static int32_t whole_steps_aside(uint8_t axis, float aside)
{
    if (aside == 0)
        return 0;
    if (line.following_axes & BIT(axis)) {
        float behind = (int32_t)(line.leading_steps / 2 - line.error[axis]) * line.per_leading_step;
        aside += line.negative_axes & BIT(axis) ? -behind : behind;
    }
    return lroundf(aside);
}

/* The steps that an axis can take now, of those that it should. It makes up the rest later. */
static uint8_t steer(uint8_t axis, uint8_t along_line, int32_t aside)
{
    uint8_t bit = BIT(axis), taken = 0;
    int32_t owed = aside - axes.off_line[axis] + (line.negative_axes & bit ? -along_line : along_line);
    int32_t ahead = axes.negative & bit ? -owed : owed;
    if (ahead < 0 && axes.quiet & bit) {
        axes.negative ^= bit;
        axes.unsettled |= bit;
    } else if (ahead > 0 && !(axes.unsettled & bit)) {
        taken = ahead < PULSES_MOST_TOGETHER ? ahead : PULSES_MOST_TOGETHER;
        owed -= owed < 0 ? -taken : taken;
    }
    axes.off_line[axis] = aside - owed;
    if (axes.off_line[axis])
        axes.any_off_line |= bit;
    return taken;
}

__attribute__((noinline)) static void spread(uint8_t bit, uint8_t steps, uint8_t *pattern, uint8_t count)
{
    uint8_t error = count / 2;
    for (uint8_t left = count; left; left--, pattern++) {
        if (error < steps) {
            error += count;
            *pattern |= bit;
        }
        error -= steps;
    }
}

/* Changes the steps to those that take the axes aside, and returns how many ticks they need. */
static uint8_t leave_line(uint8_t count, const float aside[AXIS_COUNT], uint8_t *pattern, uint8_t steps[AXIS_COUNT])
{
    uint8_t ticks = count ? count : 1, at_every_tick = 0;
    axes.any_off_line = 0;
    FOR_EACH_AXIS (axis) {
        steps[axis] = steer(axis, steps[axis], aside ? whole_steps_aside(axis, aside[axis]) : 0);
        if (steps[axis] > ticks)
            ticks = steps[axis];
    }
    FOR_EACH_AXIS (axis)
        if (steps[axis] == ticks)
            at_every_tick |= BIT(axis);
    memset(pattern, at_every_tick, ticks);
    FOR_EACH_AXIS (axis)
        if (steps[axis] && steps[axis] != ticks)
            spread(BIT(axis), steps[axis], pattern, ticks);
    return ticks;
}

static void note_time_passed(uint32_t cycles, const uint8_t steps[AXIS_COUNT])
{
    if (cycles >= stepper_direction_cycles()) {
        axes.quiet = ALL_AXES;
        axes.unsettled = 0;
    }
    for (uint8_t axis = 0, bit = 1; axis < AXIS_COUNT; axis++, bit <<= 1)
        if (steps[axis])
            axes.quiet &= ~bit;
}

void pulses_add_ticks(uint8_t count, uint16_t cycles, const float aside[AXIS_COUNT])
{
    uint8_t *pattern = patterns[segment_head], steps[AXIS_COUNT];
    uint32_t all_cycles = count ? (uint32_t)count * cycles : cycles;
    bool straight = !aside && pulses_are_plain();
    walk_line(count, pattern, steps);
    if (!straight) {
        uint8_t ticks = leave_line(count, aside, pattern, steps);
        if (ticks != count)
            cycles = all_cycles / ticks;
        if (cycles < stepper_least_cycles(true))
            cycles = stepper_least_cycles(true);
        count = ticks;
    }
    struct segment *segment = open_segment(count, cycles);
    segment->patterned = line.following_axes || !straight;
    segment->first_axes = pattern[0];
    segment->pattern = pattern + 1;
    memcpy(tally_entries[segment_head].steps, steps, sizeof steps);
    note_time_passed(all_cycles, steps);
}
