#include "wire/link.h"

#include <string.h>

#include "base/text.h"
#include "commands/commands.h"
#include "motion/machine.h"
#include "wire/line.h"
#include "wire/print.h"
#include "wire/report.h"
#include "wire/session.h"

static struct {
    bool out_of_step;
    bool complained; /* the host has been told about the frame that is due */
    const struct line *line;
    bool begun; /* the commands have the line */
} state;

void link_start_up(void)
{
    memset(&state, 0, sizeof state);
}

void link_lose_step(void)
{
    state.out_of_step = true;
}

static bool is_exactly(const struct line *line, ROM char *text)
{
    const char *rest = text_after(line->text, text);
    return line->kind == LINE_FRAMED && line->error == OK && rest && !*rest;
}

static void answer(error_code error)
{
    if (machine.reset_unreported)
        return; /* The banner is the answer. */
    if (error == OK) {
        print_line(TEXT("ok"));
    } else {
        print_field(TEXT("error:"), error);
        print_end();
    }
}

static void conclude(error_code error)
{
    if (session.crc_mode) {
        state.complained = error != OK;
        session.accepted += error == OK;
    }
    answer(error);
}

static bool go_on_with_line(void)
{
    error_code error;
    if (state.begun) {
        error = commands_continue();
    } else if (machine.cancelling) {
        return false; /* Where a cancelled jog ends is known only once it is at rest. */
    } else {
        state.begun = true;
        error = machine.reset_unreported ? ERROR_LOCKED : commands_begin(state.line->text, state.line->number);
    }
    if (error == NOT_YET)
        return false;
    report_reply(commands_take_reply());
    report_pending_alarm();
    session.executing = false;
    conclude(error);
    return true;
}

static void take_in_hand(const struct line *line)
{
    if (line->error != OK || !line->text[0]) {
        conclude(line->error);
        return;
    }
    state.line = line;
    state.begun = false;
    session.executing = true;
}

static void switch_on(uint32_t number)
{
    if (!session.crc_mode) {
        session.command_id = 0;
        print_restart_count();
    }
    session.crc_mode = true;
    session.accepted = number;
    state.out_of_step = state.complained = false;
    answer(OK);
}

static void handle_due_frame(const struct line *line)
{
    if (is_exactly(line, TEXT("$CRC=0"))) {
        conclude(OK);
        session.crc_mode = false;
    } else if (state.out_of_step) {
        conclude(ERROR_OUT_OF_STEP);
    } else {
        take_in_hand(line);
    }
}

static void handle(const struct line *line)
{
    bool intact = line->kind == LINE_FRAMED;
    if (is_exactly(line, TEXT("$CRC=1")) && (!session.crc_mode || line->number > session.accepted)) {
        switch_on(line->number);
    } else if (!session.crc_mode) {
        if (line->kind == LINE_BARE)
            take_in_hand(line);
        else
            answer(ERROR_EXPECTED_LETTER);
    } else if (intact && line->number <= session.accepted) {
        answer(OK);
    } else if (intact && line->number == session.accepted + 1) {
        handle_due_frame(line);
    } else if (!state.complained) {
        state.complained = true;
        print_line(TEXT("resend"));
    }
}

bool link_poll(void)
{
    if (!session.executing) {
        const struct line *line = line_gather();
        if (!line)
            return false;
        handle(line);
    }
    return !session.executing || go_on_with_line();
}
