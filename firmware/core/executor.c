#include "executor.h"

#include <string.h>

#include "inputs.h"
#include "machine.h"
#include "motion.h"
#include "panel.h"
#include "planner.h"
#include "safety.h"
#include "stepper.h"
#include "tally.h"
#include "tools.h"

static struct {
    uint8_t moves_queued; /* the oldest actions, wholly handed to the stepper */
    bool begun;           /* the action after them */
    uint32_t waited_ms;
} executor;
static uint32_t last_line_done;

void executor_start_up(void)
{
    last_line_done = 0;
    executor_discard();
}

void executor_discard(void)
{
    memset(&executor, 0, sizeof executor);
    motion_discard();
    planner_clear();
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

static bool run_move(const struct action *action)
{
    bool wait = machine.holds || machine.warning_ms || machine.cancelling;
    wait = wait || !tools_ready(cuts(action)) || !panel_drivers_ready();
    if (!executor.begun) {
        if (wait || !stepper_has_room() || !safety_lets_start(action))
            return false;
        motion_begin(action);
        executor.begun = true;
    }
    return motion_continue(wait);
}

static bool run_aux_wait(const struct action *action)
{
    if (!executor.begun || tools_suspended()) {
        /* A suspended punch fires again on resuming, and gets its full time again. */
        executor.waited_ms = 0;
        if (tools_suspended())
            return false;
    } else {
        executor.waited_ms += inputs.elapsed_ms;
    }
    uint8_t matching[] = {
        [WAIT_NOT] = AUX_MASK,
        [WAIT_RISE] = executor.begun ? inputs.rose.aux : 0,
        [WAIT_FALL] = executor.begun ? inputs.aux_fell : 0,
        [WAIT_HIGH] = inputs.level.aux,
        [WAIT_LOW] = ~inputs.level.aux,
    };
    if (matching[action->wait_for] & action->aux_bit)
        return true;
    executor.begun = true;
    if (executor.waited_ms >= action->wait_ms)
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

static bool run_at_rest(const struct action *action)
{
    /* A stroke under way is watched even during a hold: its edge will not come twice. */
    if (action->kind == ACTION_AUX_WAIT)
        return run_aux_wait(action);
    if (machine.holds || machine.warning_ms)
        return false;
    if (!executor.begun) {
        begin_at_rest(action);
        executor.begun = true;
        executor.waited_ms = 0;
        return false;
    }
    executor.waited_ms += inputs.elapsed_ms;
    return action->kind == ACTION_DWELL ? executor.waited_ms >= action->wait_ms : tools_settled();
}

void executor_poll(void)
{
    for (uint8_t ended = tally_collect(); ended; ended--) {
        finish_oldest();
        executor.moves_queued--;
    }
    while (executor.moves_queued < planner_count()) {
        const struct action *action = planner_peek(executor.moves_queued);
        if (action_is_move(action)) {
            if (!run_move(action))
                break;
            executor.moves_queued++;
        } else {
            if (executor.moves_queued || !run_at_rest(action))
                break;
            finish_oldest();
        }
        executor.begun = false;
    }
    if (!stepper_keep_going())
        machine_alarm(ALARM_STEPS_RAN_DRY);
}
