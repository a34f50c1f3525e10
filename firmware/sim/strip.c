/* The strip in the machine: the rollers move it, the sensors see it, and the cutter marks it.
 * Places are in steps of X past the cutter, so what lies toward the coil is negative. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "rig.h"

#define ROLLERS_MM -100.0
#define MOST_CUTS 4096

static struct {
    bool modelled, loaded;
    int64_t start; /* of the coil, as if nothing had been snapped off */
    int64_t snapped, length, height;
    int64_t dragged, sensors[2];
    uint64_t loaded_at;
    size_t cut_count;
    struct cut {
        int64_t along, depth;
        uint64_t cycle;
        bool metal, spindle;
    } cuts[MOST_CUTS];
} strip;

static int64_t to_steps(int axis, double mm)
{
    return llround(mm * mechanics_steps_per_unit[axis]);
}

static double to_mm(int axis, int64_t steps)
{
    return steps / mechanics_steps_per_unit[axis];
}

static bool covers(int64_t place)
{
    int64_t along = strip.start - place;
    return strip.loaded && along >= strip.snapped && along <= strip.length;
}

static void note_cut(uint64_t cycle)
{
    if (strip.cut_count < MOST_CUTS)
        strip.cuts[strip.cut_count++] =
            (struct cut){strip.start, mechanics.steps[1], cycle, covers(0), mechanics.levels & LEVEL_SPINDLE};
}

void strip_follow_step(int axis, int direction, uint64_t cycle)
{
    if (!strip.modelled)
        return;
    int64_t depth = mechanics.steps[1], stroke = mechanics.steps[2];
    if (axis == 0 && covers(to_steps(0, ROLLERS_MM))) {
        strip.start += direction;
        strip.dragged += depth > 0 && stroke > 0 && stroke < strip.height && covers(0);
    } else if (axis == 2 && depth > 0 && stroke == strip.height / 2) {
        note_cut(cycle);
    }
}

uint8_t strip_missed_by(void)
{
    return strip.modelled ? !covers(strip.sensors[0]) + 2 * !covers(strip.sensors[1]) : 0;
}

static void begin_to_model(void)
{
    if (strip.modelled)
        return;
    strip.modelled = true;
    strip.sensors[0] = to_steps(0, -200);
    strip.sensors[1] = to_steps(0, -50);
    strip.height = to_steps(2, 150);
}

const char *strip_act(const char *command)
{
    double first, second, third;
    begin_to_model();
    if (sscanf(command, "load %lf %lf %lf", &first, &second, &third) == 3 && second > 0 && third > 0) {
        strip.loaded = true;
        strip.loaded_at = board_cycles();
        strip.start = to_steps(0, first);
        strip.snapped = 0;
        strip.length = to_steps(0, fmin(second, 1e9));
        strip.height = to_steps(2, third);
    } else if (sscanf(command, "snap %lf", &first) == 1) {
        int64_t along = to_steps(0, first);
        if (!covers(strip.start - along))
            return "there is no strip at that place";
        strip.snapped = along;
    } else if (sscanf(command, "sensors %lf %lf", &first, &second) == 2) {
        strip.sensors[0] = to_steps(0, first);
        strip.sensors[1] = to_steps(0, second);
    } else if (!strcmp(command, "remove")) {
        strip.loaded = false;
    } else {
        return "strip takes load END LENGTH HEIGHT, snap AT, sensors FIRST SECOND, or remove";
    }
    return NULL;
}

void strip_print(void)
{
    if (strip.loaded)
        printf("{\"end_mm\": %.4f, \"tail_mm\": %.4f, \"snapped_mm\": %.4f", to_mm(0, strip.start - strip.snapped),
               to_mm(0, strip.start - strip.length), to_mm(0, strip.snapped));
    else
        printf("{\"end_mm\": null, \"tail_mm\": null, \"snapped_mm\": null");
    printf(", \"loaded_at\": %.3f", (double)strip.loaded_at / RIG_HZ);
    printf(", \"dragged_mm\": %.4f, \"cuts\": [", to_mm(0, strip.dragged));
    for (const struct cut *cut = strip.cuts; cut < strip.cuts + strip.cut_count; cut++)
        printf("%s{\"at_mm\": %.4f, \"depth_mm\": %.3f, \"metal\": %s, \"spindle\": %s, \"seconds\": %.3f}",
               cut == strip.cuts ? "" : ", ", to_mm(0, cut->along), to_mm(1, cut->depth),
               cut->metal ? "true" : "false", cut->spindle ? "true" : "false", (double)cut->cycle / RIG_HZ);
    puts("]}");
}
