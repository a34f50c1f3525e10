#include "motion/panel.h"

#include <string.h>

#include "board/inputs.h"
#include "board/settings.h"
#include "motion/machine.h"
#include "motion/planner.h"
#include "motion/safety.h"

#define PRESS_MS 20 /* a shorter dip on the Start wire is noise */
#define DRIVER_WAKE_MS 200
#define NEVER_DISABLE 255
#define BLINK_BIT 256
#define WARNING_BEEP_BIT 128
#define FAULT_BEEP_MS 1000
#define PAUSE_BEEP_MS 200
#define FAULT_HOLDS (HOLD_GUARD | HOLD_STRIP | HOLD_SILENCE)

static struct {
    uint16_t pressed_ms, enabled_ms, resting_ms, beep_ms;
    bool faulted, paused;
    uint8_t shown;
} panel;

void panel_start_up(void)
{
    memset(&panel, 0, sizeof panel);
    panel.shown = 0xFF;
}

static void count_up(uint16_t *timer_ms, bool running)
{
    if (!running)
        *timer_ms = 0;
    else if (*timer_ms < UINT16_MAX - UINT8_MAX)
        *timer_ms += inputs.elapsed_ms;
}

/* Only the moment of pressing counts, so a stuck button restarts nothing. */
static void watch_start_button(void)
{
    bool was_pressed = panel.pressed_ms >= PRESS_MS;
    count_up(&panel.pressed_ms, !(inputs.level.safety & PIN_START));
    if (!was_pressed && panel.pressed_ms >= PRESS_MS)
        safety_resume();
}

static bool drivers_wanted(void)
{
    uint8_t delay_ms = settings[SET_IDLE_DELAY_MS];
    bool working = planner_count() || machine.mode == MODE_HOMING;
    count_up(&panel.resting_ms, !working);
    if (machine.alarm == ALARM_EMERGENCY_STOP)
        return false;
    return working || delay_ms == NEVER_DISABLE || (panel.enabled_ms && panel.resting_ms < delay_ms);
}

static uint8_t signals(void)
{
    bool alarmed = machine.mode == MODE_ALARM;
    bool faulted = (alarmed && machine.alarm != ALARM_POWER_UP) || machine.holds & FAULT_HOLDS;
    bool paused = machine.holds & HOLD_PROGRAM;
    panel.beep_ms -= panel.beep_ms < inputs.elapsed_ms ? panel.beep_ms : inputs.elapsed_ms;
    if (faulted && !panel.faulted)
        panel.beep_ms = FAULT_BEEP_MS;
    else if (paused && !panel.paused)
        panel.beep_ms = PAUSE_BEEP_MS;
    panel.faulted = faulted;
    panel.paused = paused;

    bool buzzer = machine.warning_ms ? (machine.warning_ms - 1) & WARNING_BEEP_BIT : panel.beep_ms;
    bool run_lamp = machine.holds ? inputs.now_ms & BLINK_BIT : planner_count() || machine.mode == MODE_HOMING;
    return (run_lamp ? PANEL_RUN_LAMP : 0) | (alarmed || faulted ? PANEL_FAULT_LAMP : 0) |
           (buzzer ? PANEL_BUZZER : 0);
}

void panel_poll(void)
{
    watch_start_button();
    bool enabled = drivers_wanted();
    count_up(&panel.enabled_ms, enabled);
    uint8_t shown = signals() | (enabled == (bool)settings[SET_ENABLE_HIGH] ? PANEL_ENABLE_HIGH : 0);
    if (shown != panel.shown)
        hal_write_panel(panel.shown = shown);
}

bool panel_drivers_ready(void)
{
    return panel.enabled_ms >= DRIVER_WAKE_MS;
}
