#include "commands/commands.h"

#include "base/text.h"
#include "board/inputs.h"
#include "board/settings.h"
#include "board/store.h"
#include "board/tools.h"
#include "commands/gcode.h"
#include "motion/control.h"
#include "motion/homing.h"
#include "motion/machine.h"

static enum { AWAITS_GCODE, AWAITS_HOMING, AWAITS_EEPROM } awaited;
static reply_kind reply;

static error_code answer_with(reply_kind kind)
{
    reply = kind;
    return OK;
}

static error_code require_idle(void)
{
    return machine_is_idle() && machine.mode != MODE_CHECK ? OK : ERROR_NOT_IDLE;
}

static error_code save_settings(void)
{
    store_begin_saving();
    awaited = AWAITS_EEPROM;
    return NOT_YET;
}

static error_code go_on_saving(void)
{
    error_code error = store_continue_saving();
    if (error == NOT_YET)
        return error;
    if (error != OK)
        store_load();
    control_apply_settings();
    gcode_rescale();
    return error;
}

static bool moves_the_home(uint8_t index)
{
    return index == SET_DIRECTION_INVERT || index == SET_HOMING_NEGATIVE || index == SET_HOME_SENSOR_INVERT ||
           index == SET_FITTED_AXES || (index > SET_STEPS_PER_UNIT + AXIS_X && index <= SET_STEPS_PER_UNIT + AXIS_A) ||
           (index >= SET_HOME_OF_Y && index <= SET_HOME_OF_A);
}

static error_code change_setting(const char *text)
{
    struct number number, given;
    uint8_t index;
    int32_t value;
    if (!number_read(&text, &number) || number.negative || number.fraction || *text++ != '=')
        return ERROR_UNKNOWN_COMMAND;
    if (!number_read(&text, &given) || *text)
        return ERROR_BAD_NUMBER;
    RETURN_ON_ERROR(settings_check(number.whole, &given, &index, &value));
    RETURN_ON_ERROR(require_idle());
    if (value == settings[index] && !store_damaged())
        return OK; /* EEPROM wears out. */
    if (moves_the_home(index))
        machine.homed = false;
    settings[index] = value;
    return save_settings();
}

static error_code restore(const char *what)
{
    if (!what[0] || what[1] || (*what != '$' && *what != '#' && *what != '*'))
        return ERROR_UNKNOWN_COMMAND;
    RETURN_ON_ERROR(require_idle());
    reply = REPLY_RESTORED;
    if (*what != '$')
        gcode_clear_offset();
    if (*what == '#')
        return OK;
    machine.homed = false;
    settings_use_defaults();
    return save_settings();
}

static error_code home(void)
{
    if (!settings[SET_HOMING])
        return ERROR_HOMING_OFF;
    RETURN_ON_ERROR(require_idle());
    if (inputs.level.safety & PIN_ESTOP)
        return ERROR_EMERGENCY_STOP;
    if (inputs.level.safety & PIN_GUARD)
        return ERROR_GUARD_OPEN;
    homing_begin();
    awaited = AWAITS_HOMING;
    return NOT_YET;
}

static error_code unlock(void)
{
    if (inputs.level.safety & PIN_ESTOP)
        return ERROR_EMERGENCY_STOP;
    if (machine.mode == MODE_ALARM) {
        machine_unlock();
        reply = REPLY_UNLOCKED;
    }
    return OK;
}

static error_code toggle_check_mode(void)
{
    if (machine.mode == MODE_CHECK) {
        machine.reset_after_reply = true;
        return answer_with(REPLY_CHECK_OFF);
    }
    if (machine.mode != MODE_READY || !machine_is_idle() || tools_wanted())
        return ERROR_NOT_IDLE;
    gcode_rescale();
    machine.mode = MODE_CHECK;
    return answer_with(REPLY_CHECK_ON);
}

static error_code execute(const char *command, uint32_t frame)
{
    const char *rest;
    if ((rest = text_after(command, TEXT("J="))))
        return gcode_begin_jog(rest, frame);
    if ((rest = text_after(command, TEXT("RST="))))
        return restore(rest);
    if (command[0] && command[1])
        return change_setting(command);
    switch (command[0]) {
    case 'H':
        return home();
    case 'X':
        return unlock();
    case 'C':
        return toggle_check_mode();
    case '\0':
        return answer_with(REPLY_HELP);
    case '$':
        return answer_with(REPLY_SETTINGS);
    case '#':
        return answer_with(REPLY_OFFSETS);
    case 'G':
        return answer_with(REPLY_MODES);
    case 'I':
        return answer_with(REPLY_BUILD);
    case 'N':
        return answer_with(REPLY_START_UP_LINES);
    default:
        return ERROR_UNKNOWN_COMMAND;
    }
}

error_code commands_begin(const char *line, uint32_t frame)
{
    machine.interrupted = false;
    awaited = AWAITS_GCODE;
    error_code error = *line == '$' ? execute(line + 1, frame) : gcode_begin(line, frame);
    return error == NOT_YET ? commands_continue() : error;
}

error_code commands_continue(void)
{
    if (awaited == AWAITS_EEPROM)
        return go_on_saving();
    if (awaited == AWAITS_HOMING)
        return machine.mode == MODE_HOMING ? NOT_YET : machine.homed ? OK : ERROR_LOCKED;
    RETURN_ON_ERROR(gcode_continue());
    return answer_with(gcode_ended_program() ? REPLY_PROGRAM_END : REPLY_NOTHING);
}

reply_kind commands_take_reply(void)
{
    reply_kind taken = reply;
    reply = REPLY_NOTHING;
    return taken;
}
