/* How a Mega's boot loader (Arduino's stk500v2) delays the firmware. README.md has the rules. */
#include "rig.h"

#define WAITS_MS 900
#define WAITS_AFTER_A_BYTE_MS 7000
#define MONITOR_WITHIN_BYTES 9

bool boot_loader_fitted, boot_loader_running;

void boot_loader_run(uint64_t *cycles, bool *reset_requested)
{
    unsigned left_ms = WAITS_MS, bytes = 0, marks = 0;
    boot_loader_running = boot_loader_fitted;
    while (boot_loader_running) {
        *cycles += RIG_MS - *cycles % RIG_MS;
        for (uint8_t byte; wire_to_board(&byte);) {
            left_ms = WAITS_AFTER_A_BYTE_MS;
            if (marks < 3)
                marks = ++bytes <= MONITOR_WITHIN_BYTES && byte == '!' ? marks + 1 : 0;
        }
        rig_service();
        if (*reset_requested) {
            *reset_requested = false;
            mechanics.resets++;
            left_ms = WAITS_MS;
            bytes = marks = 0;
        }
        boot_loader_running = marks == 3 || --left_ms;
    }
}
