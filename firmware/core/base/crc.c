#include "base/crc.h"

uint16_t crc_add(uint16_t crc, uint8_t byte)
{
    /* Eight shifts by x^16 + x^12 + x^5 + 1, done at once. */
    uint8_t top = (crc >> 8) ^ byte;
    top ^= top >> 4;
    return (crc << 8) ^ ((uint16_t)top << 12) ^ ((uint16_t)top << 5) ^ top;
}

uint8_t crc_hex_value(uint8_t character)
{
    if (character >= '0' && character <= '9')
        return character - '0';
    if (character >= 'A' && character <= 'F')
        return character - 'A' + 10;
    return NOT_HEX;
}
