"""PDF's transparency groups and soft masks, reduced to what shows and what cuts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....geometry.loops import bounds
from ...artwork import BLACK, OPAQUE, WHITE, Box, Clip, Name, Shape, as_hex
from .canvas import State, outline_of, white_cuts
from .colours import Colours, key_of
from .document import Object, floats, get

# Under the other modes, white leaves a colour beneath it a colour.
WHITENING_MODES = {"/Normal", "/Compatible", "/Screen", "/Lighten", "/ColorDodge", "/HardLight", "/Luminosity"}
# Under the other modes, a colour may vanish or turn white, according to what lies beneath it.
INKING_MODES = {"/Normal", "/Compatible", "/Multiply", "/Darken"}
DEVICE_SPACE = "/DeviceRGB"  # any of them: they are told apart by their number of components


def group_result(shapes: list[Shape], state: State) -> list[Shape]:
    """Applies the opacity, blend mode and mask in force to a group's shapes, as one picture."""
    if state.fill_opacity <= 0:
        return []
    if not white_cuts(state, state.fill_opacity):
        shapes = _without_white(shapes)
    if state.fill_opacity == 1 and not state.mask and not state.fades:
        return shapes
    return [
        replace(
            shape,
            clips=shape.clips + state.mask,
            opacity=shape.opacity * state.fill_opacity,
            bitmap=shape.bitmap or bool(shape.fill and state.masked_by_bitmap),
            blurred=shape.blurred or state.fades,
        )
        for shape in shapes
    ]


def _without_white(shapes: list[Shape]) -> list[Shape]:
    """White still cuts the group's own shapes, as a clip, but nothing beneath the group."""
    last_white = max((at for at, shape in enumerate(shapes) if shape.fill == WHITE), default=0)
    fills = [replace(shape, stroke=None) for shape in shapes[: last_white + 1] if shape.fill]
    not_white = (Clip((_sheet_under(fills), *fills)),) if last_white else ()
    kept = []
    for at, shape in enumerate(shapes):
        fill = None if shape.fill == WHITE else shape.fill
        stroke = None if shape.stroke and shape.stroke.colour == WHITE else shape.stroke
        if fill or stroke:
            clips = shape.clips + not_white if fill and at < last_white else shape.clips
            kept.append(replace(shape, fill=fill, stroke=stroke, clips=clips))
    return kept


def _sheet_under(shapes: list[Shape]) -> Shape:
    """A black rectangle that reaches well beyond the shapes."""
    box = Box(*bounds(np.concatenate([shape.curves.rows.ravel() for shape in shapes])))
    return Shape(outline_of(box.grown(box.long / 2)), Name(), BLACK)


def is_soft(parts: list[Shape]) -> bool:
    """Whether a mask of these shapes lets through only a share of what is painted, here and there."""
    return any(part.fill and (not as_hex(part.fill) or part.opacity < OPAQUE or part.blurred) for part in parts)


def mask_clip(mask: Object, parts: list[Shape], everywhere: Shape, colours: Colours) -> Clip:
    """The clip that lets through wherever the mask lets half or more through. `parts` are its group's shapes."""
    transfer, is_alpha = get(mask, "/TR"), get(mask, "/S") == "/Alpha"

    def as_clip(level: float) -> str:
        level = colours.functions.evaluate(transfer, [level])[0] if isinstance(transfer, dict) else level
        return BLACK if level >= 0.5 else WHITE

    def recoloured(colour: str) -> str:
        """A gradient counts as letting through."""
        return as_clip(1 if is_alpha else _luminosity(colour)) if as_hex(colour) else BLACK

    backdrop = colours.rgb(get(mask, "/G", "/Group", "/CS", default=DEVICE_SPACE), floats(get(mask, "/BC")))
    outside = as_clip(0 if is_alpha or not backdrop else _luminosity(key_of(backdrop)))
    shapes = [_recoloured(part, recoloured) for part in parts]
    return Clip((everywhere, *shapes) if outside == BLACK else tuple(shapes))


def _recoloured(shape: Shape, change: Callable[[str], str]) -> Shape:
    stroke = shape.stroke and shape.stroke._replace(colour=change(shape.stroke.colour))
    return replace(shape, fill=shape.fill and change(shape.fill), stroke=stroke)


def _luminosity(colour: str) -> float:
    red, green, blue = bytes.fromhex((as_hex(colour) or BLACK)[1:])
    return (0.3 * red + 0.59 * green + 0.11 * blue) / 255
