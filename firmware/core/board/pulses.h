/* Decides which axes pulse at each tick of a move, and when a DIR pin may change.
 * A tick is a step of the move's leading axis, as long as every axis keeps to the move's line. */
#pragma once

#include "base/base.h"

#define PULSES_MOST_ALONE 255   /* ticks in a segment, of one axis */
#define PULSES_MOST_TOGETHER 64 /* or of several */

void pulses_start_up(void);

/* Once the stepper's queue has been dropped: the next move starts from wherever the axes are. */
void pulses_discard(void);

void pulses_begin_line(const uint32_t steps[AXIS_COUNT], uint32_t leading_steps, uint8_t negative_axes);

/* For a line that starts from rest. Takes one place in the queue: a pause, after which the DIR pins change. */
void pulses_set_directions(void);

/* These open a segment, which the caller hands over. */
void pulses_add_pause(uint16_t cycles);

/* `aside`, unless null, gives the steps by which each axis should stand off the line after these ticks.
 * With a count of 0, it spends `cycles` on getting back to the line. */
void pulses_add_ticks(uint8_t count, uint16_t cycles, const float aside[AXIS_COUNT]);

bool pulses_on_line(void);

/* On the line, with its DIR pins settled. Only then can a segment be of one axis alone. */
bool pulses_are_plain(void);
