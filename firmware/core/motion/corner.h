/* Whether one move can run on into the next, and how the corner between them is rounded. */
#pragma once

#include "motion/planner.h"

/* Fills in after->corner, or leaves it as a stop. */
void corner_round(const struct move *before, struct move *after);
