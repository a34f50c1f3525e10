/* The parts of the rig. A board (simavr or native) owns the loop and calls the rest. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RIG_HZ 16000000
#define RIG_MS (RIG_HZ / 1000)
#define RIG_BYTE_CYCLES 1389 /* ten bits at 115200 baud */
#define RIG_EEPROM_BYTES 4096
#define RIG_EEPROM_WRITE_CYCLES (RIG_MS * 34 / 10)

/* board_simavr.c or board_native.c */
__attribute__((noreturn)) void board_run(const char *elf);
uint64_t board_cycles(void);
void board_request_reset(void); /* done at the next rig_service, at the latest */
void board_cut_power(void);     /* the same, and the RAM is lost */
bool board_hang(double seconds);
double board_spindle_duty(void);
void board_print_state(void); /* more members for the JSON of `state` */

/* main.c: the board calls this every simulated millisecond. */
void rig_service(void);
double rig_wall_seconds(void);
bool rig_set_speed(const char *name);
void rig_run_for(double seconds, bool until_line);

/* mechanics.c. The bits of `levels` are those of the edge file. */
enum {
    LEVEL_DIRECTION_SHIFT = 4,
    LEVEL_AUX_SHIFT = 8,
    LEVEL_SPINDLE = 1 << 12,
    LEVEL_RUN_LAMP = 1 << 13,
    LEVEL_FAULT_LAMP = 1 << 14,
    LEVEL_BUZZER = 1 << 15,
    LEVEL_ENABLE = 1 << 16,
};
extern struct mechanics {
    int64_t steps[4], pulses[4];
    uint32_t levels;
    uint64_t edges, resets;
    int64_t watched_above[4], watched_below[4]; /* reaching one calls triggers_axis_arrived */
} mechanics;
extern const double mechanics_steps_per_unit[4];
void mechanics_place(const double units[4]);
bool mechanics_record_to(const char *path);
void mechanics_flush(void);
void mechanics_drive(uint32_t levels, uint64_t cycle);
uint32_t mechanics_inputs(void); /* the bytes of struct pins, lowest first */
bool mechanics_force(const char *input, const char *level);

/* strip.c */
void strip_follow_step(int axis, int direction, uint64_t cycle);
uint8_t strip_missed_by(void); /* a bit for each sensor */
const char *strip_act(const char *command);
void strip_print(void);

/* boot_loader.c: if one is fitted, it keeps the board's clock going until the firmware may start. */
extern bool boot_loader_fitted, boot_loader_running;
void boot_loader_run(uint64_t *cycles, bool *reset_requested);

/* eeprom.c */
extern uint8_t *eeprom_bytes;
bool eeprom_open(const char *path); /* null: kept in memory only */
void eeprom_program(uint16_t address, uint8_t byte);
void eeprom_cut_power_at(int writes);
void eeprom_wear_out(void);

/* wire.c: the bytes on their way, each way. */
bool wire_to_board(uint8_t *byte);
void wire_from_board(uint8_t byte);
size_t wire_room_from_host(void);
void wire_from_host(const uint8_t *bytes, size_t count);
size_t wire_to_host(uint8_t *bytes, size_t most);
void wire_clear(void);
void wire_set_noise(double rate, unsigned seed);
bool wire_take_line_end(void);
uint64_t wire_last_heard(void);

/* port.c: the pseudo-terminal. */
bool port_plug(void);
void port_unplug(void);
void port_configure(const char *link, bool reset_on_open);
const char *port_name(void);
bool port_is_open(void);
bool port_holds_reset(void);
void port_exchange(void);
int port_descriptor(void); /* worth waiting on, or -1 */

/* control.c */
void control_read(void); /* call it when standard input is ready */
bool control_next(void); /* obeys one line that has been read, if there is one */
const char *control_act(const char *command); /* one that prints nothing; returns what is wrong, or null */

/* triggers.c */
#define TRIGGER_ON_TIME 4 /* in place of an axis */
extern uint64_t triggers_fired_at;
const char *triggers_arm(int axis, int64_t steps_or_cycles, const char *command);
void triggers_tick(void);
void triggers_axis_arrived(int axis);
