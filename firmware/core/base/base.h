/* What every part of the core shares. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define CPU_HZ 16000000UL
#define CYCLES_PER_US 16

enum { AXIS_X, AXIS_Y, AXIS_Z, AXIS_A, AXIS_COUNT };

#define BIT(number) (1U << (number))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define FOR_EACH_AXIS(axis) for (uint8_t axis = 0; axis < AXIS_COUNT; axis++)

/* Keeps the compiler from moving a write past the one that hands it to an interrupt. */
#define MEMORY_BARRIER() __asm__ volatile("" ::: "memory")

/* Constants that stay in flash, which on the AVR is an address space of its own. */
#ifdef __AVR__
#define ROM const __flash
#else
#define ROM const
#endif

#define TEXT(literal)                    \
    ({                                   \
        static ROM char text_[] = literal; \
        &text_[0];                       \
    })
