"""The Play tab, in Chromium, with no board."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from benches import bent_sign, install_low_stock
from channel_letter.forming.strip import Piece
from channel_letter.machine.profile import load_machine
from channel_letter.program.planner import write_program
from channel_letter.shop.profiles import load_stock
from consoles import at_the_console, browser_page, get_ready, running_console, wait_for_phase
from orders import bend, path, svg

RADIUS_MM = 90
STRIP_COLOUR = (0x5C, 0xB8, 0xFF)
SMALL_ELL = "M0 0V120H90V90H30V0Z"
RING = f"""<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="200mm" viewBox="0 0 200 200">
<circle id="O" cx="100" cy="100" r="{RADIUS_MM}"/></svg>"""
pytestmark = pytest.mark.usefixtures("one_browser")


def slide_to(page, share):
    page.locator("#slider").evaluate(
        "(it, share) => { it.value = +it.min + share * (it.max - it.min); it.dispatchEvent(new Event('input')); }",
        share,
    )


def drawn_points(page, name):
    pairs = re.findall(r"([-\d.e]+),([-\d.e]+)", page.get_attribute(f"#play-{name}", "d"))
    return np.array([complex(float(x), float(y)) for x, y in pairs])


def test_someone_with_no_machine_plays_the_sample_and_then_a_ring(tmp_path):
    ring = bent_sign(tmp_path, RING)
    with running_console() as console, browser_page(console.address) as page:
        page.click("#offer-try_out")
        expect(page.locator("#reel button")).to_have_text(["1S", "2U", "3R", "4R counter", "5F"])
        expect(page.locator("#play-out")).to_have_text(re.compile(r"^[1-9]"))  # it plays with no further press
        page.click("#reel button >> nth=4")
        page.select_option("#speed", "100")
        page.click("#play-pause")
        expect(page.locator("#play-out")).to_have_text(re.compile(r"^(\d+) / \1 mm$"))
        expect(page.locator("#play-pause")).to_have_text("Play")
        # An F has no curve, and ten corners, of which one is the seam's.
        assert np.abs(drawn_points(page, "strip").imag).max() < 1
        assert len(drawn_points(page, "grooves")) >= 9

        page.set_input_files("#file", ring)
        expect(page.locator("#reel button")).to_have_text(["1O"])
        slide_to(page, 0)
        assert drawn_points(page, "strip").real.max() == pytest.approx(-300)  # its end is at the cutter
        slide_to(page, 0.5)
        beyond = drawn_points(page, "strip")[2:]
        assert len(beyond) > 20
        # It curls toward the cutter, which stands on the left of the feed: upward on the screen.
        assert drawn_points(page, "cutter").imag.max() < 0
        assert np.abs(beyond + 1j * RADIUS_MM) == pytest.approx(RADIUS_MM, abs=5)
        expect(page.locator("#contact")).to_be_empty()

        page.click("#ticks button >> nth=0")
        expect(page.locator("#contact")).to_contain_text("slides along the machine")
        [touch] = drawn_points(page, "touching")
        # The default machine's nose, between (-5, 10) and (-180, 45), is what a ring of this size meets.
        assert -180 < touch.real < -5
        assert -50 < touch.imag < -8
        assert abs(touch - drawn_points(page, "strip")[-1]) < 25


def test_a_straight_piece_is_drawn_with_the_table_that_it_needs_and_the_dots_explained(tmp_path):
    piece = Piece("bar", 0, 400, 0, (), (), (), 0j, 0, groove_left=True, end=400 + 0j)
    program = tmp_path / "bar.gcode"
    program.write_text(write_program([piece], load_machine(), load_stock()))
    with running_console(program) as console, browser_page(console.address) as page:
        page.click("#offer-try_out")
        expect(page.locator("#table")).to_contain_text("400 mm ahead, 0 mm back, 0 mm to the left, 0 mm to the right")
        expect(page.locator("#play-key span")).to_have_text(["head", "groove", "slides along the machine or itself"])
        page.wait_for_function("() => document.getElementById('slider').value > 0")
        for picture in ("#folded", "#scene"):
            pixels = np.asarray(Image.open(io.BytesIO(page.locator(picture).screenshot())).convert("RGB"), int)
            assert (np.abs(pixels - STRIP_COLOUR).max(axis=2) < 40).sum() > 50


def test_a_finger_folds_the_letter_in_play_and_the_folds_that_it_leaves_are_named(tmp_path):
    install_low_stock()
    report = bend(tmp_path / "sign.svg", svg(path("L", SMALL_ELL, 20)), "--stock", "low", "--machine", "finger")
    # The seam is on a corner, which the JSON lists first and the machine folds last, in the overlap.
    seam, *notches = report["strips"][0]["notches"]
    left = {number: abs(each["fold_deg"] - each["machine_deg"]) for number, each in enumerate(notches, 2)}
    [(number, left_deg)] = [(number, deg) for number, deg in left.items() if deg]
    words = f"Folds to make by hand: {number} ({left_deg:.0f}° more)."
    with at_the_console(tmp_path / "sign.gcode") as (_rig, _console, page):
        page.click("#play-tab")
        expect(page.locator("#hand-folds")).to_have_text(words)
        slide_to(page, 1)
        legs = np.diff(drawn_points(page, "strip"))
        legs = legs[np.abs(legs) > 1]
        turns_deg = -np.degrees(np.angle(legs[1:] / legs[:-1]))[::-1]  # the screen's y points down
        wanted_deg = [each["machine_deg"] for each in (*notches, seam)]
        assert turns_deg[np.abs(turns_deg) > 1] == pytest.approx(wanted_deg, abs=0.5)

        page.click("#job-tab")
        page.click("#offer-write_settings")
        get_ready(page)
        expect(page.locator("#sign .hand")).to_have_text([str(number)])
        page.click("#start")
        wait_for_phase(page, "paused")
        expect(page.locator("#detail")).to_contain_text(words)
        expect(page.locator("#sign .hand")).to_be_visible()
