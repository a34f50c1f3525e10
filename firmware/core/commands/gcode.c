#include "commands/gcode.h"

#include <string.h>

#include "board/inputs.h"
#include "motion/lookahead.h"
#include "motion/machine.h"
#include "motion/planner.h"

static struct modal modal;

/* The line in hand. They are large, so they live here, where the size of RAM counts them. */
static struct words words;
static struct modal next;
static uint32_t line_number;
static enum { TO_QUEUE, TO_QUEUE_AS_JOG, TO_FINISH, TO_RAISE_SOFT_LIMIT } stage;

void gcode_reset(void)
{
    modal = (struct modal){.motion = G0};
    gcode_rescale();
}

const struct modal *gcode_modal(void)
{
    return &modal;
}

void gcode_rescale(void)
{
    FOR_EACH_AXIS (axis)
        modal_place_axis(&modal, axis, planner_position()[axis]);
}

void gcode_clear_offset(void)
{
    memset(modal.origin, 0, sizeof modal.origin);
    gcode_rescale();
}

static error_code read_line(const char *line, uint32_t frame)
{
    /* Homing, an alarm or a cancelled jog leaves the axes somewhere else than was programmed.
     * In check mode they stay put while the program goes on. */
    FOR_EACH_AXIS (axis)
        if (modal.steps[axis] != planner_position()[axis] && machine.mode != MODE_CHECK)
            modal_place_axis(&modal, axis, planner_position()[axis]);
    next = modal;
    RETURN_ON_ERROR(words_read(line, &words));
    line_number = frame ? frame : words.values[WORD_N].whole;
    return OK;
}

static error_code await_room(uint8_t places)
{
    if (machine.interrupted)
        return ERROR_LOCKED;
    return PLANNER_SLOTS - planner_count() < places ? NOT_YET : OK;
}

static bool line_moves(void)
{
    return memcmp(next.steps, modal.steps, sizeof next.steps) != 0;
}

/* During a hold the guard only delays a line, since nothing runs before a resume. */
static error_code check_guard(void)
{
    bool starts = line_moves() || words.codes[GROUP_SPINDLE] == M3 || words.codes[GROUP_AUX] == M64;
    return starts && inputs.level.safety & PIN_GUARD && !machine.holds ? ERROR_GUARD_OPEN : OK;
}

static void queue_move(action_kind kind)
{
    bool only_a = !memcmp(next.steps, modal.steps, AXIS_A * sizeof next.steps[0]);
    lookahead_add_move(kind, line_number, next.steps, only_a && next.inches ? next.feed / MM_PER_INCH : next.feed);
}

/* In the order of RS274NGC. */
static void queue_actions(void)
{
    gcode spindle = words.codes[GROUP_SPINDLE], aux = words.codes[GROUP_AUX], stop = words.codes[GROUP_STOP];
    uint8_t count_before = planner_count();
    if (spindle || words.given & BIT(WORD_S)) {
        action_kind kind = spindle == M3 ? ACTION_SPINDLE_ON : spindle ? ACTION_SPINDLE_OFF : ACTION_SPINDLE_SPEED;
        planner_add(kind, line_number)->rpm = next.rpm;
    }
    if (aux) {
        action_kind kind = aux == M64 ? ACTION_AUX_ON : aux == M65 ? ACTION_AUX_OFF : ACTION_AUX_WAIT;
        struct action *action = planner_add(kind, line_number);
        action->aux_bit = BIT(words.values[WORD_P].whole);
        action->wait_for = words.values[WORD_L].whole;
        action->wait_ms = number_in_thousandths(&words.values[WORD_Q]);
    }
    if (words.codes[GROUP_ONCE] == G4)
        planner_add(ACTION_DWELL, line_number)->wait_ms = number_in_thousandths(&words.values[WORD_P]);
    queue_move(next.motion == G0 ? ACTION_RAPID : ACTION_FEED);
    if (stop && stop != M1)
        planner_add(stop == M0 ? ACTION_PAUSE : ACTION_END, line_number);
    if (planner_count() > count_before)
        planner_peek(planner_count() - 1)->ends_line = true;
}

