/* What all parts of the wire know of the talk with the host, and the bytes that wait to be read as lines. */
#pragma once

#include "base/base.h"

#define SESSION_PROMISED_BYTES 128
#define SESSION_GAP 0xFF /* stands in the buffer where bytes were lost */

extern struct session {
    bool crc_mode;
    bool executing;    /* a line is in hand */
    uint32_t accepted; /* the last frame */
    uint8_t command_id;
} session;

void session_start_up(void);

void session_store(uint8_t byte);
bool session_take(uint8_t *byte);
uint8_t session_waiting(void);
void session_drop_waiting(void);

bool session_has_work(void);
