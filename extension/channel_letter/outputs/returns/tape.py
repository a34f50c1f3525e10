"""One length of tape: a stretch of a piece at full size, to stick along the strip's back edge.

From that edge it has the flange, a rule, the curves, the folds and a title. Nothing on it depends on colour.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ...base.language import _
from ...base.lengths import MM_PER_INCH, Unit
from ...forming.flange.rivets import RIVET_MM
from ..canvas.metrics import text_width
from ..canvas.shapes import Box, Canvas, Circle, Font, Pen
from ..figures.colours import BLACK, GREY, PALE, ROLLED, SEAM
from ..figures.flat_strip import spread
from ..markup import printable
from ..measures import MM_PER_UNIT, Measures
from .blank import Blank

BODY_MM = 31.0  # a tape's height, but for the flange
SPARE_MM = 4.0  # shown beyond each station
_RULE, _CURVES, _FOLDS = (0.0, 4.2), (4.2, 14.0), (14.0, 27.0)  # the bands, from the flange's fold line
_TYPE_MM = 2.5
_SHORTEST_MM = 50.0  # of paper, for the title
_OVERLAP = "#d5ecdf"
_FINE, _LINE = Pen(BLACK, 0.1), Pen(BLACK, 0.2)


class Rule(NamedTuple):
    """How the tape is marked for the shop's tape measure. Every station is at one of its figures."""

    tick_mm: float
    ticks: int  # from one figure to the next

    @property
    def figure_mm(self) -> float:
        return self.tick_mm * self.ticks


RULES: dict[Unit, Rule] = {"mm": Rule(10.0, 5), "in": Rule(MM_PER_INCH / 2, 4)}


class Tape(NamedTuple):
    blank: Blank
    from_mm: float  # its two stations
    to_mm: float
    earlier: int  # how many of its piece's tapes come before it
    total: int

    @property
    def size(self) -> complex:
        return complex(max(self.to_mm - self.from_mm + 2 * SPARE_MM, _SHORTEST_MM), self.blank.flange_mm + BODY_MM)


def tapes_of(blank: Blank, step_mm: float) -> Iterator[Tape]:
    """A piece that ends just past a station needs no tape more."""
    total = max(math.ceil((blank.length_mm - SPARE_MM / 2) / step_mm), 1)
    for index in range(total):
        to_mm = (index + 1) * step_mm
        yield Tape(blank, index * step_mm, to_mm if index + 1 < total else min(to_mm, blank.length_mm), index, total)


