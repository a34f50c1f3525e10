"""The finger against twin pins on whole alphabets, and its programs on simulated metal.

    .venv/bin/python benchmarks/finger.py [times | metal]

On metal, the profiles state the finger's axis 0.4 mm wrong and the yield strength 25 %. Shapely follows each simulated
piece through every fold, and as it is fed unless the plan lets it glance off the machine.
"""

import string
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from channel_letter.batches import bend
from channel_letter.drawing.model import Drawing, Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from finger_metal import ALUMINIUM, STEEL, collisions, finger_head, finger_profiles, made_pieces, worst_sides_mm
from lettering import TYPEFACES, lettering

HEADS = ((9.0, STEEL, 1), (12.0, ALUMINIUM, -1), (16.0, STEEL, -1))  # with the errors' sign


def drawing_of(typeface: str, height_mm: float, text: str) -> Drawing:
    with tempfile.TemporaryDirectory() as folder:
        return read_drawing(lettering(typeface, height_mm, text).save(folder), Reading())


def times() -> None:
    print(
        "| Capitals | Head | Minutes | Folds | For the hand | Begun | Degrees folded | CPU s |\n|---|---|" + "--:|" * 6
    )
    for typeface, height_mm in (("sans", 450), ("serif", 300), ("script", 300)):
        drawing = drawing_of(typeface, height_mm, string.ascii_uppercase)
        for name in ("default", "finger"):
            seconds = []
            for _round in range(3):
                started = time.process_time()
                job = bend(drawing, load_machine(name), load_stock(), Choices())
                seconds.append(time.process_time() - started)
            folds = [fold for piece in job.pieces for fold in piece.notched().values()]
            left = [fold for fold in folds if fold.hand_deg]
            share = sum(abs(fold.machine_deg) for fold in folds) / sum(abs(fold.fold_deg) for fold in folds)
            counts = f"{len(folds)} | {len(left)} | {sum(bool(fold.machine_deg) for fold in left)}"
            minutes = job.run.seconds / 60
            print(
                f"| {typeface}, {height_mm} mm | {name} | {minutes:.0f} | {counts} | {share:.0%} | {min(seconds):.2f} |"
            )


def metal() -> None:
    print("| Orbit | Metal | Curves | Pieces | Side: median | Worst | Folds | Worst | Hit in a fold | Touched as fed |")
    print("|---|---|---|" + "--:|" * 7)
    drawings = [drawing_of(typeface, 300, "RKSae2") for typeface in TYPEFACES]
    for orbit_mm, coil, sign, force in [*((*row, np.inf) for row in HEADS), (12.0, STEEL, 1, 0.0)]:
        head, sides, folds, hits = finger_head(orbit_mm, coil), [], [], np.zeros(2, int)
        machine, stock = finger_profiles(head, coil, 0.4 * sign, 1 + 0.25 * sign, feed_force_n=force)
        for drawing in drawings if force else drawings[:2]:
            job = bend(drawing, machine, stock, Choices())
            pieces = made_pieces(job.gcode, head, coil)
            sides += worst_sides_mm(job, pieces)
            folds += [abs(one.fold_deg(number) - one.told.get(number, 0)) for one in pieces for number in one.notches]
            pairs = zip(pieces, job.pieces, strict=True)
            for one, planned in pairs:
                found = collisions(one, machine.outline, not planned.contacts)
                hits += [any(hit.startswith("fold") for hit in found), any(hit.endswith("out") for hit in found)]
        kind = f"{orbit_mm:g} mm | {'steel' if coil is STEEL else 'aluminium'} | {'rolled' if force else 'tapped'}"
        misses = f"{len(sides)} | {np.median(sides):.1f} mm | {max(sides):.1f} mm"
        print(f"| {kind} | {misses} | {len(folds)} | {max(folds):.1f}° | {hits[0]} | {hits[1]} |", flush=True)


if __name__ == "__main__":
    for part in (times, metal):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