static uint8_t places_needed(void)
{
    return (words.codes[GROUP_SPINDLE] || words.given & BIT(WORD_S)) + (words.codes[GROUP_AUX] != NO_CODE) +
           (words.codes[GROUP_ONCE] == G4) + line_moves() + (words.codes[GROUP_STOP] != NO_CODE);
}

error_code gcode_begin(const char *line, uint32_t frame)
{
    if (machine.mode == MODE_ALARM || machine.mode == MODE_JOG)
        return ERROR_LOCKED;
    bool checking = machine.mode == MODE_CHECK;
    RETURN_ON_ERROR(read_line(line, frame));
    error_code error = modal_apply(&next, &words);
    if (error != OK && (error != ERROR_BEYOND_TRAVEL || checking))
        return error;
    stage = error == OK ? TO_QUEUE : TO_RAISE_SOFT_LIMIT;
    return NOT_YET;
}

bool gcode_ended_program(void)
{
    return words.codes[GROUP_STOP] == M2 || words.codes[GROUP_STOP] == M30;
}

static error_code finish_line(void)
{
    gcode stop = words.codes[GROUP_STOP];
    if ((stop && stop != M1) || words.codes[GROUP_ONCE] == G4 || words.codes[GROUP_AUX] == M66)
        RETURN_ON_ERROR(await_room(PLANNER_SLOTS));
    if (gcode_ended_program()) {
        modal.motion = G1;
        modal.relative = false;
    }
    return OK;
}

static error_code queue_line(void)
{
    RETURN_ON_ERROR(await_room(places_needed()));
    if (machine.mode != MODE_CHECK) {
        RETURN_ON_ERROR(check_guard());
        queue_actions();
    }
    modal = next;
    stage = TO_FINISH;
    return finish_line();
}

static error_code raise_soft_limit(void)
{
    /* The earlier lines are sound. Letting them finish keeps the position. */
    RETURN_ON_ERROR(await_room(PLANNER_SLOTS));
    machine_alarm(ALARM_SOFT_LIMIT);
    return ERROR_BEYOND_TRAVEL;
}

static error_code check_jog_words(void)
{
    gcode *codes = words.codes;
    if (codes[GROUP_MOTION] || codes[GROUP_SPINDLE] || codes[GROUP_AUX] || codes[GROUP_STOP] || words.has_idle_code ||
        (codes[GROUP_ONCE] && codes[GROUP_ONCE] != G53) || words.given & ~(AXIS_WORDS | BIT(WORD_F) | BIT(WORD_N)))
        return ERROR_BAD_JOG;
    if (!(words.given & BIT(WORD_F)))
        return ERROR_NO_FEED;
    return words.given & AXIS_WORDS ? OK : ERROR_NO_AXES;
}

error_code gcode_begin_jog(const char *line, uint32_t frame)
{
    if (machine.mode == MODE_ALARM)
        return ERROR_LOCKED;
    if (machine.mode != MODE_JOG && (machine.mode != MODE_READY || !machine_is_idle()))
        return ERROR_NOT_IDLE;
    RETURN_ON_ERROR(read_line(line, frame));
    RETURN_ON_ERROR(check_jog_words());
    next.motion = G1;
    RETURN_ON_ERROR(modal_apply(&next, &words));
    stage = TO_QUEUE_AS_JOG;
    return NOT_YET;
}

static error_code queue_jog(void)
{
    if (machine.interrupted && machine.mode != MODE_ALARM)
        return OK; /* A jog that a cancel overtook is cancelled with the rest, and that is no error. */
    RETURN_ON_ERROR(await_room(1));
    if (machine.holds)
        return ERROR_NOT_IDLE;
    RETURN_ON_ERROR(check_guard());
    if (line_moves()) {
        queue_move(ACTION_JOG);
        planner_peek(planner_count() - 1)->ends_line = true;
        machine.mode = MODE_JOG;
    }
    memcpy(modal.steps, next.steps, sizeof modal.steps);
    memcpy(modal.coordinate, next.coordinate, sizeof modal.coordinate);
    return OK;
}

error_code gcode_continue(void)
{
    switch (stage) {
    case TO_QUEUE:
        return queue_line();
    case TO_QUEUE_AS_JOG:
        return queue_jog();
    case TO_FINISH:
        return finish_line();
    default:
        return raise_soft_limit();
    }
}
