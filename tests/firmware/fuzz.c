/* fuzz SEED LINES: feeds the whole core, under sanitizers, and checks its promises as it goes.
 *
 * Lines come one at a time: each must get one answer, and a refused one must change nothing.
 * Between them come storms of any bytes and switches. All the while the firmware's count of steps
 * must match the pins, and the safety inputs must be obeyed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board/hal.h"
#include "board/settings.h"
#include "board/tally.h"
#include "board/tools.h"
#include "commands/gcode.h"
#include "motion/machine.h"
#include "motion/planner.h"
#include "motion/safety.h"
#include "rig.h"

#define PATIENCE_MS 150 /* after this a move or wait is cut short */
#define DEADLINE_MS 2000
#define STORM_MS 400

void fuzz_make_line(char *line);

static const char *const switches[] = {"estop", "guard", "strip1", "hold", "start", "y_min", "z_max", "aux0"};
static enum { SETTLING, ASKING, STORMING } phase;
static long lines_left, accepted, refused, phase_ms, quiet_ms;
static size_t room_when_empty;
static char line[400];
static struct snapshot {
    struct modal modal;
    int32_t settings[SETTING_COUNT], position[AXIS_COUNT];
    uint8_t actions, tools, mode;
} before;

static void require(bool condition, const char *promise)
{
    if (!condition) {
        fprintf(stderr, "broken: %s; last line: %s\n", promise, line);
        exit(EXIT_FAILURE);
    }
}

static void send(const char *text)
{
    wire_from_host((const uint8_t *)text, strlen(text));
    quiet_ms = 0;
}

static void take_snapshot(struct snapshot *snapshot)
{
    memset(snapshot, 0, sizeof *snapshot);
    snapshot->modal = *gcode_modal();
    /* These two only catch up with where the axes are. */
    memset(snapshot->modal.steps, 0, sizeof snapshot->modal.steps);
    memset(snapshot->modal.coordinate, 0, sizeof snapshot->modal.coordinate);
    memcpy(snapshot->settings, settings, sizeof settings);
    memcpy(snapshot->position, planner_position(), sizeof snapshot->position);
    snapshot->actions = planner_count();
    snapshot->tools = tools_wanted();
    snapshot->mode = machine.mode;
}

static void check_the_pins(void)
{
    static int64_t offset[AXIS_COUNT], pulses;
    static int unsafe_ms, stopped_ms, trusted_ms;
    int32_t position[AXIS_COUNT];
    tally_read_position(position);
    /* Homing sets the count, and a change of polarity is a pulse to the rig. */
    bool comparable = machine.mode != MODE_HOMING && !settings[SET_STEP_INVERT] && !settings[SET_DIRECTION_INVERT];
    trusted_ms = comparable && machine.alarm != ALARM_HOMING_STOPPED ? trusted_ms + 1 : 0;
    FOR_EACH_AXIS (axis) {
        require(trusted_ms < 3 || mechanics.steps[axis] - position[axis] == offset[axis], "every step is counted");
        offset[axis] = mechanics.steps[axis] - position[axis];
    }
    uint8_t safety = mechanics_inputs() >> 8;
    unsafe_ms = safety & (PIN_ESTOP | PIN_GUARD) ? unsafe_ms + 1 : 0;
    stopped_ms = safety & PIN_ESTOP || machine.mode == MODE_ALARM ? stopped_ms + 1 : 0;
    require(unsafe_ms < 3 || !(mechanics.levels >> LEVEL_AUX_SHIFT & 31), "tools are off while it is unsafe");
    int64_t all = mechanics.pulses[0] + mechanics.pulses[1] + mechanics.pulses[2] + mechanics.pulses[3];
    require(stopped_ms < 4 || all == pulses || !trusted_ms || settings[SET_STEP_INVERT], "nothing moves in alarm");
    pulses = all;
}

