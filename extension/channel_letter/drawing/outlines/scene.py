"""Decides what the designer sees as letters: fills, white cut-outs, strokes and unfilled outlines."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...base.errors import Cost, Refusal
from ...base.language import _
from ...geometry.curves.drawn import scaling
from ...geometry.edges import Points
from ...geometry.loops import bounds, centre, cross
from ...geometry.regions.offset import stroke
from ...geometry.regions.tidying import without_stutters
from .. import limits
from ..artwork import WHITE, Artwork, Box, Clip, Shape, Stroke, body_colour
from ..findings import Findings
from ..model import FLATTEN_SAG_MM, Reading
from ..sifting.backgrounds import without_backgrounds
from ..sifting.dimensions import without_dimensions
from ..sifting.figures import Figure
from ..sifting.gradients import as_their_clips, with_steps_joined
from ..sifting.guides import without_cut_lines, without_guides, without_printers_marks
from ..sifting.keylines import THICK_MM, without_keylines
from ..sifting.layers import without_second_layers
from ..sifting.pages import drop_what_is_off_the_page
from ..sifting.shadows import without_shadows
from ..sifting.sieve import Sieve
from .cleaning import clean
from .flattening import clips_of, flatten
from .joining import Wire, join, report_open
from .nesting import nest, without_doubles
from .painting import PICTURE, Coat, Letter, Picture, by_colour, paint

HAIRLINE_MM = 1.0  # a thinner stroke only marks where its path runs
STUTTER_MM = 0.05  # a long joining distance must not flatten the end of a fine serif
SAG_MM = FLATTEN_SAG_MM / 1.1  # leaves room to correct the scale afterwards
# What is known to be no letter before the shapes are painted. Each step sees what the earlier ones left.
SIFTS = (
    with_steps_joined,
    as_their_clips,
    without_printers_marks,
    without_cut_lines,
    without_guides,
    without_dimensions,
    without_shadows,
    without_backgrounds,
    without_keylines,
    without_second_layers,
)


class Scene:
    """Sifts, paints and cleans the shapes at one scale. Places in its findings are at that scale too."""

    def __init__(self, artwork: Artwork, scale: float, reading: Reading) -> None:
        self.ruler = artwork.ruler.scaled(scale)
        shapes = artwork.shapes
        self._scale, self._reading = scale, reading
        clips = clips_of(shapes)
        # A file converted from PDF repeats the page's clip for every shape.
        alike: dict[object, tuple[int, Clip]] = {}
        self._sheets = {clip: alike.setdefault(clip.likeness, (PICTURE + 1 + len(alike), clip))[0] for clip in clips}
        by_sheet = dict(alike.values())
        clip_shapes = [shape for _sheet, clip in alike.values() for shape in clip.shapes]
        self._paths = flatten([*shapes, *clip_shapes], scale, SAG_MM)
        for clip, sheet in self._sheets.items():
            twin = by_sheet[sheet]
            self._paths.update(zip(clip.shapes, [self._paths[shape] for shape in twin.shapes], strict=True))
        pages = [page.scaled(scale) for page in artwork.pages]
        self._sieve = Sieve(reading, self._paths, scale, pages, artwork.trim.scaled(scale) if artwork.trim else None)
        self.findings, self.left_out = self._sieve.findings, self._sieve.left_out
        for sift in SIFTS:
            shapes = sift(shapes, self._sieve) if shapes else shapes
        self.shapes = shapes
        self._stroke_points = 0
        self._coats: list[Coat] = []
        self._wires: list[Wire] = []
        self._clip_coats: list[Coat] = []
        for sheet, clip in alike.values():
            for shape in clip.shapes:
                coats = [self._fill(shape), self._stroke(shape, shape.stroke) if shape.stroke else None]
                self._clip_coats += [replace(coat, sheet=sheet) for coat in coats if coat]
        for shape in shapes:
            self._add(shape)

    def letters(self) -> list[Letter]:
        """The filled shapes and the unfilled outlines together, less frames and details."""
        picture = self._paint_fills()
        letters, cutters = picture.letters, picture.cutters
        closed, still_open = join(self._wires, self._reading.join_mm, self.findings)
        outlines = [wire.points for wire in closed] + [loop for letter in letters for loop in letter.loops]
        fills = [loop for coat in self._coats if coat.colour != WHITE or coat in cutters for loop in coat.loops]
        closed = without_doubles(closed, fills, self._reading.join_mm)
        if closed:
            tidy = without_stutters([wire.points for wire in closed], min(self._reading.join_mm, STUTTER_MM))
            closed = [wire._replace(points=points) for wire, points in zip(closed, tidy, strict=True)]
        lines = [wire.points for wire in still_open]
        if (coats := nest(closed, picture, lines, self._sieve)) is not None:
            picture = paint([*coats, *self._clip_coats])
            for (lower, upper), place in picture.merges.items():
                if self._reading.colours == "weld" or lower.sources[0].colour == upper.sources[0].colour:
                    message = _("Outlines that overlap were welded into one: {things}.")
                    self.findings.remark(message, upper.sources[0].name, place)
        unexplained = set(map(id, lines))
        self.left_out += [wire.points for wire in still_open if id(wire.points) not in unexplained]
        still_open = [wire for wire in still_open if id(wire.points) in unexplained]
        self.left_out += report_open(still_open, outlines, self._reading.join_mm, self.ruler, self.findings)
        letters = self._on_the_page(picture.letters)
        if self._reading.colours == "weld" or len({shape.colour for shape in self.shapes} - {WHITE}) < 2:
            return clean(letters, self._reading, _cut_by(cutters), self.findings)
        nested = [replace(coat, colour=body_colour(coat.sources[0].colour)) for coat in coats or ()]
        groups = by_colour(letters, [*nested, *self._coats, *self._clip_coats])
        return [
            letter for group in groups for letter in clean(group, self._reading, lambda _letter: True, self.findings)
        ]

    def backers(self) -> list[Letter]:
        """The keylines and panels, each colour welded by itself. Where they are too tangled, the sign does without."""
        by_colours: dict[str | None, list[Coat]] = {}
        try:
            for shape in self._sieve.backers:
                is_thick = shape.stroke is not None and self._sieve.stroke_mm(shape) >= THICK_MM
                coats = [self._fill(shape), self._stroke(shape, shape.stroke) if shape.stroke and is_thick else None]
                same = by_colours.setdefault(shape.colour, [])
                same += [replace(coat, colour=None) for coat in coats if coat]
            welded = [paint([*coats, *self._clip_coats]).letters for coats in by_colours.values()]
            return [backer for group in welded for backer in clean(group, self._reading, _cut_by(set()), Findings())]
        except Refusal:
            return []

    def _on_the_page(self, letters: list[Letter]) -> list[Letter]:
        outers = [
            Figure(outer, sources, children=[Figure(counter, sources) for counter in counters])
            for (outer, *counters), sources in letters
        ]
        drop_what_is_off_the_page(outers, self._sieve)
        return [letter for letter, outer in zip(letters, outers, strict=True) if outer not in self._sieve.dropped]

    def _add(self, shape: Shape) -> None:
        """As coats of paint; or, if it is unfilled, as wires."""
        fill = self._fill(shape)
        width_mm = self._sieve.stroke_mm(shape)
        if fill:
            self._coats.append(fill)
            self._report_unclosed(shape)
        if shape.stroke and self._reading.strokes and width_mm >= HAIRLINE_MM:
            is_behind = bool(fill) and shape.stroke.behind
            self._coats.insert(len(self._coats) - is_behind, self._stroke(shape, shape.stroke))
            if shape.stroke.dashed:
                message = _("Dashed strokes were taken as solid: {things}. Convert them to paths to keep the dashes.")
                self.findings.add(message, shape.name, shape.start * self._scale, Cost.SHAPE)
            return
        if shape.stroke and not self._reading.strokes and width_mm >= THICK_MM:
            message = _("The width of thick strokes was ignored: {things}. To bend their outlines, use --strokes.")
            self.findings.add(message, shape.name, shape.start * self._scale, Cost.SHAPE)
        if not fill and (shape.stroke or not shape.fill):
            self._add_wires(shape)

    def _add_wires(self, shape: Shape) -> None:
        for path, closed in zip(self._paths[shape], shape.curves.closed, strict=True):
            moved = np.append(True, np.abs(np.diff(path)) > 1e-6)
            self._wires.append(Wire(path[moved], closed, shape, self._clips(shape)))

    def _clips(self, shape: Shape) -> tuple[int, ...]:
        return tuple(self._sheets[clip] for clip in shape.clips)

    def _fill(self, shape: Shape) -> Coat | None:
        loops = [path for path in self._paths[shape] if not _is_straight(path)] if shape.fill else []
        if not loops:
            return None
        return Coat(loops, "evenodd" if shape.even_odd else "nonzero", shape.fill, (shape,), self._clips(shape))

    def _stroke(self, shape: Shape, style: Stroke) -> Coat:
        frame = scaling(self._scale) @ style.frame
        limits.check_size(style.width_mm * self._scale)
        loops = []
        for path, closed in zip(self._paths[shape], shape.curves.closed, strict=True):
            rough = stroke(frame.inverse().points(path), closed, style.pen, SAG_MM / 2 / frame.stretch)
            loops += [frame.points(loop) for loop in rough]
            self._stroke_points += sum(map(len, rough))
            limits.check_points(self._stroke_points)
        return Coat(loops, "nonzero", style.colour, (shape,), self._clips(shape))

    def _report_unclosed(self, shape: Shape) -> None:
        for path in self._paths[shape]:
            if abs(path[-1] - path[0]) > max(self._reading.join_mm, SAG_MM):
                message = _("Filled paths that are open were closed with a straight line, as their fill is: {things}.")
                self.findings.remark(message, shape.name, complex(path[-1]))

    def _paint_fills(self) -> Picture:
        coats = self._coats
        if coats and not self._wires and all(coat.colour == WHITE and not _is_outlined(coat) for coat in coats):
            self.findings.say(_("Every shape is white, so white was taken for the letters' colour."), routine=True)
            coats = [replace(coat, colour=None) for coat in coats]
        tidy = iter(
            without_stutters([loop for coat in coats for loop in coat.loops], min(self._reading.join_mm, STUTTER_MM))
        )
        self._coats = coats = [replace(coat, loops=[next(tidy) for _loop in coat.loops]) for coat in coats]
        picture = paint([*coats, *self._clip_coats])

        for (lower, upper), place in picture.merges.items():
            if lower.colour != upper.colour and lower.sources != upper.sources and self._reading.colours == "weld":
                message = _(
                    "Shapes of another colour disappeared in the weld: {things}. "
                    "To bend each colour by itself, use --colours apart. To cut them out, make them white."
                )
                self.findings.add(message, upper.sources[0].name, place)
        for coat, place in picture.cancelled.items():
            message = _(
                "Strokes that overlap cancel each other under the even-odd fill rule, which leaves holes: {things}. "
                "If they should be solid, set the fill rule to nonzero, or weld them."
            )
            self.findings.add(message, coat.sources[0].name, place)
        for coat in coats:
            if coat.colour == WHITE and coat.loops:
                self._account_for_white(coat, picture)
        return picture

    def _account_for_white(self, coat: Coat, picture: Picture) -> None:
        """Says what became of a white shape. One that cuts nothing but has a stroke is an unfilled outline."""
        (shape,) = coat.sources
        points = np.concatenate(coat.loops)
        if coat in picture.cutters:
            message = _("White shapes were cut out of the shapes beneath them: {things}.")
            self.findings.remark(message, shape.name, centre(points))
        elif _is_outlined(coat):
            if not (self._reading.strokes and self._sieve.stroke_mm(shape) >= HAIRLINE_MM):
                self._add_wires(shape)
        elif not self._is_paper(points, picture):
            message = _("White shapes that cover nothing were left out: {things}. Give them a colour to bend them.")
            self.findings.add(message, shape.name, centre(points))
            self.left_out += self._paths[shape]

    def _is_paper(self, points: Points, picture: Picture) -> bool:
        """Whether the white shape lies round the artwork, as a white background does."""
        drawn = [letter.loops[0] for letter in picture.letters[:1]] + [wire.points for wire in self._wires[:1]]
        return any(_holds(points, loop) for loop in drawn)


def _cut_by(cutters: set[Coat]) -> Callable[[Letter], bool]:
    """Tells whether a letter is clipped, or lies where one of the white coats may have cut it."""
    low, high = np.array([bounds(np.concatenate(coat.loops)) for coat in cutters], complex).reshape(-1, 2).T

    def was_cut(letter: Letter) -> bool:
        is_near = bool(cutters) and Box(*bounds(letter.loops[0])).grown(STUTTER_MM).touches_each(low, high).any()
        return bool(is_near) or any(source.clips for source in letter.sources)

    return was_cut


def _is_outlined(coat: Coat) -> bool:
    """A white shape with a coloured stroke can be seen on white paper."""
    outline = coat.sources[0].stroke
    return outline is not None and outline.colour != WHITE


def _is_straight(path: Points) -> bool:
    relative = path - path[0]
    farthest = relative[np.argmax(np.abs(relative))]
    return bool(np.abs(cross(relative, farthest)).max() <= 1e-5 * abs(farthest))


def _holds(points: Points, others: Points) -> bool:
    return bounds(points) == bounds(np.append(points, others))
