"""What is made, and where the strip is, in Chromium. The rig's own strip is the judge."""

import errno
import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benches import LOW_STRIP_MM, Bench, SimulatedPort, bent_sign, install_low_stock, work_of
from channel_letter.base import files
from channel_letter.console import launch
from channel_letter.operating.coil import Coil, read_coil, write_coil
from channel_letter.operating.strip import StripEnd
from channel_letter.shop.profiles import user_folder
from consoles import ask, at_the_console, browser_page, get_ready, running_console, state, until, wait_for_phase
from orders import bend, path, svg
from sending import send_on

pytestmark = pytest.mark.usefixtures("one_browser")
BAR_MM = 205.43  # the third piece, with its overlap
BAR, WIDE_BAR = "M0 0h30v70h-30z", "M0 0h40v70h-40z"


def make(rig, page, count=1):
    """Presses Start, and returns the lengths that come off."""
    page.click("#start")
    lengths = []
    for _piece in range(count):
        wait_for_phase(page, "paused")
        lengths.append(rig.snap_off())
        headline = page.inner_text("#headline")
        page.click("#resume")
        expect(page.locator("#headline")).not_to_have_text(headline)
    wait_for_phase(page, "finished")
    return lengths


def choose_only(page, number):
    page.click(f"#piece-{number}")
    page.click("#only")
    expect(page.locator(f"#piece-{number}")).to_have_class("current latest")


def jog(console, page, mm):
    assert ask(console.address, "jog", {"axis": "X", "distance": mm})[0] == 200
    until(lambda: not state(console.address)["busy"])
    page.reload()  # so that all that it shows is from after the jog


def send(program, *options):
    with Bench(record=False) as bench:
        bench.command("reset")
        status, said = send_on(SimulatedPort(bench), program, "--yes", "--no-pauses", *options)
        assert status == 0, said
        return bench.position()["X"]


def test_a_piece_that_is_left_out_is_not_made_and_a_finished_sign_stays_so(tmp_path):
    program = bent_sign(tmp_path)
    with at_the_console(program) as (rig, console, page):
        rig.load_strip(0, height_mm=LOW_STRIP_MM)
        get_ready(page)
        choose_only(page, 3)
        expect(page.locator("#made")).to_have_text("0 / 3")
        assert make(rig, page) == pytest.approx([BAR_MM], abs=0.01)
        expect(page.locator("#headline")).to_have_text("The chosen pieces are made")
        expect(page.locator("#made")).to_have_text("1 / 3")
        page.click("#offer-rest")
        expect(page.locator("#detail")).to_contain_text("1 of 3 pieces are made. The job carries on with piece 1")
        assert make(rig, page, 2) == pytest.approx([283.54, 255.88], abs=0.01)

        launch.hand_over(console.address, program, None, None, None)
        page.reload()
        expect(page.locator("#headline")).to_have_text("Every piece is made")
        expect(page.locator("#made")).to_have_text("3 / 3")
        expect(page.locator("#start")).to_be_disabled()
    assert send(program) == pytest.approx(283.54 + 255.88 + BAR_MM + 300, abs=0.05)


def test_what_send_makes_while_the_console_has_the_program_open_is_kept(tmp_path):
    program = bent_sign(tmp_path)
    with running_console(program) as console, browser_page(console.address) as page:
        stale = work_of(program)
        send(program, "--pieces", "3")
        expect(page.locator("#pieces .made")).to_have_text(["3bar"])
        page.click("#piece-1")
        page.click("#mark")
        expect(page.locator("#made")).to_have_text("2 / 3")
    stale.mark([2], made=True)  # by one who has not looked since
    assert work_of(program).journal.made == {1, 2, 3}


