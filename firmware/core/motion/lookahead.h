/* Works out, from the end of the queue backward, how fast each move may go and still stop in time. */
#pragma once

#include "motion/planner.h"

/* A move has three legs: out of one corner, straight on, and into the next. The figures count its ticks. */
struct leg {
    const struct corner *corner; /* null on the straight */
    uint32_t end;
    float acceleration, rate, exit_rate_squared;
};

/* Adds a move as planner_add_move does, and joins it to the one before if it can. */
void lookahead_add_move(action_kind kind, uint32_t line, const int32_t target[AXIS_COUNT], float feed);
void lookahead_follow_overrides(uint8_t feed_percent, uint8_t rapid_percent);

/* Whether the figures have changed since the last call. */
bool lookahead_take_change(void);

/* The leg that the due move has come to. */
void lookahead_present_leg(struct leg *leg);
