#include "board/tools.h"

#include <string.h>

#include "board/hal.h"
#include "board/settings.h"

#define RELEASE_MS 1000

static struct {
    volatile uint8_t wanted, running, withheld;
    volatile bool suspended, restarting;
    uint32_t programmed_rpm, rpm;
    uint8_t percent;
    uint16_t spun_ms, released_ms;
} tools;

void tools_start_up(void)
{
    memset(&tools, 0, sizeof tools);
}

void tools_tick(bool unsafe)
{
    if (unsafe)
        tools.suspended = true;
    /* An output may stroke the cutter, so it comes back only once the spindle is up to speed. */
    uint8_t allowed = tools.suspended ? 0 : tools.restarting ? TOOL_SPINDLE | tools.running : UINT8_MAX;
    uint8_t running = tools.wanted & allowed & ~tools.withheld;
    if (running != tools.running) {
        tools.running = running;
        hal_write_tools(running);
    }
}

static bool spinning_up(void)
{
    return tools.wanted & TOOL_SPINDLE && tools.spun_ms <= (uint16_t)settings[SET_SPINDLE_DELAY];
}

void tools_poll(uint8_t elapsed_ms)
{
    if (!(tools.running & TOOL_SPINDLE))
        tools.spun_ms = 0;
    else if (spinning_up())
        tools.spun_ms += elapsed_ms;
    tools.restarting &= spinning_up();
    if (tools.running & AUX_MASK)
        tools.released_ms = 0;
    else if (tools.released_ms < RELEASE_MS)
        tools.released_ms += elapsed_ms;
}

void tools_switch(uint8_t which, bool on)
{
    if (!tools.wanted)
        tools.suspended = false; /* left over from a guard that was opened while all was off */
    tools.wanted = on ? tools.wanted | which : tools.wanted & ~which;
}

void tools_off(void)
{
    tools.wanted = 0;
    tools.withheld = 0;
}

void tools_set_rpm(uint32_t rpm)
{
    tools.programmed_rpm = rpm;
    tools_set_override(tools.percent);
}

void tools_set_override(uint8_t percent)
{
    tools.percent = percent;
    uint32_t top = settings[SET_SPINDLE_TOP_RPM], lowest = settings[SET_SPINDLE_LOWEST_RPM];
    uint32_t rpm = (tools.programmed_rpm < top ? tools.programmed_rpm : top) * tools.percent / 100;
    if (rpm && rpm < lowest)
        rpm = lowest;
    tools.rpm = rpm < top ? rpm : top;
    hal_write_spindle_duty((tools.rpm * SPINDLE_FULL_DUTY + top / 2) / top);
}

void tools_suspend(void)
{
    tools.suspended = true;
}

void tools_suspend_all_but_finger(void)
{
    tools.withheld = ~(uint8_t)settings[SET_FINGER_OUTPUTS];
}

void tools_restore(void)
{
    tools.restarting |= tools.suspended || tools.withheld;
    tools.withheld = 0;
    tools.suspended = false;
}

bool tools_suspended(void)
{
    return tools.suspended && tools.wanted;
}

bool tools_dropped_finger(void)
{
    return tools.suspended && tools.wanted & (uint8_t)settings[SET_FINGER_OUTPUTS];
}

bool tools_released(void)
{
    return tools.released_ms >= RELEASE_MS;
}

uint8_t tools_wanted(void)
{
    return tools.wanted;
}

uint8_t tools_running(void)
{
    return tools.running;
}

uint32_t tools_present_rpm(void)
{
    return tools.running & TOOL_SPINDLE ? tools.rpm : 0;
}

bool tools_settled(void)
{
    return tools.running == tools.wanted;
}

bool tools_ready(bool to_cut)
{
    return tools_settled() && !((to_cut || tools.restarting) && spinning_up());
}
