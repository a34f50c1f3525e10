/* Lines to the host, framed in CRC mode. Printing waits for room while the machine runs on. */
#pragma once

#include "base/base.h"

void print_start_up(void);
void print_restart_count(void);

void print_char(char character);
void print_text(ROM char *text);
void print_number(uint32_t number);
void print_thousandths(int32_t thousandths);
void print_field(ROM char *label, uint32_t number);
void print_end(void);
void print_line(ROM char *text);
