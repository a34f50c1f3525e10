/* The answer to `?`. */
#pragma once

void status_report(void);
