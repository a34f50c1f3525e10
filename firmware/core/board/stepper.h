/* Fills the step interrupt's queue, and starts and stops its timer. */
#pragma once

#include "board/segment.h"

void stepper_start_up(void);
void stepper_apply_settings(void);

/* The most steps a second that the processor and the pulse width allow. */
float stepper_top_rate(bool several_axes);
uint16_t stepper_least_cycles(bool several_axes);

/* How long an axis must rest from its last pulse to a change of DIR, and from that to its next. */
uint16_t stepper_direction_cycles(void);

bool stepper_has_room(void);
bool stepper_is_empty(void);
uint32_t stepper_cycles_ahead(void); /* in the segments that have not begun */

/* A pause, until the caller gives it axes. There must be room. */
struct segment *stepper_open_segment(uint8_t count, uint16_t cycles, uint8_t negative_axes);

/* `at_speed`: stopping dead after this segment would lose the position. */
void stepper_hand_over(bool ends_move, bool at_speed);

/* Starts the timer if it has stopped. False if it stopped at speed, for want of segments. */
bool stepper_keep_going(void);

/* Stops dead, until stepper_discard. May be called from the tick. */
void stepper_halt(void);
bool stepper_is_halted(void);

/* Stops dead and empties the queue. The count of steps stays true. */
void stepper_discard(void);

float stepper_present_rate(void);
