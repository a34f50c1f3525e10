"""An operator at the console, in Chromium, with the firmware's core on the rig."""

import re
import signal
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from benches import LOW_STRIP_MM, bent_sign
from consoles import (
    PATIENCE_MS,
    ask,
    at_the_console,
    browser_page,
    get_ready,
    running_console,
    state,
    until,
    wait_for_phase,
)
from rig import Rig

HOSTILE = "<img src=x onerror=boom()>"
pytestmark = pytest.mark.usefixtures("one_browser")


def snap_off(rig, page, what, last=False):
    """Returns the length that came off. `last` snaps at the score by the pins, past any other."""
    expect(page.locator("#headline")).to_contain_text(f"Snap off {what}")
    length_mm = rig.snap_off()
    while last and rig.strip()["end_mm"] > 301:
        rig.snap_off()
    page.click("#resume")
    return length_mm


def assert_at_rest(rig):
    before = rig.position()
    time.sleep(0.5)
    assert rig.position() == before


def test_a_job_through_a_pulled_cable_and_the_end_of_a_coil(tmp_path):
    program = bent_sign(tmp_path)
    with at_the_console(program) as (rig, console, page):
        rig.load_strip(0, height_mm=LOW_STRIP_MM)
        wait_for_phase(page, "unhomed")
        expect(page.locator("#time-left")).to_have_text(re.compile(r"1:\d\d"))
        expect(page.locator("#sign .wall")).to_have_count(3)
        expect(page.locator("#program-mark")).to_have_text(
            re.search(r"\((job \w+)\)", program.read_text())[1], ignore_case=True
        )
        assert rig.state()["pulses"] == [0, 0, 0, 0]
        get_ready(page)
        assert rig.state()["pulses"][0] == 0

        rig.when("X", 600, "unplug")
        page.dblclick("#start")
        wait_for_phase(page, "paused")
        expect(page.locator("#trouble")).to_be_hidden()
        lengths = [snap_off(rig, page, "piece 1")]
        wait_for_phase(page, "reconnecting")
        expect(page.locator("#trouble")).to_contain_text("Check the USB cable")
        expect(page.locator("#detail")).to_contain_text("works on for 5 s")
        rig.command("plug")
        page.click("#offer-home")
        expect(page.locator("#headline")).to_have_text("Trim the strip")
        expect(page.locator("#trouble")).to_be_hidden()
        expect(page.locator("#offers button")).to_have_text(["Trim"])
        expect(page.locator("#zero")).to_be_disabled()
        page.click("#offer-trim")
        snap_off(rig, page, "the offcut", last=True)
        expect(page.locator("#detail")).to_contain_text("carries on with piece 2 (quarter)")

        rig.when("X", rig.position()["X"] + 570, "strip remove")
        page.click("#start")
        lengths.append(snap_off(rig, page, "piece 2"))
        wait_for_phase(page, "unloaded")
        expect(page.locator("#trouble")).to_contain_text("The strip has run out")
        expect(page.locator("#lamps .on.fault")).to_have_text("No strip")
        rig.load_strip(-90, height_mm=LOW_STRIP_MM)
        page.click("#offer-load")
        page.fill("#new-length", "25")
        page.click("#offer-new_coil")
        expect(page.locator("#offers button")).to_have_text(["Zero"])
        expect(page.locator("#trim")).to_be_disabled()
        expect(page.locator("#coil-count")).to_have_text("25.0 m left")
        assert ask(console.address, "jog", {"axis": "X", "distance": -rig.strip()["end_mm"]})[0] == 200
        until(lambda: not state(console.address)["busy"])
        page.reload()  # so that it no longer shows the Zero from before the jog
        get_ready(page)

        page.click("#start")
        lengths.append(snap_off(rig, page, "piece 3"))
        wait_for_phase(page, "finished")
        expect(page.locator("#made")).to_have_text("3 / 3")
        expect(page.locator("#coil-count")).to_have_text("24.8 m left")

        page.dblclick("#offer-again")
        page.click("#cancel")
        page.click("#piece-1")
        page.click("#only")
        wait_for_phase(page, "ready")
        expect(page.locator("#made")).to_have_text("2 / 3")
        page.click("#start")
        lengths.append(snap_off(rig, page, "piece 1"))
        wait_for_phase(page, "finished")
        # The developed lengths, each with its 10 mm of overlap.
        assert lengths == pytest.approx([283.54, 255.88, 205.43, 283.54], abs=0.01)
        assert rig.strip()["dragged_mm"] == 0


