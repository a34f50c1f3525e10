"""How quickly `channel-letter bend` runs: beside Inkscape's Gcodetools, and as the sign grows.

    .venv/bin/python benchmarks/bend.py [TYPEFACE]

Each time is the least CPU time of several whole processes, with one Python. For the first two ratios the processes
share one core at the same time, so that a busy computer slows them alike.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from lettering import lettering

SIGN = "ChannelLetterSignsOpenEveryDay"
EXTENSIONS = Path("/usr/share/inkscape/extensions")
PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000">{}</svg>'


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def least_costs(commands: list[list[str]], repeats: int) -> list[Cost]:
    rounds = [[_cost(command) for command in commands] for _repeat in range(repeats)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def ratio(one: list[str], other: list[str]) -> float:
    """The median of one's CPU time over the other's."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    with ThreadPoolExecutor(2) as pool:
        pairs = [list(pool.map(_cost, (one, other))) for _repeat in range(3)]
    os.sched_setaffinity(0, cores)
    return float(np.median([first.seconds / second.seconds for first, second in pairs]))


def _cost(command: list[str]) -> Cost:
    environment = os.environ | ({"PYTHONPATH": str(EXTENSIONS)} if "gcodetools" in command[1] else {})
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # users' Pythons keep their bytecode
    environment["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count against whichever starts them
    environment["PYTHONPYCACHEPREFIX"] = str(Path(command[-1]).parent / "bytecode")
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def bend(drawing: Path) -> list[str]:
    return [sys.executable, "-m", "channel_letter", "bend", str(drawing)]


def gcodetools(drawing: Path) -> list[str]:
    script = next(EXTENSIONS.rglob("gcodetools.py"))
    options = ["--active-tab=path-to-gcode", "--biarc-tolerance=0.1", "--path-to-gcode-depth-function=d"]
    options += ["--postprocessor= ", "--add-numeric-suffix-to-filename=false"]
    return [sys.executable, str(script), *options, f"--directory={drawing.parent}", "--filename=arcs.ngc", str(drawing)]


def scallop(lobes: int, nodes: int) -> str:
    """One outline with the same waves whatever their number."""
    angle = np.linspace(0, 2 * np.pi, nodes, endpoint=False)
    points = (25 * lobes + 15 * np.cos(lobes * angle)) * np.exp(1j * angle)
    return PAGE.format('<polygon points="{}"/>'.format(" ".join(f"{p.real:.4f},{p.imag:.4f}" for p in points)))


def on_a_layer(svg: str) -> str:
    """Gcodetools reads nothing else."""
    layer = '<g xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:groupmode="layer">'
    return svg.replace(">", f">{layer}", 1).replace("</svg>", "</g></svg>")


def main() -> None:
    typeface = sys.argv[1] if len(sys.argv) > 1 else "serif"
    drawings = {
        "sign": lettering(typeface, 300, SIGN).svg,
        "sign, in joined Lobster Two": lettering("script", 300, SIGN, joined=True).svg,
        "sign x 10": lettering(typeface, 300, SIGN * 10).svg,
        "outline": scallop(20, 5000),
        "outline, nodes x 10": scallop(20, 50000),
        "outline, nodes and length x 10": scallop(200, 50000),
    }
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index}.svg") for index in range(len(drawings))]
        for file, text in zip(files, drawings.values(), strict=True):
            file.write_text(on_a_layer(text))
        least_costs([bend(files[0]), gcodetools(files[0])], 1)  # compiles both
        if Path(folder, "arcs.ngc").read_text().count("\nG0") < 300:
            sys.exit("Gcodetools fitted next to nothing")
        print(f"the sign takes {ratio(bend(files[0]), gcodetools(files[0])):.2f} times as long as Gcodetools")
        print(f"in joined Lobster Two, {ratio(bend(files[1]), bend(files[0])):.2f} times as long as the sign")
        costs = dict(zip(drawings, least_costs([bend(file) for file in files], 3), strict=True))
    for name, cost in costs.items():
        times = cost.seconds / costs[name.split()[0].rstrip(",")].seconds
        print(f"{name:32} {cost.seconds:5.2f} s {times:5.1f} times {cost.megabytes:5.0f} MB")


if __name__ == "__main__":
    main()
