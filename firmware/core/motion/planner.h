/* The queue of actions: moves, and all that must keep its place between them. */
#pragma once

#include "base/base.h"

#define PLANNER_SLOTS 16

typedef enum {
    ACTION_RAPID,
    ACTION_FEED,
    ACTION_JOG,
    ACTION_HOMING_MOVE, /* the last of the moves */
    ACTION_DWELL,
    ACTION_SPINDLE_ON,
    ACTION_SPINDLE_OFF,
    ACTION_SPINDLE_SPEED,
    ACTION_AUX_ON,
    ACTION_AUX_OFF,
    ACTION_AUX_WAIT,
    ACTION_PAUSE,
    ACTION_END,
} action_kind;

enum { WAIT_NOT, WAIT_RISE, WAIT_FALL, WAIT_HIGH, WAIT_LOW }; /* M66's L */

/* Speed runs on from move to move along their carrier: X, or else the only axis that moves.
 * A "gain" is by how much a stretch can raise or lower the square of the carrier's steps a second. */

/* Where a move follows the one before it. All zero is a stop. */
struct corner {
    bool joined;
    uint32_t ticks_before, ticks_after; /* that the rounding takes, of each of the two moves */
    float speed_squared, acceleration;  /* the carrier's most, all through the rounding */
    float gain_before, gain_after;
    float least_carried;    /* of the two moves */
    float aside_y, aside_a; /* steps from the corner itself to the middle of the rounding */
};

/* Rates and acceleration count ticks: steps of the axis that has the most. */
struct move {
    uint32_t steps[AXIS_COUNT], leading_steps;
    uint8_t moving_axes, negative_axes;
    bool patterned; /* some axis moves, but less far than the leading one */
    float rate, top_rate, acceleration;
    float feed_per_rate;
    float carried;      /* the carrier's steps in a tick */
    uint32_t ticks_cut; /* into segments, so far */
    /* The look-ahead's. */
    struct corner corner;
    float wanted_squared, straight_gain;
    float most_squared; /* where the straight begins */
};

struct action {
    action_kind kind;
    bool ends_line, begun;
    uint32_t line;
    union {
        struct move move;
        uint32_t rpm;
        struct {
            uint32_t wait_ms;
            uint8_t aux_bit, wait_for;
        };
    };
};

/* Empties the queue, and goes on from where the axes are. */
void planner_clear(void);

uint8_t planner_count(void);
const int32_t *planner_position(void); /* in steps, after all that is queued */

/* There must be room. The caller fills in the rest. */
struct action *planner_add(action_kind kind, uint32_t line);

/* A move of no steps adds nothing, and returns false. The feed is per minute, and a rapid ignores it. */
bool planner_add_move(action_kind kind, uint32_t line, const int32_t target[AXIS_COUNT], float feed);

/* 0 is the oldest. */
struct action *planner_peek(uint8_t place);
void planner_remove_oldest(void);

/* The oldest actions may be moves that the stepper has whole. This is the one after them, or null. */
struct action *planner_due(void);
uint8_t planner_due_place(void);
void planner_pass_due_move(void);

/* The move into which the one at `place` runs on, or null. */
const struct move *planner_joined_to(uint8_t place);

static inline float move_gain(const struct move *move, uint32_t ticks)
{
    return 2 * move->acceleration * ticks * move->carried * move->carried;
}

static inline bool action_is_move(const struct action *action)
{
    return action->kind <= ACTION_HOMING_MOVE;
}
