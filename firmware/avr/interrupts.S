/* The step interrupt. At 162 kHz a step has 98 cycles, of which this takes 21 and the pulse.
 * Its bookkeeping is done while the pulse is high. Every other interrupt lets it in at once. */
#include "board/segment.h"
#include "registers.h"

#define IO(name) _SFR_IO_ADDR(name)

    .text
    .global TIMER1_COMPA_vect
TIMER1_COMPA_vect:
    push r24
    in   r24, IO(STEP_NEXT_AXES)
    out  IO(STEP_TOGGLE), r24           ; the pulse begins
    push r25
    in   r25, IO(SREG)
    push r25
    in   r25, IO(STEP_LEFT)
    dec  r25
    out  IO(STEP_LEFT), r25
    breq next_segment
    sbic IO(STEP_PATTERNED), 0
    rjmp next_in_pattern
    lds  r25, step_pulse_padding_us

pad_pulse:                              ; 16 cycles a turn, in few instructions for the simulator's sake
    rcall return
    rjmp .
    rjmp .
    dec  r25
    brne pad_pulse
end_pulse:
    pop  r25
    out  IO(SREG), r25
    pop  r25
    out  IO(STEP_TOGGLE), r24           ; the pulse ends
    pop  r24
    reti
return:
    ret

next_in_pattern:
    push r30
    push r31
    lds  r30, step_pattern
    lds  r31, step_pattern + 1
    ld   r25, Z+
    out  IO(STEP_NEXT_AXES), r25
    sts  step_pattern, r30
    sts  step_pattern + 1, r31
after_one_us:
    pop  r31
    pop  r30
    lds  r25, step_pulse_padding_us
    dec  r25
    breq end_pulse
    rjmp pad_pulse

next_segment:
    push r30
    push r31
    lds  r30, segment_tail
    inc  r30
    andi r30, SEGMENT_SLOTS - 1
    sts  segment_tail, r30
    lds  r25, segment_head
    cp   r25, r30
    breq queue_empty
    lsl  r30                            ; 8 bytes a segment
    lsl  r30
    lsl  r30
    ldi  r31, 0
    subi r30, lo8(-(segments))
    sbci r31, hi8(-(segments))
    ; The compare value goes first. The counter is near 50 now, or 70 if this interrupt was
    ; kept waiting, and a value below the counter would cost a whole turn of the timer.
    ldd  r25, Z + SEGMENT_TOP + 1
    sts  OCR1AH, r25
    ldd  r25, Z + SEGMENT_TOP
    sts  OCR1AL, r25
    ldd  r25, Z + SEGMENT_COUNT
    out  IO(STEP_LEFT), r25
    ldd  r25, Z + SEGMENT_FIRST_AXES
    out  IO(STEP_NEXT_AXES), r25
    lds  r25, step_pulse_is_short       ; 3 us have passed: a short pulse ends here
    and  r25, r24
    out  IO(STEP_TOGGLE), r25
    eor  r24, r25
    ldd  r25, Z + SEGMENT_DIRECTION_PINS ; changes only for axes that are not pulsing
    out  IO(DIRECTION_PORT), r25
    ldd  r25, Z + SEGMENT_PATTERNED
    out  IO(STEP_PATTERNED), r25
    sbrc r25, 0
    rjmp load_pattern
after_three_us:
    pop  r31
    pop  r30
    lds  r25, step_pulse_padding_us
    subi r25, 3
    brlt 1f
    brne 2f
1:  rjmp end_pulse
2:  rjmp pad_pulse

load_pattern:
    ldd  r25, Z + SEGMENT_PATTERN
    sts  step_pattern, r25
    ldd  r25, Z + SEGMENT_PATTERN + 1
    sts  step_pattern + 1, r25
    rjmp after_three_us

queue_empty:
    ldi  r25, STEP_TIMER_STOPPED
    sts  TCCR1B, r25
    ldi  r25, 0                         ; a match may be pending already
    sts  TIMSK1, r25
    rjmp after_one_us

/* The receiver's flag stays up until its byte is read, so it is masked before others are let in. */
    .global USART0_RX_vect
USART0_RX_vect:
    push r24
    ldi  r24, SERIAL_DEAF
    sts  UCSR0B, r24
    sei
    pop  r24
    jmp  __vector_serial_received
