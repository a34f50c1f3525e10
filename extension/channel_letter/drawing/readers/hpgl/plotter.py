"""Obeys a plot's commands, by the rules of HP's "PCL 5 Printer Language Technical Reference", part II.

Arcs stay true, whatever chords the file asks for. Commands that only set up a machine are skipped. So are RO and IW,
which turn and crop a plot to suit the paper. Where RO changes within a page that is wrong, so the page is noted.
"""

import cmath
import math
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate

from ....geometry.curves.drawn import Pencil
from ... import limits
from .commands import Command, encoded_steps
from .paper import Paper, Pens, Polygon
from .scale import Scale

LARGEST_PAPER_CODE = 127  # early plotters' PS takes a code, not a size
PREVIOUS_LINE_TYPE = 99


class Plotter:
    """A plotter's state, and what each command does to it and to the paper."""

    _is_relative: bool

    def __init__(self, paper: Paper) -> None:
        self.size_is_assumed = False  # something was drawn to fit a paper that the file does not state
        self.rotations: defaultdict[int, set[float]] = defaultdict(set)  # those drawn with, by page from 1
        self._paper, self._pen, self._scale = paper, 1, Scale()
        self._nodes = 0  # drawn so far; the paper counts a line only when it ends
        self._initialise()

    def obey(self, command: Command) -> None:
        """Raises one of Python's own errors if the command's numbers make no sense."""
        name, numbers = command.name, command.numbers
        if name in ("PU", "PD"):
            self._is_down = name == "PD"
            self._lines(self._places(_points(numbers), self._is_relative))
        elif name in ("PA", "PR"):
            self._is_relative = name == "PR"
            self._lines(self._places(_points(numbers), self._is_relative))
        elif name == "PE":
            self._encoded_lines(command.text)
        elif name in ("AA", "AR"):
            self._arc(self._step_to(numbers[:2], name == "AR"), math.radians(min(max(numbers[2], -360), 360)))
        elif name in ("AT", "RT"):
            self._arc_through(self._step_to(numbers[:2], name == "RT"), self._step_to(numbers[2:4], name == "RT"))
        elif name in ("BZ", "BR"):
            self._beziers(_points(numbers), name == "BR")
        elif name == "CI":
            self._circle(numbers[0])
        elif name in ("PM", "FP", "EP", "EA", "ER", "RA", "RR", "EW", "WG"):
            self._polygon_command(name, numbers)
        else:
            self._setting(name, numbers)

    def _setting(self, name: str, numbers: list[float]) -> None:
        if name in ("IN", "BP"):
            self._initialise()
        elif name == "DF":
            self._set_defaults()
        elif name in ("IP", "IR"):
            self._set_scale(self._scale.with_corners(_points(numbers), in_percent=name == "IR"))
        elif name == "SC":
            self._set_scale(replace(self._scale, units=tuple(numbers)))
        elif name == "PS" and len(numbers) > 1 and min(numbers[:2]) > LARGEST_PAPER_CODE:
            self._set_scale(Scale(complex(max(numbers[:2]), min(numbers[:2])), units=self._scale.units))
        elif name == "RO":
            self._rotation_deg = numbers[0] % 360 if numbers else 0.0
        elif name == "SP":
            self._pen = int(numbers[0]) if numbers else 0
        elif name == "PC":
            self._pens.set_colour(numbers)
        elif name == "CR":
            self._pens.set_ranges(numbers)
        elif name == "LT":
            self._is_dashed = bool(numbers) and numbers[0] != PREVIOUS_LINE_TYPE
        elif name in ("PG", "AF", "AH"):
            self._paper.end_page()

    def _initialise(self) -> None:
        self._at, self._is_down, self._pens = 0j, False, Pens()  # the pen's place is in plotter units
        self._scale, self._rotation_deg = Scale(self._scale.paper), 0.0
        self._set_defaults()

    def _set_defaults(self) -> None:
        self._is_relative = self._is_dashed = False
        self._polygon = Polygon()
        self._before_polygon: tuple[complex, bool] | None = None  # in polygon mode, the pen's state to go back to
        self._set_scale(replace(self._scale, units=()))

    def _set_scale(self, scale: Scale) -> None:
        self._scale, self._frame = scale, scale.frame()
        self._inverse, self._fits_assumed_paper = self._frame.inverse(), scale.is_assumed

    def _step_to(self, numbers: list[float], is_relative: bool) -> complex:
        """A point that a command gives, in the plot's own units, as a step from the pen."""
        (point,) = _points(numbers)
        return point if is_relative else point - self._inverse.point(self._at)

    def _places(self, points: list[complex], is_relative: bool) -> list[complex]:
        """The points in plotter units. Relative ones each count from the one before."""
        if is_relative:
            return list(accumulate(map(self._frame.vector, points), initial=self._at))[1:]
        return list(map(self._frame.point, points))

    def _pencils(self, nodes: int) -> list[Pencil]:
        """Those that the next move draws with."""
        if not (self._is_down or self._before_polygon):
            return []
        self._nodes += nodes
        limits.check_nodes(self._nodes)
        self.size_is_assumed |= self._fits_assumed_paper
        self.rotations[len(self._paper.pages)].add(self._rotation_deg)
        if self._before_polygon:
            return self._polygon.pencils_at(self._at, self._is_down)
        return [self._paper.pencil_at(self._at, self._pen, self._pens.colour(self._pen), self._is_dashed)]

    def _lines(self, places: list[complex]) -> None:
        if places and self._before_polygon and self._polygon.awaits_start:
            self._at, self._polygon.awaits_start = places[0], False
        if places:
            for pencil in self._pencils(len(places)):
                for place in places:
                    if place != pencil.at:
                        pencil.line(place)
            self._at = places[-1]

    def _encoded_lines(self, text: bytes) -> None:
        for step in encoded_steps(text):
            if isinstance(step, int):
                self._pen = step
            else:
                self._is_down = step.is_drawn
                self._lines([self._frame.point(step.point) if step.is_absolute else self._moved(step.point)])

    def _moved(self, step: complex) -> complex:
        return self._at + self._frame.vector(step)

    def _beziers(self, points: list[complex], is_relative: bool) -> None:
        for trio in zip(points[::3], points[1::3], points[2::3], strict=True):
            first, second, end = map(self._moved if is_relative else self._frame.point, trio)
            for pencil in self._pencils(1):
                pencil.cubic(first, second, end)
            self._at = end

    def _arc(self, to_centre: complex, sweep: float) -> None:
        """Round in the plot's own units, so elliptic where those are stretched."""
        if not to_centre or not sweep:
            return
        major, minor = self._frame.vector(-to_centre), self._frame.vector(-to_centre * 1j)
        end = self._at if abs(sweep) == math.tau else self._moved(to_centre * (1 - cmath.rect(1, sweep)))
        for pencil in self._pencils(2):
            pencil.arc(major, minor, 0, sweep / 2)
            pencil.arc(major, minor, sweep / 2, sweep / 2, end)
        self._at = end

    def _arc_through(self, to_middle: complex, to_end: complex) -> None:
        turn = (to_middle.conjugate() * to_end).imag
        if abs(to_end) <= 1e-9 * abs(to_middle):
            self._arc(to_middle / 2, math.tau)
        elif abs(turn) <= 1e-9 * abs(to_middle * to_end):
            self._lines([self._moved(to_end)])
        else:
            to_centre = 1j * (to_middle * abs(to_end) ** 2 - to_end * abs(to_middle) ** 2) / (2 * turn)
            self._arc(to_centre, cmath.phase(1 - to_end / to_centre) % math.copysign(math.tau, turn))

    def _circle(self, radius: float) -> None:
        """Drawn round the pen, be it up or down. In a polygon it is a loop of its own."""
        centre, was_down = self._at, self._is_down
        self._close_loop()
        self._at, self._is_down = centre + self._frame.vector(radius), True
        self._arc(-radius, math.tau)
        self._close_loop()
        self._at, self._is_down = centre, was_down

    def _polygon_command(self, name: str, numbers: list[float]) -> None:
        if name == "PM":
            self._polygon_mode(int(numbers[0]) if numbers else 0)
            return
        if name not in ("FP", "EP"):  # a rectangle or a wedge takes the polygon's place
            self._polygon_mode(0)
            self._is_down = True
            self._wedge(*numbers[:3]) if name in ("EW", "WG") else self._rectangle(numbers[:2], name[1] == "R")
            self._polygon_mode(2)
        colour = self._pens.colour(self._pen)
        if name[0] == "E":
            self._paper.edge(self._polygon.edges.curves(), self._pen, colour, self._is_dashed)
        else:
            self._paper.fill(self._polygon.area.curves(), self._pen, colour, even_odd=numbers != [1])

    def _polygon_mode(self, mode: int) -> None:
        """0 begins a polygon, 1 closes one of its loops, and 2 closes the last."""
        if mode == 0:
            self._polygon, self._before_polygon = Polygon(), (self._at, self._is_down)
            return
        self._close_loop()
        if mode == 2 and self._before_polygon:
            (self._at, self._is_down), self._before_polygon = self._before_polygon, None

    def _close_loop(self) -> None:
        if self._before_polygon:
            self._at = self._polygon.close_loop(self._at, self._is_down)

    def _rectangle(self, corner: list[float], is_relative: bool) -> None:
        diagonal = self._step_to(corner, is_relative)
        self._lines([self._moved(step) for step in (diagonal.real, diagonal, diagonal.imag * 1j)])

    def _wedge(self, radius: float, start_deg: float, sweep_deg: float) -> None:
        if abs(sweep_deg) >= 360:
            self._circle(radius)
            return
        to_rim = cmath.rect(radius, math.radians(start_deg))
        self._lines([self._moved(to_rim)])
        self._arc(-to_rim, math.radians(sweep_deg))


def _points(numbers: list[float]) -> list[complex]:
    return [complex(x, y) for x, y in zip(numbers[::2], numbers[1::2], strict=True)]
