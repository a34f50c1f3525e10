#include "firmware.h"

#include "commands/gcode.h"
#include "motion/control.h"
#include "motion/machine.h"
#include "wire/line.h"
#include "wire/link.h"
#include "wire/print.h"
#include "wire/receive.h"
#include "wire/report.h"
#include "wire/session.h"
#include "wire/status.h"

static void start_up(void)
{
    session_start_up();
    receive_start_up();
    line_abandon();
    link_start_up();
    print_start_up();
    control_start_up();
}

static void report_news(void)
{
    report_pending_alarm();
    /* After a reset the status waits for the banner, so that it shows the new state. */
    if (machine.status_wanted && !machine.reset_unreported) {
        machine.status_wanted = false;
        status_report();
    }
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
        if (machine.reset_unreported && !session.executing)
            finish_reset();
        else if (!link_poll())
            receive_pause();
    }
}
