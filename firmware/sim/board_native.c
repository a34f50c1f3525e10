/* The core's board, on this computer. Time passes only while the core sleeps. */
#include <setjmp.h>
#include <string.h>

#include "board/hal.h"
#include "board/inputs.h"
#include "board/segment.h"
#include "firmware.h"
#include "rig.h"

#define TOOL_LEVELS (0x1Fu << LEVEL_AUX_SHIFT)
#define PANEL_SHIFT 13

static uint64_t now;
static jmp_buf restart;
static bool reset_requested;
static restart_cause cause = RESTART_POWER, next_cause = RESTART_RESET;

static struct {
    uint64_t next_step_at, eeprom_ready_at, receiver_free_at, sender_free_at;
    bool stepping;
    uint8_t left, next_axes, resting_steps;
    const uint8_t *pattern;
    uint16_t pulse_cycles, duty;
    uint8_t to_send[256], send_head, send_tail;
} board;

static void drive(uint32_t mask, uint32_t levels, uint64_t cycle)
{
    mechanics_drive((mechanics.levels & ~mask) | (levels & mask), cycle);
}

static void load_segment(void)
{
    const struct segment *segment = &segments[segment_tail];
    board.left = segment->count;
    board.next_axes = segment->first_axes;
    board.pattern = segment->patterned ? segment->pattern : NULL;
    drive(0xF0, segment->direction_pins << LEVEL_DIRECTION_SHIFT, now);
}

/* What avr/interrupts.S does. */
static void step(void)
{
    now = board.next_step_at;
    drive(0x0F, board.resting_steps ^ board.next_axes, now);
    drive(0x0F, board.resting_steps, now + board.pulse_cycles);
    if (--board.left) {
        if (board.pattern)
            board.next_axes = *board.pattern++;
    } else {
        segment_tail = (segment_tail + 1) % SEGMENT_SLOTS;
        board.stepping = segment_tail != segment_head;
        if (board.stepping)
            load_segment();
    }
    board.next_step_at += segments[segment_tail].top + 1;
}

static void reset_if_requested(void)
{
    if (!reset_requested)
        return;
    reset_requested = false;
    mechanics.resets++;
    mechanics_drive(0, now);
    boot_loader_run(&now, &reset_requested);
    cause = next_cause;
    next_cause = RESTART_RESET;
    longjmp(restart, 1);
}

void hal_sleep(void)
{
    uint64_t tick_at = now - now % RIG_MS + RIG_MS;
    while (board.stepping && board.next_step_at <= tick_at && !reset_requested)
        step();
    now = tick_at;
    for (; board.send_tail != board.send_head && board.sender_free_at <= now; board.sender_free_at += RIG_BYTE_CYCLES)
        wire_from_board(board.to_send[board.send_tail++]);
    if (board.sender_free_at < now)
        board.sender_free_at = now;
    reset_if_requested();
    inputs_tick();
    rig_service();
    reset_if_requested();
}

void board_run(const char *elf)
{
    (void)elf;
    setjmp(restart);
    memset(&board, 0, sizeof board);
    firmware_run();
}

uint64_t board_cycles(void) { return now; }
void board_request_reset(void) { reset_requested = true; }
void board_print_state(void) {}

void board_cut_power(void)
{
    next_cause = RESTART_POWER;
    board_request_reset();
}

bool board_hang(double seconds)
{
    (void)seconds;
    return false;
}

double board_spindle_duty(void)
{
    return mechanics.levels & LEVEL_SPINDLE ? (double)board.duty / SPINDLE_FULL_DUTY : 0;
}

void hal_start(void) {}
void hal_feed_watchdog(void) {}
restart_cause hal_restart_cause(void) { return cause; }
void hal_interrupts_off(void) {}
void hal_interrupts_on(void) {}

struct pins hal_read_pins(void)
{
    uint32_t high = mechanics_inputs();
    return (struct pins){high, high >> 8, high >> 16};
}

void hal_write_panel(uint8_t panel) { drive(15u << PANEL_SHIFT, (uint32_t)panel << PANEL_SHIFT, now); }
void hal_write_tools(uint8_t tools) { drive(TOOL_LEVELS, tools << LEVEL_AUX_SHIFT, now); }
void hal_write_spindle_duty(uint16_t duty) { board.duty = duty; }

int16_t hal_serial_read(void)
{
    uint8_t byte;
    if (board.receiver_free_at + RIG_MS < now)
        board.receiver_free_at = now - RIG_MS;
    if (board.receiver_free_at + RIG_BYTE_CYCLES > now + RIG_BYTE_CYCLES / 2 || !wire_to_board(&byte))
        return SERIAL_EMPTY;
    board.receiver_free_at += RIG_BYTE_CYCLES;
    return byte;
}

bool hal_serial_write(uint8_t byte)
{
    if ((uint8_t)(board.send_head + 1) == board.send_tail)
        return false;
    board.to_send[board.send_head++] = byte;
    return true;
}

void hal_steps_configure(uint8_t pulse_us, uint8_t active_low_axes)
{
    board.pulse_cycles = pulse_us * CYCLES_PER_US;
    board.resting_steps = active_low_axes;
    drive(0x0F, active_low_axes, now);
}

void hal_steps_start(void)
{
    load_segment();
    board.next_step_at = now + segments[segment_tail].top + 1;
    board.stepping = true;
}

void hal_steps_stop(void) { board.stepping = false; }
bool hal_steps_running(void) { return board.stepping; }
uint8_t hal_steps_left(void) { return board.left; }
void hal_steps_forget(void) { board.left = 0; }

bool hal_eeprom_ready(void) { return now >= board.eeprom_ready_at; }
uint8_t hal_eeprom_read(uint16_t address) { return eeprom_bytes[address]; }

void hal_eeprom_write(uint16_t address, uint8_t byte)
{
    eeprom_program(address, byte);
    board.eeprom_ready_at = now + RIG_EEPROM_WRITE_CYCLES;
}
