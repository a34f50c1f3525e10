/* Decides whether a line is executed, and answers it: plainly, or by the rules of CRC mode. */
#pragma once

#include "base/base.h"

void link_start_up(void);

/* Goes on with the line in hand, or takes the next. False if there is nothing to do before the next tick. */
bool link_poll(void);

/* A reset has dropped lines that the host may think are queued. */
void link_lose_step(void);
