/* Between coordinates and steps, in whole numbers. Coordinates are in 1 / NUMBER_SCALE of a unit. */
#pragma once

#include "base/base.h"

void units_apply_settings(void);

/* Whether a count of steps is small enough to be kept and reported. */
bool units_in_range(uint8_t axis, int64_t steps);

/* A coordinate that is far too large gives steps that are out of range. */
int64_t units_to_steps(uint8_t axis, int64_t coordinate);
int32_t units_thousandths_to_steps(uint8_t axis, int32_t thousandths);
int64_t units_from_steps(uint8_t axis, int64_t steps);
int32_t units_thousandths_from_steps(uint8_t axis, int64_t steps);

/* Soft limits. An axis that stands outside its travel may still move toward it. */
bool units_within_travel(uint8_t axis, int32_t from_steps, int32_t to_steps);
