/* UART 0, which the Mega joins to USB. Both rings are 256 bytes, so their indexes wrap for free. */
#include "serial.h"

#include <avr/interrupt.h>

#include "board/hal.h"
#include "registers.h"

#define BAUD 115200UL

static volatile struct ring {
    uint8_t head, tail, bytes[256];
} received, to_send;
static volatile bool sending, overrun;

void serial_start(void)
{
    UCSR0A = _BV(U2X0);
    UBRR0 = (CPU_HZ / 8 + BAUD / 2) / BAUD - 1;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = SERIAL_LISTENING;
}

/* Entered from interrupts.S, with interrupts on. */
ISR(__vector_serial_received)
{
    bool damaged = UCSR0A & (_BV(FE0) | _BV(DOR0));
    uint8_t byte = UDR0, head = received.head;
    /* After a loss nothing is kept until the main loop has seen where it was. */
    if (damaged || overrun || (uint8_t)(head + 1) == received.tail) {
        overrun = true;
    } else {
        received.bytes[head] = byte;
        received.head = head + 1;
    }
    UCSR0B = SERIAL_LISTENING;
}

int16_t hal_serial_read(void)
{
    bool lost = overrun;
    if (received.head != received.tail) {
        uint8_t byte = received.bytes[received.tail];
        received.tail++;
        return byte;
    }
    if (!lost)
        return SERIAL_EMPTY;
    overrun = false;
    return SERIAL_BYTES_LOST;
}

/* The index moves first: the byte's own interrupt may come before this returns. */
static inline __attribute__((always_inline)) void send_next(void)
{
    uint8_t byte = to_send.bytes[to_send.tail++];
    UDR0 = byte;
}

/* "Transmit complete" clears itself, unlike "register empty", so others can be let in at once. */
ISR(USART0_TX_vect, ISR_NOBLOCK)
{
    if (to_send.head == to_send.tail)
        sending = false;
    else
        send_next();
}

bool hal_serial_write(uint8_t byte)
{
    uint8_t head = to_send.head;
    if ((uint8_t)(head + 1) == to_send.tail)
        return false;
    to_send.bytes[head] = byte;
    to_send.head = head + 1;
    /* Interrupts may have sent this very byte already. */
    if (!sending && to_send.head != to_send.tail) {
        sending = true;
        send_next();
    }
    return true;
}
