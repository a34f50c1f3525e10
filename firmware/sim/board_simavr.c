/* The real ELF, run by simavr. */
#include <avr_uart.h>
#include <inttypes.h>
#include <sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mega.h"
#include "rig.h"

#define VECTOR_TABLE_BYTES (57 * 4)
#define UART_BYTE_CYCLES 1360 /* ten bits; simavr reckons with a parity bit that is not there */
#define STACK_PAINT 0xA5
#define RAM_START 0x200
#define NOINIT_BYTES 6 /* after .bss; simavr does not tell its size */
#define MCUSR 0x54

/* The datasheet's times for entering an interrupt and for waking, which simavr leaves out. */
#define ENTRY_CYCLES 5
#define WAKING_CYCLES 5

static avr_t *chip;
static avr_uart_t *uart;
static elf_firmware_t program;
static uint64_t asleep_cycles, service_at = RIG_MS, receive_at;
static bool reset_requested, power_cut, attention;
static uint64_t hang_until;
static avr_flashaddr_t hung_at; /* 0 unless the main loop is trapped */

uint64_t board_cycles(void)
{
    return chip ? chip->cycle : 0;
}

void board_request_reset(void)
{
    reset_requested = attention = true;
}

void board_cut_power(void)
{
    power_cut = true;
    board_request_reset();
}

bool board_hang(double seconds)
{
    hang_until = chip->cycle + seconds * RIG_HZ;
    return true;
}

static uint32_t static_ram_end(void)
{
    return RAM_START + program.datasize + program.bsssize + NOINIT_BYTES;
}

void board_print_state(void)
{
    uint32_t deepest = static_ram_end();
    while (deepest < chip->ramend && chip->data[deepest] == STACK_PAINT)
        deepest++;
    printf(", \"asleep_cycles\": %" PRIu64 ", \"late_compares\": %u, \"stack_bytes\": %u", asleep_cycles,
           mega_late_compares, chip->ramend + 1 - deepest);
}

static avr_cycle_count_t on_millisecond(avr_t *avr, avr_cycle_count_t when, void *unused)
{
    (void)avr, (void)unused;
    attention = true;
    return when + RIG_MS;
}

static avr_cycle_count_t on_byte_time(avr_t *avr, avr_cycle_count_t when, void *unused)
{
    (void)avr, (void)unused;
    uint8_t byte;
    if (!wire_to_board(&byte))
        return receive_at = 0;
    avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, byte);
    return receive_at = when + RIG_BYTE_CYCLES;
}

static void on_byte_sent(avr_irq_t *irq, uint32_t byte, void *unused)
{
    (void)irq, (void)unused;
    wire_from_board(byte);
}

static void on_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    (void)avr;
    asleep_cycles += cycles;
}

static void log_errors(avr_t *avr, const int level, const char *format, va_list arguments)
{
    if (avr && level <= LOG_ERROR)
        vfprintf(stderr, format, arguments);
}

/* A reset, the watchdog's too, cancels all of simavr's timers and lets the pins go. */
static void after_reset(void)
{
    uint32_t flags = 0; /* no echo to the console, and no sleeping in wall time */
    avr_ioctl(chip, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    memset(chip->data + 0x20, 0, MCUSR + 1 - 0x20);   /* the Mega's boot loader clears the reset's cause too */
    memset(chip->data + 0x100, 0, RAM_START - 0x100); /* simavr clears only part of the I/O space */
    memset(chip->data + static_ram_end(), STACK_PAINT, chip->ramend + 1 - static_ram_end());
    mechanics_drive(0, chip->cycle);
    receive_at = hang_until = hung_at = 0;
    service_at = chip->cycle - chip->cycle % RIG_MS + RIG_MS;
    avr_cycle_timer_register(chip, service_at - chip->cycle, on_millisecond, NULL);
    chip->run_cycle_limit = RIG_MS;
}

static void load(const char *elf)
{
    avr_global_logger_set(log_errors);
    if (access(elf, R_OK) || elf_read_firmware(elf, &program) || !program.flashsize) {
        fprintf(stderr, "rig: cannot read %s. Build it with make -C firmware.\n", elf);
        exit(2);
    }
    chip = avr_make_mcu_by_name("atmega2560");
    avr_init(chip);
    program.frequency = RIG_HZ;
    avr_load_firmware(chip, &program);
    chip->sleep = on_sleep;
    for (avr_io_t *part = chip->io_port; part; part = part->next)
        if (!strcmp(part->kind, "uart") && ((avr_uart_t *)part)->name == '0')
            uart = (avr_uart_t *)part;
    avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, on_byte_sent, NULL);
    mega_connect(chip);
}

/* Sends the main loop into `rjmp .` in spare flash, and back. Interrupts go on as before. */
static void follow_hang(void)
{
    bool wanted = chip->cycle < hang_until;
    if (wanted == (hung_at != 0))
        return;
    if (chip->interrupts.running_ptr || !chip->sreg[S_I]) {
        attention = true; /* as soon as the interrupt is over */
        return;
    }
    avr_flashaddr_t trap = chip->flashend - 0x3FFF, from = chip->pc;
    memcpy(chip->flash + trap, (uint8_t[]){0xFF, 0xCF}, 2);
    chip->pc = wanted ? trap : hung_at;
    chip->state = cpu_Running;
    hung_at = wanted ? from : 0;
}

static void attend(void)
{
    if (!reset_requested && chip->cycle >= service_at) {
        service_at += RIG_MS;
        rig_service();
    }
    attention = false;
    if (reset_requested) {
        reset_requested = false;
        mechanics.resets++;
        mechanics_drive(0, chip->cycle);
        boot_loader_run(&chip->cycle, &reset_requested);
        avr_reset(chip);
        if (power_cut)
            memset(chip->data + RAM_START, STACK_PAINT, chip->ramend + 1 - RAM_START);
        power_cut = attention = false;
        after_reset();
    }
    follow_hang();
    uart->cycles_per_byte = UART_BYTE_CYCLES;
    if (!receive_at) {
        receive_at = chip->cycle + 1;
        avr_cycle_timer_register(chip, 1, on_byte_time, NULL);
    }
}

void board_run(const char *elf)
{
    load(elf);
    after_reset();
    for (;;) {
        bool was_asleep = chip->state == cpu_Sleeping;
        chip->run(chip);
        if (chip->pc == 0) { /* only the watchdog leads back here */
            mechanics.resets++;
            after_reset();
        } else if (chip->pc < VECTOR_TABLE_BYTES) {
            chip->cycle += ENTRY_CYCLES + (was_asleep ? WAKING_CYCLES : 0);
        }
        if (chip->state == cpu_Crashed || chip->state == cpu_Done) {
            fprintf(stderr, "rig: the firmware crashed at address 0x%x\n", chip->pc);
            exit(EXIT_FAILURE);
        }
        if (attention)
            attend();
    }
}
