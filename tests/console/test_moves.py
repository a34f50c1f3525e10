"""What may move, in Chromium: the server decides it, and the page shows no more than it allows."""

import threading

import pytest
from playwright.sync_api import expect

from benches import bent_sign
from channel_letter.console import routes
from channel_letter.console.routes import POSTS
from channel_letter.operating import journal
from channel_letter.operating.coil import Coil, write_coil
from channel_letter.shop.profiles import user_folder
from consoles import ask, at_the_console, browser_page, get_ready, running_console, state, until, wait_for_phase
from profile_copies import shipped_text

pytestmark = pytest.mark.usefixtures("one_browser")
MOVES = {"home": {}, "jog": {"axis": "X", "distance": 1}, "load": {}, "zero": {}, "trim": {}, "back": {}}
MOVE_BUTTONS = ":is(#axes button, #setup button, #start):enabled"


def own_machine(old, new):
    """Installs the machine "shop", which differs from the shipped one by that much."""
    text = shipped_text("machines")
    assert old in text
    (user_folder() / "machines").mkdir(exist_ok=True)
    (user_folder() / "machines" / "shop.toml").write_text(text.replace(old, new))


def assert_all_refused(console, tab, words):
    for route, request in MOVES.items():
        assert words in ask(console.address, route, {"tab": tab, **request})[1]["error"], route


def test_nothing_moves_from_the_play_tab_and_in_a_run_its_picture_is_called_a_simulation(tmp_path):
    with at_the_console(bent_sign(tmp_path)) as (rig, console, page):
        get_ready(page)
        assert page.locator(MOVE_BUTTONS).count() == 13
        pulses = rig.state()["pulses"]
        page.click("#play-tab")
        expect(page.locator("#detail")).to_contain_text("No machine moves")
        assert page.locator(MOVE_BUTTONS).count() == 0
        assert_all_refused(console, "play", "No machine moves")
        assert ask(console.address, "start", {"tab": "play", "job": console.session.job})[0] == 409
        assert (rig.state()["pulses"], rig.state()["spindle"]) == (pulses, False)
        expect(page.locator("#not-the-machine")).to_be_hidden()

        page.click("#job-tab")
        page.click("#start")
        wait_for_phase(page, "paused")
        expect(page.locator("#stop")).to_contain_text("spoils the next piece")
        page.click("#play-tab")
        expect(page.locator("#headline")).to_contain_text("Snap off piece 1")
        expect(page.locator("#not-the-machine")).to_have_text("A simulation, not the machine")
        expect(page.locator("#not-the-machine")).to_be_visible()


def test_unanswered_settings_bar_every_move_and_the_sample_leaves_the_shops_machine_alone():
    own_machine("steps_per_mm = 1157.49", "steps_per_mm = 1100")
    write_coil(Coil("default", "", 0.8, 150))
    with at_the_console(machine="shop") as (rig, console, page):
        wait_for_phase(page, "settings")
        assert page.locator(MOVE_BUTTONS).count() == 0
        for tab in ("job", "calibration", "wiring"):
            assert_all_refused(console, tab, "Check the settings")
        assert "Check the settings" in ask(console.address, "try", {"axis": "X"})[1]["error"]
        page.click("#offer-write_settings")
        wait_for_phase(page, "unhomed")

        page.click("#play-tab")
        page.click("#sample")
        expect(page.locator("#reel button")).to_have_count(5)
        page.click("#job-tab")
        expect(page.locator("#no-sign")).to_have_text("No program is open")
        shown = state(console.address)
        assert (console.session.machine.name, shown["phase"], "made" in shown) == ("shop", "unhomed", False)
        assert console.session.driver.controls.settings[100] == 1100
        assert rig.state()["pulses"] == [0, 0, 0, 0]


