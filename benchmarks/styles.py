"""What three styles cost, beside the same letters in one.

    .venv/bin/python benchmarks/styles.py

Each figure is the least CPU time of several whole processes, taken by turns.
"""

import re
import tempfile
from itertools import count
from pathlib import Path

from bend import SIGN, bend, least_costs, lettering

EVERYTHING = ["--faces", "--mounting", "--leds", "--job-sheet", "--templates"]
HALO = "--part=#000001:build=halo,stock=stainless-0.6x80"
SIGNS = {
    "one style": [],
    "face-lit, halo and flat": [HALO, "--part=#000002:build=flat"],
    "three coils": [HALO, "--part=#000002:stock=aluminium-0.8x100,raceway=yes"],
}


def main() -> None:
    numbers = count()
    text = re.sub(
        "<path ", lambda _path: f'<path fill="#00000{next(numbers) // 10}" ', lettering("sans", 400, SIGN).svg
    )
    for title, flags, repeats in [("Plain", [], 7), ("With cut files, light and papers", EVERYTHING, 3)]:
        with tempfile.TemporaryDirectory() as folder:
            commands = []
            for number, parts in enumerate(SIGNS.values()):
                (drawing := Path(folder, f"{number}.svg")).write_text(text)
                commands.append([*bend(drawing)[:-1], *flags, *parts, str(drawing)])
            costs = least_costs(commands, repeats)
        print(title)
        for name, cost in zip(SIGNS, costs, strict=True):
            print(f"  {name:24} {cost.seconds:5.2f} s {cost.seconds / costs[0].seconds:5.2f} times")


if __name__ == "__main__":
    main()
