"""The record of the coil that is loaded."""

import io
import json
import shutil
import sys
from pathlib import Path

import pytest

from benches import Bench, PromptKeyboard, SimulatedPort, work_of
from channel_letter.base.errors import Refusal
from channel_letter.cli import main
from channel_letter.operating.coil import Coil, read_coil, read_coil_length, write_coil
from channel_letter.operating.strip import StripEnd
from channel_letter.operating.work import Work
from channel_letter.shop.profiles import load_stock
from channel_letter.terminal import terminal

DATA = Path(__file__).parent / "data"
PIECES_MM = (283.54, 255.88, 205.43)


@pytest.fixture
def send(program, monkeypatch, capsys):
    def run(bench, *options, typed=""):
        bench.command("reset")
        monkeypatch.setattr(terminal, "SerialPort", lambda _name: SimulatedPort(bench))
        monkeypatch.setattr(terminal, "Keyboard", PromptKeyboard)
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        status = main(["send", str(program), "--port", "any", "--pieces", "3", *options])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("name", "thickness_mm"),
    [("aluminium-0.6x80", None), ("default", None), ("low", 0.6)],
    ids=["another size", "only higher", "only thinner"],
)
def test_nothing_is_cut_for_another_stock(name, thickness_mm, program):
    with Bench(record=False) as bench:
        controls = bench.ready()
        controls.put_coil(load_stock(name, thickness_mm))
        pulses = bench.state()["pulses"]
        low = load_stock("low")
        for act in (work_of(program).make, lambda each: each.trim(low), lambda each: each.run("G0 X9", low)):
            with pytest.raises(Refusal, match=f"needs the stock low, 0.8 × 20 mm, but the machine holds {name}"):
                act(controls)
        assert bench.state()["pulses"] == pulses
        controls.put_coil(low)
        assert controls.strip.next_step == "fetch"  # the old coil's zero went out with it


def test_another_metal_of_the_same_size_is_another_stock():
    coil = Coil().changed(load_stock("aluminium-0.6x80"), None)
    assert coil.suits(load_stock("Aluminium-0.6x80"))
    assert not coil.suits(load_stock("stainless-0.6x80"))


def test_the_strip_used_is_counted_and_a_short_coil_is_warned_of(program):
    with Bench(record=False) as bench:
        controls, work = bench.ready(), work_of(program)
        controls.put_coil(work.stock, 1600)
        assert not work.shortage_in_words(controls.coil)
        work.make(controls)
    coil = read_coil()
    assert coil.left_mm == pytest.approx(1600 - sum(PIECES_MM), abs=0.05)
    # 855 mm would do for the pieces, but the last score must also get to the pins.
    work.begin_anew()
    assert "0.86 m is left and 1.04 m is needed. It runs out in piece 3." in work.shortage_in_words(coil)


def test_yes_takes_the_scripts_word_and_prints_it(send):
    write_coil(Coil("aluminium-0.6x80", "", 0.6, 80, 9000, 100, strip=StripEnd("spoilt")))
    with Bench(record=False) as bench:
        status, said = send(bench, "--yes")
    assert status == 0
    assert "the machine holds aluminium-0.6x80, 0.6 × 80 mm" in said
    assert "word that the coil is low, 0.8 × 20 mm" in said
    assert "word that a clean end of the strip is at the cutter" in said
    coil = read_coil()
    assert (coil.name, coil.length_mm, coil.strip.state) == ("low", None, "scored")


def test_enter_alone_never_says_that_the_coil_is_changed(send):
    write_coil(Coil("aluminium-0.6x80", "", 0.6, 80))
    with Bench(record=False) as bench:
        assert send(bench, typed="\n" * 200)[0] == 130
        assert bench.state()["pulses"][0] == 0


def test_the_terminal_asks_before_a_zero_that_its_record_doubts_and_enter_is_no_answer(send):
    write_coil(Coil("low", "", 0.8, 20, strip=StripEnd("suspect", 120)))
    with Bench(record=False) as bench:
        status, said = send(bench, typed="\n\n\n2\nq\n")
        assert (status, bench.state()["pulses"][0]) == (130, 0)
        assert "t: trim. z: zero." in said
        assert "with no notch or curl behind it?" in said
        assert send(bench, "--no-pauses", typed="\n\n1\n")[0] == 0
        assert bench.position()["X"] == pytest.approx(PIECES_MM[2] + 300, abs=0.01)


def test_a_shop_of_inches_types_and_reads_them_in_the_terminal(send, monkeypatch):
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", "in")
    write_coil(Coil("aluminium-0.6x80", "", 0.6, 80))
    with Bench(record=False) as bench:
        status, said = send(bench, typed="\n1\nmuch\n1\nt\n1 1/2\n-5 mm\nwhat\nq\n")
        assert bench.position()["X"] == pytest.approx(1.5 * 25.4 - 5, abs=0.002)
    assert status == 130
    for words in (
        "low, 0.0315 × 0.787 in (1.0 ft left)",
        "will not last",
        "could miss the strip",
        "none of the choices",
    ):
        assert words in said


@pytest.mark.parametrize(
    ("unit", "typed", "mm"),
    [
        ("mm", "50", 50_000),
        ("mm", " 12,5 M ", 12_500),
        ("mm", "270 ft", 82_296),
        ("in", "270", 82_296),
        ("in", "100'", 30_480),
        ("in", "30m", 30_000),
        ("in", "", None),
    ],
)
def test_a_coils_length_is_typed_as_coils_are_sold(unit, typed, mm, monkeypatch):
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", unit)
    assert read_coil_length(typed) == pytest.approx(mm)


@pytest.mark.parametrize("typed", ["0", "-5", "1,000", "50 kg", "50000", "nan", "5 mm"])
def test_what_is_no_coils_length_is_refused(typed):
    with pytest.raises(Refusal, match="not the length of a coil"):
        read_coil_length(typed)


def test_a_record_of_version_1_opens_and_a_damaged_one_asks_again(own_home):
    file = Path(shutil.copy(DATA / "coil-1.json", own_home / "coil.json"))
    coil = read_coil()
    assert (coil.stock().name, coil.left_mm, coil.strip) == ("aluminium-0.6x80", 48_750, StripEnd("scored", 300))
    entry = json.loads(file.read_text())
    write_coil(coil)
    assert json.loads(file.read_text()) == entry | {
        "version": 2,
        "colour": "",
        "strip": entry["strip"] | {"zeroed_at_mm": None},
    }
    shutil.copy(DATA / "coil-1-run-out.json", file)  # as the last release left it when a coil ran out
    coil = read_coil()
    assert (coil.name, coil.used_mm, coil.was_out, coil.strip) == (
        "default",
        707.724,
        True,
        StripEnd("suspect", 197.275),
    )
    changes = ({"version": 3}, {"used_mm": "far"}, {"height_mm": float("nan")}, {"strip": {"state": "odd"}})
    for damaged in ("", "[]", *(json.dumps(entry | change) for change in changes)):
        file.write_text(damaged)
        assert read_coil() == Coil()


def test_a_job_that_the_first_release_left_half_made_carries_on(own_home):
    """Both files were written by it."""
    shutil.copytree(DATA / "journals", own_home / "journals")
    text = (DATA.parents[1] / "program" / "released" / "default.gcode").read_text()
    work = Work("D.gcode", text)
    assert work.journal.left == [2]
    assert any("again" in notice for notice in work.notices)
    with Bench(record=False) as bench:
        bench.load_strip(0)
        bench.snaps = True
        work.make(bench.ready())
    assert bench.lengths == pytest.approx([1329.862 - 769.3768], abs=0.003)
