"""Profiles of version 2, and the program that their release made with them."""

import shutil
from pathlib import Path

import pytest

from channel_letter.program.bender.run import run_program
from channel_letter.program.gcode.header import profiles_for
from channel_letter.program.gcode.remake import remake

RELEASED = Path(__file__).parent / "released_2"


def test_it_is_checked_and_remade_as_it_was(own_home):
    for folder in ("machines", "stock"):
        shutil.copytree(RELEASED / folder, own_home / folder)
    text = (RELEASED / "D.gcode").read_text()
    machine, stock, notices = profiles_for(text)
    run = run_program(text, machine, stock)
    assert not notices and not run.faults
    assert [piece.length_mm - piece.overlap_mm for piece in run.pieces] == pytest.approx([759.156, 550.621], abs=0.01)
    assert not any(fold.machine_deg for piece in run.pieces for fold in piece.folds)
    assert remake(text, [1, 2], machine, stock) == text
