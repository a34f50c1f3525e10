/* CRC-16/CCITT-FALSE, for frames and stored settings, and the hex digits it travels in. */
#pragma once

#include "base/base.h"

#define CRC_START 0xFFFF
#define NOT_HEX 0xFF

uint16_t crc_add(uint16_t crc, uint8_t byte);

/* Upper case only: one flipped bit turns 'A' into 'a', and that is damage too. */
uint8_t crc_hex_value(uint8_t character);
