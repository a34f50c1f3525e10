/* chains ELF SEED COUNT [$N=V ...]: streams random chains of X, A and Y moves, with holds, overrides,
 * tripped inputs and a host that stalls. It sees only the serial line and the pins, so it links with either board.
 * The native one ignores ELF.
 *
 * Each chain must end on its exact steps. It prints how near the pins came to each other limit. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig.h"

#define MOST_MOVES 40
#define WINDOW_MS 20 /* over which acceleration is measured */
#define DEADLINE_MS 2000000
#define ANY(choices) (choices)[lrand48() % (sizeof(choices) / sizeof *(choices))]

enum { X, Y, Z, A };
static double acceleration[4] = {55.2, 100, 100, 56}, rounding = 0.05;
static long chains_left, chain_ms, holds;
static double most_excess[4], most_aside;
static long longest_stop_ms;
static int64_t longest_stop_steps;

static struct {
    char lines[MOST_MOVES + 40][60];
    int count, sent, answered, bytes_out;
    long stalled_ms;
} host;

static struct {
    int64_t microns[4], steps[MOST_MOVES + 1][4];
    int moves, present;
} chain;

static void require(bool condition, const char *promise)
{
    if (condition)
        return;
    fprintf(stderr, "broken: %s; %ld chains left, %ld ms into this one:\n", promise, chains_left, chain_ms);
    for (int line = 0; line < host.count; line++)
        fputs(host.lines[line], stderr);
    exit(EXIT_FAILURE);
}

static void send(const char *text)
{
    wire_from_host((const uint8_t *)text, strlen(text));
}

static double log_uniform(double least, double most)
{
    return least * pow(most / least, drand48());
}

/* The protocol's formula, in whole numbers. */
static void note_target(int64_t steps[4])
{
    for (int axis = X; axis <= A; axis++) {
        int64_t size = (llabs(chain.microns[axis]) * llround(mechanics_steps_per_unit[axis] * 100) + 50000) / 100000;
        steps[axis] = chain.microns[axis] < 0 ? -size : size;
    }
}

static void make_chain(void)
{
    static const double longest_mm[] = {0.05, 0.5, 1, 2, 3, 6, 20}, sharpest[] = {0.02, 0.1, 0.3, 0.3, 1, 8};
    static const int feeds[] = {1656, 1656, 1656, 9000, 500};
    double longest = ANY(longest_mm), turn = ANY(sharpest), slope = lrand48() % 4 ? 0 : 4 * drand48() - 2;
    int feed = ANY(feeds);
    int64_t *at = chain.microns;
    memset(&host, 0, sizeof host);
    chain.moves = 2 + lrand48() % (longest > 6 ? 6 : MOST_MOVES - 1);
    chain.present = chain_ms = 0;
    note_target(chain.steps[0]);
    for (int move = 1; move <= chain.moves; move++) {
        double length = 1000 * log_uniform(longest / 10, longest);
        slope = lrand48() % 10 ? 0.9 * slope + turn * (2 * drand48() - 1) : 0;
        at[X] += length;
        at[A] = fmax(-40000, fmin(40000, at[A] + slope * length));
        if (lrand48() % 12 == 0)
            at[Y] = fmax(-5000, fmin(0, at[Y] + (drand48() - 0.5) * length));
        if (lrand48() % 20 == 0)
            feed = ANY(feeds);
        note_target(chain.steps[move]);
        sprintf(host.lines[host.count++], "G1 X%.3f Y%.3f A%.3f F%d\n", at[X] / 1e3, at[Y] / 1e3, at[A] / 1e3, feed);
    }
    strcpy(host.lines[host.count++], "G4 P0.05\n");
}

static void stream(void)
{
    static char heard[200];
    static size_t length;
    for (uint8_t byte; wire_to_host(&byte, 1);) {
        heard[length++ % sizeof heard] = byte;
        if (byte != '\n')
            continue;
        length = 0;
        require(strncmp(heard, "ALARM", 5) && strncmp(heard, "error", 5), "no alarm and no error");
        if (!strncmp(heard, "ok", 2))
            host.bytes_out -= strlen(host.lines[host.answered++]);
    }
    if (host.stalled_ms && host.stalled_ms--)
        return;
    for (; host.sent < host.count && host.bytes_out + strlen(host.lines[host.sent]) <= 128; host.sent++) {
        host.bytes_out += strlen(host.lines[host.sent]);
        send(host.lines[host.sent]);
    }
    if (chain_ms % 100 == 0)
        send("?");
}

