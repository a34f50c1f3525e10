"""Programs and profiles as commit 7f34293 wrote them."""

import shutil
from pathlib import Path

import pytest

from bending import moves
from channel_letter.program.bender.run import run_program
from channel_letter.program.gcode.header import profiles_for
from channel_letter.program.gcode.remake import remake

RELEASED = Path(__file__).parent / "released"


def opened(name, home):
    if name == "coil-7":
        for folder in ("machines", "stock"):
            shutil.copytree(RELEASED / folder, home / folder)
    text = (RELEASED / f"{name}.gcode").read_text()
    return text, *profiles_for(text)


@pytest.mark.parametrize(("name", "lengths_mm"), [("default", [759.377, 550.486]), ("coil-7", [759.156, 550.621])])
def test_it_is_judged_as_it_was_planned_with_advice_to_bend_it_again(own_home, name, lengths_mm):
    text, machine, stock, (notice,) = opened(name, own_home)
    assert "bend the drawing again" in notice.text
    result = run_program(text, machine, stock)
    assert not result.faults
    assert [piece.length_mm - piece.overlap_mm for piece in result.pieces] == pytest.approx(lengths_mm, abs=0.005)
    assert max(piece.gap_mm for piece in result.pieces) < 0.02
    assert "would not close" in run_program(text.replace(" A1", " A-1"), machine, stock).faults[0]


@pytest.mark.parametrize("numbers", [[1, 2], [2]])
def test_a_remake_rolls_the_same_arcs_and_stays_in_format_1(own_home, numbers):
    text, machine, stock, _notices = opened("coil-7", own_home)
    again = remake(text, numbers, machine, stock)
    assert again.startswith("(channel-letter 1)\n")

    def rolled(gcode):
        fed = {}
        for before, after, _comment in moves(gcode):
            if abs(before["A"]) > 8 and after["X"] > before["X"]:
                assert before["A"] == after["A"]
                fed[after["A"]] = fed.get(after["A"], 0) + after["X"] - before["X"]
        return fed

    wanted = {pin: length for pin, length in rolled(text).items() if pin < 0 or 1 in numbers}
    assert wanted
    assert rolled(again) == pytest.approx(wanted, abs=0.001)
    assert not run_program(again, machine, stock).faults
