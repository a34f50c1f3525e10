"""The colours, layers, ids and style that a letter takes from the shapes that it was made from."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ..artwork import BLACK, Shape, face_colour
from ..model import Origin


def origin_of(sources: Sequence[Shape]) -> Origin:
    """The first shape is the one that shows most."""
    main = sources[0]
    is_plain_line = not main.fill and main.colour == BLACK  # a pen's own colour says nothing of the face
    return Origin(
        None if is_plain_line else face_colour(main.colour),
        _each_once(face_colour(shape.colour) for shape in sources),
        _each_once(layer.strip() for shape in sources for layer in (shape.layer, *shape.layers)),
        _each_once(name for shape in sources for name in shape.ids),
        next((shape.style for shape in sources if shape.style), ""),
    )


def backers_origin(sources: Sequence[Shape], letters: Collection[Origin]) -> Origin:
    """Less the layers, ids and style that it shares with letters: what is said of those does not ask for a backer."""
    own = origin_of(sources)
    layers, ids = {name for one in letters for name in one.layers}, {name for one in letters for name in one.ids}
    return replace(
        own,
        layers=tuple(name for name in own.layers if name not in layers),
        ids=tuple(name for name in own.ids if name not in ids),
        style="" if any(own.style == one.style for one in letters) else own.style,
    )


def _each_once(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))
