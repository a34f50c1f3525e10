"""What must stay in view and in reach, in Chromium: on a narrow screen, in Spanish, and with a hundred pieces."""

import pytest
from playwright.sync_api import expect

from benches import bent_sign, install_low_stock
from channel_letter.base import language
from consoles import at_the_console, browser_page, get_ready, running_console, wait_for_phase
from orders import bend, path, svg

pytestmark = pytest.mark.usefixtures("one_browser")
# Whether all of an element's text lies on the screen, and within every box round it that would cut it off.
IS_WHOLE = """(node) => {
  const range = document.createRange();
  range.selectNodeContents(node);
  const text = range.getBoundingClientRect();
  const holds = (box) => text.left >= box.left - 1 && text.right <= box.right + 1 && text.bottom <= box.bottom + 4;
  for (let each = node; each; each = each.parentElement) {
    if (getComputedStyle(each).overflow !== "visible" && !holds(each.getBoundingClientRect())) return false;
  }
  return text.width > 0 && holds({ left: 0, right: innerWidth, bottom: innerHeight });
}"""


def test_the_mark_and_the_whole_headline_show_at_768_px_in_spanish_beside_a_long_name(tmp_path, monkeypatch):
    program = bent_sign(tmp_path, third="la-segunda-letra-del-nombre-de-la-farmacia")
    program = program.rename(tmp_path / f"{'Farmacia y perfumería de la avenida, versión final ' * 3}.gcode")
    monkeypatch.setenv("LANGUAGE", "es")
    language.forget()
    with at_the_console(program) as (_rig, _console, page):
        page.set_viewport_size({"width": 768, "height": 1024})

        def assert_whole(*phases):
            wait_for_phase(page, *phases)
            for shown in page.locator("#program-mark, #headline, #offers button, #run b, #open").all():
                assert shown.evaluate(IS_WHOLE), shown.inner_text()

        expect(page.locator("#program-mark")).to_contain_text("Trabajo")
        assert_whole("unhomed")
        get_ready(page)
        page.click("#piece-3")
        page.click("#only")
        expect(page.locator("#pieces .skipped")).to_have_count(2)
        page.click("#start")
        assert_whole("paused")
        page.click("#resume")
        assert_whole("finished")


def test_a_hundred_pieces_are_one_tab_stop_and_follow_the_wheel_and_the_keys(tmp_path):
    install_low_stock()
    bend(tmp_path / "sign.svg", svg(path("I", "M0 0h30v70h-30z", 20)), "--stock", "low", "--copies", 100)
    with running_console(tmp_path / "sign.gcode") as console, browser_page(console.address) as page:
        for tab, reel, chosen in (("#job-tab", "#pieces", ".chosen"), ("#play-tab", "#reel", ".current")):
            page.click(tab)
            chips = page.locator(f"{reel} button")
            expect(chips).to_have_count(100)
            expect(chips.nth(60)).not_to_be_in_viewport()
            chips.first.hover()
            page.mouse.wheel(0, chips.nth(60).bounding_box()["x"] - 200)
            expect(chips.nth(60)).to_be_in_viewport()

            chips.first.focus()
            for key in ("End", "ArrowLeft", "PageUp", "Enter"):
                page.keyboard.press(key)
            expect(page.locator(f"{reel} {chosen}")).to_have_text("89I", use_inner_text=False)
            expect(chips.nth(88)).to_be_in_viewport()
            for key in ("Tab", "Shift+Tab", "Shift+Tab"):
                page.keyboard.press(key)
                assert page.locator(f"{reel} :focus").count() == chips.nth(88).evaluate("it => it.matches(':focus')")
            assert page.locator(f"{reel} :focus").count() == 0
