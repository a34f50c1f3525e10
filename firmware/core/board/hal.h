/* All that the core asks of a board. avr/ has the real one, sim/board_native.c a stand-in. */
#pragma once

#include "base/base.h"

/* Three bytes of inputs, each bit 1 where the pin is high. */
struct pins {
    uint8_t travel, safety, aux;
};
enum { PIN_Y_MIN = 1, PIN_Y_MAX = 2, PIN_Z_MIN = 4, PIN_Z_MAX = 8, PIN_A_MIN = 16, PIN_A_MAX = 32 };
enum { PIN_LIMITS = 63, PIN_Y_HOME = 64, PIN_A_HOME = 128 };
enum { PIN_ESTOP = 1, PIN_GUARD = 2, PIN_STRIP_1 = 4, PIN_STRIP_2 = 8, PIN_HOLD = 16, PIN_START = 32 };
enum { AUX_COUNT = 4, AUX_MASK = 15 };

enum { PANEL_RUN_LAMP = 1, PANEL_FAULT_LAMP = 2, PANEL_BUZZER = 4, PANEL_ENABLE_HIGH = 8 };
enum { TOOL_SPINDLE = 16 }; /* above the auxiliary outputs' bits */
#define SPINDLE_FULL_DUTY 1023

/* The numbers are those of the status field Rs. */
typedef enum { RESTART_POWER = 1, RESTART_RESET, RESTART_WATCHDOG } restart_cause;

/* From here on the board calls inputs_tick() every millisecond, from an interrupt. */
void hal_start(void);
void hal_sleep(void); /* until the next tick, or less */
void hal_feed_watchdog(void);
restart_cause hal_restart_cause(void);
void hal_interrupts_off(void);
void hal_interrupts_on(void);

struct pins hal_read_pins(void);
void hal_write_panel(uint8_t panel);
void hal_write_tools(uint8_t tools); /* from the tick only */
void hal_write_spindle_duty(uint16_t duty);

enum { SERIAL_EMPTY = -1, SERIAL_BYTES_LOST = -2 };
int16_t hal_serial_read(void);
bool hal_serial_write(uint8_t byte); /* false: no room yet */

/* The step timer plays the queue of segment.h, and stops by itself when that is empty. */
void hal_steps_configure(uint8_t pulse_us, uint8_t active_low_axes);
void hal_steps_start(void); /* interrupts must be off */
void hal_steps_stop(void);
bool hal_steps_running(void);
uint8_t hal_steps_left(void); /* in the segment at the tail; 0 if that has not begun */
void hal_steps_forget(void);  /* once stopped: makes hal_steps_left() 0 */

bool hal_eeprom_ready(void);
uint8_t hal_eeprom_read(uint16_t address);
void hal_eeprom_write(uint16_t address, uint8_t byte);
