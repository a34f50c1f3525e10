"""What a proof adds to a plain job's time, and how large it is.

    .venv/bin/python benchmarks/proof.py

Each figure is the least CPU time of several whole processes, taken by turns.
"""

import tempfile
from pathlib import Path

from bend import SIGN, bend, least_costs, lettering

SIGNS = [
    ("sans", 400, SIGN, []),
    ("serif", 300, SIGN, ["--build=halo"]),
    ("sans", 1500, "OPEN", []),
    ("sans", 900, SIGN, ["--stock=aluminium-0.6x80"]),
    ("sans", 1500, "OPEN", ["--stock=aluminium-0.6x80"]),
]


def main() -> None:
    for typeface, height_mm, text, flags in SIGNS:
        with tempfile.TemporaryDirectory() as folder:
            (drawing := Path(folder, "sign.svg")).write_text(lettering(typeface, height_mm, text).svg)
            commands = [[*bend(drawing)[:-1], *flags, *more, str(drawing)] for more in ([], ["--proof"])]
            plain, proved = (cost.seconds for cost in least_costs(commands, 3))
            size = next(Path(folder).glob("*-proof.pdf")).stat().st_size
        name = f"{len(text.replace(' ', ''))} {typeface} letters of {height_mm} mm {' '.join(flags)}"
        print(
            f"{name:52} plain {plain:5.2f} s; a proof adds {proved / plain - 1:4.2f} times that; {size / 1e6:4.2f} MB"
        )


if __name__ == "__main__":
    main()
