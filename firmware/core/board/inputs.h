/* The millisecond tick: it filters the inputs, and stops steps and tools without the main loop. */
#pragma once

#include "board/hal.h"

/* As of the last inputs_poll. Edges and elapsed time are since the poll before that. */
extern struct inputs {
    struct pins level, rose;
    uint8_t aux_fell;
    uint8_t elapsed_ms;
    uint32_t now_ms;
} inputs;

void inputs_start_up(void);
void inputs_apply_settings(void);
void inputs_tick(void);
bool inputs_ticked(void); /* since the last poll */
void inputs_poll(void);

/* Which of the travel pins stop the steps dead as they trip. */
void inputs_halt_on(uint8_t travel_pins);

static inline uint8_t inputs_limit_pin(uint8_t axis, bool negative_end)
{
    return axis == AXIS_X ? 0 : (negative_end ? PIN_Y_MIN : PIN_Y_MAX) << 2 * (axis - AXIS_Y);
}
