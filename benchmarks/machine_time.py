"""Machine time against its lower bound, over whole alphabets on the virtual bender; then a sample on the real firmware.

    .venv/bin/python benchmarks/machine_time.py [HEIGHT_MM ...]

The bound is every cut stroke over the strip's height, and the strip's length, at top speed. What is spent beyond it is
given as a share of it, in two parts. "Cuts" is the cutter's run beyond the strip's edges, and the feed's stop for each
stroke and each piece: the same program, timed with the pins left still. "Pins" is the rest, in which the feed waits for
them. A swing is their crossing from one side of the strip to the other.
"""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "firmware"))
from channel_letter.batches import bend
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.program.gcode.controller import trace_program
from channel_letter.program.result import Program
from channel_letter.shop.profiles import load_stock
from lettering import ALPHABET, TYPEFACES, lettering
from terminal import unlocked

SAMPLE, SAMPLE_MM = "s", 300
SAMPLED = ("sans", "old style", "script", "handwriting")


def job_of(typeface: str, height_mm: float, text: str = ALPHABET) -> Program:
    with tempfile.TemporaryDirectory() as folder:
        drawing = read_drawing(lettering(typeface, height_mm, text).save(folder), Reading())
    return bend(drawing, load_machine(), load_stock(), Choices())


def row(typeface: str, height_mm: float) -> list[str]:
    job = job_of(typeface, height_mm)
    bound, letters = job.run.least_seconds, len(ALPHABET)
    without_pins = re.sub(r"(?m)^(G1 .*?)A-?[\d.]+", r"\1A0", job.gcode)
    cutting = trace_program(without_pins, job.machine, job.stock, look_ahead=True).line_seconds[-1]
    ways = [[arc.radius_mm > 0 for arc in piece.rolled if abs(arc.radius_mm) < 5000] for piece in job.run.pieces]
    arcs = [arc for strip in job.strips for piece in strip.pieces for arc in piece.arcs]
    within = [deviation for deviation in job.deviations_mm if deviation <= job.choices.detail_mm]
    return [
        f"{Path(TYPEFACES[typeface]).stem} ({typeface})",
        f"{height_mm:g}",
        f"{sum(len(strip.notches) for strip in job.strips) / letters:.1f}",
        f"{sum(np.count_nonzero(np.diff(way)) for way in ways) / letters:.1f}",
        f"{sum(arc.to_mm - arc.from_mm for arc in arcs if arc.by_hand) / letters:.0f}",
        f"{job.run.seconds / letters:.0f}",
        f"{job.run.seconds / bound:.3f}",
        f"{cutting / bound - 1:.3f}",
        f"{(job.run.seconds - cutting) / bound:.3f}",
        f"{len(within)} of {len(job.strips)}",
        f"{max(job.deviations_mm):.2f}",
    ]


def seconds_on_firmware(gcode: str) -> float:
    """The ELF in simavr, in its own time. The pauses are left out, as the host's figure leaves them out."""
    lines = [line.partition("(")[0].strip() for line in gcode.splitlines()]
    with unlocked(start=(0, 0, 0, 0), record=False) as board:
        started = board.seconds()
        board.stream([line for line in lines if line and line not in ("M0", "M30")])
        return float(board.seconds() - started)


def main() -> None:
    print(
        "| Typeface | Height, mm | Notches | Swings | By hand, mm | Seconds | Times the bound | Cuts | Pins"
        " | Within 0.5 mm | Worst, mm |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
    )
    for typeface in TYPEFACES:
        for height_mm in map(float, sys.argv[1:] or (200, 300, 600)):
            print("|", " | ".join(row(typeface, height_mm)), "|", flush=True)
    print("\nNotches, swings, the length by hand and seconds are for each letter.\n")
    print(f'| "{SAMPLE}" at {SAMPLE_MM} mm | Host, s | Firmware in simavr, s | Ratio |\n|---|--:|--:|--:|')
    for typeface in SAMPLED:
        job = job_of(typeface, SAMPLE_MM, SAMPLE)
        seconds = seconds_on_firmware(job.gcode)
        print(f"| {typeface} | {job.run.seconds:.1f} | {seconds:.1f} | {seconds / job.run.seconds:.4f} |", flush=True)


if __name__ == "__main__":
    main()
