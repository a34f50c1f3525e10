"""Machine time, notches and the length left for the hand, for one sign in six typefaces. Inkscape sets the text.

    .venv/bin/python benchmarks/signs.py [OPTION OF BEND ...]

It uses only the command line, so another release's Python gives that release's figures.
"""

import json
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from xml.sax.saxutils import escape

TEXT = "Panadería Quito Burgers & Cafés 24"
FAMILIES = ("Open Sans", "URW Bookman", "P052", "Z003", "Lobster Two", "EB Garamond")
PAGE = """<svg xmlns="http://www.w3.org/2000/svg" width="12000mm" height="1000mm" viewBox="0 0 12000 1000">
<text x="100" y="600" style="font-family:'{family}';font-weight:bold;font-size:500px">{text}</text></svg>"""


def figures(family: str, folder: Path) -> list[float]:
    if not subprocess.run(["fc-list", family], capture_output=True, check=True).stdout:
        sys.exit(f"{family} is missing: install the packages in tools/debian-packages.txt")
    text, paths = folder / "text.svg", folder / "paths.svg"
    text.write_text(PAGE.format(family=family, text=escape(TEXT)), encoding="utf-8")
    subprocess.run(["inkscape", text, "--export-text-to-path", "-l", "-o", paths], capture_output=True, check=True)
    command = [sys.executable, "-m", "channel_letter", "bend", str(paths), "--json", *sys.argv[1:]]
    job = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    folds = [abs(notch["fold_deg"]) for strip in job["strips"] for notch in strip["notches"]]
    gaps = [other["at_mm"] - one["at_mm"] for strip in job["strips"] for one, other in pairwise(strip["notches"])]
    pieces = [piece["by_hand"] for strip in job["strips"] for piece in strip["pieces"]]
    return [
        job["seconds"],
        len(folds),
        sum(fold < 25 for fold in folds),
        sum(stretch["to_mm"] - stretch["from_mm"] for piece in pieces for stretch in piece),
        sum(map(bool, pieces)),
        len(pieces),
        min(gaps),
        job["deviation_mm"],
    ]


def show(name: str, row: list[float]) -> None:
    counts = " | ".join(f"{figure:,.0f}" for figure in row[:6])
    print(f"| {name} | {counts} | {row[6]:.1f} | {row[7]:.2f} |", flush=True)


def main() -> None:
    print(
        "| Typeface | Seconds | Notches | Under 25° | By hand, mm | Pieces with some | Pieces | Closest notches, mm"
        " | Deviation, mm |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|"
    )
    rows = []
    for family in FAMILIES:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(figures(family, Path(folder)))
        show(family, rows[-1])
    *counts, gaps, deviations = zip(*rows, strict=True)
    show("All six", [*map(sum, counts), min(gaps), max(deviations)])


if __name__ == "__main__":
    main()
