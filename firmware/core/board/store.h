/* Settings in EEPROM. A power cut during a write leaves either the old ones or the new. */
#pragma once

#include "base/base.h"
#include "base/codes.h"

/* Loads the newest intact record, or else the defaults. */
void store_load(void);

/* True if the last load met a record of ours that is neither intact nor unfinished. */
bool store_damaged(void);

/* A byte takes 3.4 ms, so the second returns NOT_YET until the record is written and read back. */
void store_begin_saving(void);
error_code store_continue_saving(void);