def test_zero_is_taken_beside_the_sensors_and_one_that_was_early_can_be_made_again(tmp_path):
    with at_the_console(bent_sign(tmp_path)) as (rig, console, page):
        rig.remove_strip()
        page.click("#offer-home")
        wait_for_phase(page, "unloaded")
        rig.load_strip(-53, height_mm=LOW_STRIP_MM)
        page.click("#offer-load")
        page.click("#offer-new_coil")
        wait_for_phase(page, "unzeroed")
        # However late a busy computer heard the sensors, that is where it believes them to be.
        heard_at_mm = rig.strip()["end_mm"] - read_coil().strip.sensed_mm
        jog(console, page, 5 - read_coil().strip.sensed_mm)
        page.click("#offer-zero")
        expect(page.locator("#asking")).to_contain_text("has hardly moved since the sensors saw its end")
        page.click("#sure")
        wait_for_phase(page, "ready")
        assert read_coil().sensors_to_cutter_mm is None

        for from_sensors_mm in (30, 50):
            jog(console, page, heard_at_mm + from_sensors_mm - rig.strip()["end_mm"])
            expect(page.locator("#detail")).to_contain_text("If that was wrong, press Zero now")
            page.click("#zero")
            expect(page.locator("#asking")).to_contain_text("mm past the cutter. Is the end at the cutter now?")
            page.click("#sure")
            until(lambda mm=from_sensors_mm: read_coil().sensors_to_cutter_mm == pytest.approx(mm, abs=0.01))
            until(lambda: not state(console.address)["busy"])


@pytest.mark.parametrize(("moved", "answer"), [(False, "new_coil"), (True, "same_coil")], ids=["dirt", "pulled out"])
def test_no_answer_about_a_lost_strip_cuts_over_notches_or_scores_air(moved, answer, tmp_path):
    program = bent_sign(tmp_path)
    write_coil(Coil("low", "", 0.8, 20, sensors_to_cutter_mm=50))
    with at_the_console(program) as (rig, _console, page):
        rig.load_strip(0, height_mm=LOW_STRIP_MM)
        get_ready(page)
        choose_only(page, 3)
        rig.when("X", 120, "set strip2 1")
        page.click("#start")
        wait_for_phase(page, "unloaded")
        expect(page.locator("#detail")).to_contain_text("Pull the rest of the old strip out, or clean the sensors")
        if moved:
            rig.load_strip(-48, height_mm=LOW_STRIP_MM)
        rig.set("strip2", None)
        expect(page.locator("#offers button")).to_have_text(["It is the same strip", "That coil is loaded"])
        assert page.locator("#offers .primary").count() == 0
        page.click(f"#offer-{answer}")  # the wrong one
        expect(page.locator("#headline")).to_have_text("Look at the strip")
        page.click("#offer-zero")
        expect(page.locator("#asking")).to_contain_text("with no notch or curl behind it?")
        page.click("#cancel")
        page.click("#offer-trim")
        wait_for_phase(page, "paused")
        rig.snap_off()
        page.click("#resume")
        wait_for_phase(page, "ready")
        strip = rig.strip()
        cuts = [cut for cut in strip["cuts"] if cut["seconds"] >= strip["loaded_at"]]
        assert len(cuts) > (not moved)
        assert all(cut["metal"] and cut["at_mm"] <= strip["snapped_mm"] + 0.003 for cut in cuts)
        assert strip["end_mm"] == pytest.approx(0, abs=0.003)


def test_another_metal_of_the_same_size_is_never_the_same_strip():
    write_coil(Coil("aluminium-0.6x80", "", 0.6, 80, was_out=True))
    with at_the_console(stock="stainless-0.6x80") as (_rig, console, page):
        page.click("#offer-home")
        expect(page.locator("#offers button")).to_have_text(["That coil is loaded"])
        assert ask(console.address, "same_coil", {"stock": state(console.address)["stock"]})[0] == 409


def test_a_console_that_is_killed_on_the_way_back_does_not_believe_the_end_at_the_pins():
    install_low_stock()
    write_coil(Coil("low", "", 0.8, 20, strip=StripEnd("scored", 300)))
    with at_the_console() as (rig, _console, page):
        page.click("#offer-home")
        rig.when("X", -100, "speed paused")
        page.click("#offer-back")
        until(lambda: rig.position()["X"] < -99)
        left_behind = (user_folder() / "coil.json").read_bytes()  # all that a kill would leave
        rig.command("speed fast")
    (user_folder() / "coil.json").write_bytes(left_behind)
    with at_the_console() as (_rig, _console, page):
        page.click("#offer-home")
        expect(page.locator("#detail")).to_contain_text("Where the strip's end stands is not known")