static void check_answer(int error)
{
    require(phase != SETTLING || !machine_is_idle() || phase_ms > PATIENCE_MS || line[0] == '\0', "one answer a line");
    if (phase != ASKING)
        return;
    struct snapshot after;
    take_snapshot(&after);
    if (error == ERROR_BEYOND_TRAVEL)
        after.mode = before.mode, after.tools = before.tools; /* the alarm is its documented effect */
    require(!error || error == ERROR_LOCKED || !memcmp(&before, &after, sizeof after), "a refusal changes nothing");
    *(error ? &refused : &accepted) += 1;
    phase = SETTLING;
    phase_ms = 0;
}

static void listen(void)
{
    static char heard[300];
    static size_t length;
    for (uint8_t byte; wire_to_host(&byte, 1); quiet_ms = 0) {
        bool plain = byte == '\r' || byte == '\n' || (byte >= ' ' && byte < 127);
        require(plain && length < sizeof heard, "replies are short lines of text");
        heard[length++] = byte;
        if (byte != '\n')
            continue;
        length = 0;
        if (!strncmp(heard, "ok", 2) || !strncmp(heard, "error:", 6))
            check_answer(heard[0] == 'o' ? 0 : atoi(heard + 6));
    }
}

static void storm(void)
{
    static const uint8_t real_time[] = {'?', '!', '~', '~', '~', 0x18, 0x84, 0x85, 0x90, 0x91, 0x92, 0x97, 0x9A};
    long chance = lrand48() % 100;
    if (chance < 15) {
        fuzz_make_line(line);
        send(lrand48() % 8 ? line : "$X");
        send("\n");
    } else if (chance < 22) {
        wire_from_host(&real_time[lrand48() % sizeof real_time], 1);
    } else if (chance < 26) {
        wire_from_host((uint8_t[]){lrand48()}, 1);
    } else if (chance < 34) {
        mechanics_force(switches[lrand48() % COUNT_OF(switches)], lrand48() % 8 ? "auto" : lrand48() % 2 ? "1" : "0");
    }
}

static void stop_and_settle(void)
{
    for (size_t index = 0; index < COUNT_OF(switches); index++)
        mechanics_force(switches[index], "auto");
    send("\x18");
    line[0] = '\0'; /* its answer may or may not be on its way */
    phase = SETTLING;
    phase_ms = 0;
}

static void begin_something(void)
{
    if (!lines_left--) {
        printf("%ld accepted, %ld refused, %ld steps of X\n", accepted, refused, (long)mechanics.pulses[0]);
        exit(EXIT_SUCCESS);
    }
    phase_ms = 0;
    phase = lrand48() % 50 ? ASKING : STORMING;
    fuzz_make_line(line);
    if (machine.mode == MODE_ALARM && lrand48() % 4)
        strcpy(line, "$X");
    if (safety_tripped_limits()) /* a stand-in for the operator, who would jog off the switch */
        strcpy(line, "$21=0");
    take_snapshot(&before);
    send(line);
    send("\n");
}

void rig_service(void)
{
    phase_ms++, quiet_ms++;
    check_the_pins();
    listen();
    require(phase_ms < DEADLINE_MS, "it answers and comes to rest");
    bool busy = !machine_is_idle() || machine.mode == MODE_HOMING;
    if (machine.reset_unreported || !hal_eeprom_ready() || wire_room_from_host() < room_when_empty)
        quiet_ms = 0;
    if (phase == STORMING && phase_ms < STORM_MS)
        storm();
    else if (phase == STORMING || (busy && phase_ms > PATIENCE_MS))
        stop_and_settle();
    else if (phase == SETTLING && !busy && quiet_ms > 5)
        begin_something();
}

void triggers_axis_arrived(int axis)
{
    (void)axis;
}

int main(int argument_count, char **arguments)
{
    require(argument_count == 3, "usage: fuzz SEED LINES");
    srand48(atol(arguments[1]));
    lines_left = atol(arguments[2]);
    eeprom_open(NULL);
    room_when_empty = wire_room_from_host();
    board_run(NULL);
}
