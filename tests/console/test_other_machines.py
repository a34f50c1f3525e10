"""The console on a machine that is not the prototype, in a real browser."""

import re

from playwright.sync_api import expect

from built_machines import built
from consoles import browser_page, get_ready, running_console, until, wait_for_phase
from rig import Rig


def test_it_shows_only_what_the_machine_has_and_tries_its_finger():
    built("air-screw")
    with (
        Rig(native=True, start=(0, 0, 0, -1.9)) as rig,
        running_console(port=rig.port, machine="air-screw") as console,
        browser_page(console.address) as page,
    ):
        wait_for_phase(page, "settings")
        page.click("#offer-write_settings")
        wait_for_phase(page, "unhomed")
        page.click("#wiring-tab")
        expect(page.locator("#motors button")).to_have_text(
            ["X: the strip feeds forward", "A: the finger swings toward the cutter's side", re.compile("Once homed")]
        )
        expect(page.locator("[id^=setting-3-], [id^=setting-23-], #setting-152")).to_have_count(3)
        expect(page.locator("#try-finger")).to_be_disabled()
        page.click("#home")
        page.click("#try-finger")
        until(lambda: [is_up for _at, is_up in rig.switchings("aux1")] == [True, False])
        expect(page.locator("#at-A")).to_have_text("−90.00")
        rig.set("aux0", True)
        expect(page.locator("#lamps .on")).to_contain_text(["Cylinder out"])


def test_a_page_that_is_closed_in_mid_curve_stops_the_spindle_and_spares_the_piece(tmp_path):
    program = tmp_path / "curve.gcode"
    program.write_text("M3 S8000\nG0 X0 A-25\nM64 P1\nG4 P0.4\nG1 X20 F600\nG1 X400\nM65 P1\nM5\n")
    with (
        Rig(native=True, start=(0, -48, -19, -1.9)) as rig,
        running_console(program, rig.port, "finger") as console,
        browser_page(console.address) as page,
    ):
        wait_for_phase(page, "settings")
        page.click("#offer-write_settings")
        get_ready(page)
        rig.when("X", 10, "speed real")
        page.click("#start")
        until(lambda: rig.position()["X"] > 10)
        page.goto("about:blank")
        until(lambda: not rig.state()["spindle"])
        page.goto(console.address)
        wait_for_phase(page, "held")
        rig.command("speed fast")
        page.click("#resume")
        until(lambda: rig.position()["X"] > 399.99 and not rig.state()["aux1"])
        assert len(rig.switchings("aux1")) == 2 and len(rig.switchings("spindle")) >= 3
