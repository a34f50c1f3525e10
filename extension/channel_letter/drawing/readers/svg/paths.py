"""SVG's path data and basic shapes, as Curves. Raises ValueError on text that cannot be read."""

import cmath
import math
import re
from collections.abc import Callable

from ....geometry.curves.drawn import Curves, Pencil
from ... import limits
from .markup import Element
from .values import NUMBER, numbers

SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
COMMANDS = re.compile(r"([MmZzLlHhVvCcSsQqTtAa])")
ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
# An arc's two flags are one digit each, and need nothing between them and the next number.
ARC = re.compile(rf"[\s,]*({NUMBER})" * 3 + r"[\s,]*([01])" * 2 + rf"[\s,]*({NUMBER})" * 2)

Measure = Callable[[str], float | None]  # an attribute's length in user units, if it is there


def shape_curves(tag: str, element: Element, measure: Measure) -> Curves:
    def point(x: str, y: str) -> complex:
        return complex(measure(x) or 0, measure(y) or 0)

    pencil = Pencil()
    if tag == "path":
        return path_curves(element.get("d", ""))
    if tag == "line":
        pencil.polygon([point("x1", "y1"), point("x2", "y2")], closed=False)
    elif tag in ("polyline", "polygon"):
        text = element.get("points", "")
        _check_length(text)
        values = numbers(text)
        limits.check_nodes(len(values) // 2)
        if len(values) % 2:
            raise ValueError(text[-30:])
        if values:
            pencil.polygon(list(map(complex, values[::2], values[1::2])), closed=tag == "polygon")
    elif tag == "rect":
        _rectangle(pencil, point("x", "y"), point("width", "height"), _radii(measure("rx"), measure("ry")))
    else:
        radii = _radii(measure("r"), None) if tag == "circle" else _radii(measure("rx"), measure("ry"))
        if radii.real > 0 and radii.imag > 0:
            pencil.ellipse(point("cx", "cy"), radii.real, radii.imag * 1j)
    return pencil.curves()


def rectangle_curves(corner: complex, size: complex) -> Curves:
    pencil = Pencil()
    _rectangle(pencil, corner, size, 0j)
    return pencil.curves()


def path_curves(data: str) -> Curves:
    _check_length(data)
    lead, *parts = COMMANDS.split(data)
    if lead.strip() not in ("", "none") or (parts and parts[0] not in "Mm"):
        raise ValueError(data)
    pencil = Pencil()
    handle, last, nodes = 0j, "", 0
    for letter, text in zip(parts[::2], parts[1::2], strict=True):
        command = letter.upper()
        values = _arc_numbers(text) if command == "A" else numbers(text)
        if command == "Z" and not values:
            pencil.close()
            last = command
            continue
        size = ARGUMENTS.get(command)
        if size is None or len(values) % size:
            raise ValueError(letter + text)
        nodes += len(values) // size
        limits.check_nodes(nodes)
        for at in range(0, len(values), size):
            origin = 0j if letter == command else pencil.at
            mirrored = 2 * pencil.at - handle if last in (("C", "S") if command == "S" else ("Q", "T")) else pencil.at
            handle = _draw(
                pencil,
                "L" if command == "M" and at else command,
                values[at : at + size],
                origin,
                mirrored,
                letter == command,
            )
            last = command
    return pencil.curves()


def _draw(
    pencil: Pencil, command: str, values: list[float], origin: complex, mirrored: complex, absolute: bool
) -> complex:
    """Draws one segment, and returns its last handle."""
    if command == "H":
        pencil.line(complex(values[0], pencil.at.imag) if absolute else origin + values[0])
        return 0j
    if command == "V":
        pencil.line(complex(pencil.at.real, values[0]) if absolute else origin + values[0] * 1j)
        return 0j
    to = origin + complex(values[-2], values[-1])
    if command == "M":
        pencil.move(to)
    elif command == "L":
        pencil.line(to)
    elif command == "A":
        _arc(pencil, abs(values[0]), abs(values[1]), values[2], bool(values[3]), bool(values[4]), to)
    else:
        handle = mirrored if command == "T" else origin + complex(values[-4], values[-3])
        if command in "QT":
            pencil.quadratic(handle, to)
        else:
            pencil.cubic(mirrored if command == "S" else origin + complex(values[0], values[1]), handle, to)
        return handle
    return 0j


def command_count(data: str) -> int:
    return sum(map(data.count, "MmZzLlHhVvCcSsQqTtAa"))


def _check_length(text: str) -> None:
    """Refuses a monstrous path before any list is made of it."""
    if len(text) > 2 * limits.NODES:
        limits.check_nodes(command_count(text) // 2)
        limits.check_nodes(sum(text.count(sign) for sign in " ,.-+\t\n") // 16)


def _arc_numbers(text: str) -> list[float]:
    values: list[float] = []
    at = 0
    while match := ARC.match(text, at):
        values += map(float, match.groups())
        at = match.end()
    if text[at:].strip(" ,\t\r\n") or not all(map(math.isfinite, values)):
        raise ValueError(text[at:] or text)
    return values


def _arc(pencil: Pencil, rx: float, ry: float, tilt_deg: float, large: bool, positive: bool, to: complex) -> None:
    if to == pencil.at:
        return
    tilt = cmath.rect(1, math.radians(tilt_deg))
    half = (to - pencil.at) / 2 / tilt
    # Squeezed by the radii, the ellipse is a unit circle. Radii too small to span the chord are enlarged.
    half = complex(half.real / rx, half.imag / ry) if rx and ry else 0j
    span = math.hypot(half.real, half.imag)
    if not 1e-12 < span < math.inf:
        pencil.line(to)
        return
    growth = max(span, 1)
    sweep = 2 * math.asin(span / growth) if span < 1 - 1e-12 else math.pi
    sweep = (math.tau - sweep if large else sweep) * (1 if positive else -1)
    begin = cmath.phase(half) - sweep / 2 - math.copysign(math.pi / 2, sweep)
    pencil.arc(tilt * rx * growth, tilt * 1j * ry * growth, begin, sweep, to)


def _radii(rx: float | None, ry: float | None) -> complex:
    """Either stands in for the other."""
    return complex(rx if rx is not None else ry or 0, ry if ry is not None else rx or 0)


def _rectangle(pencil: Pencil, corner: complex, size: complex, radii: complex) -> None:
    if size.real <= 0 or size.imag <= 0:
        return
    corners = [corner + size.real, corner + size, corner + size.imag * 1j, corner]
    rx, ry = min(radii.real, size.real / 2), min(radii.imag, size.imag / 2)
    if rx <= 0 or ry <= 0:
        pencil.polygon([corner, *corners[:3]])
        return
    ways = [rx, ry * 1j, -rx, -ry * 1j, rx]
    pencil.move(corner + rx)
    for quarter, vertex in enumerate(corners):
        pencil.line(vertex - ways[quarter])
        pencil.arc(rx, ry * 1j, (quarter - 1) * math.pi / 2, math.pi / 2, vertex + ways[quarter + 1])
    pencil.close()
