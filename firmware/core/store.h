/* Settings in EEPROM. A power cut during a write leaves either the old ones or the new. */
#pragma once

#include "base.h"

/* Loads the newest intact record, or else the defaults. */
void store_load(void);

/* True if the last load met a record of ours that is neither intact nor unfinished. */
bool store_damaged(void);

/* False if the EEPROM does not read back what was written. */
bool store_save(void);
