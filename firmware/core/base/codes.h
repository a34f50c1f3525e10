/* Error and alarm codes. PROTOCOL.md gives their meanings; the numbers never change. */
#pragma once

typedef enum {
    OK = 0,
    ERROR_EXPECTED_LETTER = 1,
    ERROR_BAD_NUMBER = 2,
    ERROR_UNKNOWN_COMMAND = 3,
    ERROR_NEGATIVE = 4,
    ERROR_HOMING_OFF = 5,
    ERROR_PULSE_TOO_SHORT = 6,
    ERROR_NOT_IDLE = 8,
    ERROR_LOCKED = 9,
    ERROR_OVERFLOW = 11,
    ERROR_GUARD_OPEN = 13,
    ERROR_BEYOND_TRAVEL = 15,
    ERROR_BAD_JOG = 16,
    ERROR_UNSUPPORTED = 20,
    ERROR_SAME_GROUP = 21,
    ERROR_NO_FEED = 22,
    ERROR_NOT_WHOLE = 23,
    ERROR_AXES_CLAIMED_TWICE = 24,
    ERROR_WORD_REPEATED = 25,
    ERROR_NO_AXES = 26,
    ERROR_BAD_LINE_NUMBER = 27,
    ERROR_WORD_MISSING = 28,
    ERROR_G53_WITHOUT_MOVE = 30,
    ERROR_AXES_WITHOUT_MOVE = 31,
    ERROR_BAD_TARGET = 33,
    ERROR_WORD_UNUSED = 36,
    ERROR_OUT_OF_STEP = 40,
    ERROR_OUT_OF_RANGE = 41,
    ERROR_EMERGENCY_STOP = 42,
    ERROR_NOT_STORED = 43,
    NOT_YET = 255, /* no error, and never sent: the line has to wait for the machine */
} error_code;

typedef enum {
    ALARM_NONE = 0,
    ALARM_HARD_LIMIT = 1,
    ALARM_SOFT_LIMIT = 2,
    ALARM_RESET_IN_MOTION = 3,
    ALARM_HOMING_STOPPED = 6,
    ALARM_HOMING_GUARD = 7,
    ALARM_HOMING_NO_RELEASE = 8,
    ALARM_HOMING_NO_SENSOR = 9,
    ALARM_EMERGENCY_STOP = 10,
    ALARM_POWER_UP = 11,
    ALARM_WAIT_TIMED_OUT = 12,
    ALARM_WATCHDOG = 13,
    ALARM_STEPS_RAN_DRY = 14,
    ALARM_SETTINGS_DAMAGED = 15,
    ALARM_FINGER_DROPPED = 16,
} alarm_code;

#define RETURN_ON_ERROR(call)       \
    do {                            \
        error_code error_ = (call); \
        if (error_ != OK)           \
            return error_;          \
    } while (0)
