/* The queue between the main loop and the step interrupt, which does no arithmetic of its own. */
#pragma once

#define SEGMENT_SLOTS 16

/* The layout on the AVR, for the interrupt's assembly. */
#define SEGMENT_TOP 0
#define SEGMENT_COUNT 2
#define SEGMENT_FIRST_AXES 3
#define SEGMENT_DIRECTION_PINS 4
#define SEGMENT_PATTERNED 5
#define SEGMENT_PATTERN 6

#ifndef __ASSEMBLER__
#include "base/base.h"

/* `count` times over: wait `top` + 1 cycles, then pulse some axes. */
struct segment {
    uint16_t top;
    uint8_t count;
    uint8_t first_axes;     /* 0, with no pattern, makes the segment a pause */
    uint8_t direction_pins; /* set as the segment begins */
    bool patterned;         /* false: every pulse is like the first */
    const uint8_t *pattern; /* the axes of the second and later pulses */
};

extern struct segment segments[SEGMENT_SLOTS];
extern volatile uint8_t segment_head; /* next to fill; the main loop moves it */
extern volatile uint8_t segment_tail; /* being played; the interrupt moves it */

static inline uint8_t segment_after(uint8_t slot)
{
    return (slot + 1) % SEGMENT_SLOTS;
}
#endif
