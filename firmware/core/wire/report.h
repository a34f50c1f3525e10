/* What the board says, apart from `ok` and `error`. */
#pragma once

#include "commands/commands.h"

void report_banner(void);
void report_pending_alarm(void);
void report_reply(reply_kind reply);

/* Prints `steps`, less `origin` if that is not null, as coordinates with commas between. */
void report_coordinates(const int32_t steps[AXIS_COUNT], const int32_t *origin);
