"""What a designer must be told about a job: wherever the metal will not be what was drawn, or needs work by hand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from .base import lengths
from .base.errors import Cost, Notice
from .base.language import _
from .drawing.findings import MOST_LISTED, as_flag, listed
from .drawing.model import Drawing, Outline
from .forming.choices import Choices
from .forming.make import Made
from .forming.strip import Strip
from .forming.wall import MARK_REACH_MM
from .geometry.curves.corners import jitter_mm
from .geometry.edges import flatten
from .geometry.loops import perimeter
from .geometry.regions.crossings import crossings, passed_through
from .program.bender.deviation import Deviation
from .program.bender.formed import FormedPiece
from .shop.stock import Stock

_MANY_NOTCHES = 20
_NOTABLE_MISS_MM = 1.0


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
    things = listed([notice.thing for notice in kind])
    text = worst.several.format(count=len(kind), things=things) if worst.several else worst.text
    return replace(worst, text=text, places=tuple(place for notice in kind for place in notice.places), several="")


def _named(drawing: Drawing, places: Sequence[complex]) -> str:
    return listed([drawing.place(place) if at < MOST_LISTED else "" for at, place in enumerate(places)])


def _at(drawing: Drawing, name: str, place: complex) -> str:
    return _('"{name}" at {place}').format(name=name, place=drawing.place(place))


def _smoothing(outline: Outline) -> str:
    return as_flag(round(max(3 * jitter_mm(outline.points), 0.2), 1))


def too_small(drawing: Drawing, outline: Outline, stock: Stock) -> Notice:
    place, thickness = complex(outline.points.mean()), lengths.length(stock.thickness_mm)
    if jitter_mm(outline.points):
        message = _(
            'The outline "{name}" at {place} is too rough to form, and is left out.'
            " If it is a trace, smooth it with --smooth {size}."
        )
        several = _(
            "{count} outlines are too rough to form, and are left out: {things}."
            " If they are traces, smooth them with --smooth."
        )
    else:
        message = _(
            'The outline "{name}" at {place} is too small or thin to form in {thickness} strip, and is left out.'
            " Make it larger."
        )
        several = _("{count} outlines are too small or thin to form, and are left out: {things}. Make them larger.")
    text = message.format(name=outline.name, place=drawing.place(place), size=_smoothing(outline), thickness=thickness)
    thing = _at(drawing, outline.name, place)
    return Notice(text, (place,), False, Cost.LETTER, several, thing, perimeter(outline.points))


def drains_without_backs() -> Notice:
    return Notice(_("Drain holes in the back are cut with it, but no cut file for the backs was asked for."))


def stray_mark(drawing: Drawing, place: complex) -> Notice:
    message = _("The mark at {place} is on no outline, and is ignored. Move it to within {reach} of one.")
    several = _("{count} marks are on no outline, and are ignored: {things}. Move each onto one.")
    text = message.format(place=drawing.place(place), reach=lengths.length(MARK_REACH_MM))
    return Notice(text, (place,), False, Cost.WORK, several, drawing.place(place))


def spare_seam_mark(drawing: Drawing, outline: Outline, place: complex) -> Notice:
    message = _('"{name}" has more than one seam mark. The one at {place} is ignored: delete it.')
    several = _("{count} seam marks are ignored, as their outlines have others: {things}. Delete them.")
    text = message.format(name=outline.name, place=drawing.place(place))
    return Notice(text, (place,), False, Cost.WORK, several, _at(drawing, outline.name, place))


def about_strip(drawing: Drawing, made: Made, deviation: Deviation, stock: Stock, choices: Choices) -> Iterator[Notice]:
    name, outline = made.strip.name, drawing.outlines[made.strip.outline]

    def notice(
        one: str, several: str, places: Sequence[complex], cost: Cost, rank: float, figure: str = "", **fields: object
    ) -> Notice:
        text = one.format(
            name=name, places=_named(drawing, places), thickness=lengths.length(stock.thickness_mm), **fields
        )
        thing = _at(drawing, name, places[0]) if places else f'"{name}"'
        return Notice(text, tuple(places), False, cost, several, f"{thing} ({figure})" if figure else thing, rank)

    if deviation.places:
        if made.is_simplified:
            one = _(
                '"{name}" has detail too fine for a {thickness} return at {places}. It is simplified, by up to'
                " {deviation}. Make the letter larger, or the detail bolder."
            )
            several = _(
                "{count} outlines have detail too fine for the return, which is simplified. The worst: {things}."
                " Make the letters larger, or the detail bolder."
            )
        else:
            one = _(
                '"{name}" misses the drawing by up to {deviation} at {places}, more than the tolerance of'
                " {tolerance}. Look at the preview there."
            )
            several = _(
                "{count} outlines miss the drawing by more than the tolerance. The worst: {things}."
                " Look at the preview there."
            )
        worst = lengths.length(deviation.worst_mm, 2)
        fields = {"deviation": worst, "tolerance": lengths.length(choices.detail_mm)}
        yield notice(one, several, deviation.places, Cost.SHAPE, deviation.worst_mm, worst, **fields)
    notches = len(made.strip.notches)
    if notches > _MANY_NOTCHES and jitter_mm(outline.points) > choices.curve_mm / 5:
        one = _(
            '"{name}" has a rough outline, which takes {count} notches to follow.'
            " If it is a trace, smooth it with --smooth {size}."
        )
        several = _(
            "{count} outlines are rough, and take many notches to follow: {things}."
            " If they are traces, smooth them with --smooth."
        )
        yield notice(one, several, (), Cost.WORK, notches, str(notches), count=notches, size=_smoothing(outline))
    if made.crowded:
        one = _(
            '"{name}" has notches too close together to be folded one at a time, at {places}.'
            " Give a larger tolerance, or none."
        )
        several = _(
            "{count} outlines have notches too close together to be folded one at a time: {things}."
            " Give a larger tolerance, or none."
        )
        yield notice(one, several, made.crowded, Cost.WORK, len(made.crowded))
    if made.blunted:
        one = _(
            '"{name}" has a point too sharp for a {thickness} return at {places}. The fold rounds it off well short'
            " of its tip. Blunt it in the drawing to choose how."
        )
        several = _(
            "{count} outlines have points too sharp for the return: {things}. The folds round them off well short"
            " of their tips. Blunt them in the drawing to choose how."
        )
        yield notice(one, several, made.blunted, Cost.SHAPE, len(made.blunted))
    if made.marks_not_followed:
        one = _(
            '"{name}": the no-notch mark at {places} is not followed, as there is no corner there with room to be'
            " rolled. Move or delete the mark."
        )
        several = _(
            "{count} outlines have no-notch marks that are not followed, as there is no corner there with room to be"
            " rolled: {things}. Move or delete the marks."
        )
        yield notice(one, several, made.marks_not_followed, Cost.WORK, 0)
    if made.holes_left_out:
        one = _('"{name}" has no room between its folds for a drain hole at {places}. Drill one by hand.')
        several = _("{count} outlines have no room between their folds for a drain hole: {things}. Drill them by hand.")
        yield notice(one, several, made.holes_left_out, Cost.WORK, 0)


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
            entries.append((sum(length for length, _place in stretches), strip.name))
            places.append(max(stretches, key=lambda stretch: stretch[0])[1])
    if entries:
        message = _(
            "A stretch is left straight, to be curved by hand, where rolling it would make the piece collide with the"
            " machine or itself: {strips}. To have it all rolled, split the outlines into pieces."
        )
        longest = [f"{name} ({lengths.length(length, 0)})" for length, name in sorted(entries, reverse=True)]
        yield Notice(message.format(strips=listed(longest)), tuple(places), cost=Cost.WORK)


def unrollable(drawing: Drawing, pieces: Iterable[FormedPiece]) -> Iterator[Notice]:
    one = _(
        "The head cannot roll the curve of {things}, as it comes too soon after a groove. Finish it by hand, or make"
        " the letter larger."
    )
    several = _(
        "The head cannot roll a curve that comes too soon after a groove, in {count} pieces: {things}. Finish them by"
        " hand, or make the letters larger."
    )
    for piece in pieces:
        if piece.kinks_mm and piece.miss_mm and piece.miss_mm > _NOTABLE_MISS_MM:
            fields = {"place": drawing.place(piece.miss_place), "miss": lengths.length(piece.miss_mm, 1)}
            thing = _('"{name}" at {place} ({miss} off)').format(name=piece.name, **fields)
            yield Notice(
                one.format(things=thing), (piece.miss_place,), several=several, thing=thing, size=piece.miss_mm
            )


def split_to_clear(drawing: Drawing, strip: Strip) -> Notice:
    message = _(
        '"{name}" would collide with the machine in one piece, so it is made in {count}. Join them at {places}.'
    )
    several = _("{count} outlines would collide with the machine in one piece, so they are made in several: {things}.")
    places = tuple(piece.start for piece in strip.pieces)
    text = message.format(name=strip.name, count=len(places), places=_named(drawing, places))
    return Notice(text, places, False, Cost.WORK, several, _at(drawing, strip.name, places[0]))


def walls_that_meet(drawing: Drawing, walls: Sequence[Sequence[FormedPiece]], inward_mm: float) -> Iterator[Notice]:
    """The drawn faces cannot cross, but the faces behind them do where a stroke is thinner than two walls."""
    drawn, behind = (
        [flatten([edge for piece in wall for edge in piece.face(side_mm)], 0.05)[:-1] for wall in walls]
        for side_mm in (-inward_mm, inward_mm)
    )
    places = crossings(behind).tolist() or passed_through(drawn, behind).tolist()
    if places:
        message = _(
            "Two returns would overlap at {places}: there is less room than the thickness of both."
            " Make the letter larger, or that part wider."
        )
        yield Notice(message.format(places=_named(drawing, places)), tuple(places), cost=Cost.LETTER)
