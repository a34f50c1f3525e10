/* Two slots are written in turn. The version byte is blanked first and written last, so a record
 * counts only once it is whole:
 *
 *     version, generation, count of settings, each setting in 4 bytes (low first), CRC (high first)
 */
#include "board/store.h"

#include "base/crc.h"
#include "board/hal.h"
#include "board/settings.h"

#define VERSION 1
#define BLANK 0xFF
#define SLOT_BYTES 2048
enum { AT_VERSION, AT_GENERATION, AT_COUNT, AT_VALUES, AT_CRC = AT_VALUES + 4 * SETTING_COUNT, AT_END = AT_CRC + 2 };

static struct {
    uint16_t slot; /* address of the record in use */
    uint8_t generation;
    bool damaged;
    uint16_t saved, crc; /* how far the record in the other slot has been written */
} store;

static bool crc_holds(uint16_t slot, uint8_t version)
{
    uint16_t length = AT_VALUES + 4 * hal_eeprom_read(slot + AT_COUNT) + 2;
    uint16_t crc = crc_add(CRC_START, version);
    for (uint16_t offset = AT_GENERATION; offset < length; offset++)
        crc = crc_add(crc, hal_eeprom_read(slot + offset));
    return crc == 0;
}

static bool is_intact(uint16_t slot)
{
    return hal_eeprom_read(slot + AT_VERSION) == VERSION && crc_holds(slot, VERSION);
}

/* Ours, but for a spoilt or later version byte. What Grbl or a sketch left behind was never ours to lose. */
static bool has_strange_version(uint16_t slot, uint8_t version)
{
    return version != BLANK && (crc_holds(slot, VERSION) || crc_holds(slot, version));
}

static void read_values(uint16_t slot)
{
    /* A record from an older release is shorter: its missing settings keep their defaults. */
    uint8_t count = hal_eeprom_read(slot + AT_COUNT);
    for (uint8_t index = 0; index < count && index < SETTING_COUNT; index++) {
        uint32_t value = 0;
        for (uint8_t byte = 4; byte--;)
            value = value << 8 | hal_eeprom_read(slot + AT_VALUES + 4 * index + byte);
        if (settings_allow(index, (int32_t)value))
            settings[index] = (int32_t)value;
        else
            store.damaged = true;
    }
}

void store_load(void)
{
    bool found = false, strange = false;
    store.slot = SLOT_BYTES;
    store.generation = 0;
    store.damaged = false;
    for (uint16_t slot = 0; slot <= SLOT_BYTES; slot += SLOT_BYTES) {
        uint8_t version = hal_eeprom_read(slot + AT_VERSION);
        uint8_t generation = hal_eeprom_read(slot + AT_GENERATION);
        if (!is_intact(slot)) {
            store.damaged |= version == VERSION;
            strange |= has_strange_version(slot, version);
        } else if (!found || (int8_t)(generation - store.generation) > 0) {
            found = true;
            store.slot = slot;
            store.generation = generation;
        }
    }
    settings_use_defaults();
    if (found)
        read_values(store.slot);
    else if (strange)
        store.damaged = true;
}

bool store_damaged(void)
{
    return store.damaged;
}

static void put(uint16_t address, uint8_t byte)
{
    if (hal_eeprom_read(address) != byte)
        hal_eeprom_write(address, byte);
}

static uint8_t byte_to_save(uint16_t offset)
{
    if (offset == AT_GENERATION)
        return store.generation + 1;
    if (offset == AT_COUNT)
        return SETTING_COUNT;
    if (offset >= AT_CRC)
        return store.crc >> 8; /* Adding this byte to the CRC moves its low byte up. */
    offset -= AT_VALUES;
    return (uint32_t)settings[offset / 4] >> 8 * (offset % 4);
}

void store_begin_saving(void)
{
    put(SLOT_BYTES - store.slot + AT_VERSION, BLANK);
    store.saved = AT_GENERATION;
    store.crc = crc_add(CRC_START, VERSION);
}

error_code store_continue_saving(void)
{
    uint16_t slot = SLOT_BYTES - store.slot;
    for (; store.saved < AT_END && hal_eeprom_ready(); store.saved++) {
        uint8_t byte = byte_to_save(store.saved);
        store.crc = crc_add(store.crc, byte);
        put(slot + store.saved, byte);
    }
    if (store.saved == AT_END && hal_eeprom_ready()) {
        put(slot + AT_VERSION, VERSION);
        store.saved++;
    }
    if (store.saved <= AT_END || !hal_eeprom_ready())
        return NOT_YET;

    uint8_t generation = store.generation + 1;
    if (!is_intact(slot) || hal_eeprom_read(slot + AT_GENERATION) != generation)
        return ERROR_NOT_STORED;
    store.slot = slot;
    store.generation = generation;
    store.damaged = false;
    return OK;
}
