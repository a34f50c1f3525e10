"""The console's Calibrate tab, in Chromium."""

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.console import calibration
from channel_letter.console.session import Session
from channel_letter.forming.strip import Piece
from channel_letter.machine.profile import load_machine
from channel_letter.operating.work import Work
from channel_letter.program.planner import write_program
from channel_letter.shop.profiles import load_stock
from consoles import browser_page, get_ready, running_console
from rig import Rig

TABLE = "Bobina ñ\nLado;Ángulo;Radio\n" + "".join(f"der;{7 + push};{900 / push**2:.1f}\n" for push in (2, 3, 4, 5))


def press(page, name):
    page.locator("#calibration").get_by_role("button", name=name).first.click()


def save(page, outcome, **entries):
    for name, text in entries.items():
        page.fill(f"#calibration input[name={name}]", text)
    page.click("#calibration [type=submit]")
    return page.inner_text(f".cal-message.{outcome}")


def move(page, name):
    """Returns the refusal, if there is one."""
    press(page, name)
    page.wait_for_selector(".cal-move:enabled")
    return "".join(page.locator(".cal-message.refused").all_inner_texts())


def test_an_operator_calibrates_a_coil_and_the_cutter():
    with (
        Rig(native=True, record=False, start=(0, -49, -19, 0)) as rig,
        running_console(port=rig.port) as console,
        browser_page(console.address) as page,
    ):
        page.click("#calibrate-tab")
        assert '"<b>7" cannot be' in save(page, "refused", name="<b>7", thickness="0,8", height="2 in")
        save(page, "saved", name="coil 7")
        press(page, "Next: Cutter zero")
        assert page.locator(".cal-move:enabled").count() == 0
        assert not any(rig.state()["pulses"])

        get_ready(page)
        assert not move(page, "move the cutter")
        assert not move(page, "+5 mm")
        assert page.input_value("input[name=position]") == "-44.000 mm"
        assert "by 1.50 mm" in save(page, "suspect", gap="35", position="-33.5")
        assert load_machine(None).axis("depth").home == -50
        press(page, "Save it all the same")
        assert "The board has it too" in page.inner_text(".cal-message.saved")
        assert console.session.driver.controls.settings[151] == console.session.machine.axis("depth").home == -51.5

        get_ready(page)
        press(page, "Test arcs")
        assert page.locator(".cal-sketch text").all_text_contents() == ["A", "B"]
        page.fill("input[name=pin]", "9,5")
        assert not move(page, "roll the test arc")
        assert rig.position()["X"] > 500
        assert "may still hang" in move(page, "roll the test arc")
        assert not move(page, "Bring the strip's end")
        press(page, "Right")
        page.set_input_files(
            "#calibration [type=file]", {"name": "a.csv", "mimeType": "text/csv", "buffer": TABLE.encode("cp1252")}
        )
        assert "holds 4 arcs" in page.inner_text(".cal-message.saved")
        press(page, "Radius")
        assert "diameter typed as a radius" in save(page, "suspect", pin="9,5", radius="288")
        press(page, "Save it all the same")
        page.wait_for_selector("circle.cal-suspect")
        assert page.locator(".cal-chart circle").count() == 5
        page.click("tr.cal-suspect button")
        page.wait_for_selector("circle.cal-suspect", state="detached")
        assert "Leave-one-out error" in page.inner_text(".cal-sides")

        press(page, "Left")  # the arc that was rolled is still waiting for its size
        press(page, "Chord and height")
        assert "9.5° rolls a radius of 200.4 mm" in save(page, "saved", chord="240", height="40")

        press(page, "Proof")
        assert not move(page, "roll the proof")
        assert "Not yet: a hook misses its size by 3.1 mm" in save(page, "again", small="132", large="177")
        press(page, "once more")
        assert page.input_value("input[name=small]") == ""
    stock = load_stock("coil 7")
    assert (stock.height_mm, stock.toward_groove.arcs[0][1], len(stock.away_from_groove.arcs)) == (50.8, 200.4, 5)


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
        ("nudge", {"step": "cutter-zero", "stage": 1, "distance": "5"}),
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