def test_a_coils_length_keeps_its_unit_outlives_a_busy_file_and_warns_before_the_far_sensor(tmp_path, monkeypatch):
    def refuse(source, target, replace=os.replace):
        if Path(target).name == "coil.json":
            raise OSError(errno.EBUSY, "in use", str(source), None, str(target))
        replace(source, target)

    def type_length(text):
        page.click("#coil")
        page.fill("#left-length", text)

    with at_the_console(bent_sign(tmp_path)) as (_rig, console, page):
        get_ready(page)
        page.click("#units [value=in]")
        expect(page.locator("#unit-X")).to_have_text("in")
        type_length("30")
        page.click("#units [value=mm]")
        expect(page.locator("#unit-X")).to_have_text("mm")
        expect(page.locator("#asking label")).to_contain_text("ft")
        page.click("#sure")
        expect(page.locator("#coil-count")).to_have_text("9.1 m left")
        wait_for_phase(page, "ready")
        type_length("")
        page.click("#sure")
        expect(page.locator("#trouble")).to_contain_text("No length was typed")
        assert read_coil().length_mm == pytest.approx(30 * 304.8)

        with monkeypatch.context() as patch:
            patch.setattr(files, "PAUSES_S", ())
            patch.setattr(os, "replace", refuse)
            type_length("1,2")
            page.click("#sure")
            expect(page.locator("#notes")).to_contain_text("The coil's record is not saved yet")
            until(lambda: not state(console.address)["busy"])
            assert "open in another program" in ask(console.address, "coil_length", {"length": "1,2"})[1]["error"]
        until(lambda: read_coil().length_mm == 1200)
        # The pieces and the way to the pins take 1.04 m, and the rig's far sensor stands 0.2 m before the cutter.
        expect(page.locator("#notes")).to_contain_text("It may run out in piece 2")
        expect(page.locator("#notes")).not_to_contain_text("not saved")


def test_the_banner_leads_from_coil_to_coil_and_counts_the_letters_that_a_revision_keeps(tmp_path):
    def bend_letters(*letters):
        colours = ("--part", "#c8102e:return-colour=#c8102e", "--part", "#00a651:return-colour=#00a651")
        report = bend(tmp_path / "sign.svg", svg(*letters), "--stock", "low", *colours)
        return [tmp_path / program["file"] for program in report["programs"]]

    install_low_stock()
    red, green = path("I", BAR, 20, "#c8102e"), path("J", BAR, 100, "#00a651")  # the same commands, on two coils
    first, second = bend_letters(red, green)
    with at_the_console(first) as (rig, console, page):
        rig.load_strip(0, height_mm=LOW_STRIP_MM)
        get_ready(page)
        make(rig, page)
        expect(page.locator("#detail")).to_have_text(f"The sign goes on with {second.name}, on the coil low, #00a651.")
        page.click("#offer-next_coil")
        expect(page.locator("#headline")).to_have_text("Change the coil")
        expect(page.locator("#detail .colour")).to_have_text(["#00a651", "#c8102e"])
        expect(page.locator("#offers button")).to_have_text(["That coil is loaded"])
        rig.load_strip(0, height_mm=LOW_STRIP_MM)
        get_ready(page)
        make(rig, page)
        expect(page.locator("#headline")).to_have_text("Every piece is made")

        first, second = bend_letters(red, path("K", WIDE_BAR, 200, "#c8102e"), green)
        launch.hand_over(console.address, second, None, None, None)  # its piece has another number now
        expect(page.locator("#pieces .made")).to_have_text(["3J"])
        page.click("#offer-next_coil")
        expect(page.locator("#pieces .made")).to_have_text(["1I"])
        expect(page.locator("#made")).to_have_text("1 / 2")
        expect(page.locator("#notices")).to_contain_text("earlier version of the sign, and still serve: 1.")
    assert send(first) == pytest.approx(2 * BAR_MM + 20 + 300, abs=0.05)  # a script gets all that it names
