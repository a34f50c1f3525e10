#include "wire/receive.h"

#include <string.h>

#include "base/crc.h"
#include "board/inputs.h"
#include "board/tools.h"
#include "motion/control.h"
#include "motion/machine.h"
#include "motion/safety.h"
#include "wire/line.h"
#include "wire/session.h"

#define RESET_BYTE 0x18
#define COMMAND_DIGITS 8

/* A `^` command that is coming in. */
static struct {
    uint8_t digits_due;
    uint32_t digits;
    uint16_t crc;
} receiver;

void receive_start_up(void)
{
    memset(&receiver, 0, sizeof receiver);
}

/* `choice` counts from an override's first byte. */
static uint8_t overridden(uint8_t percent, uint8_t choice)
{
    static ROM int8_t changes[] = {0, 10, -10, 1, -1};
    int16_t changed = choice ? percent + changes[choice] : 100;
    return changed < 10 ? 10 : changed > 200 ? 200 : changed;
}

static void act_on(uint8_t byte)
{
    switch (byte) {
    case '!':
        machine_hold(HOLD_COMMAND);
        break;
    case '~':
        safety_resume();
        break;
    case RESET_BYTE:
        machine_reset();
        session_drop_waiting();
        line_abandon();
        break;
    case 0x84:
        machine_hold(HOLD_GUARD);
        break;
    case 0x9E:
        machine_rest_spindle();
        break;
    case 0x85:
        machine_cancel_jog();
        break;
    case 0x90 ... 0x94:
        machine.feed_percent = overridden(machine.feed_percent, byte - 0x90);
        break;
    case 0x95 ... 0x97:
        machine.rapid_percent = 100 >> (byte - 0x95);
        break;
    case 0x99 ... 0x9D:
        machine.spindle_percent = overridden(machine.spindle_percent, byte - 0x99);
        tools_set_override(machine.spindle_percent);
        break;
    }
}

/* False if the byte is not part of a command. */
static bool add_to_command(uint8_t byte)
{
    if (byte == '^') {
        receiver.digits_due = COMMAND_DIGITS;
        receiver.crc = CRC_START;
        return true;
    }
    if (!receiver.digits_due)
        return false;
    if (byte == '@') {
        receiver.digits_due = 0;
        return false;
    }
    /* The rest of a damaged command is swallowed too, and spoils no frame. */
    uint8_t value = crc_hex_value(byte);
    receiver.digits = receiver.digits << 4 | (value & 15);
    if (receiver.digits_due > 4 || value == NOT_HEX)
        receiver.crc = crc_add(receiver.crc, byte);
    if (--receiver.digits_due || (uint16_t)receiver.digits != receiver.crc)
        return true;

    uint8_t id = receiver.digits >> 16;
    if (id != session.command_id)
        act_on(receiver.digits >> 24);
    session.command_id = id;
    machine.status_wanted = true;
    return true;
}

static void sort(uint8_t byte)
{
    if (byte == '?') {
        safety_heard_poll();
        machine.status_wanted = true;
    } else if (session.crc_mode) {
        if (!add_to_command(byte))
            session_store(byte);
    } else if (byte == '!' || byte == '~' || byte == RESET_BYTE || byte >= 0x80) {
        act_on(byte);
    } else {
        session_store(byte);
    }
}

void receive_keep_up(void)
{
    /* A bounded share, so that a flood cannot starve the lines and the replies. */
    for (uint8_t share = 32; share; share--) {
        int16_t byte = hal_serial_read();
        if (byte == SERIAL_EMPTY)
            break;
        safety_heard_host();
        if (byte == SERIAL_BYTES_LOST)
            session_store(SESSION_GAP);
        else
            sort(byte);
    }
    safety_know_host(session.crc_mode, session_has_work());
    control_keep_up();
}

void receive_pause(void)
{
    while (!inputs_ticked())
        hal_sleep();
    receive_keep_up();
}
