#include "firmware.h"

#include "commands.h"
#include "executor.h"
#include "gcode.h"
#include "inputs.h"
#include "link.h"
#include "machine.h"
#include "panel.h"
#include "print.h"
#include "receive.h"
#include "report.h"
#include "safety.h"
#include "stepper.h"
#include "store.h"
#include "tools.h"

#define FILTER_SETTLES_MS 3

void firmware_keep_up(void)
{
    if (!inputs_ticked())
        return;
    /* The watchdog is fed only here, so it needs both the tick and the main loop alive. */
    hal_feed_watchdog();
    inputs_poll();
    safety_poll();
    receive_poll();
    tools_poll();
    executor_poll();
    machine_poll();
    panel_poll();
}

void firmware_pause(void)
{
    while (!inputs_ticked())
        hal_sleep();
    firmware_keep_up();
}

static void report_news(void)
{
    report_pending_alarm();
    /* After a reset the status waits for the banner, so that it shows the new state. */
    if (machine.status_wanted && !machine.reset_unreported) {
        machine.status_wanted = false;
        report_status();
    }
}

bool firmware_wait(void)
{
    report_news();
    firmware_pause();
    return !machine.interrupted;
}

static void start_up(void)
{
    store_load();
    stepper_start_up();
    inputs_start_up();
    tools_start_up();
    safety_start_up();
    panel_start_up();
    executor_start_up();
    machine_start_up();
    receive_start_up();
    line_abandon();
    link_start_up();
    print_start_up();
    commands_apply_settings();
    hal_start();

    /* A switch that is tripped already has made an edge in the filter, which means nothing. */
    while (inputs.now_ms < FILTER_SETTLES_MS) {
        hal_sleep();
        inputs_poll();
    }
    executor_discard();
    if (store_damaged())
        machine_alarm(ALARM_SETTINGS_DAMAGED);
    else if (hal_restart_cause() == RESTART_WATCHDOG)
        machine_alarm(ALARM_WATCHDOG);
}

static void finish_reset(void)
{
    machine.reset_unreported = false;
    gcode_reset();
    link_lose_step();
    report_pending_alarm();
    report_banner();
}

void firmware_run(void)
{
    start_up();
    for (;;) {
        if (machine.reset_after_reply) {
            machine.reset_after_reply = false;
            machine_reset();
        }
        report_news();
        if (machine.reset_unreported) {
            finish_reset();
            continue;
        }
        const struct line *line = line_gather();
        if (line)
            link_handle(line);
        else
            firmware_pause();
    }
}
