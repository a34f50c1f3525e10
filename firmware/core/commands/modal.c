#include "commands/modal.h"

#include "board/hal.h"
#include "board/units.h"
#include "motion/control.h"
#include "motion/planner.h"

#define MOST_SECONDS 1000000

void modal_place_axis(struct modal *modal, uint8_t axis, int32_t steps)
{
    modal->steps[axis] = steps;
    modal->coordinate[axis] = units_from_steps(axis, (int64_t)steps - modal->origin[axis]);
}

/* P, L and Q belong to one code each; and a word that nothing uses is a mistake. */
static error_code check_parameters(const struct words *words)
{
    gcode once = words->codes[GROUP_ONCE], aux = words->codes[GROUP_AUX];
    const struct number *p = &words->values[WORD_P], *q = &words->values[WORD_Q];
    uint32_t l = words->values[WORD_L].whole;
    uint16_t needed = 0, allowed = 0;
    if (once == G4)
        needed = BIT(WORD_P);
    if (once == G10)
        needed = BIT(WORD_P) | BIT(WORD_L);
    if (aux && needed)
        return ERROR_SAME_GROUP;
    if (aux)
        needed = BIT(WORD_P) | (aux == M66 && l != WAIT_NOT ? BIT(WORD_Q) : 0);
    if (aux == M66)
        allowed = BIT(WORD_L) | BIT(WORD_Q);

    if (needed & ~words->given)
        return ERROR_WORD_MISSING;
    if (words->given & (BIT(WORD_P) | BIT(WORD_L) | BIT(WORD_Q)) & ~(needed | allowed))
        return ERROR_WORD_UNUSED;
    if ((aux || once == G10) && p->fraction)
        return ERROR_NOT_WHOLE;
    if (once == G10 && (l != 20 || p->whole > 1))
        return ERROR_UNSUPPORTED;
    if (p->whole > MOST_SECONDS || q->whole > MOST_SECONDS || (aux && (p->whole >= AUX_COUNT || l > WAIT_LOW)))
        return ERROR_OUT_OF_RANGE;
    return OK;
}

static int64_t given_coordinate(const struct modal *modal, const struct words *words, uint8_t axis)
{
    int64_t value = number_scaled(&words->values[axis]);
    if (modal->inches && axis != AXIS_A)
        value = (value * 254 + (value < 0 ? -5 : 5)) / 10;
    return value;
}

static error_code set_origin(struct modal *modal, uint8_t axis, int64_t coordinate)
{
    int64_t origin = modal->steps[axis] - units_to_steps(axis, coordinate);
    if (!units_in_range(axis, origin))
        return ERROR_BAD_TARGET;
    modal->origin[axis] = origin;
    modal->coordinate[axis] = coordinate;
    return OK;
}

static error_code move_axis(struct modal *modal, uint8_t axis, int64_t coordinate, bool machine_coordinates)
{
    if (modal->relative && !machine_coordinates)
        coordinate += modal->coordinate[axis];
    int64_t steps = units_to_steps(axis, coordinate) + (machine_coordinates ? 0 : modal->origin[axis]);
    if (!units_in_range(axis, steps))
        return ERROR_BAD_TARGET;
    if (!units_within_travel(axis, modal->steps[axis], steps))
        return ERROR_BEYOND_TRAVEL;
    modal->steps[axis] = steps;
    modal->coordinate[axis] = coordinate;
    if (machine_coordinates)
        modal_place_axis(modal, axis, steps);
    return OK;
}

static error_code apply_axes(struct modal *modal, const struct words *words)
{
    gcode once = words->codes[GROUP_ONCE], motion = words->codes[GROUP_MOTION];
    bool sets_origin = once == G92 || once == G10, has_axes = words->given & AXIS_WORDS;
    if (sets_origin && (motion == G0 || motion == G1))
        return ERROR_AXES_CLAIMED_TWICE;
    if (sets_origin && !has_axes)
        return ERROR_NO_AXES;
    if (once == G53 && modal->motion == G80)
        return ERROR_G53_WITHOUT_MOVE;
    if (has_axes && !sets_origin && modal->motion == G80)
        return ERROR_AXES_WITHOUT_MOVE;
    if (has_axes && !sets_origin && modal->motion == G1 && modal->feed == 0)
        return ERROR_NO_FEED;

    FOR_EACH_AXIS (axis) {
        if (once == G92_1) {
            modal->origin[axis] = 0;
            modal_place_axis(modal, axis, modal->steps[axis]);
        }
        if (words->given & BIT(axis)) {
            int64_t value = given_coordinate(modal, words, axis);
            RETURN_ON_ERROR(sets_origin ? set_origin(modal, axis, value) : move_axis(modal, axis, value, once == G53));
            control_keep_up();
        }
    }
    return OK;
}

error_code modal_apply(struct modal *modal, const struct words *words)
{
    RETURN_ON_ERROR(check_parameters(words));
    if (words->codes[GROUP_MOTION])
        modal->motion = words->codes[GROUP_MOTION];
    if (words->codes[GROUP_UNITS])
        modal->inches = words->codes[GROUP_UNITS] == G20;
    if (words->codes[GROUP_DISTANCE])
        modal->relative = words->codes[GROUP_DISTANCE] == G91;
    if (words->given & BIT(WORD_F))
        modal->feed = number_as_float(&words->values[WORD_F]) * (modal->inches ? MM_PER_INCH : 1);
    if (words->given & BIT(WORD_S))
        modal->rpm = words->values[WORD_S].whole;
    return apply_axes(modal, words);
}
