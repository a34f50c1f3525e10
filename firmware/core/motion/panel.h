/* The Start button, the lamps, the buzzer, and the drivers' ENABLE pins. */
#pragma once

#include "base/base.h"

void panel_start_up(void);
void panel_poll(void);

/* The drivers have been enabled for long enough to take steps. */
bool panel_drivers_ready(void);
