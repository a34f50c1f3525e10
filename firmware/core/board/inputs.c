#include "board/inputs.h"

#include <string.h>

#include "board/settings.h"
#include "board/stepper.h"
#include "board/tools.h"

struct inputs inputs;

static volatile struct {
    struct pins sample, level, rose;
    uint8_t aux_fell, count;
    uint8_t inverted_travel, fitted_travel, halting_travel;
} tick;

void inputs_start_up(void)
{
    memset(&inputs, 0, sizeof inputs);
    memset((void *)&tick, 0, sizeof tick);
}

void inputs_apply_settings(void)
{
    uint8_t axes = settings[SET_HOME_SENSOR_INVERT];
    tick.inverted_travel = (axes & BIT(AXIS_Y) ? PIN_Y_HOME : 0) | (axes & BIT(AXIS_A) ? PIN_A_HOME : 0);
    /* The pins of an axis that is not there are not wired, and would read as tripped. */
    axes = settings[SET_FITTED_AXES];
    tick.fitted_travel = (axes & BIT(AXIS_Y) ? PIN_Y_MIN | PIN_Y_MAX | PIN_Y_HOME : 0) |
                         (axes & BIT(AXIS_Z) ? PIN_Z_MIN | PIN_Z_MAX : 0) |
                         (axes & BIT(AXIS_A) ? PIN_A_MIN | PIN_A_MAX | PIN_A_HOME : 0);
}

void inputs_halt_on(uint8_t travel_pins)
{
    tick.halting_travel = travel_pins;
}

/* A level counts once two samples in a row agree on it. Returns the bits that changed. */
static uint8_t filter(uint8_t sample, volatile uint8_t *previous, volatile uint8_t *level)
{
    uint8_t changed = (sample ^ *level) & ~(sample ^ *previous);
    *previous = sample;
    *level ^= changed;
    return changed;
}

void inputs_tick(void)
{
    struct pins pins = hal_read_pins();
    pins.travel = (pins.travel ^ tick.inverted_travel) & tick.fitted_travel;
    uint8_t travel_rose = filter(pins.travel, &tick.sample.travel, &tick.level.travel) & pins.travel;
    uint8_t safety_rose = filter(pins.safety, &tick.sample.safety, &tick.level.safety) & pins.safety;
    uint8_t aux_changed = filter(pins.aux, &tick.sample.aux, &tick.level.aux);

    if (travel_rose & tick.halting_travel || safety_rose & PIN_ESTOP)
        stepper_halt();
    tools_tick(tick.level.safety & (PIN_ESTOP | PIN_GUARD) || travel_rose & tick.halting_travel & PIN_LIMITS);

    tick.rose.travel |= travel_rose;
    tick.rose.safety |= safety_rose;
    tick.rose.aux |= aux_changed & pins.aux;
    tick.aux_fell |= aux_changed & ~pins.aux;
    tick.count++;
}

/* One byte at a time, and only if need be, so that the step interrupt is hardly delayed. */
static uint8_t take(volatile uint8_t *edges)
{
    if (!*edges)
        return 0;
    hal_interrupts_off();
    uint8_t taken = *edges;
    *edges = 0;
    hal_interrupts_on();
    return taken;
}

void inputs_poll(void)
{
    inputs.rose.travel = take(&tick.rose.travel);
    inputs.rose.safety = take(&tick.rose.safety);
    inputs.rose.aux = take(&tick.rose.aux);
    inputs.aux_fell = take(&tick.aux_fell);
    inputs.level.travel = tick.level.travel;
    inputs.level.safety = tick.level.safety;
    inputs.level.aux = tick.level.aux;
    inputs.elapsed_ms = tick.count - (uint8_t)inputs.now_ms;
    inputs.now_ms += inputs.elapsed_ms;
}

bool inputs_ticked(void)
{
    return tick.count != (uint8_t)inputs.now_ms;
}
