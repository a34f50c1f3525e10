#include "board/stepper.h"

#include <string.h>

#include "board/hal.h"
#include "board/segment.h"
#include "board/settings.h"
#include "board/tally.h"

/* The gap after a pulse loses some cycles when the pulse comes late, and some when it loads a
 * segment. The interrupt takes more care over the short pulses, since they set the top rate. */
#define LOST_CYCLES 48
#define LOST_CYCLES_IF_SHORT 34
#define SHORT_PULSE_CYCLES (3 * CYCLES_PER_US)

#define PATTERN_CYCLES 240 /* a step, beyond the pulse, that the main loop needs for several axes */
#define SHORTEST_PAUSE_CYCLES 1000 /* longer than the interrupt, at any pulse width */

static uint8_t patterns[SEGMENT_SLOTS][STEPPER_MOST_TOGETHER];

static struct {
    volatile bool halted;
    /* The move being cut into segments, with Bresenham's errors. */
    uint32_t steps[AXIS_COUNT], error[AXIS_COUNT], leading_steps;
    uint8_t leading_axes, following_axes, negative_axes, direction_pins;
} stepper;

void stepper_start_up(void)
{
    memset(&stepper, 0, sizeof stepper);
    tally_start_up();
}

void stepper_apply_settings(void)
{
    hal_steps_configure(settings[SET_PULSE_US], settings[SET_STEP_INVERT]);
}

float stepper_top_rate(bool several_axes)
{
    uint16_t pulse = (uint8_t)settings[SET_PULSE_US] * CYCLES_PER_US;
    /* Drivers need STEP off for as long as they need it on. */
    uint16_t gap = pulse + (pulse <= SHORT_PULSE_CYCLES ? LOST_CYCLES_IF_SHORT : LOST_CYCLES);
    if (several_axes && gap < PATTERN_CYCLES)
        gap = PATTERN_CYCLES;
    return (float)CPU_HZ / (pulse + gap);
}

bool stepper_has_room(void)
{
    return segment_after(segment_head) != tally_oldest_slot();
}

bool stepper_is_empty(void)
{
    return segment_head == tally_oldest_slot();
}

static struct segment *open_segment(uint8_t count, uint16_t cycles)
{
    struct segment *segment = &segments[segment_head];
    *segment = (struct segment){.top = cycles - 1, .count = count, .direction_pins = stepper.direction_pins};
    tally_entries[segment_head] = (struct tally_entry){.negative_axes = stepper.negative_axes};
    return segment;
}

static void hand_over_segment(void)
{
    MEMORY_BARRIER();
    segment_head = segment_after(segment_head);
}

void stepper_add_pause(uint16_t cycles)
{
    open_segment(1, cycles < SHORTEST_PAUSE_CYCLES ? SHORTEST_PAUSE_CYCLES : cycles);
    hand_over_segment();
}

void stepper_begin_move(const uint32_t steps[AXIS_COUNT], uint32_t leading_steps, uint8_t negative_axes)
{
    stepper_add_pause((uint16_t)(settings[SET_DIRECTION_SETUP_US] + settings[SET_PULSE_US] + 2) * CYCLES_PER_US);
    stepper.leading_steps = leading_steps;
    stepper.negative_axes = negative_axes;
    stepper.leading_axes = stepper.following_axes = 0;
    FOR_EACH_AXIS (axis) {
        stepper.steps[axis] = steps[axis];
        stepper.error[axis] = leading_steps / 2;
        if (steps[axis] == leading_steps)
            stepper.leading_axes |= BIT(axis);
        else if (steps[axis])
            stepper.following_axes |= BIT(axis);
    }
    uint8_t moving = stepper.leading_axes | stepper.following_axes;
    uint8_t high = ~negative_axes ^ (uint8_t)settings[SET_DIRECTION_INVERT];
    stepper.direction_pins = (stepper.direction_pins & ~moving) | (high & moving);
}

/* Marks the pulses in which a slower axis takes part, and returns how many they are.
 * Out of line, its loop gets all the registers. */
__attribute__((noinline)) static uint8_t follow(uint8_t axis, uint8_t *pattern, uint8_t count)
{
    uint32_t error = stepper.error[axis], steps = stepper.steps[axis], leading_steps = stepper.leading_steps;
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
    stepper.error[axis] = error;
    return taken;
}

void stepper_add_steps(uint8_t count, uint16_t cycles, bool ends_move, bool at_speed)
{
    struct segment *segment = open_segment(count, cycles);
    struct tally_entry *entry = &tally_entries[segment_head];
    uint8_t *pattern = patterns[segment_head];
    segment->patterned = stepper.following_axes;
    memset(pattern, stepper.leading_axes, segment->patterned ? count : 1);
    for (uint8_t axis = 0, bit = 1; axis < AXIS_COUNT; axis++, bit <<= 1) {
        if (stepper.leading_axes & bit)
            entry->steps[axis] = count;
        else if (stepper.following_axes & bit)
            entry->steps[axis] = follow(axis, pattern, count);
    }
    segment->first_axes = pattern[0];
    segment->pattern = pattern + 1;
    entry->ends_move = ends_move;
    entry->at_speed = at_speed;
    hand_over_segment();
}

bool stepper_keep_going(void)
{
    if (hal_steps_running() || stepper.halted)
        return true;
    if (tally_entries[(uint8_t)(segment_tail - 1) % SEGMENT_SLOTS].at_speed)
        return false;
    hal_interrupts_off();
    if (segment_head != segment_tail && !stepper.halted)
        hal_steps_start();
    hal_interrupts_on();
    return true;
}

void stepper_halt(void)
{
    stepper.halted = true;
    hal_steps_stop();
}

bool stepper_is_halted(void)
{
    return stepper.halted;
}

void stepper_discard(void)
{
    hal_steps_stop();
    tally_close_queue();
    stepper.halted = false;
}

float stepper_present_rate(void)
{
    const struct segment *segment = &segments[segment_tail];
    return hal_steps_running() && segment->first_axes ? CPU_HZ / (segment->top + 1.0f) : 0;
}
