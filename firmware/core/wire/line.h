/* Gathers bytes into a line: upper case, without spaces, comments or the frame around it. */
#pragma once

#include "base/base.h"
#include "base/codes.h"

#define LINE_MOST_CHARACTERS 80

typedef enum { LINE_BARE, LINE_FRAMED, LINE_BROKEN_FRAME } line_kind;

struct line {
    line_kind kind;
    error_code error; /* the text is not all there */
    uint32_t number;  /* of an intact frame */
    char text[LINE_MOST_CHARACTERS + 1];
};

void line_abandon(void);

/* The next whole line, or null. It stays valid until the next call. */
const struct line *line_gather(void);
