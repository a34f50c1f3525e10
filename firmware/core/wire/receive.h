/* Sorts the bytes from the host: real-time ones act now, and the rest wait to be read as lines. */
#pragma once

void receive_start_up(void);

/* Takes in what has come, and keeps the machine running. */
void receive_keep_up(void);

/* Sleeps until the next tick, and then does the same. */
void receive_pause(void);
