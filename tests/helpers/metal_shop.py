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
from channel_letter.cli import main
from channel_letter.machine.profile import load_machine
from metal import Moves, form, read_gcode
from metal_judge import worst_sides_mm

TAPE_MM = 0.5
TOUCH_DEG = 0.15  # how far out a first touch is seen


class Shop:
    def __init__(self, folder, head, metal, like="default", seed=0):
        self.folder, self.head, self.metal, self.like = Path(folder), head, metal, like
        self.random = np.random.default_rng(seed)
        shipped = load_machine(None)
        self.steps_per_mm = shipped.feed.steps_per_unit * self.random.uniform(0.99, 1.01)
        self.home_to_strip_mm = -shipped.axis("depth").home + self.random.uniform(-0.8, 0.8)
        self.k_factor = self.random.uniform(0.35, 0.5)
        self.used_mm = 0.0
        self.verdicts = []

    @property
    def face_mm(self):
        """The Y at which the cutter really meets the strip."""
        return self.home_to_strip_mm + load_machine(None).axis("depth").home

    def run(self, *words):
        with redirect_stdout(io.StringIO()) as said, redirect_stderr(said):
            status = main(list(map(str, words)))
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
        scale, face = load_machine(None).feed.steps_per_unit / self.steps_per_mm, self.face_mm
        path, cuts, ends = read_gcode(re.sub(r"Y(-?[\d.]+)", lambda y: f"Y{float(y[1]) - face:.4f}", gcode))
        return Moves([(x * scale, a) for x, a in path], [(x * scale, y) for x, y in cuts], [x * scale for x in ends])

    def make(self, step, *flags):
        file = self.folder / "test.gcode"
        self.said = self.give(step, "--gcode", file, *flags)
        return self.really(file.read_text())

    def rolled(self, step, *flags):
        """The piece's curvatures, and what its cuts were."""
        moves = self.make(step, *flags)
        self.used_mm += moves.cuts[-1][0]
        return form(moves, self.head, self.metal).between(0, moves.cuts[-1][0]), moves.cuts

    def calibrate(self):
        coil = ["--name", "mine", "--thickness", self.metal.thickness_mm, "--height", 80]
        assert self.run("calibrate", "coil", "--stock", self.like, *coil)[0] == 0
        self.set_up_the_machine()
        seen = [round(touch + self.random.uniform(-TOUCH_DEG, TOUCH_DEG), 2) for touch in self.head.touch_deg]
        self.give("touch", left=seen[0], right=seen[1])
        for side in ("left", "right"):
            self.roll_arcs(side)
        self.measure_the_lag()
        self.fold_channels()
        if self.prove().startswith("Not yet"):
            self.prove()
        return self

    def set_up_the_machine(self):
        self.give("cutter-zero", position=round(self.face_mm - self.random.uniform(0.05, 0.4), 1))
        for _attempt in range(3):
            moves = self.make("depth")
            self.used_mm += moves.path[-1][0]
            assert max((depth for _x, depth in moves.cuts), default=0) < 0.9 * self.metal.thickness_mm
            if "again" not in self.give("depth", lines=len(moves.cuts)):
                break
        self.give("feed", measured=self.taped(self.make("feed").path[-1][0]))
        moves = self.make("distance")
        self.used_mm += moves.cuts[0][0]
        past = moves.path[-1][0] - moves.cuts[0][0] - self.head.cutter_to_pins_mm
        self.give("distance", measured=self.taped(past), span=self.taped(self.head.span_mm))

    def roll_arcs(self, side):
        larger = ()
        while (
            larger
            or self.run("calibrate", "arcs", "--stock=mine", "--side", side, "--gcode", self.folder / "u")[0] == 0
        ):
            curvature, cuts = self.rolled("arcs", "--side", side, *larger)
            pin = re.search(r"--pin (\d+(?:\.\d+)?)", self.said)[1]
            opening, depth = map(self.taped, tape.opening_and_depth_mm(curvature, self.metal.thickness_mm, cuts[-1][1]))
            readings = ["--side", side, "--pin", pin, "--opening", opening, "--depth", max(depth, 1)]
            status, said = self.run("calibrate", "arcs", "--stock=mine", *readings)
            advice = re.search(r"roll\s+it\s+again\s+at\s+([\d.]+)°", said)
            assert status == 0 or advice, said
            larger = ("--pin", advice[1]) if advice else ()

    def measure_the_lag(self):
        curvature, cuts = self.rolled("lag")
        short, long = sorted(map(self.taped, tape.legs_mm(curvature, self.metal.thickness_mm, cuts[-1][1])))
        self.give("lag", long=long, short=short)

    def fold_channels(self):
        cuts = self.make("fold").cuts
        self.used_mm += cuts[-1][0]
        thickness = self.metal.thickness_mm
        bases = [cuts[first + 1][0] - cuts[first][0] for first in range(0, len(cuts), 3)]
        folds = self.random.uniform(90, 95, (len(bases), 2))
        sizes = thickness, thickness / 2, self.k_factor
        row = sum(tape.channel_width_mm(base, angles, *sizes) for base, angles in zip(bases, folds, strict=True))
        self.give("fold", row=self.taped(row))

    def prove(self):
        curvature, cuts = self.rolled("proof")
        cells = [0, round(cuts[0][0] / tape.CELL_MM), len(curvature)]
        small, large = sorted(self.taped(tape.across_mm(curvature[start:end])) for start, end in pairwise(cells))
        self.proof_readings = {"small": small, "large": large}
        self.verdicts.append(self.give("proof", **self.proof_readings))
        return self.verdicts[-1]

    def worst_sides_mm(self, drawing):
        file = self.folder / "letters.gcode"
        with redirect_stdout(io.StringIO()) as said, redirect_stderr(io.StringIO()) as refusal:
            status = main(["bend", str(drawing), "--stock", "mine", "-o", str(file), "--json"])
        assert status == 0, refusal.getvalue()
        moves = self.really(file.read_text())
        self.report = json.loads(said.getvalue())
        return [miss for _name, miss in worst_sides_mm(self.report, moves, form(moves, self.head, self.metal))]
