#include "board/settings.h"

#define WHOLE(number, standard, least, most) {number, false, standard, least, most}
/* The compiler works these out in floats, so a value with over seven digits needs care. */
#define MILLI(value) ((int32_t)((value) * 1000.0 + ((value) < 0 ? -0.5 : 0.5)))
#define DECIMAL(number, standard, least, most) {number, true, MILLI(standard), MILLI(least), (most) * 1000L}

ROM struct setting_rule setting_rules[SETTING_COUNT] = {
    [SET_PULSE_US] = WHOLE(0, 10, 2, 50),
    [SET_IDLE_DELAY_MS] = WHOLE(1, 255, 0, 255),
    [SET_STEP_INVERT] = WHOLE(2, 0, 0, 15),
    [SET_DIRECTION_INVERT] = WHOLE(3, 0, 0, 15),
    [SET_ENABLE_HIGH] = WHOLE(4, 0, 0, 1),
    /* Inverted limits would make a cut wire look healthy. */
    [SET_GRBL_LIMIT_INVERT] = WHOLE(5, 0, 0, 0),
    [SET_GRBL_PROBE_INVERT] = WHOLE(6, 0, 0, 0),
    [SET_STATUS_MASK] = WHOLE(10, 3, 0, 3),
    [SET_GRBL_JUNCTION] = DECIMAL(11, 0.010, 0, 10),
    [SET_GRBL_ARC_TOLERANCE] = DECIMAL(12, 0.002, 0, 10),
    [SET_GRBL_REPORT_INCHES] = WHOLE(13, 0, 0, 0),
    [SET_SOFT_LIMITS] = WHOLE(20, 1, 0, 1),
    [SET_HARD_LIMITS] = WHOLE(21, 1, 0, 1),
    [SET_HOMING] = WHOLE(22, 1, 0, 1),
    [SET_HOMING_NEGATIVE] = WHOLE(23, 14, 0, 15),
    [SET_HOMING_SLOW_FEED] = DECIMAL(24, 20, 1, 10000),
    [SET_HOMING_FAST_FEED] = DECIMAL(25, 500, 1, 10000),
    [SET_HOMING_PAUSE_MS] = WHOLE(26, 25, 0, 10000),
    [SET_HOMING_PULL_OFF] = DECIMAL(27, 1, 0.1, 20),
    [SET_SPINDLE_TOP_RPM] = WHOLE(30, 10000, 1, 100000),
    [SET_SPINDLE_LOWEST_RPM] = WHOLE(31, 0, 0, 100000),
    [SET_GRBL_LASER] = WHOLE(32, 0, 0, 0),
    [SET_DIRECTION_SETUP_US] = WHOLE(40, 10, 1, 1000),
    [SET_SPINDLE_DELAY] = DECIMAL(41, 2, 0, 60),
    [SET_HOST_SILENCE] = DECIMAL(42, 5, 0, 60),
    [SET_HOME_SENSOR_INVERT] = WHOLE(43, 0, 0, 15),
    [SET_STRIP_SENSORS] = WHOLE(44, 3, 0, 3),

    [SET_STEPS_PER_UNIT] = DECIMAL(100, 1157.49, 1, 50000),
    DECIMAL(101, 200, 1, 50000),
    DECIMAL(102, 200, 1, 50000),
    DECIMAL(103, 1425, 1, 50000),

    [SET_TOP_SPEED] = DECIMAL(110, 1656, 1, 1000000),
    DECIMAL(111, 750, 1, 1000000),
    DECIMAL(112, 750, 1, 1000000),
    DECIMAL(113, 840, 1, 1000000),

    [SET_ACCELERATION] = DECIMAL(120, 55.2, 0.1, 100000),
    DECIMAL(121, 100, 0.1, 100000),
    DECIMAL(122, 100, 0.1, 100000),
    DECIMAL(123, 56, 0.1, 100000),

    [SET_TRAVEL] = DECIMAL(130, 0, 0, 10000),
    DECIMAL(131, 53, 0, 10000),
    DECIMAL(132, 200, 0, 10000),
    DECIMAL(133, 90, 0, 10000),

    [SET_TRAVEL_LOW_END] = DECIMAL(140, 0, -10000, 10000),
    DECIMAL(141, -50, -10000, 10000),
    DECIMAL(142, -20, -10000, 10000),
    DECIMAL(143, -45, -10000, 10000),

    [SET_HOME_OF_Y] = DECIMAL(151, -50, -10000, 10000),
    [SET_HOME_OF_Z] = DECIMAL(152, -21, -10000, 10000),
    [SET_HOME_OF_A] = DECIMAL(153, -2, -10000, 10000),

    [SET_RESUME_WARNING] = DECIMAL(45, 2, 0, 10),
    [SET_CORNER_ROUNDING] = DECIMAL(46, 0.05, 0, 1),

    [SET_FITTED_AXES] = WHOLE(47, 15, 0, 15),
    [SET_FINGER_OUTPUTS] = WHOLE(48, 0, 0, 15),
};

int32_t settings[SETTING_COUNT];

void settings_use_defaults(void)
{
    for (uint8_t index = 0; index < SETTING_COUNT; index++)
        settings[index] = setting_rules[index].standard;
}

bool settings_allow(uint8_t index, int32_t value)
{
    return value >= setting_rules[index].least && value <= setting_rules[index].most;
}

error_code settings_check(uint32_t number, const struct number *given, uint8_t *index, int32_t *value)
{
    for (*index = 0; setting_rules[*index].number != number;)
        if (++*index == SETTING_COUNT)
            return ERROR_UNKNOWN_COMMAND;
    ROM struct setting_rule *rule = &setting_rules[*index];
    if (given->negative && rule->least >= 0)
        return ERROR_NEGATIVE;
    if (given->whole > 2000000)
        return ERROR_OUT_OF_RANGE;
    if (given->fraction && !rule->in_thousandths)
        return ERROR_NOT_WHOLE;
    *value = rule->in_thousandths ? number_in_thousandths(given) : (int32_t)given->whole;
    if (*index == SET_PULSE_US && *value < rule->least)
        return ERROR_PULSE_TOO_SHORT;
    return settings_allow(*index, *value) ? OK : ERROR_OUT_OF_RANGE;
}

float settings_as_float(uint8_t index)
{
    return settings[index] * 0.001f;
}
