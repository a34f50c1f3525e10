"""The Wiring tab of a machine that is not the prototype, in a real browser."""

import re

from playwright.sync_api import expect

from built_machines import built
from consoles import browser_page, running_console, until, wait_for_phase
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
