#include "motion/motion.h"

#include <string.h>

#include "board/pulses.h"
#include "board/stepper.h"
#include "motion/lookahead.h"
#include "motion/ramp.h"

#define LONGEST_SEGMENT_CYCLES 40000 /* a longer wait is split, so that a hold acts soon */
#define STEPS_A_MOTOR_CAN_SLIP 16    /* about a full step: less than this, and it pulls back in */

static struct {
    struct move *move;
    const struct corner *corner; /* that the present leg is part of */
    float per_corner_tick;
    uint8_t most_in_corner_batch;
    float carried; /* by a tick of the ramp, which may still be the last move's */
    struct ramp ramp;
    struct batch batch; /* taken from the ramp, not yet queued */
    bool first_step;
} motion;

void motion_discard(void)
{
    memset(&motion, 0, sizeof motion);
    stepper_discard();
    pulses_discard();
    planner_clear();
}

void motion_begin(struct move *move)
{
    motion.move = move;
    pulses_begin_line(move->steps, move->leading_steps, move->negative_axes);
    motion.first_step = !move->corner.joined;
    if (motion.first_step)
        pulses_set_directions();
}

static void aim_ramp(const struct leg *leg)
{
    ramp_aim(&motion.ramp, leg->end - motion.move->ticks_cut, leg->rate, leg->exit_rate_squared);
}

static bool leaves_corner(void)
{
    return motion.corner == &motion.move->corner;
}

static void begin_leg(void)
{
    const struct move *move = motion.move;
    struct leg leg;
    lookahead_present_leg(&leg);
    float rate_squared = motion.first_step ? 0 : ramp_rate_squared(&motion.ramp);
    if (motion.carried != move->carried) {
        float ratio = motion.carried / move->carried;
        rate_squared *= ratio * ratio;
        motion.carried = move->carried;
    }
    ramp_start(&motion.ramp, leg.acceleration, rate_squared);
    aim_ramp(&leg);
    motion.corner = leg.corner;
    if (leg.corner) {
        motion.per_corner_tick = 1.0f / (leaves_corner() ? leg.corner->ticks_after : leg.corner->ticks_before);
        /* Turning toward a steeper move, an axis may take several steps in a tick. */
        motion.most_in_corner_batch = 1 + (PULSES_MOST_TOGETHER - 1) * leg.corner->least_carried / move->carried;
    }
}

static bool is_all_cut(void)
{
    return motion.move->ticks_cut == motion.move->leading_steps;
}

static bool runs_on(void)
{
    return planner_joined_to(planner_due_place());
}

static uint8_t most_in_batch(void)
{
    if (motion.corner)
        return motion.most_in_corner_batch;
    return !motion.move->patterned && pulses_are_plain() ? PULSES_MOST_ALONE : PULSES_MOST_TOGETHER;
}

static bool take_batch(bool braking)
{
    struct batch *batch = &motion.batch;
    if (!motion.ramp.remaining)
        begin_leg();
    motion.ramp.braking = braking;
    if (!ramp_next(&motion.ramp, most_in_batch(), batch))
        return false;
    motion.move->ticks_cut += batch->steps;
    if (is_all_cut() && !runs_on())
        motion.ramp.to_stop = 0; /* Rounding, from leg to leg, may have left one. */
    if (motion.first_step && batch->cycles < stepper_direction_cycles())
        batch->cycles = stepper_direction_cycles();
    motion.first_step = false;
    return true;
}

/* At the end of a chain every axis must stand on its target. */
static bool is_all_queued(void)
{
    return is_all_cut() && !motion.batch.steps && (pulses_on_line() || runs_on());
}

static void queue_batch(void)
{
    struct batch *batch = &motion.batch;
    float aside[AXIS_COUNT] = {0};
    if (motion.corner) {
        uint32_t left = motion.ramp.remaining;
        float nearness = (leaves_corner() ? left : motion.corner->ticks_before - left) * motion.per_corner_tick;
        nearness *= nearness;
        aside[AXIS_Y] = motion.corner->aside_y * nearness;
        aside[AXIS_A] = motion.corner->aside_a * nearness;
    }
    pulses_add_ticks(batch->steps, batch->cycles, motion.corner ? aside : NULL);
    bool at_speed = motion.ramp.to_stop > (uint16_t)(batch->steps + STEPS_A_MOTOR_CAN_SLIP);
    batch->steps = 0;
    stepper_hand_over(is_all_queued(), at_speed);
}

bool motion_continue(bool braking)
{
    struct batch *batch = &motion.batch;
    struct ramp *ramp = &motion.ramp;
    if (lookahead_take_change() && ramp->remaining) {
        struct leg leg;
        lookahead_present_leg(&leg);
        aim_ramp(&leg);
    }
    /* At a crawl the next step may be seconds away, and a hold should not wait for it. */
    if (braking && batch->steps == 1 && batch->cycles > 2 * ramp->first_step_cycles + LONGEST_SEGMENT_CYCLES)
        batch->cycles = 2 * ramp->first_step_cycles + LONGEST_SEGMENT_CYCLES;

    while (stepper_has_room() && !is_all_queued()) {
        if (!batch->steps && is_all_cut()) {
            pulses_add_ticks(0, BATCH_CYCLES, NULL);
            stepper_hand_over(is_all_queued(), false);
        } else if (!batch->steps && !take_batch(braking)) {
            break;
        } else if (batch->steps == 1 && batch->cycles > LONGEST_SEGMENT_CYCLES) {
            pulses_add_pause(BATCH_CYCLES);
            stepper_hand_over(false, false);
            batch->cycles -= BATCH_CYCLES;
        } else {
            queue_batch();
        }
    }
    return is_all_queued();
}

bool motion_is_rolling(void)
{
    return motion.ramp.to_stop;
}

bool motion_at_rest(void)
{
    return stepper_is_empty() && !motion.batch.steps && !motion_is_rolling();
}
