"""A beginner with a tape, at a simulated machine whose true figures the product is never told.

Every test is the program that `calibrate STEP --gcode` writes, and every reading goes in through the command.
"""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout
from itertools import pairwise
from pathlib import Path

import numpy as np

import metal_tape as tape
from channel_letter.calibration.steps import steps_for
from channel_letter.cli import main
from channel_letter.machine.profile import load_machine
from finger_metal import made_pieces
from metal import form, read_gcode
from metal_judge import worst_sides_mm

TAPE_MM = 0.5
TOUCH_DEG = 0.15  # how far out a first touch is seen


class Shop:
    def __init__(self, folder, head, metal, like="default", seed=0, machine=None):
        self.folder, self.head, self.metal, self.like = Path(folder), head, metal, like
        self.random = np.random.default_rng(seed)
        self.machine, shipped = machine, load_machine(machine)
        self.steps_per_mm = shipped.feed.steps_per_unit * self.random.uniform(0.99, 1.01)
        self.home_to_strip_mm = -shipped.axis("depth").home + self.random.uniform(-0.8, 0.8)
        self.k_factor = self.random.uniform(0.35, 0.5)
        self.used_mm = 0.0
        self.verdicts = []

    @property
    def face_mm(self):
        """The Y at which the cutter really meets the strip."""
        return self.home_to_strip_mm + load_machine(self.machine).axis("depth").home

    @property
    def choice(self):
        return ["--machine", self.machine] if self.machine else []

    def run(self, *words):
        with redirect_stdout(io.StringIO()) as said, redirect_stderr(said):
            status = main([*map(str, words), *self.choice])
        return status, said.getvalue()

    def give(self, step, *flags, **readings):
        """Doubts are not waved through: a sound reading should raise none."""
        flags += tuple(f"--{name}={value}" for name, value in readings.items())
        status, said = self.run("calibrate", step, "--stock", "mine", *flags)
        assert status == 0, said
        return " ".join(said.split())

    def taped(self, mm):
        return round(mm + self.random.uniform(-TAPE_MM, TAPE_MM), 2)

    def really(self, gcode):
        """What the machine does with a program, given its true feed scale and cutter zero."""
        scale, face = load_machine(self.machine).feed.steps_per_unit / self.steps_per_mm, self.face_mm
        gcode = re.sub(r"Y(-?[\d.]+)", lambda y: f"Y{float(y[1]) - face:.4f}", gcode)
        return re.sub(r"X(-?[\d.]+)", lambda x: f"X{float(x[1]) * scale:.4f}", gcode)

    def moves(self, gcode):
        return read_gcode(self.really(gcode), finger_output=1 if self.head.touch_deg[0] < 0 else None)

    def by_eye(self, step):
        if step == "cutter-zero":
            return {"position": round(self.face_mm - self.random.uniform(0.05, 0.4), 1)}
        seen = (round(touch + self.random.uniform(-TOUCH_DEG, TOUCH_DEG), 2) for touch in self.head.touch_deg)
        return dict(zip(("left", "right"), seen, strict=True))

    def measure(self, step, gcode):
        """The readings of the test that this program makes."""
        moves, thickness = self.moves(gcode), self.metal.thickness_mm
        if step == "feed":
            return {"measured": self.taped(moves.path[-1][0])}
        if step == "depth":
            self.used_mm += moves.path[-1][0]
            assert max((depth for _x, depth in moves.cuts), default=0) < 0.9 * thickness
            return {"lines": len(moves.cuts)}
        cuts, (length, score) = moves.cuts, moves.cuts[-1]
        self.used_mm += length
        if step == "distance":
            past = moves.path[-1][0] - length - self.head.cutter_to_pins_mm
            return {"measured": self.taped(past), "span": self.taped(self.head.span_mm)}
        if step == "fold":
            bases = [cuts[first + 1][0] - cuts[first][0] for first in range(0, len(cuts), 3)]
            pairs = zip(bases, self.random.uniform(90, 95, (len(bases), 2)), strict=True)
            row = sum(tape.channel_width_mm(*pair, thickness, thickness / 2, self.k_factor) for pair in pairs)
            return {"row": self.taped(row)}
        curvature = form(moves, self.head, self.metal).between(0, length)
        if step == "set":
            gap = tape.opening_and_depth_mm(curvature, thickness, 0)[1] - thickness
            return {"side": "left" if curvature.sum() > 0 else "right", "gap": max(self.taped(gap), 0) * (gap > 0.1)}
        if step == "lag":
            short, long = sorted(map(self.taped, tape.legs_mm(curvature, thickness, score)))
            return {"long": long, "short": short}
        if step == "proof":
            cells = [0, round(cuts[0][0] / tape.CELL_MM), len(curvature)]
            small, large = sorted(self.taped(tape.across_mm(curvature[start:end])) for start, end in pairwise(cells))
            return {"small": small, "large": large}
        opening, depth = map(self.taped, tape.opening_and_depth_mm(curvature, thickness, score))
        return {"opening": opening, "depth": max(depth, 1)}

    def test(self, step, *flags):
        file = self.folder / "test.gcode"
        self.said = self.give(step, "--gcode", file, *flags)
        return self.measure(step, file.read_text())

    def calibrate(self):
        coil = ["--name", "mine", "--thickness", self.metal.thickness_mm, "--height", 80]
        assert self.run("calibrate", "coil", "--stock", self.like, *coil)[0] == 0
        for step in list(steps_for(load_machine(self.machine)))[1:]:
            if step in ("cutter-zero", "touch"):
                self.give(step, **self.by_eye(step))
            elif step in ("arcs", "folds"):
                self.take_series(step, "left")
                self.take_series(step, "right")
            elif step == "proof":
                if self.prove().startswith("Not yet"):
                    self.prove()
            else:
                assert any("lines again" not in self.give(step, **self.test(step)) for _attempt in range(3))
        return self

    def take_series(self, step, side):
        larger = ()
        while (
            larger or not self.run("calibrate", step, "--stock=mine", "--side", side, "--gcode", self.folder / "u")[0]
        ):
            sizes = [f"--{name}={size}" for name, size in self.test(step, "--side", side, *larger).items()]
            pin = re.search(r"--pin (-?\d+(?:\.\d+)?)", self.said)[1]
            status, said = self.run("calibrate", step, "--stock=mine", "--side", side, "--pin", pin, *sizes)
            advice = re.search(r"roll\s+it\s+again\s+at\s+(-?[\d.]+)°", said)
            assert status == 0 or advice, said
            larger = ("--pin", advice[1]) if advice else ()

    def prove(self):
        self.proof_readings = self.test("proof")
        self.verdicts.append(self.give("proof", **self.proof_readings))
        return self.verdicts[-1]

    def bend(self, drawing):
        file = self.folder / "letters.gcode"
        with redirect_stdout(io.StringIO()) as said, redirect_stderr(io.StringIO()) as refusal:
            status = main(["bend", str(drawing), "--stock", "mine", "-o", str(file), "--json", *self.choice])
        assert status == 0, refusal.getvalue()
        self.report = json.loads(said.getvalue())
        return file.read_text()

    def worst_sides_mm(self, drawing):
        moves = self.moves(self.bend(drawing))
        return [miss for _name, miss in worst_sides_mm(self.report, moves, form(moves, self.head, self.metal))]

    def fold_errors_deg(self, drawing):
        """For each fold that the machine makes, how far it is from what the program says."""
        pieces = made_pieces(self.really(self.bend(drawing)), self.head, self.metal)
        return [piece.fold_deg(number) - told for piece in pieces for number, told in piece.told.items()]
