#include "board/units.h"

#include "board/settings.h"

#define MOST_UNITS 1000000L
#define MOST_STEPS 2000000000L
#define SCALE (NUMBER_SCALE * 1000L) /* of a coordinate times a steps-per-unit setting */

static struct {
    int32_t most_steps, low_end, high_end;
} axes[AXIS_COUNT];

/* Halves round away from zero. */
static int64_t times_ratio(int64_t value, int32_t numerator, int32_t denominator)
{
    uint64_t size = value < 0 ? -value : value;
    size = (size * (uint32_t)numerator + (uint32_t)denominator / 2) / (uint32_t)denominator;
    return value < 0 ? -(int64_t)size : (int64_t)size;
}

void units_apply_settings(void)
{
    FOR_EACH_AXIS (axis) {
        int32_t per_thousand = settings[SET_STEPS_PER_UNIT + axis];
        int32_t low_end = settings[SET_TRAVEL_LOW_END + axis];
        bool steps_bind = per_thousand > MOST_STEPS / (MOST_UNITS / 1000);
        axes[axis].most_steps = steps_bind ? MOST_STEPS : per_thousand * (MOST_UNITS / 1000);
        axes[axis].low_end = units_thousandths_to_steps(axis, low_end);
        axes[axis].high_end = units_thousandths_to_steps(axis, low_end + settings[SET_TRAVEL + axis]);
    }
}

bool units_in_range(uint8_t axis, int64_t steps)
{
    return (steps < 0 ? -steps : steps) <= axes[axis].most_steps;
}

int64_t units_to_steps(uint8_t axis, int64_t coordinate)
{
    /* Up to here the product fits in 64 bits. */
    if ((coordinate < 0 ? -coordinate : coordinate) > (int64_t)MOST_UNITS * NUMBER_SCALE * 3)
        return INT64_MAX / 2;
    return times_ratio(coordinate, settings[SET_STEPS_PER_UNIT + axis], SCALE);
}

int32_t units_thousandths_to_steps(uint8_t axis, int32_t thousandths)
{
    return times_ratio(thousandths, settings[SET_STEPS_PER_UNIT + axis], 1000000);
}

int64_t units_from_steps(uint8_t axis, int64_t steps)
{
    return times_ratio(steps, SCALE, settings[SET_STEPS_PER_UNIT + axis]);
}

int32_t units_thousandths_from_steps(uint8_t axis, int64_t steps)
{
    return steps ? times_ratio(steps, 1000000, settings[SET_STEPS_PER_UNIT + axis]) : 0;
}

bool units_within_travel(uint8_t axis, int32_t from_steps, int32_t to_steps)
{
    if (!settings[SET_SOFT_LIMITS] || !settings[SET_TRAVEL + axis] || to_steps == from_steps)
        return true;
    return to_steps > from_steps ? to_steps <= axes[axis].high_end : to_steps >= axes[axis].low_end;
}
