"""The Play tab, in Chromium, with no board."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benches import bent_sign
from consoles import browser_page, running_console

RADIUS_MM = 90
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
