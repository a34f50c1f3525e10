/* The speed profile of one leg of a move, handed out in batches of evenly spaced steps. */
#pragma once

#include "base/base.h"

#define BATCH_CYCLES 32000 /* 2 ms: how long the speed stays the same */

struct period {
    uint32_t cycles;
    uint8_t fraction; /* in 1/256 cycle */
};

/* Speed is held as `to_stop`, the steps it takes to brake: v² / 2a. Under constant acceleration
 * that changes by exactly one with each step, so whole numbers decide where every ramp begins and
 * ends, and floats decide only the time between steps. */
struct ramp {
    uint32_t remaining, to_stop, cruise_to_stop, exit_to_stop;
    float root;             /* of to_stop */
    float acceleration;     /* steps/s² */
    float first_step_cycles;
    float held_squared;     /* the rate that cruising stands for, as far as the next leg can take it */
    float to_stop_per_squared;
    float batch_per_root;
    struct period cruise;
    uint8_t cruise_batch;
    uint16_t carry; /* time owed, in 1/256 cycle */
    bool braking;   /* set it to come to rest early, clear it to go on */
};

struct batch {
    uint8_t steps;
    uint32_t cycles; /* before each step; under 65536 if there are several */
};

/* Rates are in steps a second. */
void ramp_start(struct ramp *ramp, float acceleration, float rate_squared);

/* May be called again at any time. Whatever it asks, the ramp keeps to its acceleration. */
void ramp_aim(struct ramp *ramp, uint32_t remaining, float rate, float exit_rate_squared);

/* False if the leg is over, or it has braked to rest. */
bool ramp_next(struct ramp *ramp, uint8_t most_steps, struct batch *batch);

/* For the next leg to start with. */
float ramp_rate_squared(const struct ramp *ramp);