def test_hold_and_stop_wait_for_nothing_and_space_holds_from_inside_a_box(tmp_path, monkeypatch):
    writing, let_go, write = threading.Event(), threading.Event(), journal.write_atomically

    def busy_file(file, text):
        writing.set()
        let_go.wait()
        write(file, text)

    with at_the_console(bent_sign(tmp_path)) as (rig, console, page):
        get_ready(page)
        page.click("#calibrate-tab")
        box = page.locator("#calibration input").first
        box.fill("")
        box.press_sequentially("4 1/32")  # at rest it is a space
        expect(box).to_have_value("4 1/32")
        page.click("#job-tab")
        console.session.work.mark([1], made=True)
        rig.when("X", 2, "speed real")
        page.click("#slower", click_count=9)  # so that it is still at work, however slow this test is
        page.click("#start")
        until(lambda: rig.position()["X"] > 2)
        monkeypatch.setattr(journal, "write_atomically", busy_file)
        try:
            page.click("#piece-1")
            page.click("#mark")
            until(writing.is_set)
            page.click("#calibrate-tab")
            wait_for_phase(page, "running")
            box.press("Space")
            wait_for_phase(page, "held")
            expect(box).to_have_value("4 1/32")
            page.click("#stop")
            until(lambda: not state(console.address)["busy"])
            assert not rig.state()["spindle"]
            with console.session.driver.lock:  # nor for whatever else the console is at
                assert [ask(console.address, route, {})[0] for route in ("hold", "stop")] == [200, 200]
        finally:
            let_go.set()
        until(lambda: state(console.address)["made"] == [])


def test_wiring_takes_a_decimal_comma_and_quick_ticks_and_refuses_a_place_far_off_the_travel(monkeypatch):
    with at_the_console() as (_rig, console, page):
        wait_for_phase(page, "unhomed")
        controls = console.session.driver.controls
        page.click("#wiring-tab")
        page.fill("#setting-152", "-210")
        page.keyboard.press("Tab")
        expect(page.locator("#trouble")).to_contain_text('$152: "-210" is -210')
        expect(page.locator("#setting-152")).to_have_value("-21")
        page.fill("#setting-153", "-2,5")
        page.keyboard.press("Tab")
        until(lambda: controls.settings[153] != -2)
        assert (controls.settings[152], controls.settings[153]) == (-21, -2.5)

        wait_for_phase(page, "untried")
        let_go, write = threading.Event(), controls.write_settings
        monkeypatch.setattr(controls, "write_settings", lambda values: let_go.wait() and write(values))
        try:
            page.click("#setting-3-1")
            wait_for_phase(page, "noting")  # it is still being written when the second comes
            page.click("#setting-3-4")
        finally:
            let_go.set()
        until(lambda: controls.settings[3] == 5)
        page.reload()
        page.click("#wiring-tab")
        expect(page.locator("[id^=setting-3-]:checked")).to_have_count(2)


def test_a_slow_program_shows_that_it_is_opening_and_never_replaces_a_later_one(tmp_path, monkeypatch):
    program, slow, empty = bent_sign(tmp_path), tmp_path / "slow.gcode", tmp_path / "empty.gcode"
    slow.write_text("G1 X5 F600\n")
    empty.write_text("G21\n")
    reading, let_go, done, work, upload = *(threading.Event() for _each in range(3)), routes.Work, POSTS["upload"]

    def slowly(name, *rest):
        if name == slow.name:
            reading.set()
            let_go.wait()
        return work(name, *rest)

    def watched(session, request):
        upload(session, request)
        if request["name"] == slow.name:
            done.set()

    monkeypatch.setattr(routes, "Work", slowly)
    monkeypatch.setitem(POSTS, "upload", watched)
    with running_console() as console, browser_page(console.address) as page:
        try:
            page.set_input_files("#file", slow)
            expect(page.locator("#no-sign")).to_have_text("Opening slow.gcode…")
            until(reading.is_set)
            page.set_input_files("#file", program)
            expect(page.locator("#program-name")).to_have_text("sign.gcode")
        finally:
            let_go.set()
        until(done.is_set)
        assert console.session.work.name == "sign.gcode"

        page.set_input_files("#file", empty)
        expect(page.locator("#trouble")).to_contain_text("empty.gcode moves nothing")
        expect(page.locator("#no-sign")).to_have_text("No program is open")
