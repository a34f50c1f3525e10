/* Y goes first, which takes the cutter out of the strip; only then may Z drag it along. */
#include "motion/homing.h"

#include <string.h>

#include "board/inputs.h"
#include "board/settings.h"
#include "board/stepper.h"
#include "board/tally.h"
#include "board/tools.h"
#include "board/units.h"
#include "motion/lookahead.h"
#include "motion/machine.h"
#include "motion/motion.h"
#include "motion/planner.h"
#include "motion/safety.h"

#define RELEASE_PULL_OFFS 5 /* a sensor that stays on for longer than this is faulty */

typedef enum {
    NOT_HOMING,
    LETTING_GO, /* a finger drops, or a cylinder goes back */
    SEARCHING,
    RETURNING,
    SEEKING_LIMIT,
    RELEASING,
    CREEPING,
    PULLING_OFF
} homing_stage;

static struct {
    homing_stage stage;
    uint8_t axis, sensor, limit;
    int32_t search, release, pull_off; /* in thousandths, and signed so that the first two lead toward the sensor */
    /* The stage's move. */
    uint8_t pin;  /* that ends it; 0 if it goes all the way */
    bool arrived; /* and did not just run out of steps */
    uint16_t pause_ms;
} homing;

void homing_start_up(void)
{
    homing.stage = NOT_HOMING;
}

static bool pin_ends_move(void)
{
    bool until_released = homing.stage == RETURNING || homing.stage == RELEASING;
    return homing.pin && (bool)(inputs.level.travel & homing.pin) != until_released;
}

static void move_steps(homing_stage stage, int32_t steps, uint8_t pin)
{
    homing.stage = stage;
    homing.pin = pin;
    homing.arrived = !pin || pin_ends_move();
    homing.pause_ms = 0;
    if (pin_ends_move())
        return;
    int32_t target[AXIS_COUNT];
    memcpy(target, planner_position(), sizeof target);
    target[homing.axis] += steps;
    float feed = settings_as_float(stage == CREEPING ? SET_HOMING_SLOW_FEED : SET_HOMING_FAST_FEED);
    lookahead_add_move(ACTION_HOMING_MOVE, 0, target, feed);
    homing.pause_ms = settings[SET_HOMING_PAUSE_MS];
}

static void move(homing_stage stage, int32_t thousandths, uint8_t pin)
{
    move_steps(stage, units_thousandths_to_steps(homing.axis, thousandths), pin);
}

static int32_t home_coordinate(void)
{
    return settings[SET_HOME_OF_Y + homing.axis - AXIS_Y];
}

static void place_axis(int32_t thousandths)
{
    tally_set_position(homing.axis, units_thousandths_to_steps(homing.axis, thousandths));
    planner_clear();
    safety_expect(homing.sensor, 0);
}

static void begin_axis(uint8_t axis)
{
    bool negative = settings[SET_HOMING_NEGATIVE] & BIT(axis);
    int8_t toward = negative ? -1 : 1;
    homing.axis = axis;
    homing.limit = inputs_limit_pin(axis, negative);
    homing.sensor = axis == AXIS_Y ? PIN_Y_HOME : axis == AXIS_A ? PIN_A_HOME : homing.limit;

    int32_t home = home_coordinate(), pull_off = settings[SET_HOMING_PULL_OFF];
    int32_t length = settings[SET_TRAVEL + axis], low_end = settings[SET_TRAVEL_LOW_END + axis];
    /* A's sensor sits near the middle, and is on all the way from there to the end. */
    int32_t beyond_home = negative ? home - low_end : low_end + length - home;
    homing.release = toward * ((beyond_home > 0 ? beyond_home : 0) + RELEASE_PULL_OFFS * pull_off);
    homing.search = toward * (length + length / 4) + homing.release;
    homing.pull_off = axis == AXIS_A ? -home : -toward * pull_off;
    place_axis(0);
    move(SEARCHING, homing.search, homing.sensor);
}

void homing_begin(void)
{
    tools_off();
    machine_unlock();
    machine.mode = MODE_HOMING;
    machine.homed = false;
    homing.stage = LETTING_GO;
    homing.pause_ms = 0;
}

static void finish(void)
{
    if (safety_tripped_limits()) {
        machine_alarm(ALARM_HARD_LIMIT);
    } else {
        machine.mode = MODE_READY;
        machine.homed = true;
    }
}

static void go_on_after(uint8_t axis)
{
    while (++axis < AXIS_COUNT && !(settings[SET_FITTED_AXES] & BIT(axis))) {
    }
    if (axis < AXIS_COUNT)
        begin_axis(axis);
    else
        finish();
}

static void begin_next_stage(void)
{
    homing_stage ended = homing.stage;
    if (ended == LETTING_GO) {
        if (tools_released())
            go_on_after(AXIS_X);
    } else if (ended == RETURNING && !homing.arrived) {
        safety_expect(homing.limit, 0);
        move(SEEKING_LIMIT, homing.search, homing.limit);
    } else if (!homing.arrived) {
        machine_alarm(ended == RELEASING ? ALARM_HOMING_NO_RELEASE : ALARM_HOMING_NO_SENSOR);
    } else if (ended == SEARCHING && homing.axis == AXIS_Y && settings[SET_HARD_LIMITS]) {
        /* With a cut wire Y would seem to be at home, and back off into the strip. So it goes no
         * further in than where it began, unless the limit switch behind the sensor agrees. */
        move_steps(RETURNING, -planner_position()[AXIS_Y], homing.sensor);
    } else if (ended == SEARCHING || ended == SEEKING_LIMIT) {
        move(RELEASING, -homing.release, homing.sensor);
    } else if (ended == CREEPING) {
        place_axis(home_coordinate());
        move(PULLING_OFF, homing.pull_off, 0);
    } else if (ended == PULLING_OFF) {
        go_on_after(homing.axis);
    } else if (inputs.level.travel & homing.sensor) {
        machine_alarm(ALARM_HOMING_NO_RELEASE); /* It only flickered. */
    } else {
        /* Slow enough to stop dead, so the tick does that the moment the sensor trips. */
        safety_expect(homing.sensor, homing.sensor);
        move(CREEPING, homing.release, homing.sensor);
    }
}

static void watch_move(void)
{
    if (!homing.arrived && pin_ends_move())
        homing.arrived = machine.cancelling = true;
    if (stepper_is_halted() && (homing.arrived || inputs.rose.travel & homing.pin)) {
        homing.arrived = true;
        motion_discard();
    }
}

void homing_poll(void)
{
    if (machine.mode == MODE_HOMING) {
        if (planner_count() || machine.cancelling)
            watch_move();
        else if (homing.pause_ms > inputs.elapsed_ms)
            homing.pause_ms -= inputs.elapsed_ms;
        else
            begin_next_stage();
    }
    if (machine.mode != MODE_HOMING && homing.stage != NOT_HOMING) {
        homing.stage = NOT_HOMING;
        safety_expect(0, 0);
    }
}
