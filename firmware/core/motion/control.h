/* Starts the machine, and keeps it running. */
#pragma once

void control_start_up(void);

/* Passes the settings on to the parts that keep something worked out from them. */
void control_apply_settings(void);

/* Does the work of the tick that has passed, if one has. Whatever takes long calls this as it goes. */
void control_keep_up(void);
