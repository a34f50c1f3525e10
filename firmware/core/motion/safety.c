#include "motion/safety.h"

#include <string.h>

#include "board/inputs.h"
#include "board/settings.h"
#include "board/stepper.h"
#include "board/tools.h"
#include "motion/machine.h"

static struct {
    uint16_t silent_ms;
    uint8_t watched_limits;
    bool was_halted, host_polls, host_must_poll, host_has_lines;
} safety;

static uint8_t fitted_limits(void)
{
    return settings[SET_HARD_LIMITS] ? PIN_LIMITS : 0;
}

static uint8_t strip_pins(void)
{
    return (uint8_t)settings[SET_STRIP_SENSORS] * PIN_STRIP_1;
}

void safety_start_up(void)
{
    memset(&safety, 0, sizeof safety);
}

void safety_expect(uint8_t travel_pins, uint8_t halting_pins)
{
    safety.watched_limits = fitted_limits() & ~travel_pins;
    inputs_halt_on(safety.watched_limits | halting_pins);
}

uint8_t safety_tripped_limits(void)
{
    return inputs.level.travel & fitted_limits();
}

void safety_know_host(bool must_poll, bool has_unanswered_lines)
{
    safety.host_must_poll = must_poll;
    safety.host_has_lines = has_unanswered_lines;
}

void safety_heard_host(void)
{
    safety.silent_ms = 0;
}

void safety_heard_poll(void)
{
    safety.host_polls |= planner_count() && machine.mode == MODE_READY;
}

/* The simplest senders never poll: they say nothing until they have their ok. */
static bool host_awaits_answer(void)
{
    return !safety.host_polls && !safety.host_must_poll && safety.host_has_lines && !machine.holds;
}

static bool host_is_missed(void)
{
    uint16_t patience_ms = settings[SET_HOST_SILENCE];
    if (!patience_ms || safety.silent_ms < patience_ms)
        return false;
    /* A plain sender may say nothing all through a long move; one in CRC mode must poll. */
    return tools_wanted() || (safety.host_must_poll && planner_count() && machine.mode != MODE_HOMING);
}

static void raise_alarms(void)
{
    /* Only an alarm frees a stepper that the tick has halted. The edge that did it shows by the
     * next poll, unless that pin stopped being watched in between. */
    bool left_halted = safety.was_halted && stepper_is_halted() && machine.mode != MODE_HOMING;
    if ((inputs.level.safety | inputs.rose.safety) & PIN_ESTOP) {
        if (machine.alarm != ALARM_EMERGENCY_STOP || stepper_is_halted())
            machine_alarm(ALARM_EMERGENCY_STOP);
    } else if (inputs.rose.travel & safety.watched_limits || left_halted) {
        machine_alarm(ALARM_HARD_LIMIT);
    }
    safety.was_halted = stepper_is_halted();
}

void safety_poll(void)
{
    raise_alarms();
    uint8_t level = inputs.level.safety, rose = inputs.rose.safety;
    bool working = planner_count() || machine.mode == MODE_HOMING;
    if ((rose & PIN_GUARD && working) || ((level | rose) & PIN_GUARD && (machine.holds || tools_wanted())))
        machine_hold(HOLD_GUARD);
    if (rose & strip_pins() && planner_count() && machine.mode == MODE_READY)
        machine_hold(HOLD_STRIP);
    if (rose & PIN_HOLD || (level & PIN_HOLD && working))
        machine_hold(HOLD_BUTTON);

    if (host_awaits_answer())
        safety.silent_ms = 0;
    else if (safety.silent_ms < UINT16_MAX - UINT8_MAX)
        safety.silent_ms += inputs.elapsed_ms;
    if (host_is_missed())
        machine_hold(HOLD_SILENCE);
}

static bool blocked_by_limit(const struct action *action)
{
    uint8_t tripped = safety_tripped_limits();
    if (!tripped)
        return false;
    if (action->kind == ACTION_RAPID || action->kind == ACTION_FEED)
        return true;
    FOR_EACH_AXIS (axis) {
        uint8_t ahead = inputs_limit_pin(axis, action->move.negative_axes & BIT(axis));
        if (action->move.steps[axis] && tripped & ahead)
            return true;
    }
    return false;
}

bool safety_lets_start(const struct action *action)
{
    if (blocked_by_limit(action)) {
        machine_alarm(ALARM_HARD_LIMIT);
        return false;
    }
    if (machine.mode == MODE_READY && action->move.steps[AXIS_X] && inputs.level.safety & strip_pins()) {
        machine_hold(HOLD_STRIP);
        return false;
    }
    return true;
}

void safety_resume(void)
{
    uint8_t faults = PIN_GUARD | PIN_HOLD | (machine.holds & HOLD_STRIP ? strip_pins() : 0);
    if (!(inputs.level.safety & faults) && !host_is_missed())
        machine_resume();
}
