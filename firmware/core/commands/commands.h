/* Carries out one line: a `$` command here, G-code through gcode.h. */
#pragma once

#include "base/base.h"
#include "base/codes.h"

/* What the wire is to say before the line's answer. */
typedef enum {
    REPLY_NOTHING,
    REPLY_HELP,
    REPLY_SETTINGS,
    REPLY_OFFSETS,
    REPLY_MODES,
    REPLY_BUILD,
    REPLY_START_UP_LINES,
    REPLY_RESTORED,
    REPLY_UNLOCKED,
    REPLY_CHECK_ON,
    REPLY_CHECK_OFF,
    REPLY_PROGRAM_END,
} reply_kind;

/* `frame` is the line's number in CRC mode, and otherwise 0.
 * After NOT_YET, call the second until it gives the answer. */
error_code commands_begin(const char *line, uint32_t frame);
error_code commands_continue(void);

reply_kind commands_take_reply(void);
