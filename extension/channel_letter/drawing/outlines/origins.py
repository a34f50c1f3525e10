"""The colours, layers, ids and style that a letter takes from the shapes that it was made from."""

from collections.abc import Iterable, Sequence

from ..artwork import BLACK, Shape, as_hex
from ..model import Origin


def origin_of(sources: Sequence[Shape]) -> Origin:
    """The first shape is the one that shows most."""
    main = sources[0]
    is_plain_line = not main.fill and main.colour == BLACK  # a pen's own colour says nothing of the face
    return Origin(
        None if is_plain_line else as_hex(main.colour),
        _each_once(as_hex(shape.colour) for shape in sources),
        _each_once(layer.strip() for shape in sources for layer in (shape.layer, *shape.layers)),
        _each_once(name for shape in sources for name in shape.ids),
        next((shape.style for shape in sources if shape.style), ""),
    )


def _each_once(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))
