/* The rig's command line, and the pace of simulated time. */
#include <getopt.h>
#include <libgen.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "rig.h"

/* `fast` must leave a slow host time to speak before the firmware's 5 s of silence are over. */
#define LEAD_CYCLES (3ull * RIG_HZ)
#define CRAWL 0.2
#define LOOK_EVERY_SECONDS 0.0005 /* of wall time: system calls cost more than simulating does */
#define MOST_CATCHING_UP_SECONDS 0.1

static enum { REAL, FAST, PAUSED } speed;
static uint64_t run_until;
static bool running, run_until_line;
static volatile sig_atomic_t told_to_end;

double rig_wall_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

bool rig_set_speed(const char *name)
{
    static const char *const names[] = {[REAL] = "real", [FAST] = "fast", [PAUSED] = "paused"};
    for (int choice = REAL; choice <= PAUSED; choice++) {
        if (!strcmp(name, names[choice])) {
            speed = choice;
            return true;
        }
    }
    return false;
}

void rig_run_for(double seconds, bool until_line)
{
    run_until = board_cycles() + (uint64_t)(fmin(seconds, 1e6) * RIG_HZ) - (seconds >= 0.001 ? RIG_MS / 2 : 0);
    run_until_line = until_line;
    running = true;
    wire_take_line_end();
}

/* Simulated seconds for each second of wall time. */
static double pace(void)
{
    if (port_holds_reset())
        return 0;
    if (running)
        return INFINITY;
    if (speed != FAST)
        return speed == REAL ? 1 : 0;
    if (!port_is_open() || boot_loader_running)
        return 1;
    return board_cycles() - wire_last_heard() < LEAD_CYCLES ? INFINITY : CRAWL;
}

static void look_outside(double patience_seconds)
{
    struct pollfd sources[] = {{running ? -1 : STDIN_FILENO, POLLIN, 0}, {port_descriptor(), POLLIN, 0}};
    port_exchange();
    poll(sources, 2, ceil(patience_seconds * 1000));
    if (told_to_end)
        exit(EXIT_SUCCESS);
    if (sources[0].revents)
        control_read();
    if (sources[1].revents)
        port_exchange();
    while (!running && control_next()) {
    }
}

void rig_service(void)
{
    static double looked_at, due_at;
    triggers_tick();
    if (running && (board_cycles() >= run_until || (run_until_line && wire_take_line_end()))) {
        running = false;
        port_exchange();
        printf("{\"seconds\": %.7f}\n", (double)board_cycles() / RIG_HZ);
        while (!running && control_next()) {
        }
    }
    double now = rig_wall_seconds();
    if (now - looked_at >= LOOK_EVERY_SECONDS) {
        look_outside(0);
        looked_at = now;
    }
    for (double rate; (rate = pace()) != INFINITY; now = rig_wall_seconds()) {
        if (rate && now >= due_at) {
            due_at = fmax(due_at, now - MOST_CATCHING_UP_SECONDS) + 0.001 / rate;
            return;
        }
        look_outside(rate ? due_at - now : 0.01);
    }
    due_at = now;
}

static void end_soon(int signal_number)
{
    told_to_end = signal_number;
}

__attribute__((noreturn)) static void fail(const char *problem, const char *detail)
{
    fprintf(stderr, "rig: %s %s\n", problem, detail);
    exit(2);
}

int main(int argument_count, char **arguments)
{
    static const struct option options[] = {
        {"port", required_argument, NULL, 'p'},   {"speed", required_argument, NULL, 's'},
        {"eeprom", required_argument, NULL, 'm'}, {"edges", required_argument, NULL, 'e'},
        {"start", required_argument, NULL, 'x'},  {"elf", required_argument, NULL, 'f'},
        {"no-reset-on-open", no_argument, NULL, 'n'}, {0},
    };
    static char beside[4096];
    snprintf(beside, sizeof beside, "%s/channel-letter.elf", dirname(strdupa(arguments[0])));
    const char *elf = beside, *link = NULL, *eeprom = NULL;
    double start[4] = {0, -10, 5, 2};
    bool reset_on_open = true;
    for (int option; (option = getopt_long(argument_count, arguments, "", options, NULL)) != -1;) {
        if (option == 's' && !rig_set_speed(optarg))
            fail("the speed is real, fast or paused, not", optarg);
        if (option == 'e' && !mechanics_record_to(optarg))
            fail("cannot write", optarg);
        if (option == 'x' && sscanf(optarg, "%lf,%lf,%lf,%lf", &start[0], &start[1], &start[2], &start[3]) != 4)
            fail("--start takes X,Y,Z,A, not", optarg);
        if (option == '?')
            fail("the options are listed in", "firmware/sim/README.md");
        link = option == 'p' ? optarg : link;
        eeprom = option == 'm' ? optarg : eeprom;
        elf = option == 'f' ? optarg : elf;
        reset_on_open &= option != 'n';
    }
    if (!eeprom_open(eeprom))
        fail("the EEPROM must be a new file, or one of 4096 bytes:", eeprom);
    mechanics_place(start);
    port_configure(link, reset_on_open);
    if (!port_plug())
        fail("cannot make the port", port_name());
    atexit(port_unplug);
    signal(SIGINT, end_soon);
    signal(SIGTERM, end_soon);
    setvbuf(stdout, NULL, _IOLBF, 1 << 18);
    printf("The virtual bender is on %s\n", port_name());
    board_run(elf);
}
