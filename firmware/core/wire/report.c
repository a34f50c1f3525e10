#include "wire/report.h"

#include <math.h>
#include <stddef.h>

#include "board/hal.h"
#include "board/settings.h"
#include "board/tools.h"
#include "board/units.h"
#include "commands/gcode.h"
#include "motion/machine.h"
#include "wire/print.h"
#include "wire/receive.h"
#include "wire/session.h"

#define RELEASE "0.3.0"
#define RELEASE_DATE "20261224"

static ROM char zeros[] = "0.000,0.000,0.000,0.000";

static void report_message(ROM char *text)
{
    print_text(TEXT("[MSG:"));
    print_text(text);
    print_line(TEXT("]"));
}

void report_banner(void)
{
    if (!session.crc_mode)
        print_end(); /* ends whatever a reset cut short */
    print_line(TEXT("Grbl 1.1h ['$' for help]"));
    if (machine.mode == MODE_ALARM)
        report_message(TEXT("'$H'|'$X' to unlock"));
}

void report_pending_alarm(void)
{
    if (!machine.alarm_unreported)
        return;
    machine.alarm_unreported = false;
    print_field(TEXT("ALARM:"), machine.alarm);
    print_end();
}

static void report_help(void)
{
    print_line(TEXT("[HLP:$$ $# $G $I $N $x=val $J=line $C $X $H $RST=$ ~ ! ? ctrl-x]"));
}

static void report_settings_from(uint8_t first, uint8_t last)
{
    for (uint8_t index = 0; index < SETTING_COUNT; index++) {
        if (setting_rules[index].number < first || setting_rules[index].number > last)
            continue;
        print_field(TEXT("$"), setting_rules[index].number);
        print_char('=');
        if (setting_rules[index].in_thousandths)
            print_thousandths(settings[index]);
        else
            print_number(settings[index]);
        print_end();
    }
}

/* The table is in the order of the stored record, where later additions come last. */
static void report_settings(void)
{
    report_settings_from(0, 99);
    report_settings_from(100, UINT8_MAX);
}

void report_coordinates(const int32_t steps[AXIS_COUNT], const int32_t *origin)
{
    FOR_EACH_AXIS (axis) {
        if (axis)
            print_char(',');
        print_thousandths(units_thousandths_from_steps(axis, (int64_t)steps[axis] - (origin ? origin[axis] : 0)));
        receive_keep_up();
    }
}

static void report_offsets(void)
{
    static ROM uint8_t always_zero[] = {54, 55, 56, 57, 58, 59, 28, 30};
    for (uint8_t index = 0; index < COUNT_OF(always_zero); index++) {
        print_field(TEXT("[G"), always_zero[index]);
        print_char(':');
        print_text(zeros);
        print_line(TEXT("]"));
    }
    print_text(TEXT("[G92:"));
    report_coordinates(gcode_modal()->origin, NULL);
    print_line(TEXT("]"));
    print_line(TEXT("[TLO:0.000]"));
    print_text(TEXT("[PRB:"));
    print_text(zeros);
    print_line(TEXT(":0]"));
}

static void report_modes(void)
{
    const struct modal *modal = gcode_modal();
    print_field(TEXT("[GC:G"), modal->motion == G80 ? 80 : modal->motion == G1);
    print_field(TEXT(" G54 G17 G"), modal->inches ? 20 : 21);
    print_field(TEXT(" G"), modal->relative ? 91 : 90);
    print_field(TEXT(" G94 M"), tools_wanted() & TOOL_SPINDLE ? 3 : 5);
    print_field(TEXT(" M9 T0 F"), fminf(modal->feed + 0.5f, 1.0e9f));
    print_field(TEXT(" S"), modal->rpm);
    print_line(TEXT("]"));
}

static void report_build(void)
{
    print_line(TEXT("[VER:1.1h." RELEASE_DATE ":Channel Letter " RELEASE "]"));
    print_line(TEXT("[OPT:VN,16,128]"));
    print_line(TEXT("[AXS:4:XYZA]"));
    print_line(TEXT("[FIRMWARE:Channel Letter]"));
    print_line(TEXT("[PROTOCOL:1]"));
    print_line(TEXT("[LOOKAHEAD:16]"));
}

static void report_start_up_lines(void)
{
    print_line(TEXT("$N0="));
    print_line(TEXT("$N1="));
}

void report_reply(reply_kind reply)
{
    switch (reply) {
    case REPLY_NOTHING:
        break;
    case REPLY_HELP:
        report_help();
        break;
    case REPLY_SETTINGS:
        report_settings();
        break;
    case REPLY_OFFSETS:
        report_offsets();
        break;
    case REPLY_MODES:
        report_modes();
        break;
    case REPLY_BUILD:
        report_build();
        break;
    case REPLY_START_UP_LINES:
        report_start_up_lines();
        break;
    case REPLY_RESTORED:
        report_message(TEXT("Restoring defaults"));
        break;
    case REPLY_UNLOCKED:
        report_message(TEXT("Caution: Unlocked"));
        break;
    case REPLY_CHECK_ON:
        report_message(TEXT("Enabled"));
        break;
    case REPLY_CHECK_OFF:
        report_message(TEXT("Disabled"));
        break;
    case REPLY_PROGRAM_END:
        report_message(TEXT("Pgm End"));
        break;
    }
}
