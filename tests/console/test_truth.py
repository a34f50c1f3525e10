"""The console says what is true: of the coil, of the program that is open, and of trouble that is over."""

import base64
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from benches import bent_sign
from channel_letter.base import lengths
from channel_letter.board import drive
from channel_letter.board.identity import Family, Firmware
from channel_letter.cli import main
from channel_letter.console import driver
from channel_letter.operating.coil import Coil, read_coil, write_coil
from channel_letter.operating.strip import StripEnd
from channel_letter.program.gcode.text import LARGEST_PROGRAM_BYTES
from consoles import ask, browser_page, get_ready, open_page, running_console, state, until, wait_for_phase
from plain_grbl import mega_5x
from rig import Rig

pytestmark = pytest.mark.usefixtures("one_browser")


@pytest.fixture
def rig():
    with Rig(native=True, record=False, start=(0, -48, -19, -1)) as running:
        yield running


def reach(address, phase):
    until(lambda: state(address)["phase"] == phase)
    return state(address)


@contextmanager
def ready_console(program, rig):
    write_coil(Coil("low", "", 0.8, 20))
    with running_console(program, rig.port) as console, open_page(address := console.address):
        for phase, route in (("unhomed", "home"), ("unzeroed", "zero")):
            reach(address, phase)
            ask(address, route, {})
        reach(address, "ready")
        yield console


