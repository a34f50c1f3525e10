#include "motion/machine.h"

#include "board/inputs.h"
#include "board/settings.h"
#include "board/tools.h"
#include "motion/motion.h"
#include "motion/planner.h"

struct machine machine;

void machine_start_up(void)
{
    machine = (struct machine){.mode = MODE_ALARM, .alarm = ALARM_POWER_UP, .reset_unreported = true};
    machine.just_restarted = true;
    machine_clear_overrides();
}

static void count_down_warning(void)
{
    if (machine.holds) {
        machine.warning_ms = 0;
    } else if (machine.warning_ms > inputs.elapsed_ms) {
        machine.warning_ms -= inputs.elapsed_ms;
    } else if (machine.warning_ms) {
        machine.warning_ms = 0;
        tools_restore();
    }
}

void machine_poll(void)
{
    count_down_warning();
    if (machine.cancelling && motion_at_rest()) {
        motion_discard();
        machine.cancelling = false;
    }
    if (machine.mode == MODE_JOG && !planner_count())
        machine.mode = MODE_READY;
    /* The cutter keeps turning while the axes brake, since nobody is reaching for it. */
    if (machine.holds & HOLD_SILENCE && motion_at_rest())
        tools_suspend();
    if (tools_dropped_finger() && motion_at_rest())
        machine_alarm(ALARM_FINGER_DROPPED);
}

bool machine_is_idle(void)
{
    return !planner_count() && !machine.holds;
}

static void drop_everything(void)
{
    motion_discard();
    tools_off();
    machine.holds = 0;
    machine.warning_ms = 0;
    machine.cancelling = false;
    machine.interrupted = true;
}

void machine_alarm(alarm_code alarm)
{
    drop_everything();
    if (alarm != ALARM_SOFT_LIMIT && alarm != ALARM_WAIT_TIMED_OUT && alarm != ALARM_FINGER_DROPPED)
        machine.homed = false;
    if (machine.mode == MODE_CHECK)
        machine.reset_unreported = true; /* The modes and offset of a dry run must not outlive it. */
    machine.mode = MODE_ALARM;
    machine.alarm = alarm;
    machine.alarm_unreported = true;
}

void machine_unlock(void)
{
    machine.mode = MODE_READY;
    machine.alarm = ALARM_NONE;
    machine.just_restarted = false;
}

void machine_reset(void)
{
    if (machine.mode == MODE_HOMING)
        machine_alarm(ALARM_HOMING_STOPPED);
    else if (!motion_at_rest())
        machine_alarm(ALARM_RESET_IN_MOTION);
    else if (machine.mode != MODE_ALARM)
        machine.mode = MODE_READY;
    drop_everything();
    machine_clear_overrides();
    machine.reset_unreported = true;
}

void machine_hold(uint8_t reason)
{
    if (machine.mode == MODE_HOMING) {
        machine_alarm(reason == HOLD_GUARD ? ALARM_HOMING_GUARD : ALARM_HOMING_STOPPED);
        return;
    }
    machine_cancel_jog();
    /* A cancelled jog leaves nothing to resume, unless tools have to be stopped as well. */
    bool stops_tools = reason & (HOLD_GUARD | HOLD_SILENCE) && tools_wanted();
    if (machine.mode == MODE_READY || (machine.mode == MODE_JOG && stops_tools))
        machine.holds |= reason;
    if (reason == HOLD_GUARD)
        tools_suspend();
}

void machine_resume(void)
{
    if (!machine.holds || !motion_at_rest() || tools_dropped_finger())
        return;
    machine.holds = 0;
    machine.warning_ms = settings[SET_RESUME_WARNING];
    if (!machine.warning_ms)
        tools_restore();
}

void machine_rest_spindle(void)
{
    if (machine.holds && motion_at_rest())
        tools_suspend_all_but_finger();
}

void machine_cancel_jog(void)
{
    if (machine.mode == MODE_JOG)
        machine.cancelling = machine.interrupted = true;
}

void machine_clear_overrides(void)
{
    machine.feed_percent = machine.rapid_percent = machine.spindle_percent = 100;
    tools_set_override(100);
}
