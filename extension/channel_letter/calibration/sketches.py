"""A drawing of each test piece, with a letter at each place to measure. They are not to scale.

Points are complex numbers in a frame 400 wide and 220 high, with y down.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from .pieces.programs import CHANNELS

WIDTH, HEIGHT = 400, 220
Line = Sequence[complex]


@dataclass(frozen=True)
class Size:
    letter: str
    start: complex
    end: complex

    @property
    def label_at(self) -> complex:
        return (self.start + self.end) / 2 + (self.end - self.start) / abs(self.end - self.start) * -13j


@dataclass(frozen=True)
class Sketch:
    name: str
    metal: Sequence[Line]
    others: Sequence[Line] = ()  # parts of the machine, marks, and what the piece is laid against
    sizes: Sequence[Size] = ()
    leaders: Sequence[Line] = ()  # from what is measured to the arrow
    numbers: Sequence[complex] = ()  # where to write 1, 2, 3 at what is counted

    @property
    def counted(self) -> list[tuple[complex, str]]:
        return [(at, str(number)) for number, at in enumerate(self.numbers, 1)]


def shapes(sketch: Sketch) -> list[tuple[str, dict[str, str], str]]:
    """As SVG elements: the tag, the attributes and the text."""
    arrows = [line for size in sketch.sizes for line in _arrow(size)]
    layers = {"other": sketch.others, "leader": sketch.leaders, "metal": sketch.metal, "size": arrows}
    paths = [("path", {"class": f"cal-{kind}", "d": _path(lines)}, "") for kind, lines in layers.items() if lines]
    places = [(size.label_at, size.letter) for size in sketch.sizes] + sketch.counted
    return paths + [("text", {"x": f"{at.real:.0f}", "y": f"{at.imag + 7:.0f}"}, letter) for at, letter in places]


def in_characters(sketch: Sketch, columns: int = 66, rows: int = 17) -> str:
    grid = [[" "] * columns for _row in range(rows)]

    def put(point: complex, mark: str) -> None:
        grid[min(int(point.imag / HEIGHT * rows), rows - 1)][min(int(point.real / WIDTH * columns), columns - 1)] = mark

    def draw(line: Line, mark: str) -> None:
        for start, end in pairwise(line):
            for step in range(count := math.ceil(abs(end - start) / 2) + 1):
                put(start + (end - start) * step / max(count - 1, 1), mark)

    for line in sketch.others:
        draw(line, ".")
    for size in sketch.sizes:
        is_level = abs((size.end - size.start).real) > abs((size.end - size.start).imag)
        draw((size.start, size.end), "-" if is_level else "|")
    for line in sketch.metal:
        draw(line, "#")
    for size in sketch.sizes:
        for point, mark in ((size.start, "+"), (size.end, "+"), ((size.start + size.end) / 2, size.letter)):
            put(point, mark)
    for point, mark in sketch.counted:
        put(point, mark)
    return "\n".join("".join(row).rstrip() for row in grid).strip("\n")


def _path(lines: Sequence[Line]) -> str:
    return "".join("M" + "L".join(f"{point.real:.1f} {point.imag:.1f}" for point in line) for line in lines)


def _arrow(size: Size) -> list[Line]:
    along = (size.end - size.start) / abs(size.end - size.start)
    ends = ((size.start, along), (size.end, -along))
    return [(size.start, size.end), *([at + way * (8 + 4j), at, at + way * (8 - 4j)] for at, way in ends)]


def _walk(start: complex, heading_deg: float, *stretches: tuple[float, float]) -> list[complex]:
    """Each stretch is a length and the degrees that it turns, clockwise."""
    points, heading = [start], math.radians(heading_deg)
    for length, turn_deg in stretches:
        steps = max(math.ceil(abs(turn_deg) / 8), 1)
        for _step in range(steps):
            points.append(points[-1] + cmath.rect(length / steps, heading + math.radians(turn_deg) / steps / 2))
            heading += math.radians(turn_deg) / steps
    return points


def _box(corner: complex, opposite: complex) -> Line:
    return [corner, complex(opposite.real, corner.imag), opposite, complex(corner.real, opposite.imag), corner]


def _ring(middle: complex, radius: float) -> Line:
    return [middle + cmath.rect(radius, step * math.pi / 12) for step in range(25)]


def _head(count: int, lip: float, pins: float, turn: float = 0.0) -> list[Line]:
    """From above, with the strip along y = 110."""
    rings = [_ring(pins + (y + turn) * 1j, 18) for y in (140, 80)[:count]]
    if count == 1:
        nose = [(20, 6), (20, 38), (lip - 45, 38), (lip, 10), (lip, 6), (20, 6)]
        return [*([complex(x, 110 + side * y) for x, y in nose] for side in (-1, 1)), *rings]
    return [_box(20 + 72j, lip + 104j), _box(20 + 116j, lip + 148j), *rings[::-1]]


def at_the_head(pin_count: int, has_cutter: bool = True) -> dict[str, Sketch]:
    """Those that show a head with so many pins, by their steps. With no cutter, the strip's end is the mark."""
    strip = [(10 + 110j, 390 + 110j)]
    metre = Sketch(
        "feed",
        strip,
        [*_head(pin_count, 80, 112), *((x + 98j, x + 122j) for x in (84, 360))],
        [Size("A", 360 + 185j, 84 + 185j)],
        [(x + 122j, x + 191j) for x in (84, 360)],
    )
    mouth, pin = (95 + 120j, 145 + 140j) if pin_count == 1 else (95 + 148j, 145 + 80j)
    distance = Sketch(
        "distance",
        strip if has_cutter else [(10 + 110j, 330 + 110j)],
        _head(pin_count, 95, 145) + [(322 + 94j, 330 + 108j, 338 + 94j)] * has_cutter,
        [Size("A", 330 + 185j, 145 + 185j), Size("B", 145 + 185j, 95 + 185j)],
        [(mouth, 95 + 191j), (pin, 145 + 191j), (330 + 112j, 330 + 191j)],
    )
    touch = Sketch("touch", strip, _head(pin_count, 150, 200, -10))
    return {sketch.name: sketch for sketch in (metre, distance, touch)}


