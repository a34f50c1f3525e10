"""How letters fit on the tests' simulated metal, which has friction and play in the slot.

    .venv/bin/python benchmarks/fit.py [exact | drift | scatter]

The profiles hold six arcs read off that metal. They state the span 0.5 mm wrong, the first touch 0.1° and the yield
strength 30 %. With drift, the coil's yield strength rises and falls by 2 % about that of its test arcs.
"""

import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from channel_letter.batches import bend
from channel_letter.drawing.model import Drawing, Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.outputs.report import strips_json

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
import metal
from exact_coil import profiles
from lettering import TYPEFACES, lettering
from metal_judge import judged

LETTERS = "SODaeg2R"
METALS = {"steel": metal.STEEL, "aluminium": metal.ALUMINIUM}
COILS = {"exact": (0.0, 0.0), "drift": (0.0, 0.02), "scatter": (0.02, 0.0)}  # the readings' scatter, and the drift


def measure(coil: str, drawings: list[Drawing]) -> None:
    (noise, drift), everything = COILS[coil], []
    for number, (span_mm, name) in enumerate(product((6, 11.4, 18), METALS)):
        head, wrong = metal.Head(span_mm=span_mm), (1, -1, -1, 1)[number % 4]
        spoilt = {"touch_off_deg": 0.1 * wrong, "yield_share": 1 + 0.3 * wrong, "noise": noise, "seed": number}
        stated, true = profiles(head, METALS[name], 0.5 * wrong, **spoilt), replace(METALS[name], drift=drift)
        misses, promised, kinked = [], [], 0
        for drawing in drawings:
            job = bend(drawing, *stated, Choices())
            own = [miss for _name, miss in judged({"strips": strips_json(job)}, job.gcode, head, true)]
            misses += own
            promised.append(job.fit_mm / max(own))
            kinked += sum(bool(piece.kinks_mm) for piece in job.pieces)
        figures = f"{len(misses):6} {np.median(misses):7.2f} {max(misses):6.2f} {kinked:7} {min(promised):6.2f}"
        print(f"{coil:7} {span_mm:5}  {name:10} {figures}", flush=True)
        everything += misses
    print(f"{coil:7}   all  {'':10} {len(everything):6} {np.median(everything):7.2f} {max(everything):6.2f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        drawings = [read_drawing(lettering(face, 300, LETTERS).save(Path(folder)), Reading()) for face in TYPEFACES]
    print("coil     span  metal      pieces  median  worst  kinked  least fit_mm / measured")
    for coil in sys.argv[1:] or COILS:
        measure(coil, drawings)


if __name__ == "__main__":
    main()