static void interfere(bool stepped)
{
    static const char *const overrides[] = {"\x90", "\x90", "\x90", "\x91\x91\x91", "\x92", "\x92\x92\x92\x92", "\x93"};
    static const char *const inputs[] = {"", "", "hold", "strip1"};
    static const char *tripped = "";
    static long held_ms, hold_ms;
    static int64_t held_at;
    if (held_ms < hold_ms) {
        if (++held_ms > longest_stop_ms && stepped)
            longest_stop_ms = held_ms;
        if (mechanics.steps[X] - held_at > longest_stop_steps)
            longest_stop_steps = mechanics.steps[X] - held_at;
        if (held_ms == hold_ms)
            mechanics_force(tripped, "auto");
    } else if (lrand48() % 1000 == 0 && stepped) {
        tripped = ANY(inputs);
        if (!mechanics_force(tripped, "1"))
            send("!");
        holds++;
        held_ms = 0;
        held_at = mechanics.steps[X];
        hold_ms = 1200;
    } else if (lrand48() % 50 == 0 && chain_ms % 2) {
        send("~");
        held_ms = hold_ms = 0;
    }
    if (lrand48() % 400 == 0)
        send(ANY(overrides));
    if (lrand48() % 1000 == 0)
        host.stalled_ms = lrand48() % 600;
}

/* Within the window an axis at its acceleration leaves a straight line by a × t². */
static bool watch_speeds(void)
{
    static int64_t past[2 * WINDOW_MS][4];
    static long now;
    const int64_t *middle = past[(now + WINDOW_MS) % (2 * WINDOW_MS)];
    const int64_t *last = past[(now + 2 * WINDOW_MS - 1) % (2 * WINDOW_MS)];
    int64_t *oldest = past[now++ % (2 * WINDOW_MS)];
    bool stepped = memcmp(last, mechanics.steps, sizeof mechanics.steps);
    require(mechanics.steps[X] >= last[X], "the strip never runs backward");
    for (int axis = X; axis <= A; axis++) {
        double allowed = acceleration[axis] * mechanics_steps_per_unit[axis] * WINDOW_MS * WINDOW_MS * 1e-6;
        double bent = llabs(mechanics.steps[axis] - 2 * middle[axis] + oldest[axis]);
        most_excess[axis] = fmax(most_excess[axis], bent - allowed);
        oldest[axis] = mechanics.steps[axis];
    }
    return stepped;
}

/* How far Y and A stand from the programmed lines, beyond the rounding, allowing X to be a step off. */
static void watch_path(void)
{
    int64_t x = mechanics.steps[X];
    while (chain.present + 1 < chain.moves && chain.steps[chain.present + 1][X] < x - 1)
        chain.present++;
    for (int axis = Y; axis <= A && chain.moves; axis += 2) {
        double low = INFINITY, high = -INFINITY;
        for (int move = chain.present; move < chain.moves && chain.steps[move][X] <= x + 1; move++) {
            const int64_t *from = chain.steps[move], *to = chain.steps[move + 1];
            for (int side = -1; side <= 1; side += 2) {
                double share = fmax(0, fmin(1, (double)(x + side - from[X]) / (to[X] - from[X])));
                double place = from[axis] + share * (to[axis] - from[axis]);
                low = fmin(low, place), high = fmax(high, place);
            }
        }
        double aside = fmax(low - mechanics.steps[axis], mechanics.steps[axis] - high);
        most_aside = fmax(most_aside, aside - rounding * mechanics_steps_per_unit[axis]);
    }
}

void rig_service(void)
{
    require(++chain_ms < DEADLINE_MS, "the chain ends");
    if (board_cycles() < 50 * RIG_MS)
        return;
    bool stepped = watch_speeds();
    watch_path();
    stream();
    if (chain.moves)
        interfere(stepped);
    if (host.answered < host.count)
        return;
    require(!memcmp(mechanics.steps, chain.steps[chain.moves], sizeof mechanics.steps), "it ends on the exact step");
    if (chains_left--) {
        make_chain();
        return;
    }
    printf("{\"holds\": %ld, \"aside_steps\": %.1f, ", holds, most_aside);
    printf("\"excess_steps\": [%.1f, %.1f, %.1f], ", most_excess[X], most_excess[Y], most_excess[A]);
    printf("\"longest_stop_ms\": %ld, \"longest_stop_steps\": %ld", longest_stop_ms, (long)longest_stop_steps);
    board_print_state();
    puts("}");
    exit(EXIT_SUCCESS);
}

void triggers_axis_arrived(int axis)
{
    (void)axis;
}

int main(int argument_count, char **arguments)
{
    require(argument_count >= 4 && argument_count < 40, "usage: chains ELF SEED COUNT [$N=V ...]");
    srand48(atol(arguments[2]));
    chains_left = atol(arguments[3]);
    strcpy(host.lines[host.count++], "$X\n");
    for (int index = 4; index < argument_count; index++) {
        int number;
        double value;
        require(sscanf(arguments[index], "$%d=%lf", &number, &value) == 2, "a setting is $N=V");
        if (number >= 120 && number <= 123)
            acceleration[number - 120] = value;
        rounding = number == 46 ? value : rounding;
        sprintf(host.lines[host.count++], "$%d=%.3f\n", number, value);
    }
    eeprom_open(NULL);
    board_run(arguments[1]);
}
