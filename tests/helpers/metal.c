/* The strip between the slot and the pins, step by step. metal.py says what is in it and what is left out.
 *
 * The slot's lip is at 0, the feed runs along +x, and +y is toward the grooved face. Forces are for 1 mm of height.
 */
#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define FIBRES 12 /* from the middle to one face; the other half mirrors them */
#define LONGEST_SWING (0.25 * M_PI / 180)
#define EITHER_WAY 2
#define CONTACT_MM 1e-7
#define DRIFT_MM 5000.0

typedef double complex Point;

typedef struct {
    double cell, span, orbit, pin_radius, slot, play, friction, touch[2];
    double thickness, yield, modulus, hardening, groove_hardening, coil_set, drift;
} Setup;

typedef struct {
    double depth[FIBRES], set[FIBRES]; /* each fibre's distance from the middle, and its plastic strain */
    double area, stiffness, hardening;
    double limit;       /* the strain at which it first yields */
    double rest;        /* the curvature with no load */
    double least, most; /* between these curvatures no fibre yields */
} Cell;

typedef struct {
    const Setup *setup;
    Cell *cells;
    int way;  /* in which a finger curls the strip, or 0 while it is down; EITHER_WAY for twin pins */
    long out; /* how many have left the slot; the first is the leading end */
    double angle, moment, heading, slip;
} Strip;

static double plastic_flow(const Cell *cell, int fibre, double curvature)
{
    double limit = cell->limit, share = 1 - cell->hardening;
    double strain = curvature * cell->depth[fibre] - cell->set[fibre] / share;
    return strain > limit ? share * (strain - limit) : strain < -limit ? share * (strain + limit) : 0;
}

static void cell_settle(const Setup *setup, Cell *cell, double curvature)
{
    double limit = cell->limit, locked = 0;
    cell->least = -INFINITY;
    cell->most = INFINITY;
    for (int fibre = 0; fibre < FIBRES; fibre++) {
        cell->set[fibre] += plastic_flow(cell, fibre, curvature);
        double middle = cell->set[fibre] / (1 - cell->hardening);
        cell->least = fmax(cell->least, (middle - limit) / cell->depth[fibre]);
        cell->most = fmin(cell->most, (middle + limit) / cell->depth[fibre]);
        locked += setup->modulus * cell->area * cell->depth[fibre] * cell->set[fibre];
    }
    cell->rest = locked / cell->stiffness;
}

static void cell_begin(const Setup *setup, Cell *cell, double thickness, double at)
{
    cell->limit = setup->yield / setup->modulus * (1 + setup->drift * sin(2 * M_PI * at / DRIFT_MM));
    cell->area = thickness / FIBRES;
    cell->hardening = thickness < setup->thickness ? setup->groove_hardening : setup->hardening;
    for (int fibre = 0; fibre < FIBRES; fibre++) {
        cell->depth[fibre] = (fibre + 0.5) * thickness / (2 * FIBRES);
        cell->stiffness += setup->modulus * cell->area * cell->depth[fibre] * cell->depth[fibre];
    }
    cell_settle(setup, cell, 0);
}

/* Newton's method from the elastic answer. The law is straight in parts, so it ends exactly. */
static double cell_curvature(const Setup *setup, const Cell *cell, double moment)
{
    double curvature = cell->rest + moment / cell->stiffness;
    if (curvature >= cell->least && curvature <= cell->most)
        return curvature;
    for (int round = 0; round <= FIBRES; round++) {
        double carried = cell->stiffness * (curvature - cell->rest), slope = cell->stiffness;
        for (int fibre = 0; fibre < FIBRES; fibre++) {
            double flow = plastic_flow(cell, fibre, curvature);
            double lever = setup->modulus * cell->area * cell->depth[fibre];
            carried -= lever * flow;
            slope -= flow != 0 ? lever * cell->depth[fibre] * (1 - cell->hardening) : 0;
        }
        double change = (moment - carried) / slope;
        curvature += change;
        if (fabs(change) < 1e-12)
            break;
    }
    return curvature;
}

