/* The machine's state, and the few ways in which it changes. Nothing here prints or waits. */
#pragma once

#include "base/base.h"
#include "base/codes.h"

typedef enum { MODE_READY, MODE_JOG, MODE_HOMING, MODE_CHECK, MODE_ALARM } machine_mode;

enum {
    HOLD_COMMAND = 1,
    HOLD_BUTTON = 2,
    HOLD_PROGRAM = 4,
    HOLD_GUARD = 8,
    HOLD_STRIP = 16,
    HOLD_SILENCE = 32,
};

extern struct machine {
    machine_mode mode;
    alarm_code alarm;
    uint8_t holds;
    bool homed;
    bool just_restarted; /* and not unlocked since */
    uint16_t warning_ms; /* left, after a resume, before anything may move */
    bool cancelling;  /* braking, after which the queue is emptied */
    bool interrupted; /* the line being handled is overtaken by an alarm, reset or jog cancel */
    uint8_t feed_percent, rapid_percent, spindle_percent;
    /* Work for the top of the main loop. */
    bool alarm_unreported, reset_unreported, reset_after_reply, status_wanted;
} machine;

void machine_start_up(void);
void machine_poll(void);

/* Nothing is queued or held. An alarm counts as idle. */
bool machine_is_idle(void);

/* The one way to shut down: steps and tools stop, the queue is emptied, and G-code is locked. */
void machine_alarm(alarm_code alarm);
void machine_unlock(void);
void machine_reset(void);

void machine_hold(uint8_t reason);
void machine_resume(void); /* through safety_resume only */
void machine_rest_spindle(void); /* in a hold, until it is resumed */
void machine_cancel_jog(void);
void machine_clear_overrides(void);
