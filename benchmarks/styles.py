"""What three styles cost, beside the same letters in one.

    .venv/bin/python benchmarks/styles.py

Each figure is a ratio of the CPU times of two whole processes, which share one core at the same time.
"""

import re
import tempfile
from itertools import count
from pathlib import Path

from bend import SIGN, bend, least_costs, lettering, ratio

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
    for title, flags in [("Plain", []), ("With cut files, light and papers", EVERYTHING)]:
        with tempfile.TemporaryDirectory() as folder:
            commands = []
            for number, parts in enumerate(SIGNS.values()):
                (drawing := Path(folder, f"{number}.svg")).write_text(text)
                commands.append([*bend(drawing)[:-1], *flags, *parts, str(drawing)])
            least_costs(commands, 1)  # compiles all that they need
            print(title)
            for name, command in [*zip(SIGNS, commands, strict=True)][1:]:
                print(f"  {name:24} {ratio(command, commands[0]):5.2f} times", flush=True)


if __name__ == "__main__":
    main()