/* The strip bears on one lip and on the far end of the other wall, until it bows enough to lie along that wall. */
static double tilt_at_lip(const Setup *setup, double moment)
{
    double bend = moment / (setup->modulus * pow(setup->thickness, 3) / 12);
    if (6 * setup->play >= bend * setup->slot * setup->slot)
        return setup->play / setup->slot + bend * setup->slot / 3;
    return sqrt(1.5 * setup->play * bend);
}

/* The pin that pushes toward `side`, which is +1 or -1. */
static Point pin_centre(const Setup *setup, int side, double angle)
{
    double aside = asin((setup->pin_radius + setup->thickness / 2) / setup->orbit);
    double bearing = angle - side * (setup->touch[side < 0] + aside);
    return setup->span - setup->orbit * cos(aside) + setup->orbit * cexp(I * bearing);
}

static double cross(Point one, Point other) { return creal(one) * cimag(other) - cimag(one) * creal(other); }
static double dot(Point one, Point other) { return creal(one) * creal(other) + cimag(one) * cimag(other); }

static Point turned(Point direction, double angle)
{
    if (fabs(angle) > 0.03)
        return direction * cexp(I * angle);
    return direction * CMPLX(1 - angle * angle / 2, angle - angle * angle * angle / 6);
}

/* Follows the strip from the lip, where it carries `moment`, to the pin, which is taken to meet it at `*heading`.
 * Returns the gap between them, and corrects the heading. */
static double follow(Strip *strip, int side, Point pin, double moment, double *heading, bool for_good)
{
    const Setup *setup = strip->setup;
    Point along = cexp(I * *heading), contact = pin + side * I * along * setup->pin_radius;
    Point at = side * I * setup->play / 2, force = (side * I - strip->slip * setup->friction) * along;
    force *= side * moment / cross(contact - at, force);
    double angle = side * tilt_at_lip(setup, moment);
    Point direction = cexp(I * angle);
    for (long index = strip->out - 1; index >= 0; index--) {
        Cell *cell = &strip->cells[index];
        double ahead = dot(pin - at, direction), across = side * cross(pin - at, direction);
        double curvature = cell_curvature(setup, cell, cross(contact - at - direction * setup->cell / 2, force));
        if (side * (curvature - cell->rest) * setup->cell > 0.5)
            return 3; /* a load that is tried may spin a soft groove right round, well clear of the pin */
        if (for_good && (curvature < cell->least || curvature > cell->most))
            cell_settle(setup, cell, curvature);
        curvature += setup->coil_set;
        Point middle = turned(direction, curvature * setup->cell / 2);
        Point next = at + middle * setup->cell, onward = turned(middle, curvature * setup->cell / 2);
        double beyond = dot(pin - next, onward);
        /* In a sharp fold a finger stands abreast of the lip, but far from it. */
        bool is_far = strip->way != EITHER_WAY && cabs(pin - at) > 2 * setup->pin_radius;
        if (is_far && (double)(strip->out - index) * setup->cell > 3 * setup->orbit)
            break;
        if (beyond <= 0 && ahead > 0 && !is_far) {
            if (ahead > 4 * setup->cell && strip->way != EITHER_WAY) /* it is off the outside of a fold */
                return cabs(pin - at) - setup->pin_radius - setup->thickness / 2;
            double share = fmax(ahead / (ahead - beyond), 0);
            *heading = angle + share * curvature * setup->cell;
            across += side * curvature * share * setup->cell * ahead / 2;
            return across - setup->pin_radius - setup->thickness / 2;
        }
        at = next;
        direction = onward;
        angle += curvature * setup->cell;
    }
    return INFINITY; /* the strip does not reach the pin */
}

static double gap_under(Strip *strip, int side, Point pin, double moment, double heading, double *found)
{
    *found = heading;
    return fmin(follow(strip, side, pin, moment, found, false), 100);
}

