/* The speed profile of one move's leading axis, handed out in batches of evenly spaced steps. */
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
    uint32_t remaining, to_stop, cruise_to_stop;
    float root;             /* of to_stop */
    float acceleration;     /* steps/s² */
    float first_step_cycles;
    float batch_per_root;
    struct period cruise;
    uint8_t cruise_batch, most_in_batch;
    uint16_t carry; /* time owed, in 1/256 cycle */
    bool braking;   /* set it to come to rest early, clear it to go on */
};

struct batch {
    uint8_t steps;
    uint32_t cycles; /* before each step; under 65536 if there are several */
};

void ramp_start(struct ramp *ramp, uint32_t steps, float acceleration, uint8_t most_in_batch);
void ramp_set_rate(struct ramp *ramp, float steps_per_second);

/* False at rest: the move is over, or has braked. */
bool ramp_next(struct ramp *ramp, struct batch *batch);
