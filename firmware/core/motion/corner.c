/* X keeps its speed through a corner. Each other axis changes its slope against X evenly, from `reach`
 * steps of X before the corner to as many after it: a parabola, whatever the speed or a hold does.
 * At speed v that takes an acceleration of v² × turn / (2 × reach), and passes the corner itself at
 * turn × reach / 4. program/gcode/timing.py follows the same rules. */
#include "motion/corner.h"

#include <math.h>

#include "board/settings.h"
#include "board/stepper.h"

#define MOST_OVERRIDE 2
#define MOST_MOVES_A_SECOND (1 / 0.006f) /* that the main loop is sure to cut into segments in time */

static ROM uint8_t turning_axes[] = {AXIS_Y, AXIS_A};

static bool go_on_together(const struct move *before, const struct move *after)
{
    uint8_t both = before->moving_axes & after->moving_axes, either = before->moving_axes | after->moving_axes;
    uint8_t reversing = before->negative_axes ^ after->negative_axes;
    if (!(either & (either - 1)))
        return !reversing; /* one axis alone */
    return both & ~reversing & BIT(AXIS_X) && !(either & BIT(AXIS_Z));
}

static float top_speed(const struct move *move)
{
    float rate = fminf(move->top_rate, MOST_OVERRIDE * move->rate);
    return fminf(rate, move->leading_steps * MOST_MOVES_A_SECOND) * move->carried;
}

static float slope(const struct move *move, uint8_t axis)
{
    float size = move->steps[axis] ? (float)move->steps[axis] / move->steps[AXIS_X] : 0;
    return move->negative_axes & BIT(axis) ? -size : size;
}

static uint32_t ticks_for(const struct move *move, uint32_t reach)
{
    uint32_t ticks = move->steps[AXIS_X] == move->leading_steps ? reach : (uint32_t)(reach / move->carried);
    return ticks < move->leading_steps / 2 ? ticks : move->leading_steps / 2;
}

/* False if there is no room to turn. Otherwise it lowers the corner's speed to what the turn allows. */
static bool turn(const struct move *before, const struct move *after, struct corner *corner)
{
    float turns[AXIS_COUNT] = {0}, steepest[AXIS_COUNT], limits[AXIS_COUNT];
    uint8_t turning = 0;
    /* Half the move at most, since it has another end; and nothing that is already cut into steps. */
    uint32_t shorter = before->steps[AXIS_X] < after->steps[AXIS_X] ? before->steps[AXIS_X] : after->steps[AXIS_X];
    float reach = fminf(shorter / 2, (before->leading_steps - before->ticks_cut - 1) * before->carried);
    corner->acceleration = fminf(before->acceleration * before->carried, after->acceleration * after->carried);
    for (uint8_t index = 0; index < COUNT_OF(turning_axes) && shorter; index++) {
        uint8_t axis = turning_axes[index];
        float from = slope(before, axis), to = slope(after, axis);
        if (from == to)
            continue;
        float steps_per_unit = settings_as_float(SET_STEPS_PER_UNIT + axis);
        turning |= BIT(axis);
        turns[axis] = to - from;
        steepest[axis] = fmaxf(fabsf(from), fabsf(to));
        limits[axis] = settings_as_float(SET_ACCELERATION + axis) * steps_per_unit;
        /* Following X as it speeds up or brakes may take half of the axis's acceleration. The turn gets the rest. */
        corner->acceleration = fminf(corner->acceleration, limits[axis] / (2 * steepest[axis]));
        reach = fminf(reach, 4 * settings_as_float(SET_CORNER_ROUNDING) * steps_per_unit / fabsf(turns[axis]));
    }
    if (!turning)
        return true;

    float squared_per_reach = INFINITY;
    FOR_EACH_AXIS (axis) {
        if (turning & BIT(axis)) {
            float left_to_turn = limits[axis] - steepest[axis] * corner->acceleration;
            squared_per_reach = fminf(squared_per_reach, 2 * left_to_turn / fabsf(turns[axis]));
        }
    }
    corner->least_carried = fminf(before->carried, after->carried);
    float patterned = stepper_top_rate(true) * corner->least_carried;
    float squared = fminf(corner->speed_squared, patterned * patterned);
    uint32_t whole_reach = fminf(reach, squared / squared_per_reach + 1);
    corner->speed_squared = fminf(squared, whole_reach * squared_per_reach);
    corner->ticks_before = ticks_for(before, whole_reach);
    corner->ticks_after = ticks_for(after, whole_reach);
    corner->aside_y = turns[AXIS_Y] * whole_reach / 4;
    corner->aside_a = turns[AXIS_A] * whole_reach / 4;
    return whole_reach && corner->ticks_before < before->leading_steps - before->ticks_cut;
}

void corner_round(const struct move *before, struct move *after)
{
    if (before->ticks_cut == before->leading_steps || !go_on_together(before, after))
        return;
    float speed = fminf(top_speed(before), top_speed(after));
    struct corner corner = {.joined = true, .speed_squared = speed * speed};
    if (!turn(before, after, &corner))
        return;
    corner.gain_before = 2 * corner.acceleration * corner.ticks_before * before->carried;
    corner.gain_after = 2 * corner.acceleration * corner.ticks_after * after->carried;

    /* The machine may be braking already, for the end of `before`. A corner that it would have to enter
     * more slowly than that is unsafe; and stopping in it is as quick. */
    float onward = corner.gain_before + corner.gain_after + move_gain(after, after->leading_steps - corner.ticks_after);
    if (fminf(corner.speed_squared, onward) >= move_gain(before, corner.ticks_before))
        after->corner = corner;
}
