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
#define LATE_INTERRUPT_US 8 /* the one that sets DIR */

static struct {
    volatile bool halted;
    uint16_t least_cycles[2], direction_cycles; /* the first for one axis, and for several */
} stepper;

void stepper_start_up(void)
{
    memset(&stepper, 0, sizeof stepper);
    tally_start_up();
}

void stepper_apply_settings(void)
{
    hal_steps_configure(settings[SET_PULSE_US], settings[SET_STEP_INVERT]);
    uint16_t pulse = (uint8_t)settings[SET_PULSE_US] * CYCLES_PER_US;
    /* Drivers need STEP off for as long as they need it on. */
    uint16_t gap = pulse + (pulse <= SHORT_PULSE_CYCLES ? LOST_CYCLES_IF_SHORT : LOST_CYCLES);
    stepper.least_cycles[false] = pulse + gap;
    stepper.least_cycles[true] = pulse + (gap < PATTERN_CYCLES ? PATTERN_CYCLES : gap);
    stepper.direction_cycles = pulse + ((uint16_t)settings[SET_DIRECTION_SETUP_US] + LATE_INTERRUPT_US) * CYCLES_PER_US;
}

uint16_t stepper_least_cycles(bool several_axes)
{
    return stepper.least_cycles[several_axes];
}

float stepper_top_rate(bool several_axes)
{
    return (float)CPU_HZ / stepper_least_cycles(several_axes);
}

uint16_t stepper_direction_cycles(void)
{
    return stepper.direction_cycles;
}

bool stepper_has_room(void)
{
    return segment_after(segment_head) != tally_oldest_slot();
}

bool stepper_is_empty(void)
{
    return segment_head == tally_oldest_slot();
}

uint32_t stepper_cycles_ahead(void)
{
    uint32_t cycles = 0;
    uint8_t slot = segment_tail;
    while (slot != segment_head && (slot = segment_after(slot)) != segment_head)
        cycles += (uint32_t)segments[slot].top * segments[slot].count;
    return cycles;
}

struct segment *stepper_open_segment(uint8_t count, uint16_t cycles, uint8_t negative_axes)
{
    struct segment *segment = &segments[segment_head];
    uint8_t direction_pins = (~negative_axes ^ (uint8_t)settings[SET_DIRECTION_INVERT]) & 15;
    *segment = (struct segment){.top = cycles - 1, .count = count, .direction_pins = direction_pins};
    tally_entries[segment_head] = (struct tally_entry){.negative_axes = negative_axes};
    return segment;
}

void stepper_hand_over(bool ends_move, bool at_speed)
{
    tally_entries[segment_head].ends_move = ends_move;
    tally_entries[segment_head].at_speed = at_speed;
    MEMORY_BARRIER();
    segment_head = segment_after(segment_head);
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
    return hal_steps_running() && (segment->first_axes || segment->patterned) ? CPU_HZ / (segment->top + 1.0f) : 0;
}
