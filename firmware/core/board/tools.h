/* The spindle and the auxiliary outputs. Only the tick drives their pins, so nothing can switch
 * one on behind the back of an open guard. */
#pragma once

#include "base/base.h"

void tools_start_up(void);
void tools_tick(bool unsafe);
void tools_poll(uint8_t elapsed_ms);

void tools_switch(uint8_t tools, bool on);
void tools_off(void);
void tools_set_rpm(uint32_t rpm);
void tools_set_override(uint8_t percent); /* also after a change of settings */

/* Suspended tools are off, but remembered. */
void tools_suspend(void);
void tools_suspend_all_but_finger(void);
void tools_restore(void);
bool tools_suspended(void);
bool tools_dropped_finger(void); /* it is suspended, and the strip has sprung back over it */

/* Every auxiliary output has been off for long enough that what it works has left the strip. */
bool tools_released(void);

uint8_t tools_wanted(void);
uint8_t tools_running(void);
uint32_t tools_present_rpm(void);

bool tools_settled(void); /* the pins show what was asked for */

/* Settled; and before a cut, or any move after a suspension, the spindle's on-delay has passed. */
bool tools_ready(bool to_cut);
