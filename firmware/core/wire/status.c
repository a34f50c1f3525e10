/* The machine runs on while the status is printed, so it is made from a snapshot. */
#include "wire/status.h"

#include <stddef.h>

#include "board/inputs.h"
#include "board/settings.h"
#include "board/stepper.h"
#include "board/tally.h"
#include "board/tools.h"
#include "commands/gcode.h"
#include "motion/executor.h"
#include "motion/machine.h"
#include "motion/motion.h"
#include "motion/planner.h"
#include "wire/print.h"
#include "wire/report.h"
#include "wire/session.h"

enum { SHOW_MACHINE_POSITION = 1, SHOW_BUFFERS = 2 };

static struct {
    ROM char *state;
    struct machine machine;
    struct pins pins;
    int32_t position[AXIS_COUNT];
    uint32_t line, line_done, feed, rpm;
    uint8_t actions, bytes, tools, command_id;
    bool has_work;
} seen;

static ROM char *state_name(void)
{
    static ROM char names[][6] = {[MODE_JOG] = "Jog", [MODE_HOMING] = "Home", [MODE_CHECK] = "Check", "Alarm"};
    bool braking = !motion_at_rest();
    if (machine.holds & HOLD_GUARD)
        return braking ? TEXT("Door:2") : inputs.level.safety & PIN_GUARD ? TEXT("Door:1") : TEXT("Door:0");
    if (machine.holds)
        return braking ? TEXT("Hold:1") : TEXT("Hold:0");
    if (machine.mode != MODE_READY)
        return names[machine.mode];
    return planner_count() ? TEXT("Run") : TEXT("Idle");
}

static void take_snapshot(void)
{
    const struct action *action = planner_count() ? planner_peek(0) : NULL;
    seen.state = state_name();
    seen.machine = machine;
    seen.pins = inputs.level;
    tally_read_position(seen.position);
    seen.line = action ? action->line : 0;
    seen.line_done = executor_last_line_done();
    seen.feed = action && action_is_move(action) ? stepper_present_rate() * action->move.feed_per_rate + 0.5f : 0;
    seen.rpm = tools_present_rpm();
    seen.actions = planner_count();
    seen.bytes = session_waiting();
    seen.tools = tools_running();
    seen.command_id = session.command_id;
    seen.has_work = session_has_work();
}

static void print_if_any(ROM char *label, uint32_t number)
{
    if (number)
        print_field(label, number);
}

static void print_pair(ROM char *label, uint32_t first, uint32_t second)
{
    print_field(label, first);
    print_field(TEXT(","), second);
}

static void print_tripped_pins(void)
{
    static ROM char letters[] = "YYZZAAUVEDMNHS";
    uint8_t safety = seen.pins.safety ^ PIN_START; /* pressed, it is low */
    uint16_t tripped = seen.pins.travel | (uint16_t)safety << 8;
    char last = 0;
    if (tripped)
        print_text(TEXT("|Pn:"));
    for (ROM char *letter = letters; tripped; letter++, tripped >>= 1)
        if (tripped & 1 && *letter != last)
            print_char(last = *letter);
}

static void print_our_fields(void)
{
    uint8_t aux_low = ~seen.pins.aux & AUX_MASK, aux_on = seen.tools & AUX_MASK;
    print_field(TEXT("|Hm:"), seen.machine.homed);
    print_if_any(TEXT("|Dn:"), seen.line_done);
    print_if_any(TEXT("|Hr:"), seen.machine.holds);
    print_if_any(TEXT("|Al:"), seen.machine.alarm);
    if (seen.machine.just_restarted)
        print_field(TEXT("|Rs:"), hal_restart_cause());
    if (aux_low || aux_on)
        print_pair(TEXT("|Io:"), aux_low, aux_on);
    if (session.crc_mode)
        print_pair(TEXT("|Rt:"), seen.command_id, seen.has_work);
}

void status_report(void)
{
    uint8_t shown = session.crc_mode ? SHOW_MACHINE_POSITION | SHOW_BUFFERS : settings[SET_STATUS_MASK];
    const int32_t *origin = gcode_modal()->origin;
    take_snapshot();
    print_char('<');
    print_text(seen.state);
    print_text(shown & SHOW_MACHINE_POSITION ? TEXT("|MPos:") : TEXT("|WPos:"));
    report_coordinates(seen.position, shown & SHOW_MACHINE_POSITION ? NULL : origin);
    if (shown & SHOW_BUFFERS)
        print_pair(TEXT("|Bf:"), PLANNER_SLOTS - seen.actions,
                   seen.bytes < SESSION_PROMISED_BYTES ? SESSION_PROMISED_BYTES - seen.bytes : 0);
    print_if_any(TEXT("|Ln:"), seen.line);
    print_pair(TEXT("|FS:"), seen.feed, seen.rpm);
    print_tripped_pins();
    print_text(TEXT("|WCO:"));
    report_coordinates(origin, NULL);
    print_pair(TEXT("|Ov:"), seen.machine.feed_percent, seen.machine.rapid_percent);
    print_field(TEXT(","), seen.machine.spindle_percent);
    if (seen.tools & TOOL_SPINDLE)
        print_text(TEXT("|A:S"));
    print_our_fields();
    print_line(TEXT(">"));
}
