/* An Arduino Mega 2560: start-up, pins, tick, watchdog and EEPROM. */
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "board/hal.h"
#include "board/inputs.h"
#include "firmware.h"
#include "registers.h"
#include "serial.h"

#define SPINDLE_PWM_PIN _BV(PH3)
#define SPINDLE_ON_PIN _BV(PH4)
#define RUN_LAMP_PIN _BV(PB4)
#define FAULT_LAMP_PIN _BV(PB5)
#define BUZZER_PIN _BV(PB6)
#define SAFETY_PINS 0x3F
#define PWM_DISCONNECTED (_BV(WGM41) | _BV(WGM40)) /* with WGM42: fast PWM in 10 bits */

#define STARVING_MS 128 /* half the watchdog's time */
#define STARVING_MARK 0x57D6
#define POWERED_MARK 0x6C1E93B4

/* The Mega's boot loader clears MCUSR, so the cause of a restart is read from RAM, which outlasts a
 * reset but not a power cut. The tick leaves word of a hang there. */
static volatile uint32_t powered __attribute__((section(".noinit")));
static volatile uint16_t starving __attribute__((section(".noinit")));
static volatile uint8_t unfed_ms;
static restart_cause cause;
static volatile bool ticked, duty_above_zero;

int main(void)
{
    if (MCUSR & (_BV(PORF) | _BV(BORF)) || powered != POWERED_MARK)
        cause = RESTART_POWER;
    else
        cause = MCUSR & _BV(WDRF) || starving == STARVING_MARK ? RESTART_WATCHDOG : RESTART_RESET;
    powered = POWERED_MARK;
    starving = 0;
    MCUSR = 0; /* After it has fired, the watchdog stays on at 16 ms until its flag is cleared. */
    wdt_enable(WDTO_250MS);
    wdt_reset(); /* simavr keeps to the old period until then */
    firmware_run();
}

void hal_start(void)
{
    PORTK = 0xFF; /* pull-ups: an open input reads as a fault */
    PORTF = SAFETY_PINS;
    PORTL = AUX_MASK;
    DDRA = 0x0F; /* ENABLE floats until the first hal_write_panel knows its level */
    DDRC = 0x0F;
    DDRL = AUX_MASK << 4;
    DDRH = SPINDLE_PWM_PIN | SPINDLE_ON_PIN;
    DDRB = RUN_LAMP_PIN | FAULT_LAMP_PIN | BUZZER_PIN;

    TCCR1A = 0;
    TCCR4A = PWM_DISCONNECTED;
    TCCR4B = _BV(WGM42) | _BV(CS41); /* 1.95 kHz */

    /* Timer 0's interrupt ranks below the step timer's, which timer 2's would not. */
    TCCR0A = _BV(WGM01);
    OCR0A = CPU_HZ / 64 / 1000 - 1;
    TCCR0B = _BV(CS01) | _BV(CS00);
    TIMSK0 = _BV(OCIE0A);

    serial_start();
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_enable();
    sei();
}

ISR(TIMER0_COMPA_vect, ISR_NOBLOCK)
{
    inputs_tick();
    ticked = true;
    if (++unfed_ms == STARVING_MS)
        starving = STARVING_MARK;
}

void hal_sleep(void)
{
    /* A tick between the test and the sleep waits for the next interrupt: 1 ms at most. */
    while (!ticked)
        sleep_cpu();
    ticked = false;
}

void hal_feed_watchdog(void)
{
    wdt_reset();
    unfed_ms = 0;
    starving = 0;
}

restart_cause hal_restart_cause(void)
{
    return cause;
}

void hal_interrupts_off(void)
{
    cli();
}

void hal_interrupts_on(void)
{
    sei();
}

struct pins hal_read_pins(void)
{
    return (struct pins){PINK, PINF & SAFETY_PINS, PINL & AUX_MASK};
}

void hal_write_panel(uint8_t panel)
{
    PORTB = (panel & PANEL_RUN_LAMP ? RUN_LAMP_PIN : 0) | (panel & PANEL_FAULT_LAMP ? FAULT_LAMP_PIN : 0) |
            (panel & PANEL_BUZZER ? BUZZER_PIN : 0);
    /* By toggling, since the step interrupt shares the port. */
    STEP_TOGGLE = (PORTA ^ (panel & PANEL_ENABLE_HIGH ? 0xF0 : 0)) & 0xF0;
    DDRA = 0xFF;
}

/* At a duty of 0 the timer would still give a spike in each period. */
static void connect_pwm(void)
{
    TCCR4A = PWM_DISCONNECTED | (PORTH & SPINDLE_ON_PIN && duty_above_zero ? _BV(COM4A1) : 0);
}

void hal_write_tools(uint8_t tools)
{
    PORTL = tools << 4 | AUX_MASK;
    PORTH = tools & TOOL_SPINDLE ? SPINDLE_ON_PIN : 0;
    connect_pwm();
}

void hal_write_spindle_duty(uint16_t duty)
{
    OCR4A = duty;
    duty_above_zero = duty;
    uint8_t before;
    do { /* The tick may switch the spindle meanwhile. */
        before = PORTH;
        connect_pwm();
    } while (before != PORTH);
}

bool hal_eeprom_ready(void)
{
    return eeprom_is_ready();
}

uint8_t hal_eeprom_read(uint16_t address)
{
    return eeprom_read_byte((const uint8_t *)address);
}

void hal_eeprom_write(uint16_t address, uint8_t byte)
{
    eeprom_write_byte((uint8_t *)address, byte);
}
