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

static uint8_t batch_size(float steps)
{
    return steps < 1 ? 1 : steps < UINT8_MAX ? (uint8_t)steps : UINT8_MAX;
}

/* Rounded down, so that no leg starts or ends faster than planned; but not for a float's last digit. */
static uint32_t steps_to_stop(const struct ramp *ramp, float rate_squared)
{
    return fminf(rate_squared * ramp->to_stop_per_squared + 0.01f, LARGEST);
}

void ramp_start(struct ramp *ramp, float acceleration, float rate_squared)
{
    if (acceleration != ramp->acceleration) {
        float rate_per_root = sqrtf(2 * acceleration);
        ramp->acceleration = acceleration;
        ramp->to_stop_per_squared = 0.5f / acceleration;
        ramp->first_step_cycles = 2.0f * CPU_HZ / rate_per_root;
        ramp->batch_per_root = rate_per_root * ((float)BATCH_CYCLES / CPU_HZ);
    }
    ramp->to_stop = steps_to_stop(ramp, rate_squared);
    ramp->root = sqrtf(ramp->to_stop);
    if (!ramp->to_stop)
        ramp->carry = 0;
}

void ramp_aim(struct ramp *ramp, uint32_t remaining, float rate, float exit_rate_squared)
{
    float rate_squared = rate * rate;
    ramp->remaining = remaining;
    ramp->exit_to_stop = steps_to_stop(ramp, exit_rate_squared);
    ramp->cruise_to_stop = steps_to_stop(ramp, rate_squared);
    ramp->held_squared = fminf(rate_squared, exit_rate_squared);
    ramp->cruise = period_of(CPU_HZ / rate);
    ramp->cruise_batch = batch_size(rate * ((float)BATCH_CYCLES / CPU_HZ));
}

float ramp_rate_squared(const struct ramp *ramp)
{
    float whole = 2 * ramp->acceleration * ramp->to_stop;
    bool cruising = ramp->to_stop == ramp->cruise_to_stop && !ramp->braking;
    return cruising ? fmaxf(whole, ramp->held_squared) : whole;
}

/* The steps before it must begin to brake for the leg's end. */
static uint32_t spare_steps(const struct ramp *ramp)
{
    uint32_t room = smaller(ramp->remaining, UINT32_MAX - ramp->exit_to_stop) + ramp->exit_to_stop;
    return room > ramp->to_stop ? room - ramp->to_stop : 0;
}

/* The mean speed over a stretch of constant acceleration is the mean of the speeds at its ends. */
static struct period change_speed(struct ramp *ramp, uint32_t to_stop)
{
    float before = ramp->root;
    ramp->to_stop = to_stop;
    ramp->root = sqrtf(to_stop);
    return period_of(ramp->first_step_cycles / (before + ramp->root));
}

bool ramp_next(struct ramp *ramp, uint8_t most_steps, struct batch *batch)
{
    if (!ramp->remaining || (ramp->braking && !ramp->to_stop))
        return false;
    most_steps = smaller(most_steps, ramp->remaining);
    uint32_t spare = spare_steps(ramp);
    uint32_t wanted = ramp->braking || !spare ? 0 : ramp->cruise_to_stop;
    struct period period;
    uint8_t steps;
    if (ramp->to_stop == wanted) {
        steps = smaller(smaller(ramp->cruise_batch, most_steps), spare);
        period = ramp->cruise;
    } else {
        steps = smaller(batch_size(ramp->root * ramp->batch_per_root), most_steps);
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