def test_hold_override_stop_and_closing_the_page(tmp_path):
    with at_the_console(bent_sign(tmp_path)) as (rig, console, page):
        get_ready(page)
        rig.when("X", 10, "speed real")
        page.click("#start")
        until(lambda: rig.position()["X"] > 10)
        for key in ("Space", "Escape"):
            page.keyboard.press(key)
            wait_for_phase(page, "held")
            expect(page.locator("#resume")).to_be_enabled()
            page.focus("#resume")
            page.keyboard.press("Space")  # must not press the button that has the focus
            assert_at_rest(rig)
            page.click("#resume")
            wait_for_phase(page, "running")
        page.click("#slower")
        expect(page.locator("#normal")).to_have_text("90 %")
        expect(page.locator("#sign .cutter")).to_be_visible()

        second = page.context.new_page()
        second.goto(console.address)
        wait_for_phase(second, "running")
        second.close()
        page.wait_for_timeout(500)
        assert page.get_attribute("body", "data-phase") == "running"
        page.keyboard.press("Space")
        expect(page.locator("#detail")).to_contain_text("The spindle is still turning")
        expect(page.locator("#spindle")).to_be_visible()
        page.click("#resume")
        wait_for_phase(page, "running")
        for leave in (lambda: page.goto("about:blank"), page.reload):
            leave()
            until(lambda: not rig.state()["spindle"])
            assert console.session.driver.controls.board.status.holding
            assert_at_rest(rig)
            if page.url != console.address:
                page.goto(console.address)
            expect(page.locator("#detail")).to_have_text("The console's page was closed.")
            expect(page.locator("#spindle")).to_be_hidden()
            page.click("#resume")
            wait_for_phase(page, "running")
            until(lambda: rig.state()["spindle"])

        page.click("#stop")
        wait_for_phase(page, "unzeroed", "ready")
        assert not rig.state()["spindle"]
        assert_at_rest(rig)
        before = rig.position()["X"]
        page.click("#steps >> text='1'")
        page.click("#jog-X-minus")
        until(lambda: rig.position()["X"] == pytest.approx(before - 1, abs=0.001))


def test_setting_up_from_an_empty_console_and_names_stay_text(tmp_path):
    program = bent_sign(tmp_path, third=HOSTILE.replace("<", "&lt;")).rename(tmp_path / f"{HOSTILE}.gcode")
    with Rig("paused", native=True, record=False) as rig:
        rig.run(1)
        rig.write(b"$100=1000\n")
        rig.run(1)
        rig.command("speed fast")
        with running_console() as console, browser_page(console.address) as page:
            wait_for_phase(page, "disconnected")
            page.set_input_files("#file", program)
            expect(page.locator("#piece-3")).to_have_text(f"3{HOSTILE}")
            expect(page.locator("#program-name")).to_have_text(f"{HOSTILE}.gcode")
            page.click("#piece-3")
            expect(page.locator("#chosen b")).to_have_text(f"Piece 3: {HOSTILE}")
            assert rig.state()["resets"] == 0

            page.fill("#port", rig.port)
            page.click("#connect")
            expect(page.locator("#question td")).to_have_text(["$100", "X: steps per mm", "1000", "1157.49"])
            page.click("#offer-write_settings")
            wait_for_phase(page, "unhomed")
            console.session.work.journal.set_unconfirmed(3)
            expect(page.locator("#detail")).to_contain_text(f"Piece 3 ({HOSTILE}) was nearly finished")
            assert page.locator("img").count() == 1  # our own mark
            page.dblclick("#offer-spoiled")  # Home takes that button's place
            wait_for_phase(page, "unhomed")
            assert_at_rest(rig)
            assert rig.state()["pulses"] == [0, 0, 0, 0]

            page.click("#wiring-tab")
            expect(page.locator("#headline")).to_have_text("Try the motors")
            for turned in (1, 0):
                page.click("#try-Z")
                until(lambda turned=turned: rig.position()["Z"] == 5 + turned)
                page.click("#setting-3-4")
                until(lambda turned=turned: console.session.driver.controls.settings[3] == 4 * turned)
            wait_for_phase(page, "untried")
            expect(page.locator("#jog-Z-plus")).to_be_disabled()

            rig.set("estop", True)
            wait_for_phase(page, "blocked")
            expect(page.locator("#lamps .on.fault")).to_have_text("Emergency stop")
            page.click("#disconnect")
            wait_for_phase(page, "disconnected")


def test_ctrl_c_in_the_consoles_terminal_stops_the_machine_and_the_page_says_so(tmp_path):
    program = bent_sign(tmp_path)
    with Rig(native=True, record=False) as rig:
        command = [sys.executable, "-m", "channel_letter", "console", program, "--port", rig.port, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                address = process.stdout.readline().split()[-1]
                second = subprocess.run(command, capture_output=True, text=True, check=True)
                assert second.stdout.split()[-1] == address
                with browser_page(address) as page:
                    get_ready(page)
                    rig.when("X", 10, "speed real")
                    page.click("#start")
                    until(lambda: rig.position()["X"] > 10)
                    process.send_signal(signal.SIGINT)
                    assert process.wait(PATIENCE_MS / 1000) == 0
                    assert not rig.state()["spindle"]
                    assert_at_rest(rig)
                    expect(page.locator("#headline")).to_have_text("The console has ended")
            finally:
                process.kill()
