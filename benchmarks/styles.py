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
# No letter is flat, since that would only save time.
PARTS = ["--part=#000001:stock=aluminium-0.8x100,raceway=yes", "--part=#000002:build=halo,stock=stainless-0.6x80"]


def main() -> None:
    numbers = count()
    text = re.sub(
        "<path ", lambda _path: f'<path fill="#00000{next(numbers) // 10}" ', lettering("sans", 400, SIGN).svg
    )
    for title, flags in [("programs alone", []), ("with cut files, light and papers", EVERYTHING)]:
        with tempfile.TemporaryDirectory() as folder:
            commands = []
            for name, parts in [("one", []), ("three", PARTS)]:
                (drawing := Path(folder, f"{name}.svg")).write_text(text)
                commands.append([*bend(drawing)[:-1], *flags, *parts, str(drawing)])
            one, three = (cost.seconds for cost in least_costs(commands, 4))
        print(f"{title}: one style {one:.2f} s, three {three:.2f} s: {three / one:.2f} times")


if __name__ == "__main__":
    main()
