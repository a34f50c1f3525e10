#include "motion/control.h"

#include "board/inputs.h"
#include "board/pulses.h"
#include "board/stepper.h"
#include "board/store.h"
#include "board/tools.h"
#include "board/units.h"
#include "motion/executor.h"
#include "motion/homing.h"
#include "motion/machine.h"
#include "motion/motion.h"
#include "motion/panel.h"
#include "motion/safety.h"

#define FILTER_SETTLES_MS 3

void control_start_up(void)
{
    store_load();
    stepper_start_up();
    pulses_start_up();
    inputs_start_up();
    tools_start_up();
    safety_start_up();
    panel_start_up();
    executor_start_up();
    homing_start_up();
    machine_start_up();
    control_apply_settings();
    hal_start();

    /* A switch that is tripped already has made an edge in the filter, which means nothing. */
    while (inputs.now_ms < FILTER_SETTLES_MS) {
        hal_sleep();
        inputs_poll();
    }
    motion_discard();
    if (store_damaged())
        machine_alarm(ALARM_SETTINGS_DAMAGED);
    else if (hal_restart_cause() == RESTART_WATCHDOG)
        machine_alarm(ALARM_WATCHDOG);
}

void control_apply_settings(void)
{
    units_apply_settings();
    stepper_apply_settings();
    inputs_apply_settings();
    safety_expect(0, 0);
    tools_set_override(machine.spindle_percent);
}

void control_keep_up(void)
{
    if (!inputs_ticked())
        return;
    /* The watchdog is fed only here, so it needs both the tick and the main loop alive. */
    hal_feed_watchdog();
    inputs_poll();
    safety_poll();
    tools_poll(inputs.elapsed_ms);
    executor_poll();
    machine_poll();
    homing_poll();
    panel_poll();
}
