#include "motion/executor.h"

#include "board/inputs.h"
#include "board/stepper.h"
#include "board/tally.h"
#include "board/tools.h"
#include "motion/lookahead.h"
#include "motion/machine.h"
#include "motion/motion.h"
#include "motion/panel.h"
#include "motion/planner.h"
#include "motion/safety.h"

#define OVERRIDE_EVERY_MS 10

static uint32_t waited_ms, last_line_done;

void executor_start_up(void)
{
    last_line_done = 0;
    motion_discard();
    lookahead_follow_overrides(100, 100);
}

uint32_t executor_last_line_done(void)
{
    return last_line_done;
}

static void finish_oldest(void)
{
    const struct action *action = planner_peek(0);
    if (action->ends_line && action->line)
        last_line_done = action->line;
    planner_remove_oldest();
}

/* Feeding along the groove, or a plunge. Feeding strip and bending need no spindle. */
static bool cuts(const struct action *action)
{
    const struct move *move = &action->move;
    bool plunges = move->moving_axes == BIT(AXIS_Y) && !move->negative_axes;
    return action->kind != ACTION_RAPID && (move->moving_axes & BIT(AXIS_Z) || plunges);
}

/* These return true when the stepper, or the clock, has no more need of the action. */

static bool must_wait(const struct action *action)
{
    bool held = machine.holds || machine.warning_ms || machine.cancelling;
    return held || !tools_ready(cuts(action)) || !panel_drivers_ready();
}

static bool run_move(struct action *action)
{
    if (!action->begun) {
        if (!stepper_has_room())
            return false;
        /* In mid-chain even a move that may not start is needed, to brake in. An alarm has ended the rolling. */
        bool allowed = (motion_is_rolling() || !must_wait(action)) && safety_lets_start(action);
        if (!allowed && !motion_is_rolling())
            return false;
        motion_begin(&action->move);
        action->begun = true;
    }
    return motion_continue(must_wait(action));
}

static bool run_aux_wait(struct action *action)
{
    bool is_off = tools_suspended() || !tools_settled();
    if (!action->begun || is_off) {
        /* A suspended punch fires again on resuming, and gets its full time again. */
        waited_ms = 0;
        if (is_off)
            return false;
    } else {
        waited_ms += inputs.elapsed_ms;
    }
    uint8_t matching[] = {
        [WAIT_NOT] = AUX_MASK,
        [WAIT_RISE] = action->begun ? inputs.rose.aux : 0,
        [WAIT_FALL] = action->begun ? inputs.aux_fell : 0,
        [WAIT_HIGH] = inputs.level.aux,
        [WAIT_LOW] = ~inputs.level.aux,
    };
    if (matching[action->wait_for] & action->aux_bit)
        return true;
    action->begun = true;
    if (waited_ms >= action->wait_ms)
        machine_alarm(ALARM_WAIT_TIMED_OUT);
    return false;
}

static void begin_at_rest(const struct action *action)
{
    switch (action->kind) {
    case ACTION_SPINDLE_ON:
        tools_set_rpm(action->rpm);
        tools_switch(TOOL_SPINDLE, true);
        break;
    case ACTION_SPINDLE_SPEED:
        tools_set_rpm(action->rpm);
        break;
    case ACTION_SPINDLE_OFF:
        tools_switch(TOOL_SPINDLE, false);
        break;
    case ACTION_AUX_ON:
    case ACTION_AUX_OFF:
        tools_switch(action->aux_bit, action->kind == ACTION_AUX_ON);
        break;
    case ACTION_PAUSE:
        machine_hold(HOLD_PROGRAM);
        break;
    case ACTION_END:
        tools_off();
        machine_clear_overrides();
        break;
    default:
        break;
    }
}

static bool run_at_rest(struct action *action)
{
    /* A stroke under way is watched even during a hold: its edge will not come twice. */
    if (action->kind == ACTION_AUX_WAIT)
        return run_aux_wait(action);
    if (!tools_settled())
        waited_ms = 0; /* A dwell may be timing a stroke, which starts again on resuming. */
    if (machine.holds || machine.warning_ms)
        return false;
    if (!action->begun) {
        begin_at_rest(action);
        action->begun = true;
        waited_ms = 0;
        return false;
    }
    waited_ms += inputs.elapsed_ms;
    return action->kind == ACTION_DWELL ? waited_ms >= action->wait_ms : tools_settled();
}

/* A new plan for a full queue takes longer than a tick, so a flood of overrides must not get one each. */
static void follow_overrides(void)
{
    static uint8_t followed_ms;
    if ((uint8_t)(inputs.now_ms - followed_ms) >= OVERRIDE_EVERY_MS) {
        followed_ms = inputs.now_ms;
        lookahead_follow_overrides(machine.feed_percent, machine.rapid_percent);
    }
}

void executor_poll(void)
{
    for (uint8_t ended = tally_collect(); ended; ended--)
        finish_oldest();
    follow_overrides();
    for (struct action *action; (action = planner_due());) {
        if (action_is_move(action)) {
            if (!run_move(action))
                break;
            planner_pass_due_move();
        } else {
            if (action != planner_peek(0) || !run_at_rest(action))
                break;
            finish_oldest();
        }
    }
    if (!stepper_keep_going())
        machine_alarm(ALARM_STEPS_RAN_DRY);
}
