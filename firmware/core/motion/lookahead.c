/* Speeds here are the carrier's, and squared: braking then lowers them in proportion to the distance.
 * A new move only ever raises what the earlier ones are allowed. An override may lower it, and then the
 * ramp brakes as hard as it may, which keeps it within all that was safe before. */
#include "motion/lookahead.h"

#include <math.h>
#include <stddef.h>

#include "motion/corner.h"

static struct {
    uint8_t feed_percent, rapid_percent;
    bool changed;
} lookahead;

static float wanted_rate(const struct action *action)
{
    const struct move *move = &action->move;
    uint8_t percent = 100;
    if (action->kind == ACTION_FEED)
        percent = lookahead.feed_percent;
    else if (action->kind == ACTION_RAPID)
        percent = lookahead.rapid_percent;
    /* Capping first lets an override slow a move whose feed was too high. */
    float rate = fminf(move->rate, move->top_rate);
    return percent == 100 ? rate : fminf(rate * percent / 100, move->top_rate);
}

static void find_wanted_speed(struct action *action)
{
    float speed = wanted_rate(action) * action->move.carried;
    action->move.wanted_squared = speed * speed;
}

/* The most at the start of a move that is joined to the one before it. */
static float most_at_start(const struct move *move)
{
    float most = fminf(move->corner.speed_squared, move->wanted_squared);
    return fminf(most, move->most_squared + move->corner.gain_after);
}

/* The most where the move before `next` leaves its straight. */
static float most_before_corner(const struct move *next)
{
    return next ? fminf(next->corner.speed_squared, most_at_start(next) + next->corner.gain_before) : 0;
}

/* False if nothing changed, so that the earlier moves need no new plan. */
static bool plan(uint8_t place)
{
    struct move *move = &planner_peek(place)->move;
    float most = fminf(move->wanted_squared, most_before_corner(planner_joined_to(place)) + move->straight_gain);
    bool changed = most != move->most_squared;
    move->most_squared = most;
    return changed;
}

void lookahead_add_move(action_kind kind, uint32_t line, const int32_t target[AXIS_COUNT], float feed)
{
    if (!planner_add_move(kind, line, target, feed))
        return;
    uint8_t place = planner_count() - 1;
    struct action *action = planner_peek(place), *before = planner_peek(place - 1);
    struct move *move = &action->move;
    if (place && before->kind == kind && (kind == ACTION_FEED || kind == ACTION_JOG))
        corner_round(&before->move, move);
    find_wanted_speed(action);
    move->straight_gain = move_gain(move, move->leading_steps - move->corner.ticks_after);
    if (!move->corner.joined)
        return; /* It starts from rest, so no other move asks how fast it may go. */
    move = &before->move;
    move->straight_gain =
        move_gain(move, move->leading_steps - move->corner.ticks_after - action->move.corner.ticks_before);
    plan(place--);
    while (plan(place) && place > planner_due_place() && planner_peek(place)->move.corner.joined)
        place--;
    lookahead.changed = true;
}

void lookahead_follow_overrides(uint8_t feed_percent, uint8_t rapid_percent)
{
    if (feed_percent == lookahead.feed_percent && rapid_percent == lookahead.rapid_percent)
        return;
    lookahead.feed_percent = feed_percent;
    lookahead.rapid_percent = rapid_percent;
    for (uint8_t place = planner_count(); place-- > planner_due_place();) {
        if (action_is_move(planner_peek(place))) {
            find_wanted_speed(planner_peek(place));
            plan(place);
        }
    }
    lookahead.changed = true;
}

bool lookahead_take_change(void)
{
    bool changed = lookahead.changed;
    lookahead.changed = false;
    return changed;
}

void lookahead_present_leg(struct leg *leg)
{
    const struct action *action = planner_due();
    const struct move *move = &action->move, *next = planner_joined_to(planner_due_place());
    uint32_t straight_end = move->leading_steps - (next ? next->corner.ticks_before : 0);
    if (move->ticks_cut < move->corner.ticks_after)
        *leg = (struct leg){&move->corner, move->corner.ticks_after, .exit_rate_squared = move->most_squared};
    else if (move->ticks_cut < straight_end)
        *leg = (struct leg){NULL, straight_end, .exit_rate_squared = most_before_corner(next)};
    else
        *leg = (struct leg){&next->corner, move->leading_steps, .exit_rate_squared = most_at_start(next)};

    leg->rate = wanted_rate(action);
    leg->acceleration = move->acceleration;
    float ticks_per_step = move->carried == 1 ? 1 : 1 / move->carried;
    leg->exit_rate_squared *= ticks_per_step * ticks_per_step;
    if (leg->corner) {
        leg->acceleration = leg->corner->acceleration * ticks_per_step;
        if (leg->corner->speed_squared < move->wanted_squared)
            leg->rate = sqrtf(leg->corner->speed_squared) * ticks_per_step;
    }
}
