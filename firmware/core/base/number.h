/* Decimal numbers, read exactly: a float would lose whole steps after 15 m of strip. */
#pragma once

#include "base/base.h"

#define NUMBER_SCALE 100000L

struct number {
    uint32_t whole;    /* at most a thousand million */
    uint32_t fraction; /* in 1 / NUMBER_SCALE */
    bool negative;     /* never for zero */
};

/* Moves *text past the number. False if there is none, or it has over nine whole digits. */
bool number_read(const char **text, struct number *number);

int64_t number_scaled(const struct number *number);
float number_as_float(const struct number *number);

/* The whole part must be at most two million. */
int32_t number_in_thousandths(const struct number *number);