def _standing(name: str, metal: Line) -> Sketch:
    """A piece with both tips against a straight edge."""
    left, right, top = metal[0] - 2, metal[-1] + 2, min(metal, key=lambda point: point.imag) - 2j
    sizes = [Size("A", right + 20j, left + 20j), Size("B", 355 + top.imag * 1j, 355 + 174j)]
    leaders = [(left, left + 26j), (right, right + 26j), (top, 361 + top.imag * 1j)]
    return Sketch(name, [metal], [(40 + 174j, 375 + 174j)], sizes, leaders)


def _hook() -> Sketch:
    long = _walk(185 + 170j, 180, (118, 0), (110, 150), (55, 0))
    short = _walk(333 + 170j, 180, (55, 0), (110, 150), (118, 0))
    squares = [(corner - 130j, corner, corner + 165) for corner in (22 + 173j, 233 + 173j)]
    sizes = [Size("A", 185 + 192j, 22 + 192j), Size("B", 333 + 192j, 233 + 192j)]
    leaders = [(x + 173j, x + 198j) for x in (22, 185, 233, 333)]
    return Sketch("lag", [long, short], squares, sizes, leaders)


def _row() -> Sketch:
    width = 330 / CHANNELS
    corners = [35 + width * number + 130j for number in range(CHANNELS)]
    metal = [[at + 7 - 45j, at + 2, at + width - 2, at + width - 7 - 45j] for at in corners]
    leaders = [(x + 130j, x + 166j) for x in (35, 365)]
    return Sketch("fold", metal, [(15 + 134j, 385 + 134j)], [Size("A", 365 + 160j, 35 + 160j)], leaders)


def _s() -> Sketch:
    groove = 170 + 110j
    small = _walk(groove, -100, (28, 0), (155, -150), (28, 0))
    large = _walk(groove, 80, (28, 0), (215, -150), (28, 0))
    sizes = [Size("A", groove, small[-1]), Size("B", groove, large[-1])]
    return Sketch("proof", [small[::-1] + large], [_ring(groove, 7)], sizes)


def _chord() -> Sketch:
    metal = _walk(30 + 175j, -58, (405, 116))
    rule, top = 125, min(point.imag for point in metal)
    ends = [min(half, key=lambda point: abs(point.imag - rule)) for half in (metal[:8], metal[8:])]
    middle = (ends[0] + ends[1]) / 2
    return Sketch(
        "chord", [metal], (), [Size("A", ends[1] - 4, ends[0] + 4), Size("B", middle, middle.real + (top + 3) * 1j)]
    )


GAP = Sketch(
    "cutter-zero",
    [(30 + 150j, 370 + 150j)],
    [(165 + 20j, 165 + 90j, 200 + 125j, 235 + 90j, 235 + 20j)],
    [Size("A", 270 + 125j, 270 + 148j)],
    [(200 + 125j, 277 + 125j)],
)
LADDER = Sketch(
    "depth",
    [(30 + 50j, 370 + 50j, 370 + 160j, 30 + 160j)],
    [(x + 54j, x + 156j) for x in range(90, 231, 28)],
    numbers=[x + 182j for x in range(90, 231, 28)],
)
METRE, DISTANCE, TOUCH = at_the_head(2).values()
U = _standing("arcs", _walk(95 + 172j, -75, (95, 0), (220, 150), (95, 0)))
V = _standing("folds", _walk(70 + 172j, -45, (170, 0), (4, 90), (170, 0)))
BOW = Sketch("set", [_walk(30 + 148j, -24, (350, 48))], [(15 + 151j, 385 + 151j)], [Size("A", 200 + 115j, 200 + 150j)])
CHORD, HOOK, ROW, S = _chord(), _hook(), _row(), _s()
