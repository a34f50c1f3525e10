"""Which style each letter takes: the job's, then the one stored on it in the drawing, then each `--part` in turn."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..base.errors import Refusal
from ..base.language import _
from ..drawing.findings import plain
from ..drawing.model import Drawing, Outline
from ..geometry.loops import bounds, centre
from .style import Style
from .style_text import SAME_AS_FACE, Changes, Part, read_stored

_MOST_NAMED = 30
_ROUNDING_MM = 1.0


def styles_of(drawing: Drawing, usual: Style, parts: Sequence[Part] = ()) -> dict[int, Style]:
    """By the letters' numbers, with the backers'."""
    letters, backers = (
        [outline for outline in outlines if outline.kind == "outer"] for outlines in (drawing.outlines, drawing.backers)
    )
    for part in parts:
        if not any(outline.origin.matches(part.which) for outline in (*letters, *backers)):
            raise _no_such_part(drawing, part)
    styles = {outer.letter: _styled(drawing, outer, usual, parts) for outer in letters}
    for_backers = [part for part in parts if not any(outer.origin.matches(part.which) for outer in letters)]
    for backer in backers:
        backed = any(styles[outer.letter].backer and _is_within(centre(outer.points), backer) for outer in letters)
        style = _styled(drawing, backer, replace(usual, build="flat" if backed else "none"), for_backers)
        if style.build not in ("flat", "none"):
            message = _(
                '{file}: "{name}" lies behind the letters, so it can only be cut flat. Give it the build "flat" or'
                ' "none", or make it as a job of its own.'
            )
            raise Refusal(message.format(file=drawing.name, name=plain(backer.name)))
        styles[backer.letter] = style
    if all(style.build == "none" for style in styles.values()):
        message = _('{file}: the build of every letter is "none", so there is nothing to make. Give some another.')
        raise Refusal(message.format(file=drawing.name))
    return styles


def _styled(drawing: Drawing, outer: Outline, usual: Style, parts: Sequence[Part]) -> Style:
    changes = dict(_stored(drawing, outer))
    for part in parts:
        if outer.origin.matches(part.which):
            changes |= part.changes
    style = replace(usual, **changes)
    return replace(
        style,
        return_colour=outer.origin.colour if style.return_colour == SAME_AS_FACE else style.return_colour,
        trim_colour=outer.origin.colour if style.trim_colour == SAME_AS_FACE else style.trim_colour,
    )


def _stored(drawing: Drawing, outer: Outline) -> Changes:
    try:
        return read_stored(outer.origin.style) if outer.origin.style else {}
    except Refusal as refusal:
        message = _(
            '{file}: the style of "{name}" at {place} cannot be used. {reason} Select it in Inkscape, and give it its'
            " style again."
        )
        place = drawing.place(complex(outer.points.mean()))
        raise Refusal(message.format(file=drawing.name, name=plain(outer.name), place=place, reason=refusal)) from None


def with_backers(drawing: Drawing, styles: Mapping[int, Style]) -> Drawing:
    """The drawing with the backers that are made among its outlines, and no longer said or shown to be left out."""
    made = [backer for backer in drawing.backers if styles[backer.letter].build != "none"]

    def is_made(places: Iterable[complex]) -> bool:
        return all(any(_is_within(place, backer) for backer in made) for place in places)

    return replace(
        drawing,
        outlines=(*drawing.outlines, *made),
        backers=(),
        notices=tuple(notice for notice in drawing.notices if not (notice.of_backers and is_made(notice.places))),
        left_out=tuple(line for line in drawing.left_out if not (made and is_made(bounds(line)))),
    )


def _is_within(place: complex, backer: Outline) -> bool:
    """Whether it is within the backer's box."""
    low, high = bounds(backer.points)
    return min((place - low).real, (place - low).imag, (high - place).real, (high - place).imag) > -_ROUNDING_MM


def _no_such_part(drawing: Drawing, part: Part) -> Refusal:
    origins = [outline.origin for outline in (*drawing.outlines, *drawing.backers)]
    message = _(
        '{file}: no letter has the colour, layer or id "{which}", which --part names.'
        " Colours: {colours}. Layers: {layers}. Ids: {ids}."
    )
    return Refusal(
        message.format(
            file=drawing.name,
            which=plain(part.which),
            colours=_listed(origin.colours for origin in origins),
            layers=_listed(origin.layers for origin in origins),
            ids=_listed(origin.ids for origin in origins),
        )
    )


def _listed(groups: Iterable[Sequence[str]]) -> str:
    names = list(dict.fromkeys(plain(name) for group in groups for name in group))
    return ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "") or _("none")
