/* Fills the step interrupt's queue, and starts and stops its timer. */
#pragma once

#include "base/base.h"

#define STEPPER_MOST_ALONE 255   /* steps in a segment, of one axis */
#define STEPPER_MOST_TOGETHER 64 /* or of several */

void stepper_start_up(void);
void stepper_apply_settings(void);

/* The most steps a second that the processor and the pulse width allow. */
float stepper_top_rate(bool several_axes);

bool stepper_has_room(void);
bool stepper_is_empty(void);

/* Takes one place in the queue: a pause, after which the DIR pins change. */
void stepper_begin_move(const uint32_t steps[AXIS_COUNT], uint32_t leading_steps, uint8_t negative_axes);
void stepper_add_pause(uint16_t cycles);

/* `at_speed`: stopping dead after these steps would lose the position. */
void stepper_add_steps(uint8_t count, uint16_t cycles, bool ends_move, bool at_speed);

/* Starts the timer if it has stopped. False if it stopped at speed, for want of segments. */
bool stepper_keep_going(void);

/* Stops dead, until stepper_discard. May be called from the tick. */
void stepper_halt(void);
bool stepper_is_halted(void);

/* Stops dead and empties the queue. The count of steps stays true. */
void stepper_discard(void);

float stepper_present_rate(void);
