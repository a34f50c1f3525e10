/* The bender around the board: axes that follow STEP and DIR, and switches that follow the axes. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "rig.h"

#define PUNCH_STROKE_CYCLES (50 * RIG_MS)
#define STRIP_SENSORS_SHIFT 10
#define BIT_START (1u << 13)
#define BIT_AUX_0 (1u << 16)
#define BITS_AUX (15u << 16)

const double mechanics_steps_per_unit[4] = {1157.49, 200, 200, 1425};

/* In the order of their bits. */
static const char *const input_names[] = {
    "y_min", "y_max", "z_min",  "z_max",  "a_min", "a_max", "y_home", "a_home", //
    "estop", "guard", "strip1", "strip2", "hold",  "start", "",       "",       //
    "aux0",  "aux1",  "aux2",   "aux3",
};

static const struct {
    int axis, side;
    double at;
} switches[] = {
    {1, -1, -52}, {1, 1, 5}, {2, -1, -21}, {2, 1, 181}, {3, -1, -47}, {3, 1, 47}, {1, -1, -50}, {3, -1, -2},
};

struct mechanics mechanics;
static uint32_t forced, forced_levels;
static uint64_t punch_switched_at;
static bool punch_down;
static FILE *record;

void mechanics_place(const double units[4])
{
    for (int axis = 0; axis < 4; axis++)
        mechanics.steps[axis] = llround(units[axis] * mechanics_steps_per_unit[axis]);
}

bool mechanics_record_to(const char *path)
{
    static char buffer[1 << 18];
    record = fopen(path, "wb");
    return record && !setvbuf(record, buffer, _IOFBF, sizeof buffer);
}

void mechanics_flush(void)
{
    if (record)
        fflush(record);
}

void mechanics_drive(uint32_t levels, uint64_t cycle)
{
    uint32_t changed = levels ^ mechanics.levels;
    if (!changed)
        return;
    mechanics.levels = levels;
    mechanics.edges++;
    if (record) {
        uint64_t word = cycle << 20 | levels;
        for (int byte = 0; byte < 8; byte++, word >>= 8)
            putc_unlocked(word & 0xFF, record);
    }
    if (changed & 1 << LEVEL_AUX_SHIFT)
        punch_switched_at = cycle;
    for (uint32_t rising = changed & levels & 15; rising; rising &= rising - 1) {
        int axis = __builtin_ctz(rising);
        mechanics.pulses[axis]++;
        int direction = levels >> (LEVEL_DIRECTION_SHIFT + axis) & 1 ? 1 : -1;
        mechanics.steps[axis] += direction;
        strip_follow_step(axis, direction, cycle);
        if (mechanics.steps[axis] >= mechanics.watched_above[axis] ||
            mechanics.steps[axis] <= mechanics.watched_below[axis])
            triggers_axis_arrived(axis);
    }
}

uint32_t mechanics_inputs(void)
{
    uint32_t high = BIT_START | BITS_AUX | strip_missed_by() << STRIP_SENSORS_SHIFT;
    for (size_t bit = 0; bit < sizeof switches / sizeof *switches; bit++) {
        int axis = switches[bit].axis;
        if (switches[bit].side * (mechanics.steps[axis] - switches[bit].at * mechanics_steps_per_unit[axis]) >= 0)
            high |= 1u << bit;
    }
    if (board_cycles() - punch_switched_at >= PUNCH_STROKE_CYCLES)
        punch_down = mechanics.levels & 1 << LEVEL_AUX_SHIFT;
    if (!punch_down)
        high &= ~BIT_AUX_0;
    return (high & ~forced) | (forced_levels & forced);
}

bool mechanics_force(const char *input, const char *level)
{
    bool high = !strcmp(level, "1"), automatic = !strcmp(level, "auto");
    if (!high && !automatic && strcmp(level, "0"))
        return false;
    for (size_t bit = 0; bit < sizeof input_names / sizeof *input_names; bit++) {
        if (*input && !strcmp(input, input_names[bit])) {
            forced = automatic ? forced & ~(1u << bit) : forced | 1u << bit;
            forced_levels = high ? forced_levels | 1u << bit : forced_levels & ~(1u << bit);
            return true;
        }
    }
    return false;
}
