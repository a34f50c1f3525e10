#include "wire/session.h"

#include <string.h>

struct session session;

static struct {
    uint8_t head, tail;
    uint8_t bytes[256]; /* twice the promise, for senders that count loosely */
} buffer;

void session_start_up(void)
{
    memset(&session, 0, sizeof session);
    session_drop_waiting();
}

void session_store(uint8_t byte)
{
    /* X100 must not become X10 in silence, so the last free place marks the loss. */
    uint8_t waiting = session_waiting();
    if (waiting < UINT8_MAX)
        buffer.bytes[buffer.head++] = waiting < UINT8_MAX - 1 ? byte : SESSION_GAP;
}

bool session_take(uint8_t *byte)
{
    if (!session_waiting())
        return false;
    *byte = buffer.bytes[buffer.tail++];
    return true;
}

uint8_t session_waiting(void)
{
    return buffer.head - buffer.tail;
}

void session_drop_waiting(void)
{
    buffer.tail = buffer.head;
}

bool session_has_work(void)
{
    return session.executing || session_waiting();
}
