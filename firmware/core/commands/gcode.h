/* Takes a line of G-code, or a jog, all the way to the planner; or refuses it and changes nothing. */
#pragma once

#include "commands/modal.h"

void gcode_reset(void);
const struct modal *gcode_modal(void);

/* Works the coordinates out afresh from the steps, after a change of scale or offset. */
void gcode_rescale(void);
void gcode_clear_offset(void);

/* These refuse the line, or return NOT_YET: then gcode_continue is called until it gives the answer. */
error_code gcode_begin(const char *line, uint32_t frame);
error_code gcode_begin_jog(const char *line, uint32_t frame);
error_code gcode_continue(void);

bool gcode_ended_program(void); /* the line just answered did */
