/* Timer 1, which paces the steps. Its interrupt is in interrupts.S. */
#include <stddef.h>

#include "board/hal.h"
#include "board/segment.h"
#include "registers.h"

_Static_assert(sizeof(struct segment) == 8 && offsetof(struct segment, top) == SEGMENT_TOP &&
                   offsetof(struct segment, count) == SEGMENT_COUNT &&
                   offsetof(struct segment, first_axes) == SEGMENT_FIRST_AXES &&
                   offsetof(struct segment, direction_pins) == SEGMENT_DIRECTION_PINS &&
                   offsetof(struct segment, patterned) == SEGMENT_PATTERNED &&
                   offsetof(struct segment, pattern) == SEGMENT_PATTERN,
               "interrupts.S relies on this layout");

volatile uint8_t step_pulse_padding_us;
volatile uint8_t step_pulse_is_short; /* all ones, or 0 */
const uint8_t *volatile step_pattern;

void hal_steps_configure(uint8_t pulse_us, uint8_t active_low_axes)
{
    step_pulse_padding_us = pulse_us - 1; /* the bookkeeping fills the first microsecond */
    step_pulse_is_short = pulse_us <= 3 ? 0xFF : 0;
    STEP_TOGGLE = (PORTA ^ active_low_axes) & 0x0F;
}

void hal_steps_start(void)
{
    const struct segment *segment = &segments[segment_tail];
    STEP_LEFT = segment->count;
    STEP_NEXT_AXES = segment->first_axes;
    STEP_PATTERNED = segment->patterned;
    step_pattern = segment->pattern;
    DIRECTION_PORT = segment->direction_pins;
    /* The counter is cleared once it runs, and any match from its old value is dropped.
     * That is right on the chip, and simavr forgets a counter written while stopped. */
    OCR1A = segment->top;
    TCCR1B = STEP_TIMER_RUNNING;
    TCNT1 = 0;
    TIFR1 = _BV(OCF1A);
    TIMSK1 = _BV(OCIE1A);
}

void hal_steps_stop(void)
{
    TIMSK1 = 0;
    TCCR1B = STEP_TIMER_STOPPED;
}

bool hal_steps_running(void)
{
    return TIMSK1;
}

uint8_t hal_steps_left(void)
{
    return STEP_LEFT;
}

void hal_steps_forget(void)
{
    STEP_LEFT = 0;
}
