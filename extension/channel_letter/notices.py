"""What a designer must be told about a job: wherever the metal will not be what was drawn, or needs the hand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from .drawing.model import Drawing, Outline
from .errors import Notice
from .forming.choices import Choices
from .forming.make import Made
from .forming.strip import Piece, Strip
from .forming.wall import MARK_REACH_MM
from .geometry.corners import jitter_mm
from .geometry.crossings import crossings
from .geometry.edges import flatten
from .language import _, ngettext
from .program.deviation import Deviation
from .program.formed import FormedPiece
from .shop.stock import Stock

_MOST_PLACES = 3
_MANY_NOTCHES = 20


def digest(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """One notice of each kind: the costliest first, and routine remarks last."""
    kinds: dict[str, list[Notice]] = {}
    for notice in dict.fromkeys(notices):
        kinds.setdefault(notice.several or notice.text, []).append(notice)
    merged = [_merged(sorted(kind, key=lambda notice: -notice.size)) for kind in kinds.values()]
    return tuple(sorted(merged, key=lambda notice: (notice.routine, -notice.cost)))


def _merged(kind: Sequence[Notice]) -> Notice:
    worst = kind[0]
    if len(kind) == 1:
        return worst
    things = ", ".join(notice.thing for notice in kind[:_MOST_PLACES])
    if len(kind) > _MOST_PLACES:
        things = _("{things} and {count} more").format(things=things, count=len(kind) - _MOST_PLACES)
    text = worst.several.format(count=len(kind), things=things) if worst.several else worst.text
    return replace(worst, text=text, places=tuple(place for notice in kind for place in notice.places), several="")


def _named(drawing: Drawing, places: Sequence[complex]) -> str:
    named = [drawing.place(place) for place in places[:_MOST_PLACES]]
    return ", ".join(named + ["…"] * (len(places) > _MOST_PLACES))


def _smoothing_mm(outline: Outline) -> float:
    return round(max(3 * jitter_mm(outline.points), 0.2), 1)


def too_small(drawing: Drawing, outline: Outline, stock: Stock) -> Notice:
    place = complex(outline.points.mean())
    if jitter_mm(outline.points):
        message = _(
            'The outline "{name}" at {place} is too rough to form, and is left out.'
            " If it is a trace, smooth it with --smooth {size:g}."
        )
        size = _smoothing_mm(outline)
        return Notice(message.format(name=outline.name, place=drawing.place(place), size=size), (place,))
    message = _(
        'The outline "{name}" at {place} is too small or thin to form in {thickness:g} mm strip, and is left out.'
        " Make it larger."
    )
    return Notice(message.format(name=outline.name, place=drawing.place(place), thickness=stock.thickness_mm), (place,))


def stray_mark(drawing: Drawing, place: complex) -> Notice:
    message = _("The mark at {place} is on no outline, and is ignored. Move it to within {reach:g} mm of one.")
    return Notice(message.format(place=drawing.place(place), reach=MARK_REACH_MM), (place,))


def spare_seam_mark(drawing: Drawing, outline: Outline, place: complex) -> Notice:
    message = _('"{name}" has more than one seam mark. The one at {place} is ignored: delete it.')
    return Notice(message.format(name=outline.name, place=drawing.place(place)), (place,))


def about_strip(drawing: Drawing, made: Made, deviation: Deviation, stock: Stock, choices: Choices) -> Iterator[Notice]:
    def notice(message: str, places: Sequence[complex], **fields: object) -> Notice:
        return Notice(message.format(name=made.strip.name, places=_named(drawing, places), **fields), tuple(places))

    if deviation.places:
        if made.wall.simplified:
            message = _(
                '"{name}" has detail too fine for a {thickness:g} mm wall at {places}. It is simplified, by up to'
                " {deviation:.2f} mm. Make the letter larger, or the detail bolder."
            )
        else:
            message = _(
                '"{name}" misses the drawing by up to {deviation:.2f} mm at {places}, more than the tolerance of'
                " {tolerance:g} mm. Look at the preview there."
            )
        fields = {"thickness": stock.thickness_mm, "tolerance": choices.tolerance_mm}
        yield notice(message, deviation.places, deviation=deviation.worst_mm, **fields)
    outline = drawing.outlines[made.strip.outline]
    if len(made.strip.notches) > _MANY_NOTCHES and jitter_mm(outline.points) > choices.tolerance_mm / 5:
        message = _(
            '"{name}" has a rough outline, which takes {count} notches to follow.'
            " If it is a trace, smooth it with --smooth {size:g}."
        )
        yield notice(message, (), count=len(made.strip.notches), size=_smoothing_mm(outline))
    if made.wall.blunted:
        message = _(
            '"{name}" has a point too sharp for a {thickness:g} mm wall at {places}. The fold rounds it off well short'
            " of its tip. Blunt it in the drawing to choose how."
        )
        yield notice(message, made.wall.blunted, thickness=stock.thickness_mm)
    if made.wall.unremoved:
        message = _(
            '"{name}": the no-notch mark at {places} is not followed, as there is no corner there with room to be'
            " rolled. Move or delete the mark."
        )
        yield notice(message, made.wall.unremoved)
    if made.holes_left_out:
        message = _('"{name}" has no room between its folds for a drain hole at {places}. Drill one by hand.')
        yield notice(message, made.holes_left_out)


def left_for_the_hand(strips: Sequence[Strip], walls: Sequence[Sequence[FormedPiece]]) -> Iterator[Notice]:
    entries, places = [], []
    for strip, wall in zip(strips, walls, strict=True):
        stretches = [
            (arc.to_mm - arc.from_mm, formed.place_at((arc.from_mm + arc.to_mm) / 2))
            for piece, formed in zip(strip.pieces, wall, strict=True)
            for arc in piece.arcs
            if arc.by_hand and arc.from_mm < piece.length_mm - piece.overlap_mm
        ]
        if stretches:
            entries.append(f"{strip.name} ({sum(length for length, _place in stretches):.0f} mm)")
            places.append(max(stretches, key=lambda stretch: stretch[0])[1])
    if entries:
        message = _(
            "A stretch is left straight, to be curved by hand, where rolling it would make the piece collide with the"
            " machine or itself: {strips}. To have it all rolled, split the outlines into pieces."
        )
        yield Notice(message.format(strips=", ".join(entries)), tuple(places))


def walls_that_meet(drawing: Drawing, walls: Sequence[Sequence[FormedPiece]], inward_mm: float) -> Iterator[Notice]:
    """The drawn faces cannot cross, but the faces behind them do where a stroke is thinner than two walls."""
    loops = [flatten([edge for piece in wall for edge in piece.face(inward_mm)], 0.05)[:-1] for wall in walls]
    places = crossings(loops).tolist()
    if places:
        message = _(
            "Two walls would overlap at {places}: there is less room than the thickness of both."
            " Make the letter larger, or that part wider."
        )
        yield Notice(message.format(places=_named(drawing, places)), tuple(places))


def extrapolated(pieces: Sequence[Piece], stock: Stock) -> Iterator[Notice]:
    radii = []
    for arc in (arc for piece in pieces for arc in piece.arcs if not arc.by_hand):
        least, most = stock.measured_radii_mm(arc.radius_mm)
        if not 0.99 * least <= abs(arc.radius_mm) <= 1.01 * most:
            radii.append(abs(arc.radius_mm))
    if radii:
        ranges = [stock.measured_radii_mm(sign) for sign in (1, -1)]
        message = ngettext(
            "The pin angle is extrapolated for {count} arc (radius {radii} mm), as the stock's curve covers"
            " {least:.0f} to {most:.0f} mm. Calibrate with a test arc nearer to that radius.",
            "The pin angles are extrapolated for {count} arcs (radii {radii} mm), as the stock's curve covers"
            " {least:.0f} to {most:.0f} mm. Calibrate with test arcs nearer to those radii.",
            len(radii),
        )
        least, most = max(low for low, _high in ranges), min(high for _low, high in ranges)
        groups = [radius for radius in radii if radius < least], [radius for radius in radii if radius >= least]
        spans = [dict.fromkeys((f"{min(group):.0f}", f"{max(group):.0f}")) for group in groups if group]
        listed = ", ".join("–".join(span) for span in spans)
        yield Notice(message.format(count=len(radii), radii=listed, least=least, most=most))
