"""The console's Calibrate tab, in Chromium."""

import re
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from channel_letter.base.errors import Refusal
from channel_letter.calibration.pieces import moves
from channel_letter.cli import main
from channel_letter.console import calibration
from channel_letter.console.session import Session
from channel_letter.forming.strip import Piece
from channel_letter.machine.profile import load_machine
from channel_letter.operating import resumption
from channel_letter.operating.work import Work
from channel_letter.program.planner import write_program
from channel_letter.shop.profiles import load_stock
from consoles import (
    WAYS_ON,
    browser_page,
    get_ready,
    one_browser,  # noqa: F401
    running_console,
    wait_for_phase,
)
from metal import STEEL, Head
from metal_shop import Shop
from rig import Rig

pytestmark = pytest.mark.usefixtures("one_browser")
TABLE = "Bobina ñ\nLado;Ángulo;Radio\n" + "".join(f"der;{7 + push};{900 / push**2:.1f}\n" for push in (2, 3, 4, 5))
OUT_OF_VIEW = """() => {
  const room = document.getElementById("calibration").getBoundingClientRect();
  const needed = document.querySelectorAll(".cal-work :is(label, [type=submit], .primary, .cal-nudges), .cal-message");
  const isOut = (it) => it.height && Math.max(room.top - it.top, it.bottom - room.bottom, it.right - room.right) > 1;
  return [...needed].filter((each) => isOut(each.getBoundingClientRect())).map((each) => each.textContent);
}"""


class Operator:
    """Counts each press, and minds that the step's boxes and buttons are in view without scrolling."""

    def __init__(self, page):
        self.page, self.presses = page, 0
        self.open()

    def open(self):
        self.page.click("#calibrate-tab")
        self.page.wait_for_selector(".cal-steps button")
        self.presses += 1

    def reload(self):
        self.page.reload()
        self.page.wait_for_selector("body[data-phase]")
        self.open()

    def press(self, selector):
        """Returns what the tab then says."""
        self.page.locator(selector).first.click()
        self.page.wait_for_selector("#calibration[aria-busy=false]")
        self.presses += 1
        return "".join(self.page.locator(".cal-message").all_inner_texts())

    def take(self, step):
        self.press(f".cal-steps [name={step}]")

    def type(self, **entries):
        for name, text in entries.items():
            fill = self.page.select_option if name == "side" else self.page.fill
            fill(f".cal-work [name={name}]", str(text))

    def save(self, **entries):
        self.type(**entries)
        return self.press(".cal-work [type=submit]")

    @property
    def step(self):
        return self.page.get_attribute(".cal-steps [aria-current=true]", "name")

    def nudge_to(self, wanted, at):
        """By the largest steps that do not pass it."""
        buttons = self.page.locator(".cal-nudges").first.locator("button").all_inner_texts()
        for label in buttons:
            while at + (size := float(re.search(r"[\d.]+", label)[0])) < wanted + 0.051:
                assert not self.press(f'.cal-nudges button:text-is("{label}")')
                at += size

    def follow_the_banner(self, shop, programs, look=lambda: None):
        """Until it says that all is done. `programs` lists those that the machine has run."""
        page, sides = self.page, ["left", "right"]
        while True:
            phase = wait_for_phase(page, *WAYS_ON, "naming", "calibrating")
            if phase in WAYS_ON:
                self.press(f"#offer-{WAYS_ON[phase]}")
                page.wait_for_selector(f'body:not([data-phase="{phase}"])')
                continue
            step, has_nudges = self.step, page.locator(".cal-nudges").count()
            look()
            assert not page.evaluate(OUT_OF_VIEW), step
            if not (told := re.search(r"[“«](.+)[”»]", page.inner_text("#detail"))) or (
                step == "proof" and page.locator(".cal-steps .done[name=proof]").count()
            ):
                return
            button = f'.cal-work button:text-is("{told[1]}")'
            is_saving = page.locator(".cal-measure + .cal-row").locator(f'button:text-is("{told[1]}")').count()
            if step == "coil":
                self.type(name="mine", thickness=shop.metal.thickness_mm, height=40)
            elif step == "touch" and has_nudges:
                self.nudge_to(shop.by_eye(step)[sides.pop(0)], 0)
            elif step == "cutter-zero" and is_saving:
                self.nudge_to(shop.by_eye(step)["position"], -49)
            elif is_saving:
                self.type(**shop.measure(step, programs[-1]))
            said = self.press(button)
            assert not page.locator(".cal-message:is(.refused, .suspect)").count(), said


