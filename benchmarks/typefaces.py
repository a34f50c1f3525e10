"""How well the reader agrees with fontTools and Shapely on real alphabets: python benchmarks/typefaces.py"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import shapely

from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from lettering import TYPEFACES, disagreement_mm, lettering


def main() -> None:
    print("| Typeface | Height | Outlines read | Outlines expected | Worst deviation |\n|---|---|---|---|---|")
    for typeface, file in TYPEFACES.items():
        for height_mm in (200, 600):
            sign = lettering(typeface, height_mm)
            with tempfile.TemporaryDirectory() as folder:
                drawing = read_drawing(sign.save(folder), Reading())
            expected = len(shapely.get_rings(shapely.get_parts(sign.body)))
            worst = disagreement_mm(drawing, sign)
            print(f"| {file} | {height_mm} mm | {len(drawing.outlines)} | {expected} | {worst:.4f} mm |")


if __name__ == "__main__":
    main()
