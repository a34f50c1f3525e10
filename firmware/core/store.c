/* Two slots are written in turn. The version byte is blanked first and written last, so a record
 * counts only once it is whole:
 *
 *     version, generation, count of settings, each setting in 4 bytes (low first), CRC (high first)
 */
#include "store.h"

#include "crc.h"
#include "firmware.h"
#include "hal.h"
#include "settings.h"

#define VERSION 1
#define BLANK 0xFF
#define SLOT_BYTES 2048
enum { AT_VERSION, AT_GENERATION, AT_COUNT, AT_VALUES };

static struct {
    uint16_t slot; /* address of the record in use */
    uint8_t generation;
    bool damaged;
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
    if (hal_eeprom_read(address) == byte)
        return;
    hal_eeprom_write(address, byte);
    while (!hal_eeprom_ready())
        firmware_pause();
}

static uint16_t put_counted(uint16_t address, uint8_t byte, uint16_t crc)
{
    put(address, byte);
    return crc_add(crc, byte);
}

bool store_save(void)
{
    uint16_t slot = SLOT_BYTES - store.slot;
    uint16_t address = slot + AT_GENERATION;
    put(slot + AT_VERSION, BLANK);
    uint16_t crc = put_counted(address++, store.generation + 1, crc_add(CRC_START, VERSION));
    crc = put_counted(address++, SETTING_COUNT, crc);
    for (uint8_t index = 0; index < SETTING_COUNT; index++)
        for (uint8_t shift = 0; shift < 32; shift += 8)
            crc = put_counted(address++, (uint32_t)settings[index] >> shift, crc);
    put(address++, crc >> 8);
    put(address, crc);
    put(slot + AT_VERSION, VERSION);

    uint8_t generation = store.generation + 1;
    if (!is_intact(slot) || hal_eeprom_read(slot + AT_GENERATION) != generation)
        return false;
    store.slot = slot;
    store.generation = generation;
    store.damaged = false;
    return true;
}
