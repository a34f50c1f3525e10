/* Carries out the planner's actions, in order. */
#pragma once

#include "base/base.h"

void executor_start_up(void);
void executor_poll(void);

uint32_t executor_last_line_done(void);
