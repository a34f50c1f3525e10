/* The numbered settings, with their defaults and ranges. */
#pragma once

#include "base/codes.h"
#include "base/number.h"

/* The order is that of the stored record: add new settings at the end only. */
enum {
    SET_PULSE_US,
    SET_IDLE_DELAY_MS,
    SET_STEP_INVERT,
    SET_DIRECTION_INVERT,
    SET_ENABLE_HIGH,
    SET_GRBL_LIMIT_INVERT,
    SET_GRBL_PROBE_INVERT,
    SET_STATUS_MASK,
    SET_GRBL_JUNCTION,
    SET_GRBL_ARC_TOLERANCE,
    SET_GRBL_REPORT_INCHES,
    SET_SOFT_LIMITS,
    SET_HARD_LIMITS,
    SET_HOMING,
    SET_HOMING_NEGATIVE,
    SET_HOMING_SLOW_FEED,
    SET_HOMING_FAST_FEED,
    SET_HOMING_PAUSE_MS,
    SET_HOMING_PULL_OFF,
    SET_SPINDLE_TOP_RPM,
    SET_SPINDLE_LOWEST_RPM,
    SET_GRBL_LASER,
    SET_DIRECTION_SETUP_US,
    SET_SPINDLE_DELAY,
    SET_HOST_SILENCE,
    SET_HOME_SENSOR_INVERT,
    SET_STRIP_SENSORS,
    SET_STEPS_PER_UNIT,
    SET_TOP_SPEED = SET_STEPS_PER_UNIT + AXIS_COUNT,
    SET_ACCELERATION = SET_TOP_SPEED + AXIS_COUNT,
    SET_TRAVEL = SET_ACCELERATION + AXIS_COUNT,
    SET_TRAVEL_LOW_END = SET_TRAVEL + AXIS_COUNT,
    SET_HOME_OF_Y = SET_TRAVEL_LOW_END + AXIS_COUNT,
    SET_HOME_OF_Z,
    SET_HOME_OF_A,
    SET_RESUME_WARNING,
    SET_CORNER_ROUNDING,
    SET_FITTED_AXES,
    SET_FINGER_OUTPUTS,
    SETTING_COUNT
};

struct setting_rule {
    uint8_t number;
    bool in_thousandths;
    int32_t standard, least, most;
};

extern ROM struct setting_rule setting_rules[SETTING_COUNT];

/* Those with decimals are in thousandths: of a millimetre, of a second and so on. */
extern int32_t settings[SETTING_COUNT];

void settings_use_defaults(void);
bool settings_allow(uint8_t index, int32_t value);

/* Turns `$number=value` into an index and a value for `settings`, and changes nothing. */
error_code settings_check(uint32_t number, const struct number *given, uint8_t *index, int32_t *value);

/* For those kept in thousandths. */
float settings_as_float(uint8_t index);