def test_the_page_waits_for_the_right_coil_and_starts_only_what_it_shows(tmp_path, rig):
    program = bent_sign(tmp_path)
    write_coil(Coil("aluminium-0.6x80", "", 0.6, 80, strip=StripEnd("clean")))
    with running_console(program, rig.port) as console, browser_page(console.address) as page:
        page.click("#offer-home")
        expect(page.locator("#headline")).to_have_text("Change the coil")
        expect(page.locator("#detail")).to_contain_text("low, 0.8 × 20 mm, but the machine holds aluminium-0.6x80")
        for button in ("#start", "#trim", "#zero"):
            expect(page.locator(button)).to_be_disabled()
        for route in ("start", "trim", "zero"):
            assert "the machine holds" in ask(console.address, route, {"job": console.session.job})[1]["error"]
        assert rig.state()["pulses"][0] == 0

        page.click("#units [value=in]")
        expect(page.locator("#question label")).to_contain_text("ft")
        page.fill("#new-length", "3")
        get_ready(page)
        assert (lengths.unit(), read_coil().length_mm) == ("in", pytest.approx(36 * 25.4))
        expect(page.locator("#notes")).to_contain_text("will not last: 3.00 ft is left")
        expect(page.locator("#program-stock")).to_have_text("low, 0.0315 × 0.787 in")
        page.click("#jog-X-plus")
        expect(page.locator("#at-X")).to_have_text("0.500")
        assert rig.position()["X"] == pytest.approx(12.7, abs=0.002)
        page.click("#coil")
        page.fill("#left-length", "30 m")
        page.click("#sure")
        expect(page.locator("#coil-count")).to_have_text("98.4 ft left")
        expect(page.locator("#notes")).not_to_contain_text("will not last")

        for tab in ("#calibrate-tab", "#wiring-tab", "#play-tab"):
            page.click("#job-tab")
            expect(page.locator("#start")).to_be_enabled()
            page.click(tab)
            expect(page.locator("#start")).to_be_disabled()
        page.click("#wiring-tab")
        page.fill("#setting-152", "-0.8")
        page.keyboard.press("Tab")
        until(lambda: console.session.driver.controls.settings[152] == pytest.approx(-0.8 * 25.4))
        page.click("#job-tab")
        page.click("#offer-home")
        expect(page.locator("#detail")).to_contain_text("stands 0.50 in past the cutter")
        page.click("#offer-back")
        expect(page.locator("#headline")).to_have_text("Zero the strip")
        get_ready(page)
        assert rig.position()["X"] == pytest.approx(0, abs=0.002)

        # Pieces are forgotten only at the second word, and a double click is one word.
        console.session.work.mark([1, 2, 3], made=True)
        page.dblclick("#offer-again")
        expect(page.locator("#asking")).to_contain_text("3 of 3 pieces are made")
        assert ask(console.address, "again", {"job": console.session.job, "made": 2})[0] == 409
        assert console.session.work.finished
        page.click("#sure")
        expect(page.locator("#made")).to_have_text("0 / 3")
        for number in (1, 3):
            page.click(f"#piece-{number}")
        page.click("#only")
        expect(page.locator("#pieces .skipped")).to_have_text("2quarter")
        assert console.session.work.journal.left == [1, 3]

        large, sent = tmp_path / "large.gcode", []
        large.write_bytes(b"G1 X1 F100\n" * (25_000_000 // 11))
        page.on("request", lambda request: sent.append(len(request.post_data or "")))
        page.set_input_files("#file", large)
        expect(page.locator("#trouble")).to_contain_text("large.gcode is over 20 MB")
        expect(page.locator("#headline")).to_have_text("Open a program")
        expect(page.locator("#start")).to_be_disabled()
        assert max(sent) < 100  # it was not even read

        program.write_text(program.read_text(), encoding="utf-16")  # as Notepad may save it
        page.set_input_files("#file", program)
        wait_for_phase(page, "ready")
        expect(page.locator("#trouble")).to_be_hidden()


def test_every_way_of_opening_has_the_limit_of_check_and_leaves_no_program_when_refused(tmp_path, capsys):
    program, large = bent_sign(tmp_path), tmp_path / "large.gcode"
    large.write_bytes(b"\n" * (LARGEST_PROGRAM_BYTES + 1))
    unsafe = tmp_path / "unsafe.gcode"
    unsafe.write_text("G0 A400\n")
    assert main(["check", str(large)]) == 1
    assert "is over 20 MB" in capsys.readouterr().err
    with running_console() as console:
        for route, request, words in (
            ("open", {"file": str(large)}, "is over 20 MB"),
            ("upload", {"name": "large", "base64": base64.b64encode(large.read_bytes()).decode()}, "is over 20 MB"),
            ("open", {"file": str(unsafe)}, "not safe"),
            ("open", {"file": str(tmp_path / "missing")}, "cannot be read"),
        ):
            assert ask(console.address, "open", {"file": str(program)})[0] == 200
            assert (state(console.address)["made"], state(console.address)["trouble"]) == ([], "")
            assert words in ask(console.address, route, request)[1]["error"]
            assert "made" not in state(console.address)
            assert words in state(console.address)["trouble"]


def test_contact_lost_in_a_pause_warns_too_since_a_resume_may_have_got_through(tmp_path, rig):
    program = bent_sign(tmp_path)
    with ready_console(program, rig) as console:
        address = console.address
        ask(address, "start", {"job": console.session.job})
        reach(address, "paused")
        rig.command("unplug")
        until(lambda: "again" in state(address)["detail"])
        assert "Keep clear" in state(address)["detail"]


def test_trouble_goes_with_its_cause_and_a_second_start_is_no_error(tmp_path, rig):
    program = bent_sign(tmp_path)
    with ready_console(program, rig) as console:
        address = console.address
        rig.when("X", 200, "set estop 1")
        assert [ask(address, "start", {"job": console.session.job})[0] for _click in range(2)] == [200, 200]
        assert "emergency stop is pressed" in reach(address, "blocked")["trouble"]
        rig.set("estop", None)
        until(lambda: not state(address)["trouble"])
        assert "was pressed, and is released" in reach(address, "unhomed")["notes"][-1]

        ask(address, "home", {})
        assert "already notched" in reach(address, "unzeroed")["detail"]
        other = tmp_path / "other.gcode"
        other.write_text("G1 X5 F600\n")
        ask(address, "open", {"file": str(other), "stock": "low"})
        assert state(address)["offers"] == ["trim"]

        rig.set("guard", True)
        reach(address, "blocked")
        assert "guard is open" in ask(address, "jog", {"axis": "X", "distance": 1})[1]["error"]
        rig.set("guard", None)
        reach(address, "unzeroed")
        rig.when("X", rig.position()["X"] + 20, "set guard 1")
        ask(address, "jog", {"axis": "X", "distance": 100})
        reach(address, "blocked")
        rig.set("guard", None)
        assert not reach(address, "unzeroed")["trouble"]

        rig.command("power-cycle")
        until(lambda: any("restarted" in note for note in state(address)["notes"]))
        assert not reach(address, "unhomed")["trouble"]


def test_an_older_firmware_is_told_of_flashing_and_given_its_longer_time(tmp_path, rig, monkeypatch):
    monkeypatch.setattr(drive, "identify", lambda _board: Firmware(Family.OURS, looks_ahead=False))
    with running_console(bent_sign(tmp_path)) as console:
        quick_s = state(console.address)["seconds_left"]
        ask(console.address, "connect", {"port": rig.port})
        until(lambda: state(console.address)["seconds_left"] > quick_s)
        assert "flashing makes it faster" in "".join(state(console.address)["notes"])


def test_another_board_is_told_where_its_axes_stand(monkeypatch):
    board = mega_5x()
    read = board.read
    board.read = lambda: (time.sleep(0.005), read())[1]  # its clock runs as fast as it is read
    monkeypatch.setattr(driver, "SerialPort", lambda _name: board)
    with running_console(port="grbl") as console, browser_page(console.address) as page:
        if wait_for_phase(page, "settings", "unhomed") == "settings":
            page.click("#offer-keep_settings")
        page.click("#offer-home")
        expect(page.locator("#detail")).to_contain_text("Y -52 mm, Z -199 mm, A -89°")
        for axis, typed in (("Y", "-49"), ("Z", "-20"), ("A", "-1,5")):
            page.fill(f"#question [name={axis}]", typed)
        page.click("#question button")
        wait_for_phase(page, "empty")
        expect(page.locator("#at-A")).to_have_text("−1.50")
        page.click("#wiring-tab")
        page.fill("#wiring [name=Y]", "-48.7")
        page.click("#wiring .position button")
        expect(page.locator("#at-Y")).to_have_text("−48.70")
        expect(page.locator("#at-Z")).to_have_text("−20.00")
