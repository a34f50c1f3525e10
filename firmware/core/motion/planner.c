#include "motion/planner.h"

#include <math.h>
#include <string.h>

#include "board/settings.h"
#include "board/stepper.h"
#include "board/tally.h"

static struct action actions[PLANNER_SLOTS];
static struct {
    uint8_t oldest, count, passed;
    int32_t position[AXIS_COUNT];
} planner;

void planner_clear(void)
{
    planner.count = planner.passed = 0;
    tally_read_position(planner.position);
}

uint8_t planner_count(void)
{
    return planner.count;
}

const int32_t *planner_position(void)
{
    return planner.position;
}

struct action *planner_peek(uint8_t place)
{
    return &actions[(uint8_t)(planner.oldest + place) % PLANNER_SLOTS];
}

void planner_remove_oldest(void)
{
    planner.oldest++;
    planner.count--;
    if (planner.passed)
        planner.passed--;
}

struct action *planner_due(void)
{
    return planner.passed < planner.count ? planner_peek(planner.passed) : NULL;
}

uint8_t planner_due_place(void)
{
    return planner.passed;
}

const struct move *planner_joined_to(uint8_t place)
{
    const struct action *next = planner_peek(++place);
    return place < planner.count && action_is_move(next) && next->move.corner.joined ? &next->move : NULL;
}

void planner_pass_due_move(void)
{
    planner.passed++;
}

struct action *planner_add(action_kind kind, uint32_t line)
{
    struct action *action = planner_peek(planner.count++);
    memset(action, 0, sizeof *action);
    action->kind = kind;
    action->line = line;
    return action;
}

static void count_steps(struct move *move, const int32_t target[AXIS_COUNT])
{
    FOR_EACH_AXIS (axis) {
        uint32_t steps = (uint32_t)target[axis] - (uint32_t)planner.position[axis];
        if (target[axis] < planner.position[axis]) {
            steps = -steps;
            move->negative_axes |= BIT(axis);
        }
        if (steps) {
            move->moving_axes |= BIT(axis);
            move->patterned |= move->leading_steps && steps != move->leading_steps;
        }
        if (steps > move->leading_steps)
            move->leading_steps = steps;
        move->steps[axis] = steps;
        planner.position[axis] = target[axis];
    }
}

static void find_rates(struct move *move, float feed)
{
    float squares = 0, per_leading_step = 1.0f / move->leading_steps;
    move->top_rate = stepper_top_rate(move->patterned);
    move->acceleration = INFINITY;
    FOR_EACH_AXIS (axis) {
        if (!move->steps[axis])
            continue;
        /* How far this axis goes, in its own unit, with each step of the leading one. */
        float share = move->steps[axis] * per_leading_step / settings_as_float(SET_STEPS_PER_UNIT + axis);
        move->top_rate = fminf(move->top_rate, settings_as_float(SET_TOP_SPEED + axis) / (60 * share));
        move->acceleration = fminf(move->acceleration, settings_as_float(SET_ACCELERATION + axis) / share);
        /* RS274NGC: the feed is along XYZ, and along A only if nothing else moves. */
        if (axis != AXIS_A || move->moving_axes == BIT(AXIS_A))
            squares += share * share;
    }
    uint32_t fed = move->steps[AXIS_X];
    move->carried = fed && fed != move->leading_steps ? fed * per_leading_step : 1;
    move->feed_per_rate = 60 * sqrtf(squares);
    move->rate = feed / move->feed_per_rate;
}

bool planner_add_move(action_kind kind, uint32_t line, const int32_t target[AXIS_COUNT], float feed)
{
    if (!memcmp(target, planner.position, sizeof planner.position))
        return false;
    struct move *move = &planner_add(kind, line)->move;
    count_steps(move, target);
    find_rates(move, feed);
    if (kind == ACTION_RAPID)
        move->rate = move->top_rate;
    return true;
}
