"""Machine time against its lower bound, and notches, arcs and deviation, over whole alphabets on the virtual bender.

.venv/bin/python benchmarks/machine_time.py [HEIGHT_MM ...]
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.job import bend
from channel_letter.shop.profiles import load_machine, load_stock
from lettering import ALPHABET, TYPEFACES, lettering


def row(typeface: str, height_mm: float) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        drawing = read_drawing(lettering(typeface, height_mm).save(folder), Reading())
    job = bend(drawing, load_machine(), load_stock(), Choices())
    within = [deviation for deviation in job.deviations_mm if deviation <= job.choices.tolerance_mm]
    return [
        f"{Path(TYPEFACES[typeface]).stem} ({typeface})",
        f"{height_mm:g}",
        f"{sum(len(strip.notches) for strip in job.strips) / len(ALPHABET):.1f}",
        f"{sum(len(strip.arcs) for strip in job.strips) / len(ALPHABET):.1f}",
        f"{job.run.seconds / len(ALPHABET):.0f}",
        f"{job.run.seconds / job.run.floor_seconds:.3f}",
        f"{len(within)} of {len(job.strips)}",
        f"{max(job.deviations_mm):.3f}",
    ]


def main() -> None:
    print("| Typeface | Height, mm | Notches | Arcs | Seconds | Times the bound | Within 0.1 mm | Worst, mm |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for typeface in TYPEFACES:
        for height_mm in map(float, sys.argv[1:] or (200, 300, 600)):
            print("|", " | ".join(row(typeface, height_mm)), "|", flush=True)


if __name__ == "__main__":
    main()
