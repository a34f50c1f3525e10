#include "motion/motion.h"

#include <math.h>
#include <string.h>

#include "board/settings.h"
#include "board/stepper.h"
#include "motion/ramp.h"

#define LONGEST_SEGMENT_CYCLES 40000 /* a longer wait is split, so that a hold acts soon */
#define STEPS_A_MOTOR_CAN_SLIP 16    /* about a full step: less than this, and it pulls back in */

static struct {
    const struct action *action;
    struct ramp ramp;
    struct batch batch; /* taken from the ramp, not yet queued */
    uint8_t percent;
    bool first_step;
} motion;

void motion_discard(void)
{
    memset(&motion, 0, sizeof motion);
    stepper_discard();
    planner_clear();
}

void motion_begin(const struct action *action)
{
    const struct move *move = &action->move;
    motion.action = action;
    motion.percent = 0;
    motion.first_step = true;
    stepper_begin_move(move->steps, move->leading_steps, move->negative_axes);
    ramp_start(&motion.ramp, move->leading_steps, move->acceleration,
               move->patterned ? STEPPER_MOST_TOGETHER : STEPPER_MOST_ALONE);
}

static void follow_override(uint8_t percent)
{
    const struct action *action = motion.action;
    if (percent == motion.percent)
        return;
    motion.percent = percent;
    /* Capping first lets an override slow a move whose feed was too high. */
    float rate = fminf(action->move.rate, action->move.top_rate) * percent / 100;
    ramp_set_rate(&motion.ramp, fminf(rate, action->move.top_rate));
}

static bool take_batch(void)
{
    struct batch *batch = &motion.batch;
    if (!ramp_next(&motion.ramp, batch))
        return false;
    if (motion.first_step) {
        /* The interrupt that sets DIR can be late by a few microseconds. */
        uint16_t setup = ((uint16_t)settings[SET_DIRECTION_SETUP_US] + 8) * CYCLES_PER_US;
        if (batch->cycles < setup)
            batch->cycles = setup;
        motion.first_step = false;
    }
    return true;
}

bool motion_continue(bool braking, uint8_t percent)
{
    struct batch *batch = &motion.batch;
    struct ramp *ramp = &motion.ramp;
    ramp->braking = braking;
    follow_override(percent);
    /* At a crawl the next step may be seconds away, and a hold should not wait for it. */
    if (braking && batch->steps == 1 && batch->cycles > 2 * ramp->first_step_cycles + LONGEST_SEGMENT_CYCLES)
        batch->cycles = 2 * ramp->first_step_cycles + LONGEST_SEGMENT_CYCLES;

    while (stepper_has_room() && (batch->steps || take_batch())) {
        if (batch->steps == 1 && batch->cycles > LONGEST_SEGMENT_CYCLES) {
            stepper_add_pause(BATCH_CYCLES);
            batch->cycles -= BATCH_CYCLES;
            continue;
        }
        bool at_speed = ramp->to_stop > (uint16_t)(batch->steps + STEPS_A_MOTOR_CAN_SLIP);
        stepper_add_steps(batch->steps, batch->cycles, !ramp->remaining, at_speed);
        batch->steps = 0;
    }
    return !ramp->remaining && !batch->steps;
}

bool motion_at_rest(void)
{
    return stepper_is_empty() && !motion.batch.steps && !motion.ramp.to_stop;
}