@contextmanager
def at_the_tab(connected=True, **profiles):
    with (
        Rig(native=True, record=False, start=(0, -49, -19, 0)) as rig,
        running_console(port=rig.port if connected else None, **profiles) as console,
        browser_page(console.address, 1280, 800) as page,
    ):
        yield rig, Operator(page)


@pytest.fixture
def programs(monkeypatch):
    run, check = [], moves.checked_script
    monkeypatch.setattr(moves, "checked_script", lambda text, *rest: run.append(text) or check(text, *rest))
    monkeypatch.setattr(resumption, "WARNING_S", 0.0)
    return run


def named_coil():
    assert main(["calibrate", "coil", "--name=mine", "--thickness=0.8", "--height=40"]) == 0


def test_the_banner_leads_through_a_whole_calibration_in_under_sixty_presses(tmp_path, programs):
    shop = Shop(tmp_path, Head(touch_deg=(6.6, 7.3), cutter_to_pins_mm=303.2), STEEL)
    with at_the_tab() as (_rig, operator):
        operator.follow_the_banner(shop, programs)
        assert operator.presses < 60
        assert "The coil is ready" in operator.page.inner_text(".cal-message")
        operator.reload()
        expect(operator.page.locator("#headline")).to_have_text("Every step is done")
        assert operator.page.locator(".cal-steps button:not(.done)").count() == 0
    assert abs(shop.face_mm) <= 0.03
    assert [len(load_stock("mine").side(sign).arcs) for sign in (1, -1)] == [5, 5]


def test_a_cutter_zero_that_is_typed_again_does_not_stack():
    with at_the_tab() as (rig, operator):
        assert '"<b>7" cannot be' in operator.save(name="<b>7", thickness="0,8", height="2 in")
        operator.save(name="coil 7")
        assert operator.page.locator(".cal-move:enabled").count() == 0
        assert not any(rig.state()["pulses"])
        get_ready(operator.page)
        assert "The board has it too" in operator.save(position="0.4")
        operator.press(".cal-message [name=readings]")
        assert "meant to correct the last one?" in operator.save(position="-0.4")
        assert load_machine(None).axis("depth").home == -50.5
        operator.press("[name=correction]")
        assert load_machine(None).axis("depth").home == -49.7
        get_ready(operator.page)  # with no question about the board's settings
        assert "“Next: Groove depth”" in operator.page.inner_text("#detail")

        operator.take("lag")
        assert not operator.press(".cal-move.primary")
        fed = rig.position()["X"]
        assert "may still hang" in operator.press(".cal-move")
        assert rig.position()["X"] == fed


def test_a_feed_reading_is_corrected_a_day_later_with_no_machine(monkeypatch):
    def scale():
        return pytest.approx(1157.49 / load_machine(None).feed.steps_per_unit, abs=2e-6)

    with at_the_tab(connected=False) as (_rig, operator):
        operator.take("feed")
        operator.save(measured="1012")
        monkeypatch.setattr(time, "time", lambda now=time.time: now() + 86_400)
        operator.take("feed")
        assert "Between the lines: 1012 mm" in operator.save(measured="1002")
        operator.press("[name=correction]")
        assert scale() == 1.002
        operator.save(measured="999")
        operator.press("[name=newTest]")
        assert scale() == 1.002 * 0.999
        assert main(["calibrate", "feed", "--remove-reading=3"]) == 0  # the console must notice
        operator.take("distance")
        operator.save(measured="99")
        assert scale() == 1.002


