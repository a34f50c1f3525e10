"""What flat returns, a flange and tapes cost in time, and how well the cut file folds up.

    .venv/bin/python benchmarks/by_hand.py time|alphabets [TYPEFACE ...]

A ratio is of the CPU times of two whole processes that share one core. A plain job by hand has its tapes already.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from bend import SIGN, bend, least_costs, ratio

from folding_up import judged
from lettering import ALPHABET, lettering

FLAT = ["--returns", "--flange", "12.7", "--tapes"]
STOCK, THICKNESS_MM, HEIGHT_MM = "aluminium-0.040x5in", 1.016, 450


def time(typeface: str, folder: Path) -> None:
    drawing = lettering(typeface, HEIGHT_MM, SIGN).save(folder)
    ratios = []
    for machine in ("default", "hand"):
        job = [*bend(drawing), "--machine", machine, "--stock", STOCK]
        plain, flat = [*job, "-o", str(folder / "plain.gcode")], [*job, *FLAT, "-o", str(folder / "flat.gcode")]
        least_costs([flat, plain], 1)  # compiles the bytecode
        ratios.append(f"{ratio(flat, plain):.2f}")
    print(f"| {typeface} | {' | '.join(ratios)} |", flush=True)


def alphabets(typeface: str, folder: Path) -> None:
    sign = lettering(typeface, HEIGHT_MM, ALPHABET)
    command = [*bend(sign.save(folder)), "--machine", "hand", "--stock", STOCK, *FLAT[:3], "--json"]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    letters = list(judged(folder / "lettering-returns.dxf", report, sign.glyphs, THICKNESS_MM, THICKNESS_MM, 12.7))
    beyond = " ".join(f"{one.name} {one.stray:.2f} ({one.planned_stray:.2f})" for one in letters if one.stray > 0.5)
    worst = [max(column) for column in zip(*((one.gap, one.overlap, one.outside) for one in letters), strict=True)]
    covered = sorted(one.covered for one in letters)
    figures = " | ".join(f"{figure:.2f}" for figure in (*worst, covered[0], covered[len(covered) // 2]))
    print(f"| {typeface} | {len(letters)} | {figures} | {beyond} |", flush=True)


def main() -> None:
    measure = {"time": time, "alphabets": alphabets}[sys.argv[1]]
    if measure is time:
        print("| Typeface | To a plain job on the default machine | By hand |\n|---|--:|--:|")
    else:
        print(
            "| Typeface | Letters | Gap, mm | Overlap, mm² | In a wall, mm² | Least covered | Median covered"
            " | Beyond 0.5 mm (as reported) |\n|---|--:|--:|--:|--:|--:|--:|---|"
        )
    for typeface in sys.argv[2:] or ["sans", "serif", "script"]:
        with tempfile.TemporaryDirectory() as folder:
            measure(typeface, Path(folder))


if __name__ == "__main__":
    main()
