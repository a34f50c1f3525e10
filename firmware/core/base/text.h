#pragma once

#include <stddef.h>

#include "base/base.h"

/* What follows `start` in `text`, or null if it starts otherwise. */
static inline const char *text_after(const char *text, ROM char *start)
{
    while (*start)
        if (*text++ != *start++)
            return NULL;
    return text;
}
