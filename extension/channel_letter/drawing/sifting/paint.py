"""Shapes that are no letters, by how they are painted: bitmaps, guide lines and backgrounds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ...geometry.edges import Points
from ...geometry.loops import bounds, pack
from ...geometry.regions.winding import windings
from ..artwork import WHITE, WHITE_BODY, Box, Shape
from ..model import Reading
from .figures import Figure
from .frames import look_like_letters
from .sieve import Sieve

Paths = Mapping[Shape, list[Points]]

GUIDE_LAYER = re.compile(
    r"(cent(er|re)[ _-]?lines?|construction( lines?)?|guides?|guide ?lines|ejes?|gu[ií]as?|construcci[oó]n)",
    re.IGNORECASE,
)
PAGE_MARGIN = 0.01  # a background may stop short of the page's edge by this share of it
PALE = 224  # on a background this light, white is no letter
MOST_BACKGROUNDS = 50


def box_of(shape: Shape, paths: Paths) -> Box:
    return Box(*bounds(np.concatenate(paths[shape])))


def without_bitmaps(shapes: list[Shape], paths: Paths, sieve: Sieve) -> list[Shape]:
    """A box or a disc that is filled with a bitmap only shows it. Letters that are filled with one are letters."""
    pictures = [shape for shape in shapes if shape.bitmap]
    textured = {
        shape
        for shape in pictures
        if len(paths[shape]) > 1 or (len(paths[shape][0]) > 5 and Figure(paths[shape][0], ()).solidity < 0.9)
    }
    tallest = max((box_of(shape, paths).long for shape in textured), default=0)
    dropped = set()
    for shape in pictures:
        box = box_of(shape, paths)
        if shape in textured or (box.long < 1.2 * tallest and box.size.real < 0.5 * tallest):
            message = _("Gradients, patterns and see-through fills were taken as solid: {things}.")
            sieve.findings.remark(message, shape.name, box.middle)
        else:
            message = _("Bitmaps cannot be bent, and were left out: {things}. Trace them (Path > Trace Bitmap).")
            sieve.findings.add(message, shape.name, box.middle)
            sieve.left_out += paths[shape]
            dropped.add(shape)
    return [shape for shape in shapes if shape not in dropped]


def without_guides(shapes: list[Shape], paths: Paths, sieve: Sieve) -> list[Shape]:
    """Unless there is nothing else."""
    guides = [shape for shape in shapes if _is_guide(shape, sieve.reading)]
    gone = set(guides)
    others = [shape for shape in shapes if shape not in gone]
    if not guides or sieve.reading.keep_details or all(shape.fill == WHITE and not shape.stroke for shape in others):
        return shapes
    for shape in guides:
        message = _("Dashed, centre and construction lines were left out: {things}. To bend them, use --keep-details.")
        sieve.findings.add(message, shape.name, complex(paths[shape][0][0]), Cost.SHAPE)
        sieve.left_out += paths[shape]
    return others


def _is_guide(shape: Shape, reading: Reading) -> bool:
    if shape.fill or shape.meant or not shape.stroke:
        return False
    is_dashed = shape.stroke.dashed and not (reading.strokes and shape.stroke.width_mm >= 1)
    return is_dashed or (bool(GUIDE_LAYER.fullmatch(shape.layer.strip())) and not reading.layers)


def without_backgrounds(shapes: list[Shape], paths: dict[Shape, list[Points]], sieve: Sieve) -> list[Shape]:
    """What lay on a background is painted afresh: its own colour cuts, as white does on paper, and white is body."""
    if sieve.reading.frame == "keep":
        return shapes
    candidates = [shape for shape in shapes if shape.fill and len(paths[shape]) == 1 and not shape.name.text]
    if sieve.reading.frame == "auto":
        candidates = [shape for shape in candidates if len(shape.curves.rows) < 20 and not shape.meant]
    if len(shapes) < 2 or not any(shape.fill != WHITE for shape in candidates):
        return shapes
    boxes = {shape: box_of(shape, paths) for shape in shapes}
    largest = set(sorted(candidates, key=lambda shape: -boxes[shape].area)[:MOST_BACKGROUNDS])
    grounds: list[Shape] = []
    for at, shape in enumerate(shapes):
        if shape in largest and shape.fill != WHITE and _is_background(shape, shapes, at, paths, boxes, sieve):
            grounds.append(shape)
            message = _("A background was left out: {things}. To bend it as a panel, use --frame keep.")
            sieve.findings.add(message, shape.name, complex(paths[shape][0][0]), Cost.SIGN)
            sieve.left_out += paths[shape]
    return _repainted(shapes, grounds, paths, boxes) if grounds else shapes


def _is_background(
    shape: Shape, shapes: list[Shape], at: int, paths: Paths, boxes: Mapping[Shape, Box], sieve: Sieve
) -> bool:
    figure, box = Figure(paths[shape][0], (shape,)), boxes[shape]
    is_forced = sieve.reading.frame == "drop"
    if not (figure.is_rectangle or (is_forced and figure.is_convex)):
        return False
    clips = [part for clip in shape.clips for part in clip.shapes]
    if not all(len(paths[part]) == 1 and Figure(paths[part][0], ()).is_rectangle for part in clips):
        return False  # a gradient that shows through letters
    shown = [box, *(box_of(part, paths) for part in clips)]
    fills_page = any(all(part.grown(PAGE_MARGIN * page.long).holds(page) for part in shown) for page in sieve.pages)
    holds_all = all(box.grown(0.01).holds(boxes[other]) for other in shapes if other.fill != WHITE)
    if not (fills_page or holds_all):
        return False
    later = [other for other in shapes[at + 1 :] if box.touches(boxes[other]) and not boxes[other].holds(box)]
    upon = [other for other in later if other.fill != shape.fill]
    if not upon or is_forced:
        return bool(upon)
    coloured = [other for other in upon if other.fill != WHITE]
    if not fills_page:  # a panel, unless its letters would be lost in it
        letters = [figure for figure in _figures([one for one in coloured if one.fill], paths) if figure.solidity < 0.9]
        return len(letters) > 1 and max(letter.box.long for letter in letters) > 0.3 * box.short
    # The page may be cropped to a blocky letter, with white counters, or with marks on it.
    if any(boxes[other].long > 0.15 * box.long and other.fill for other in coloured):
        return True
    return _is_pale(shape.fill) or look_like_letters(_figures(later, paths), box)


def _figures(shapes: Sequence[Shape], paths: Paths) -> list[Figure]:
    """Nested roughly, by their boxes."""
    figures = [Figure(path, (shape,)) for shape in shapes for path in paths[shape] if len(path) > 3][:200]
    for figure in figures:
        figure.children = [other for other in figures if figure.box.holds(other.box) and other.area < 0.9 * figure.area]
    return figures


def _is_pale(colour: str | None) -> bool:
    return bool(colour and re.fullmatch("#[0-9a-f]{6}", colour) and min(bytes.fromhex(colour[1:])) >= PALE)


def _repainted(
    shapes: list[Shape], grounds: list[Shape], paths: dict[Shape, list[Points]], boxes: Mapping[Shape, Box]
) -> list[Shape]:
    order = {shape: at for at, shape in enumerate(shapes)}
    colours = {ground.fill for ground in grounds}
    on_colour = _on_colour([shape for shape in shapes if shape.fill and shape.fill not in colours], paths)
    kept = []
    for shape in shapes:
        near = [ground for ground in grounds if boxes[ground].touches(boxes[shape])]
        if shape in grounds or (shape.fill == WHITE and any(order[ground] > order[shape] for ground in near)):
            continue
        fill = shape.fill
        if near and order[near[-1]] < order[shape]:
            if fill == near[-1].fill:
                fill = WHITE
            elif fill == WHITE and shape not in on_colour and not _is_pale(near[-1].fill):
                fill = WHITE_BODY
        kept.append(shape if fill == shape.fill else replace(shape, fill=fill))
        paths[kept[-1]] = paths[shape]
    return kept


def _on_colour(shapes: list[Shape], paths: Paths) -> set[Shape]:
    """The white shapes that start on an earlier, coloured one."""
    whites = [at for at, shape in enumerate(shapes) if shape.fill == WHITE]
    loops = [(at, path) for at, shape in enumerate(shapes) if shape.fill != WHITE for path in paths[shape]]
    probes = np.array([paths[shapes[at]][0][0] for at in whites], complex)
    found = set()
    for white, around in zip(whites, windings(probes, *pack([path for _at, path in loops])), strict=True):
        owners = [loops[loop][0] for loop in around]
        if any(owner < white and owners.count(owner) % 2 for owner in owners):
            found.add(shapes[white])
    return found
