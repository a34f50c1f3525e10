/* Cuts the queue's due move into segments for the step interrupt. */
#pragma once

#include "motion/planner.h"

/* Stops dead and forgets every queued action. */
void motion_discard(void);

/* The stepper must have room. */
void motion_begin(struct move *move);

/* Fills the stepper's queue as far as it can. True once the whole move is in there. */
bool motion_continue(bool braking);

/* The steps cut so far end at speed, so more must follow, if only to brake. */
bool motion_is_rolling(void);

/* No step is queued or owed. A move may still be half done, after braking. */
bool motion_at_rest(void);