def test_a_coil_and_its_arcs_are_corrected_removed_and_put_back(tmp_path):
    def arcs(sign):
        return load_stock("mine").side(sign).arcs

    named_coil()
    assert main(["calibrate", "arcs", "--stock=mine", "--side=left", "--pin=12", f"--gcode={tmp_path / 'u'}"]) == 0
    with at_the_tab(connected=False, stock="mine") as (_rig, operator):
        page = operator.page
        operator.take("arcs")
        assert page.input_value("[name=pin]") == "12"  # the piece that awaits its reading
        operator.save(opening="168")
        [(_pin, wide)] = arcs(1)
        assert "meant to correct the last one?" in operator.save(opening="150")
        operator.press("[name=correction]")
        [(pin, radius)] = arcs(1)
        assert pin == 12 and radius < wide

        file = {"name": "a.csv", "mimeType": "text/csv", "buffer": TABLE.encode("cp1252")}
        page.set_input_files("#calibration [type=file]", file)
        expect(page.locator(".cal-message.saved")).to_contain_text("holds 4 arcs")
        page.select_option(".cal-way select", label="Radius")
        assert "diameter typed as a radius" in operator.save(side="right", pin="9,5", radius="288")
        operator.press("[name=sure]")
        assert page.locator("circle.cal-suspect").count() == 1
        operator.press("tr.cal-suspect [name=edit]")
        operator.save(radius="145")
        page.select_option(".cal-way select", label="Radius")
        operator.save(side="right", pin="9.5", radius="144")
        assert arcs(-1)[:2] == ((9, 225), (9.5, 144)) and len(arcs(-1)) == 5
        before = load_stock("mine")
        operator.press(".cal-readings [name=remove]")
        assert not arcs(1)
        operator.press("[name=undo]")
        assert load_stock("mine") == before

        operator.take("coil")
        operator.save(name="mine", thickness="0.6", height="40")
        operator.press("[name=correction]")
        assert (load_stock("mine").thickness_mm, arcs(-1)) == (0.6, before.away_from_groove.arcs)


def test_what_is_copied_does_not_look_measured_and_the_proof_agrees_with_a_job(tmp_path):
    named_coil()
    assert main(["calibrate", "fold", "--stock=mine", "--row=127.2"]) == 0
    assert main(["calibrate", "coil", "--stock=mine", "--name=next", "--thickness=0.8", "--height=40"]) == 0
    assert main(["calibrate", "touch", "--stock=next", "--left=7", "--right=7"]) == 0
    assert main(["calibrate", "proof", "--stock=next", f"--gcode={tmp_path / 's'}"]) == 0
    with at_the_tab(connected=False, stock="next") as (_rig, operator):
        page = operator.page
        assert operator.step == "arcs"
        assert [each.get_attribute("name") for each in page.locator(".cal-steps .done").all()] == ["coil", "touch"]
        operator.take("fold")
        assert f"copied or assumed: K = {load_stock('mine').k_factor:g}" in page.inner_text(".cal-purpose")
        operator.take("proof")
        said = operator.save(small="129", large="177")
        assert "Good" in said and "is not calibrated" in said and "ready" not in said


@pytest.mark.parametrize(
    ("route", "request_"),
    [
        ("view", {"stock": "../machines/default.toml"}),
        ("view", {"stock": ["default"]}),
        ("record", {"step": "feed", "units": "mm", "entries": {"measured": 1000}}),
        ("record", {"step": "feed", "units": "furlongs", "entries": {"measured": "1000"}}),
        ("record", {"step": "touch", "units": "mm", "entries": {"left": "7", "right": "7"}}),
        ("move", {"step": "feed", "units": "mm", "stage": -2}),
        ("move", {"step": "feed", "units": "mm", "stage": 1}),  # with no page open
        ("nudge", {"step": "cutter-zero", "units": "mm", "stage": 1, "distance": "5"}),
        ("remove", {"step": "feed", "units": "mm", "number": 1}),
        ("import", {"units": "mm", "base64": None}),
    ],
)
def test_a_wrong_request_is_refused_and_saves_nothing(own_home, route, request_):
    session = Session()
    try:
        with pytest.raises(Refusal):
            calibration.ROUTES[route](session, request_)
    finally:
        session.close()
    assert not list(own_home.rglob("*.toml"))


def test_a_job_outlives_a_new_cutter_zero_but_not_a_new_distance():
    def record(step, **entries):
        return calibration.record(session, {"step": step, "units": "mm", "entries": entries})["said"]

    session = Session()
    try:
        calibration.view(session, {"stock": "galvanised-0.5x80"})
        assert session.stock.thickness_mm == 0.5  # what Trim scores
        piece = Piece("bar", 0, 400, 0, (), (), (), 0j, 0, groove_left=True, end=400 + 0j)
        program = write_program([piece], session.machine, load_stock(None, 0.75))
        session.open(session.announce("bar.gcode"), lambda: Work("bar.gcode", program))
        record("cutter-zero", position="0.1")
        assert session.work
        assert (session.machine.axis("depth").home, session.stock.thickness_mm) == (-50.2, 0.75)
        assert "put away" in record("distance", measured="98")[-1]
        assert not session.work
    finally:
        session.close()
