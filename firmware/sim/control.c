/* The commands on standard input. README.md lists them. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rig.h"

static char input[8192];
static size_t input_length;

static double seconds(uint64_t cycles)
{
    return (double)cycles / RIG_HZ;
}

static const char *write_hex(const char *hex)
{
    for (uint8_t byte; *hex; hex += 2) {
        if (!hex[1] || sscanf((char[]){hex[0], hex[1], 0}, "%2hhx", &byte) != 1)
            return "write takes pairs of hex digits";
        wire_from_host(&byte, 1);
    }
    return NULL;
}

const char *control_act(const char *command)
{
    char name[16], level[8], axis[2];
    double amount;
    int64_t steps;
    int number, rest = 0;
    if (sscanf(command, "set %15s %7s", name, level) == 2)
        return mechanics_force(name, level) ? NULL : "no such input or level";
    if (sscanf(command, "when %1[XYZA] %" SCNd64 " %n", axis, &steps, &rest) == 2 && rest)
        return triggers_arm(strcspn("XYZA", axis), steps, command + rest);
    if (sscanf(command, "after %lf %n", &amount, &rest) == 1 && rest)
        return triggers_arm(TRIGGER_ON_TIME, board_cycles() + amount * RIG_HZ, command + rest);
    if (sscanf(command, "speed %15s", name) == 1)
        return rig_set_speed(name) ? NULL : "the speed is real, fast or paused";
    if (!strncmp(command, "write ", 6))
        return write_hex(command + 6);
    if (!strncmp(command, "strip ", 6))
        return strip_act(command + 6);
    if (!strcmp(command, "plug"))
        return port_plug() ? NULL : "cannot make the port";
    if (sscanf(command, "hang %lf", &amount) == 1 && amount > 0)
        return board_hang(amount) ? NULL : "only the simavr rig can hang";
    if (sscanf(command, "noise %lf %d", &amount, &number) == 2)
        wire_set_noise(amount, number);
    else if (sscanf(command, "cut-power %d", &number) == 1)
        eeprom_cut_power_at(number);
    else if (!strcmp(command, "wear-out"))
        eeprom_wear_out();
    else if (!strcmp(command, "reset"))
        board_request_reset();
    else if (!strcmp(command, "power-cycle"))
        board_cut_power();
    else if (sscanf(command, "boot-loader %d", &number) == 1)
        boot_loader_fitted = number;
    else if (!strcmp(command, "unplug"))
        port_unplug();
    else
        return "unknown command; firmware/sim/README.md lists them";
    return NULL;
}

static void print_four(const char *name, const int64_t values[4])
{
    printf(", \"%s\": [%" PRId64 ", %" PRId64 ", %" PRId64 ", %" PRId64 "]", name, values[0], values[1], values[2],
           values[3]);
}

static void print_state(void)
{
    static const char *const outputs[] = {"aux0",     "aux1",       "aux2",   "aux3",  "spindle",
                                          "run_lamp", "fault_lamp", "buzzer", "enable"};
    mechanics_flush();
    printf("{\"seconds\": %.7f, \"fired_at\": %.7f", seconds(board_cycles()), seconds(triggers_fired_at));
    print_four("steps", mechanics.steps);
    print_four("pulses", mechanics.pulses);
    for (size_t bit = 0; bit < sizeof outputs / sizeof *outputs; bit++)
        printf(", \"%s\": %s", outputs[bit], mechanics.levels >> (LEVEL_AUX_SHIFT + bit) & 1 ? "true" : "false");
    printf(", \"spindle_duty\": %.4f, \"edges\": %" PRIu64 ", \"resets\": %" PRIu64, board_spindle_duty(),
           mechanics.edges, mechanics.resets);
    printf(", \"in_boot_loader\": %s", boot_loader_running ? "true" : "false");
    board_print_state();
    puts("}");
}

static void obey(const char *command)
{
    double amount;
    if (!strcmp(command, "state")) {
        print_state();
    } else if (!strcmp(command, "strip")) {
        strip_print();
    } else if (!strcmp(command, "read")) {
        printf("{\"hex\": \"");
        for (uint8_t byte; wire_to_host(&byte, 1);)
            printf("%02x", byte);
        puts("\"}");
    } else if (sscanf(command, "run %lf", &amount) == 1 && amount >= 0) {
        rig_run_for(amount, strstr(command, "line")); /* answered when it is over */
    } else {
        const char *error = control_act(command);
        if (error)
            printf("{\"error\": \"%s\"}\n", error);
        else
            puts("{}");
    }
}

void control_read(void)
{
    ssize_t count = read(STDIN_FILENO, input + input_length, sizeof input - input_length);
    if (count <= 0)
        exit(EXIT_SUCCESS);
    input_length += count;
}

bool control_next(void)
{
    char *end = memchr(input, '\n', input_length);
    if (!end)
        return false;
    *end++ = '\0';
    obey(input);
    input_length -= end - input;
    memmove(input, end, input_length);
    return true;
}