/* The moment at the lip that just keeps the strip off the pin: bracketed from a guess, then by false position. */
static double closing_moment(Strip *strip, int side, Point pin, double guess, double *heading)
{
    double assumed = *heading, stride = 0.002 * guess;
    double near = guess, near_gap = gap_under(strip, side, pin, near, assumed, heading), far, far_gap;
    do {
        if (fabs(near_gap) < CONTACT_MM)
            return near;
        far = near;
        far_gap = near_gap;
        near = fmax(far + (far_gap < 0 ? stride : -stride), 0);
        near_gap = gap_under(strip, side, pin, near, assumed, heading);
        stride *= 4;
    } while ((near_gap < 0) == (far_gap < 0) && near > 0);
    for (int round = 0; round < 60 && fabs(near_gap) > CONTACT_MM; round++) {
        double next = (far * near_gap - near * far_gap) / (near_gap - far_gap);
        double gap = gap_under(strip, side, pin, next, assumed, heading);
        if ((gap < 0) == (near_gap < 0)) {
            far_gap /= 2;
        } else {
            far = near;
            far_gap = near_gap;
        }
        near = next;
        near_gap = gap;
    }
    return near;
}

static void strip_move(Strip *strip, long out, double angle)
{
    const Setup *setup = strip->setup;
    double fed = (double)(out - strip->out) * setup->cell, before = strip->angle;
    strip->out = out;
    strip->angle = angle;
    for (int side = 1; side >= -1; side -= 2) {
        Point pin = pin_centre(setup, side, angle);
        double heading;
        if (strip->way != EITHER_WAY && strip->way != side)
            continue;
        if (gap_under(strip, side, pin, 0, 0, &heading) > -CONTACT_MM)
            continue;
        double moment = setup->yield * setup->thickness * setup->thickness / 6;
        if (side * strip->moment > 0) {
            moment = side * strip->moment;
            heading = strip->heading;
        }
        double slid = fed - dot(pin - pin_centre(setup, side, before), cexp(I * heading));
        strip->slip = slid == 0 ? strip->slip : copysign(1, slid);
        for (int round = 0; round < 8; round++) {
            strip->heading = heading;
            moment = closing_moment(strip, side, pin, moment, &heading);
            if (fabs(heading - strip->heading) < 1e-4)
                break;
        }
        heading = strip->heading;
        follow(strip, side, pin, moment, &heading, true);
        strip->moment = side * moment;
        return;
    }
    strip->moment = 0;
}

/* `path` is threes: mm out of the slot, radians, and `way` on the way there.
 * Each cell comes in as a thickness and leaves as a free curvature. */
int metal_form(const Setup *setup, const double *path, long corners, double *row, long count)
{
    Strip strip = {.setup = setup, .cells = calloc((size_t)count, sizeof(Cell)), .angle = path[1], .slip = 1};
    if (!strip.cells)
        return 1;
    for (long index = 0; index < count; index++)
        cell_begin(setup, &strip.cells[index], row[index], (double)index * setup->cell);
    strip.out = lround(path[0] / setup->cell);
    for (long corner = 1; corner < corners; corner++) {
        const double *from = path + 3 * corner - 3, *to = from + 3;
        strip.way = (int)to[2];
        double start = from[0] / setup->cell, fed = (to[0] - from[0]) / setup->cell, swung = to[1] - from[1];
        long last = (long)(fed < 0 ? ceil(to[0] / setup->cell) : floor(to[0] / setup->cell));
        for (long way = fed < 0 ? -1 : 1; fed != 0 && way * (last - strip.out) > 0;) {
            double angle = from[1] + swung * fmax(((double)(strip.out + way) - start) / fed, 0);
            while (fabs(angle - strip.angle) > 2 * LONGEST_SWING)
                strip_move(&strip, strip.out, strip.angle + copysign(LONGEST_SWING, angle - strip.angle));
            strip_move(&strip, strip.out + way, angle);
        }
        bool turns_back = corner + 1 == corners || (to[1] - strip.angle) * (to[4] - to[1]) < 0;
        while (fabs(to[1] - strip.angle) > LONGEST_SWING)
            strip_move(&strip, strip.out, strip.angle + copysign(LONGEST_SWING, to[1] - strip.angle));
        if (turns_back && fed == 0)
            strip_move(&strip, strip.out, to[1]);
    }
    for (long index = 0; index < count; index++)
        row[index] = strip.cells[index].rest + setup->coil_set;
    free(strip.cells);
    return 0;
}
