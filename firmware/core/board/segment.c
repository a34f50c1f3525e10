#include "board/segment.h"

struct segment segments[SEGMENT_SLOTS];
volatile uint8_t segment_head, segment_tail;
