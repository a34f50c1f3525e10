"""Kinds of head and cutter that the package has never heard of, added as docs/contributing.md says."""

import re
from dataclasses import dataclass, replace
from typing import ClassVar

import pytest

from bending import box, drawing_of
from channel_letter.base.errors import Refusal
from channel_letter.batches import bend
from channel_letter.board.identity import Family, Firmware
from channel_letter.board.script import checked_script
from channel_letter.board.settings import wanted_settings
from channel_letter.calibration.pieces.programs import distance_trial
from channel_letter.calibration.steps import DISTANCE, steps_for
from channel_letter.forming.choices import Choices
from channel_letter.machine import profile
from channel_letter.machine.heads.twin_pins import TwinPins
from channel_letter.machine.machine import Cutter
from channel_letter.machine.operations import Feed, Fold, Groove, Roll
from channel_letter.operating.strip import StripEnd, after_run
from channel_letter.program.gcode.remake import remake
from channel_letter.shop.profiles import load_stock
from channel_letter.shop.schema import Number, Table
from profile_copies import shipped_text


@dataclass(frozen=True)
class AirCutter(Cutter):
    """It has no axis: an output strokes it."""

    SECTIONS: ClassVar = {"air": Table({"output": Number(0, 3, whole=True)})}
    output: int

    @classmethod
    def from_profile(cls, values, file):
        return cls(angle_deg=90, max_rpm=0, spin_up_s=0, **values["air"])

    def stroke_seconds(self, stock):
        return 1.0

    def switch_seconds(self, output):
        return 0.5 * (output == self.output)

    def write(self, groove, comment, out, stock):
        out.switch(self.output, True, comment)
        out.switch(self.output, False)

    def write_rest(self, out, is_last):
        assert self.output not in out.outputs

    def read(self, move, stock, fault):
        if self.output in move.outputs and move.end.feed != move.start.feed:
            fault("Line {line} drags the air cutter.")
        if self.output in move.outputs and move.switched == self.output:
            return Groove(move.end.feed, stock.score_depth_mm if "score" in move.comment else stock.notch_depth_mm)


@dataclass(frozen=True)
class HalfFolder(TwinPins):
    """It is on the letter Y, and makes half of every fold with a flap on output 1."""

    SECTIONS: ClassVar = {"flap": Table({}), **TwinPins.SECTIONS}

    @classmethod
    def from_profile(cls, values, file):
        head = super().from_profile(values, file)
        return replace(head, bend=replace(head.bend, letter="Y"))

    def plan(self, plans, machine, stock):
        to_head = machine.cutter_to_bender_mm
        return [
            replace(plan, path=tuple(Fold(cut.x + to_head, cut.fold, cut.fold_deg / 2) for cut in plan.cuts[:-1]))
            for plan in plans
        ]

    def write(self, operation, out, stock):
        out.switch(1, True, f"(flap {operation.fold} {operation.machine_deg:.1f})")
        out.switch(1, False)

    def read(self, move, stock, fault):
        if found := re.fullmatch(r"flap (\d+) (.*)", move.comment):
            return Fold(move.end.feed, int(found[1]), float(found[2]))
        return super().read(move, stock, fault)


@pytest.fixture
def machine(monkeypatch, tmp_path):
    monkeypatch.setattr(profile, "HEADS", (HalfFolder, *profile.HEADS))
    monkeypatch.setattr(profile, "CUTTERS", (AirCutter, *profile.CUTTERS))
    text = re.sub(r"(?ms)^\[(depth|stroke|cutter)\].*?\n\n", "", shipped_text("machines"))
    (tmp_path / "new.toml").write_text(text + "[flap]\n[air]\noutput = 2\n", encoding="utf-8")
    return profile.load_machine(str(tmp_path / "new.toml"))


def operations(script):
    return [operation for block in script.blocks for operation in block.operations]


def test_new_kinds_are_planned_written_read_back_and_remade(machine):
    job = bend(drawing_of(box(100, 200)), machine, load_stock(), Choices(copies=2))
    code = re.sub(r"\(.*\)", "", job.gcode)
    assert set(re.findall("[XYZAS]", code)) == {"X", "Y"}
    done = operations(checked_script(job.gcode, "new", machine, job.stock))
    notches = [notch for notch in job.strips[0].pieces[0].notches if notch.at_mm > 0]
    folds = [each for each in done if isinstance(each, Fold)]
    assert [fold.machine_deg for fold in folds] == [45] * 2 * len(notches) and len(notches) >= 3
    assert [fold.x - 300 for fold in folds[: len(notches)]] == pytest.approx([n.at_mm for n in notches], abs=0.002)
    assert sum(isinstance(each, Groove) for each in done) == code.count("M64 P2") == 2 * (len(notches) + 1)
    assert remake(job.gcode, [1, 2], machine, job.stock) == job.gcode


def test_a_new_kind_says_what_is_not_safe_and_what_spoils_the_strip(machine):
    stock = load_stock()
    with pytest.raises(Refusal, match="Line 2 drags the air cutter"):
        checked_script("M64 P2\nG1 X5 F100", "new", machine, stock)
    with pytest.raises(Refusal, match="not G-code that the bender takes"):
        checked_script("G0 Z1", "new", machine, stock)
    script = checked_script("G1 X400 F900\nG91 G1 X20 Y10\nG90 G1 Y0\nG1 X450", "new", machine, stock)
    assert [type(each) for each in operations(script)] == [Feed, Roll, Roll, Feed]
    assert script.blocks[-1].target == (450, 0, None, None)
    # The curl ended at the head, 300 mm past the cutter, and 30 mm has been fed since.
    assert after_run(StripEnd("clean", exact=True), script, 4, 0, 450, machine) == StripEnd("spoilt", 330, exact=True)


def test_a_machine_has_only_its_own_axes_settings_and_calibration_steps(machine):
    wanted = wanted_settings(machine, Firmware(Family.OURS))
    assert {number: wanted[number][1] for number in wanted.keys() & {100, 101, 102, 103, 151}} == {
        100: 1157.49,
        101: 1425,
    }
    assert list(steps_for(machine)) == ["coil", "feed", "distance", "set", "touch", "arcs", "lag", "proof"]
    assert "M64 P2" in distance_trial(DISTANCE.make_input(machine, load_stock(), {})).gcode
    with pytest.raises(Refusal, match="has no axis for that"):
        machine.axis("depth")
