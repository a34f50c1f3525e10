#include "motion/ramp.h"

#include <math.h>

#define LARGEST 2.0e9f /* that is converted to a whole number */

static uint32_t smaller(uint32_t one, uint32_t other)
{
    return one < other ? one : other;
}

static struct period period_of(float cycles)
{
    if (cycles >= 1.0e7f)
        return (struct period){fminf(cycles, LARGEST), 0};
    uint32_t fine = cycles * 256 + 0.5f;
    return (struct period){fine >> 8, fine & 0xFF};
}

static uint8_t batch_size(const struct ramp *ramp, float steps)
{
    if (steps < 1)
        return 1;
    return steps < ramp->most_in_batch ? (uint8_t)steps : ramp->most_in_batch;
}

void ramp_start(struct ramp *ramp, uint32_t steps, float acceleration, uint8_t most_in_batch)
{
    float rate_per_root = sqrtf(2 * acceleration);
    *ramp = (struct ramp){
        .remaining = steps,
        .acceleration = acceleration,
        .first_step_cycles = 2.0f * CPU_HZ / rate_per_root,
        .batch_per_root = rate_per_root * ((float)BATCH_CYCLES / CPU_HZ),
        .most_in_batch = most_in_batch,
    };
}

void ramp_set_rate(struct ramp *ramp, float steps_per_second)
{
    ramp->cruise_to_stop = fminf(steps_per_second * steps_per_second / (2 * ramp->acceleration), LARGEST);
    ramp->cruise = period_of(CPU_HZ / steps_per_second);
    ramp->cruise_batch = batch_size(ramp, steps_per_second * ((float)BATCH_CYCLES / CPU_HZ));
}

/* The mean speed over a stretch of constant acceleration is the mean of the speeds at its ends. */
static struct period change_speed(struct ramp *ramp, uint32_t to_stop)
{
    float before = ramp->root;
    ramp->to_stop = to_stop;
    ramp->root = sqrtf(to_stop);
    return period_of(ramp->first_step_cycles / (before + ramp->root));
}

bool ramp_next(struct ramp *ramp, struct batch *batch)
{
    if (!ramp->remaining || (ramp->braking && !ramp->to_stop))
        return false;
    uint32_t spare = ramp->remaining - ramp->to_stop; /* steps before the last ramp must begin */
    uint32_t wanted = ramp->braking || !spare ? 0 : ramp->cruise_to_stop;
    struct period period;
    uint8_t steps;
    if (ramp->to_stop == wanted) {
        steps = smaller(ramp->cruise_batch, spare);
        period = ramp->cruise;
    } else {
        steps = batch_size(ramp, ramp->root * ramp->batch_per_root);
        if (ramp->to_stop > wanted) {
            steps = smaller(steps, ramp->to_stop - wanted);
            period = change_speed(ramp, ramp->to_stop - steps);
        } else if (spare > 1) {
            steps = smaller(steps, smaller(wanted - ramp->to_stop, spare / 2));
            period = change_speed(ramp, ramp->to_stop + steps);
        } else {
            /* The peak of a triangle falls in the middle of this step. */
            steps = 1;
            period = period_of(ramp->first_step_cycles / (ramp->root + sqrtf(ramp->to_stop + 0.5f)));
        }
    }
    ramp->remaining -= steps;

    /* The timer counts whole cycles. Paying the fractions back keeps the mean rate exact. */
    uint32_t owed = (uint32_t)ramp->carry + (uint16_t)period.fraction * steps;
    bool pay = owed >= steps * 256U;
    ramp->carry = pay ? owed - steps * 256U : owed;
    *batch = (struct batch){steps, period.cycles + pay};
    return true;
}
