/* Homes Y, Z and A. The machine leaves MODE_HOMING when that is done, or an alarm has stopped it. */
#pragma once

void homing_start_up(void);
void homing_begin(void);
void homing_poll(void);
