"""A letter cut through from top to bottom, with its parts named. Depths are in proportion, and the height is not."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...base.language import _
from ...job import Job
from ...letters.letter import Letter
from ..canvas.metrics import text_width
from ..canvas.shapes import Box, Canvas, Circle, Font, Pen
from ..figures.colours import LETTER, MODULE, WHITE
from ..figures.dimensions import INK, THIN, draw_dimension
from ..light_picture import lit_colour
from ..measures import Measures
from .builds import Makeup, makeups_of
from .column import QUIET, SMALL_MM, Column
from .day import BARE_METAL, TRIM_MM, mixed

_WALL_X, _WORDS_X = 7.0, 52.0
_TOP, _BOTTOM = -10.0, -46.0
_DEEPEST_MM = 32.0  # of paper
_STEEL = "#9aa0a8"
_MOST_SWATCHES = 4


class _Callout(NamedTuple):
    place: complex
    part: str
    words: str
    colours: Sequence[str] = ()


class _Cut:
    """Draws each part, and gives what to say of it. The wall is on the left."""

    def __init__(self, canvas: Canvas, makeup: Makeup, measures: Measures, scale: float) -> None:
        self.canvas, self.makeup, self.measures, self.scale = canvas, makeup, measures, scale
        self.back, self.face = (_WALL_X + mm * self.scale for mm in (makeup.back_mm, makeup.face_mm))
        self.carrier = _WALL_X + makeup.raceway.real * self.scale  # what the letter is fixed to

    def slab(self, left: float, right: float, low: float, high: float, fill: str) -> None:
        self.canvas.loops([Box(complex(left, low), complex(right, high)).corners], THIN._replace(fill=fill))

    def wall(self) -> None:
        box, hatching = Box(complex(0, _BOTTOM - 2), complex(_WALL_X, _TOP + 2)), Canvas()
        hatching.lines(([y * 1j, _WALL_X + (y + _WALL_X) * 1j] for y in range(-60, 0, 2)), Pen(_STEEL, 0.13))
        self.canvas.loops([box.corners], Pen(fill="#efece6"))
        self.canvas.place(hatching, clip=[box.corners])
        self.canvas.lines([box.corners[1:3]], Pen(INK, 0.3))

    def flat(self, colours: Sequence[str]) -> Iterator[_Callout]:
        self.slab(self.back, self.face, _BOTTOM, _TOP, colours[0])
        for y in (_TOP - 8, _BOTTOM + 8):
            self.slab(_WALL_X - 5, self.face - 0.8, y - 0.35, y + 0.35, _STEEL)
        yield _Callout(
            complex(self.face, _TOP - 4), _("Face"), _("Cut from sheet, with no return and no light"), colours
        )
        yield _Callout(complex(self.back + 1, _BOTTOM + 8), _("Fixing"), _("Hidden studs, set in the wall"))

    def shell(self, colours: Sequence[str]) -> Iterator[_Callout]:
        makeup, back, face, is_halo = self.makeup, self.back, self.face, self.makeup.build == "halo"
        side = makeup.return_colour or BARE_METAL
        self.slab(back, face, _BOTTOM, _TOP, "#fff9e6" if makeup.is_lit else WHITE)
        self.slab(back, back + (1.1 if is_halo else 0.6), _BOTTOM, _TOP, "#d9eef7" if is_halo else _STEEL)
        self.slab(face - (0.6 if is_halo else 1.2), face, _BOTTOM, _TOP, colours[0])
        for y, out in ((_TOP, 1), (_BOTTOM, -1)):
            self.slab(back, face, y, y + 0.6 * out, side)
            if makeup.flange_mm:
                self.slab(back - 0.5, back, y + 0.6 * out, y - out * min(makeup.flange_mm * self.scale, 5), side)
            if not is_halo:
                start = max(face - TRIM_MM * self.scale, back)
                cap = [(start, 0.6), (start, 1.3), (face + 0.8, 1.3), (face + 0.8, -1.2), (face, -1.2), (face, 0.6)]
                pen = THIN._replace(fill=makeup.trim_colour or side)
                self.canvas.loops([[complex(x, y + up * out) for x, up in cap]], pen)
        if not is_halo:
            yield _coloured(complex(face + 0.6, _TOP + 1), _("Trim cap"), _("Plastic"), makeup.trim_colour)
        words = f"{makeup.metal}, {self.measures.fine(makeup.thickness_mm)}"
        if makeup.flange_mm:
            words += ", " + _("flange of {length}").format(length=self.measures.rough(makeup.flange_mm))
        yield _coloured(complex((back + face) / 2, _TOP), _("Return"), words, makeup.return_colour)
        words = _("Metal") if is_halo else _("Acrylic")
        if not is_halo and any(max(bytes.fromhex(one[1:])) < 128 and lit_colour(one) == WHITE for one in colours):
            words = _("Acrylic; black is the kind that lights white")
        yield _Callout(complex(face - 0.3, _TOP - 8), _("Face"), words, colours)
        yield _Callout(complex(back + 0.4, _TOP - 17), _("Back panel"), _("Clear plastic") if is_halo else _("Metal"))

    def modules(self, count: int) -> Iterator[_Callout]:
        is_halo = self.makeup.build == "halo"
        seat = self.back + (1.1 if is_halo else 0.6)
        for y in (_TOP - 12, _BOTTOM + 14):
            lens, reach = complex(seat + 1.6, y), min(0.55 * (self.face - self.back), 9)
            self.canvas.loops([[lens, lens + reach + 4.5j, lens + reach - 4.5j]], Pen(fill="#ffefb8"))
            self.slab(seat, lens.real, y - 2, y + 2, MODULE)
        words = _("{count}; the face reflects them onto the wall") if is_halo else _("{count}, lighting the face")
        yield _Callout(complex(seat + 1, _TOP - 12), _("LED modules"), words.format(count=count))

    def fixing(self) -> Iterator[_Callout]:
        makeup, rough = self.makeup, self.measures.rough
        levels = (_TOP - 7, _BOTTOM + 7)
        if makeup.raceway:
            self.slab(_WALL_X, self.carrier, _BOTTOM + 4, _TOP - 4, mixed(_STEEL, WHITE, 0.7))
            for y in (_TOP - 11, _BOTTOM + 10):
                self._screw(_WALL_X - 5, _WALL_X + 0.3, y)
            size = self.measures.size(makeup.raceway.imag, makeup.raceway.real)
            words = _("{size}; it holds the wiring").format(size=size)
            yield _Callout(complex((_WALL_X + self.carrier) / 2, _BOTTOM + 11), _("Raceway"), words)
        for y in levels:
            self._screw(self.carrier - (2.5 if makeup.raceway else 5), self.back + 1, y)
            if makeup.standoff_mm:
                self.slab(self.carrier, self.back, y - 0.9, y + 0.9, WHITE)
        words = _("Screwed to the raceway") if makeup.raceway else _("Screws through the back, to suit the wall")
        if makeup.standoff_mm:
            words = _("Studs, with spacers of {length}").format(length=rough(makeup.standoff_mm))
        yield _Callout(complex(self.back + 1.5, levels[1]), _("Fixing"), words)

    def _screw(self, tip: float, head: float, y: float) -> None:
        self.slab(tip, head, y - 0.35, y + 0.35, _STEEL)
        self.slab(head, head + 0.8, y - 1, y + 1, _STEEL)

    def drain(self, diameter_mm: float) -> _Callout:
        if (where := self.makeup.drains) == "none":
            return _Callout(complex(self.back + 2, _BOTTOM - 0.3), _("Drain holes"), _("None specified"))
        place = complex(self.back + 0.4, _BOTTOM + 1.5) if where == "back" else complex(self.back + 4, _BOTTOM - 0.3)
        self.canvas.loops([Circle(place, 0.9)], THIN._replace(fill=WHITE))
        words = _("{size}, at each low point").format(size=self.measures.rough(diameter_mm))
        return _Callout(place, _("Drain holes"), words)

    def dimensions(self) -> None:
        rough, makeup = self.measures.rough, self.makeup
        back, face = complex(self.back, _BOTTOM - 1.3), complex(self.face, _BOTTOM - 1.3)
        draw_dimension(self.canvas, back, face, -3.5j, rough(makeup.depth_mm))
        if makeup.back_mm:
            wall, face = complex(_WALL_X, _TOP + 1.3), complex(self.face, _TOP + 1.3)
            draw_dimension(self.canvas, wall, face, 3.2j, rough(makeup.face_mm))


def _coloured(place: complex, part: str, words: str, colour: str | None) -> _Callout:
    if colour:
        return _Callout(place, part, words, [colour])
    return _Callout(place, part, _("{material}; colour to be agreed").format(material=words))


def sections(job: Job, measures: Measures, width: float) -> list[Column]:
    """One for each way of building, all to one scale."""
    makeups = makeups_of(job.sign)
    scale = min(_DEEPEST_MM / max(makeup.face_mm for makeup in makeups), 0.4)
    return [_section(job, _Cut(Canvas(), one, measures, scale), letters, width) for one, letters in makeups.items()]


def _section(job: Job, cut: _Cut, letters: Sequence[Letter], width: float) -> Column:
    column, canvas, makeup, measures = Column(width), cut.canvas, cut.makeup, cut.measures
    heights = sorted((letter.bounds[1] - letter.bounds[0]).imag for letter in letters)
    column.heading(makeup.title, _("Section; up to {height} high").format(height=measures.rough(heights[-1])))
    colours = [*dict.fromkeys(letter.colour or LETTER for letter in letters)]
    cut.wall()
    if makeup.build == "flat":
        callouts = [*cut.flat(colours)]
    else:
        callouts = [*cut.shell(colours), *cut.fixing()]
        if makeup.is_lit and job.sign.lighting:
            lit = job.sign.lighting.letters
            callouts += cut.modules(sum(len(lit[one.number].centres) for one in letters if one.number in lit))
        callouts.append(cut.drain(letters[0].style.drain_diameter_mm))
        cut.dimensions()
    _draw_callouts(canvas, callouts, width)
    column.canvas.place(canvas, -1j * column.height)
    column.skip(-_BOTTOM + 9)
    return column


def _draw_callouts(canvas: Canvas, callouts: Sequence[_Callout], width: float) -> None:
    """From the top down, as their parts lie, so that the leaders do not cross."""
    pitch = min(7.0, 48 / len(callouts)) if len(callouts) > 2 else 20.0
    first = (_TOP + _BOTTOM + pitch * (len(callouts) - 1)) / 2
    for row, (place, part, words, colours) in enumerate(sorted(callouts, key=lambda one: -one.place.imag)):
        start = complex(_WORDS_X, first - row * pitch)
        canvas.lines([[place, start - 6, start - 1.2]], Pen(QUIET, 0.13))
        canvas.loops([Circle(place, 0.35)], Pen(WHITE, 0.1, INK))
        canvas.text(start - 1j, part, 2.9, Font(INK, bold=True))
        start += 2.9 * text_width(part, True) + 2
        for colour in colours[:_MOST_SWATCHES]:
            canvas.loops([Box(start - 1.4j, start + 4 + 1.4j).corners], THIN._replace(fill=colour))
            start += 5.2
        canvas.text(start - 1j, words, SMALL_MM + 0.2, Font(INK, longest=width - start.real))
