/* The board's EEPROM, and power cuts in the middle of writing it. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "rig.h"

uint8_t *eeprom_bytes;
static int writes_until_cut;
static bool worn_out;

bool eeprom_open(const char *path)
{
    static uint8_t in_memory[RIG_EEPROM_BYTES];
    off_t kept = 0;
    eeprom_bytes = in_memory;
    if (path) {
        int file = open(path, O_RDWR | O_CREAT, 0666);
        kept = lseek(file, 0, SEEK_END);
        if (file < 0 || (kept && kept != RIG_EEPROM_BYTES) || ftruncate(file, RIG_EEPROM_BYTES))
            return false;
        eeprom_bytes = mmap(NULL, RIG_EEPROM_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        close(file);
        if (eeprom_bytes == MAP_FAILED)
            return false;
    }
    if (!kept)
        memset(eeprom_bytes, 0xFF, RIG_EEPROM_BYTES);
    return true;
}

void eeprom_cut_power_at(int writes)
{
    writes_until_cut = writes;
}

void eeprom_wear_out(void)
{
    worn_out = true;
}

void eeprom_program(uint16_t address, uint8_t byte)
{
    if (writes_until_cut && !--writes_until_cut) {
        byte ^= 0x5A;
        board_cut_power();
    }
    if (!worn_out)
        eeprom_bytes[address % RIG_EEPROM_BYTES] = byte;
}