class TapeDrawer:
    """Draws on a page, with the tape's lower left corner at `corner`."""

    def __init__(self, canvas: Canvas, tape: Tape, corner: complex, measures: Measures) -> None:
        self.canvas, self.tape, self.blank, self.measures = canvas, tape, tape.blank, measures
        self.box, self.origin = Box(corner, corner + tape.size), corner + SPARE_MM - tape.from_mm
        self.low_mm = max(tape.from_mm - SPARE_MM, 0.0)
        self.high_mm = min(tape.to_mm + SPARE_MM, self.blank.length_mm)
        self.height_mm, self.flange_mm = tape.size.imag, self.blank.flange_mm

    def draw(self) -> None:
        self._curves()
        self._flange()
        self._rule()
        self._ends()
        self._folds()
        self._title()
        self.canvas.loops([self.box.corners], Pen(GREY, 0.1))

    def _at(self, x: float, up_mm: float) -> complex:
        """`up_mm` is from the flange's fold line, or from the back edge if there is no flange."""
        return self.origin + self.blank.laid(complex(x, self.flange_mm + up_mm), self.height_mm)

    def _foot(self, x: float, band: tuple[float, float]) -> complex:
        """On the band's side that is lower on the paper."""
        return self._at(x, band[self.blank.is_back_uppermost])

    def _area(self, from_mm: float, to_mm: float, band: tuple[float, float]) -> list[complex]:
        return Box(self._at(max(from_mm, self.low_mm), band[0]), self._at(min(to_mm, self.high_mm), band[1])).corners

    def _shows(self, from_mm: float, to_mm: float) -> bool:
        return to_mm > self.low_mm and from_mm < self.high_mm

    def _curves(self) -> None:
        arcs = [arc for arc in self.blank.marked.planned.arcs if self._shows(arc.from_mm, arc.to_mm)]
        for is_toward, pen in (True, Pen(BLACK, 0.1, ROLLED)), (False, Pen(BLACK, 0.1, dash=0.7)):
            own = (arc for arc in arcs if (arc.radius_mm > 0) == is_toward)
            self.canvas.loops((self._area(arc.from_mm, arc.to_mm, _CURVES) for arc in own), pen)
        level, upward, ways = [], [], {True: _("up"), False: _("down")}
        for arc in arcs:
            low, high = max(arc.from_mm, self.low_mm), min(arc.to_mm, self.high_mm)
            radius_mm = abs(arc.radius_mm)
            words = f"R{self.measures.length(radius_mm, -1 if radius_mm > 20 else 0)}"
            if high - low > 1 + _TYPE_MM * text_width(whole := f"{words} {ways[arc.radius_mm > 0]}"):
                level.append((self._at((low + high) / 2, sum(_CURVES) / 2), whole, _TYPE_MM))
            elif arc.to_mm > self.tape.from_mm and arc.from_mm < self.tape.to_mm:
                upward.append(((low + high) / 2, words))
        self.canvas.labels(level, Font())
        self._upward([(x + 0.36 * _TYPE_MM, words) for x, words in upward], _CURVES, Font())

    def _upward(self, labels: list[tuple[float, str]], band: tuple[float, float], *fonts: Font) -> None:
        """Side by side, each as near to its place as there is room, and in the fonts by turns."""
        places = spread([x for x, _words in labels], _TYPE_MM, self.low_mm + _TYPE_MM, self.high_mm)
        spans = [(self._foot(x, band) + 0.5j, words, _TYPE_MM) for x, (_x, words) in zip(places, labels, strict=True)]
        for turn, font in enumerate(fonts):
            self.canvas.texts(spans[turn :: len(fonts)], font._replace(upward=True, longest=band[1] - band[0] - 1))

    def _flange(self) -> None:
        """What is to be cut away is grey."""
        if not self.blank.flange:
            return
        waste = [self.origin + self.blank.laid(point, self.height_mm) for point in self._back_edge()]
        waste += [self._at(x, -self.flange_mm) for x in (self.high_mm, self.low_mm)]
        self.canvas.loops([waste], Pen(BLACK, 0.15, PALE))
        self.canvas.lines([(self._at(self.low_mm, 0), self._at(self.high_mm, 0))], _LINE)
        rivets = (rivet for rivet in self.blank.rivets if self.low_mm + 2 < rivet.real < self.high_mm - 2)
        self._crosses([Circle(rivet, RIVET_MM / 2) for rivet in rivets])

    def _back_edge(self) -> list[complex]:
        """The part of it that this tape shows."""
        edge = self.blank.back_edge
        first = bisect_right(edge, self.low_mm, key=lambda point: point.real)
        last = bisect_left(edge, self.high_mm, key=lambda point: point.real)

        def cut(after: int, x: float) -> complex:
            step = edge[after] - edge[after - 1]
            return edge[after] + step * (x - edge[after].real) / step.real

        return [cut(first, self.low_mm), *edge[first:last], cut(last, self.high_mm)]

    def _crosses(self, holes: list[Circle]) -> None:
        for centre, radius in holes:
            self.canvas.place(_cross(radius), self._at(centre.real, centre.imag - self.flange_mm))

    def _rule(self) -> None:
        rule, tape, unit_mm = RULES[self.measures.units], self.tape, MM_PER_UNIT[self.measures.units]
        ticks = math.floor((tape.to_mm - tape.from_mm) / rule.tick_mm + 1e-6)
        self.canvas.place(_ticks(rule, ticks, self.blank.is_back_uppermost), self._at(tape.from_mm, 0))
        figures = [tape.from_mm + rule.figure_mm * step for step in range(1, math.ceil(ticks / rule.ticks))]
        spans = ((self._at(x + 0.6, 2.8) - 0.7j, f"{x / unit_mm:.0f}", 2.0) for x in figures)
        self.canvas.texts(spans, Font(GREY))
        self._crosses([hole for hole in self.blank.drains if self._shows(hole.centre.real, hole.centre.real)])

    def _ends(self) -> None:
        """A station has an arrowhead at each side of the tape, and the piece's own ends a line too."""
        blank, tape, low, top = self.blank, self.tape, -self.flange_mm, _FOLDS[1]
        stations = [tape.from_mm, tape.to_mm if tape.earlier + 1 < tape.total else blank.length_mm]
        heads = (
            [self._at(x, y), self._at(x - 1.2, y + 2.6 * way), self._at(x + 1.2, y + 2.6 * way)]
            for x in stations
            for y, way in ((0.0, 1), (BODY_MM, -1))
        )
        self.canvas.loops(heads, Pen(fill=BLACK))
        ends = [x for x in (0.0, blank.length_mm) if self.low_mm <= x <= self.high_mm]
        self.canvas.lines(((self._at(x, low), self._at(x, BODY_MM)) for x in ends), Pen(BLACK, 0.4))
        if blank.joint_mm < blank.length_mm and self._shows(blank.joint_mm, blank.length_mm):
            self.canvas.loops([self._area(blank.joint_mm, blank.length_mm, (_FOLDS[0], top))], Pen(SEAM, 0.2, _OVERLAP))
            if self.high_mm - blank.joint_mm > 2 * _TYPE_MM:
                self._upward([(self.high_mm - 1, _("overlap"))], _FOLDS, Font(GREY))

    def _folds(self) -> None:
        folds = [fold for fold in self.blank.folds if self._shows(fold.at_mm, fold.at_mm)]
        for is_toward, pen in (True, _LINE), (False, _LINE._replace(dash=1.5)):
            own = (fold.at_mm for fold in folds if (fold.fold_deg > 0) == is_toward)
            self.canvas.lines(((self._at(x, 0), self._at(x, _FOLDS[1])) for x in own), pen)
        ways = {True: _("up"), False: _("down")}
        labels = []
        for fold in folds:
            angle = f"{abs(fold.fold_deg):.0f}° {ways[fold.fold_deg > 0]}"
            labels += [(fold.at_mm - 0.6, angle), (fold.at_mm + 2.3, str(fold.number))]
        self._upward(labels, _FOLDS, Font(), Font(bold=True))

    def _title(self) -> None:
        tape, blank, measures = self.tape, self.blank, self.measures
        last_mm = tape.to_mm if tape.earlier + 1 < tape.total else blank.length_mm
        figures = [f"{x / MM_PER_UNIT[measures.units]:.0f}" for x in (tape.from_mm, last_mm)]
        figures[1] = figures[1] if tape.earlier + 1 < tape.total else measures.length(last_mm)
        stations = [f"{figure} {measures.units}" for figure in figures]
        title = _("Piece {number}, {name}: tape {index} of {count}").format(
            number=blank.number, name=printable(blank.name)[:40], index=tape.earlier + 1, count=tape.total
        )
        start, room_mm = self._foot(tape.from_mm + 2, (_FOLDS[1], BODY_MM)) + 1j, last_mm - tape.from_mm - 4
        if room_mm > 90:
            self.canvas.text(start, stations[0], 2.8, Font(bold=True))
            self.canvas.text(start + room_mm - 1, stations[1], 2.8, Font(anchor="end", bold=True))
            self.canvas.text(start + room_mm / 2, title, 2.8, Font(anchor="middle", longest=room_mm - 40))
        else:  # the last of its piece
            words = f"{blank.number}: {figures[0]} – {stations[1]}"
            after = room_mm + 4 if room_mm < 36 else 0.0
            self.canvas.text(start + after, words, 2.8, Font(bold=True, longest=36))


@cache  # so that the PDF stores each once
def _ticks(rule: Rule, count: int, is_hanging: bool) -> Canvas:
    canvas, way = Canvas(), -1j if is_hanging else 1j
    marks = ((step * rule.tick_mm, 1.5 if step % rule.ticks else _RULE[1]) for step in range(count + 1))
    canvas.lines(((complex(x), x + way * height_mm) for x, height_mm in marks), _FINE)
    return canvas


@cache
def _cross(radius_mm: float) -> Canvas:
    canvas, reach = Canvas(), radius_mm + 0.8
    canvas.lines([Circle(0j, radius_mm), (complex(-reach), complex(reach)), (-1j * reach, 1j * reach)], _FINE)
    return canvas
