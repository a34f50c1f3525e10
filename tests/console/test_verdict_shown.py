"""The verdict on fit, in Chromium."""

import pytest
from playwright.sync_api import expect

import metal
from consoles import browser_page, running_console
from exact_coil import stock_text
from orders import bend, path, svg

pytestmark = pytest.mark.usefixtures("one_browser")


def test_the_verdict_stands_above_the_sign(tmp_path):
    (stock := tmp_path / "own.toml").write_text(stock_text(metal.Head(), metal.STEEL))
    bend(tmp_path / "sign.svg", svg(path("D", "M0 0a80 80 0 0 1 0 160z", 20)), "--stock", stock)
    with running_console(tmp_path / "sign.gcode", stock=str(stock)) as console, browser_page(console.address) as page:
        expect(page.locator("#verdict")).to_contain_text("Springs into place.")
        expect(page.locator("#verdict")).to_be_in_viewport(ratio=1)
