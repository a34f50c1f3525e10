"""What letters lie on: the paper, a photograph, a background or a panel."""

from collections.abc import Collection, Sequence

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ...geometry.loops import pack
from ...geometry.regions.winding import windings
from ..artwork import WHITE, Box, Shape, body_colour, channels
from ..findings import BITMAPS_LEFT_OUT, TAKEN_AS_SOLID
from ..model import WALL_LAYER
from .figures import Figure, box_round
from .frames import look_like_letters
from .gradients import is_rectangular
from .sieve import PathTable, Sieve

PAGE_MARGIN = 0.01  # a background may stop short of the page's edge by this share of it
PALE = 224  # on a background this light, white is no letter
MOST_BACKGROUNDS = 50
MOST_FIGURES = 200
MOST_LETTERS = 12  # on a panel, that are looked at closely


def without_backgrounds(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """Takes them away from the bottom up, so that a disc on a panel on a background goes too."""
    pictures = _pictures(shapes, sieve)
    if sieve.reading.frame != "keep":
        shapes = _without_paper(shapes, pictures, sieve)
    candidates = [] if sieve.reading.frame == "keep" else _candidates(shapes, pictures, sieve)
    stack = _Stack(shapes, pictures, sieve)
    stack.show_white_on_pictures()
    for at, shape in enumerate(shapes):
        if shape in pictures and any(map(WALL_LAYER.match, (shape.layer, *shape.layers))):
            continue  # it is there for the proof
        if shape in pictures:
            sieve.findings.add(_(BITMAPS_LEFT_OUT), shape.name, sieve.box(shape).middle)
            sieve.left_out += sieve.paths[shape]
        elif shape in candidates and stack.is_background(at):
            message = _("A background was left out: {things}. To bend it as a panel, use --frame keep.")
            sieve.findings.add_backer(message, shape.name, complex(sieve.paths[shape][0][0]), Cost.SIGN)
            sieve.backers.append(sieve.changed(shape, fill=body_colour(shape.fill)))
            stack.take_away(at)
            stack.show_white_on_pictures()
    return [shape for shape in stack.shapes.values() if shape not in pictures]


def _pictures(shapes: list[Shape], sieve: Sieve) -> set[Shape]:
    """A box or a disc that is filled with a bitmap only shows it. Letters that are filled with one are letters."""
    bitmaps, paths = [shape for shape in shapes if shape.bitmap], sieve.paths
    textured = {
        shape
        for shape in bitmaps
        if len(paths[shape]) > 1 or (len(paths[shape][0]) > 5 and Figure(paths[shape][0], ()).solidity < 0.9)
    }
    tallest = max((sieve.box(shape).long for shape in textured), default=0)
    pictures = set()
    for shape in bitmaps:
        box = sieve.box(shape)
        if shape in textured or (box.long < 1.2 * tallest and box.size.real < 0.5 * tallest):
            sieve.findings.remark(_(TAKEN_AS_SOLID), shape.name, box.middle)
        else:
            pictures.add(shape)
    return pictures


def _without_paper(shapes: list[Shape], pictures: Collection[Shape], sieve: Sieve) -> list[Shape]:
    """White rectangles that fill the page or hold a picture, and lie beneath all the artwork."""
    paper = set()
    for shape in shapes:
        if shape.fill != WHITE and shape not in pictures:
            break
        if shape.fill == WHITE and not shape.stroke and _outer(shape, sieve).is_rectangle:
            room = sieve.box(shape).grown(0.01)
            is_mount = any(room.holds(sieve.box(picture)) for picture in list(pictures)[:MOST_BACKGROUNDS])
            if is_mount or (len(shapes) > 1 and _fills_page(shape, sieve)):
                paper.add(shape)
    return [shape for shape in shapes if shape not in paper]


def _candidates(shapes: list[Shape], pictures: Collection[Shape], sieve: Sieve) -> list[Shape]:
    if len({shape.fill for shape in shapes}) < 2:
        return []
    is_forced = sieve.reading.frame == "drop"
    filled = [shape for shape in shapes if shape.fill and not shape.name.text and (is_forced or not shape.meant)]
    return sorted(set(filled).difference(pictures), key=lambda shape: -sieve.box(shape).area)[:MOST_BACKGROUNDS]


class _Stack:
    """The shapes by their places in the order of painting, as they are painted once their backgrounds are gone."""

    def __init__(self, shapes: list[Shape], pictures: Collection[Shape], sieve: Sieve) -> None:
        self.shapes = dict(enumerate(shapes))
        self._drawn, self._pictures, self._sieve = shapes, pictures, sieve

    def is_background(self, at: int) -> bool:
        shape, pictures, sieve = self.shapes.get(at), self._pictures, self._sieve
        if shape is None or shape.fill == WHITE or not all(is_rectangular(clip, sieve) for clip in shape.clips):
            return False
        figure, box = _outer(shape, sieve), sieve.box(shape)
        if figure.solidity < 0.8 or sum(Figure(path, ()).area for path in sieve.paths[shape]) > 1.03 * figure.area:
            return False
        later = [other for other in self._after(at) if not sieve.box(other).holds(box) or other in pictures]
        upon = [other for other in later if other.fill != shape.fill]
        if not upon:
            return False
        fills_page = _fills_page(shape, sieve)
        is_mount = figure.is_rectangle and any(other in pictures for other in upon)
        if (is_mount or sieve.reading.frame == "drop") and figure.is_convex and (fills_page or self._holds_all(box)):
            return True
        if fills_page and figure.is_rectangle:
            # The page may be cropped to a blocky letter, with white counters, or with marks on it.
            if any(other.fill not in (None, WHITE) and sieve.box(other).long > 0.15 * box.long for other in upon):
                return True
            return _is_pale(shape.fill) or look_like_letters(_figures(later, sieve), box)
        # White letters are cut out of a panel, but those of any other colour would be lost in it.
        lost = [other for other in upon if other.fill and (other.fill != WHITE or sieve.reading.frame == "drop")]
        return _bears_lettering(figure, _figures(lost, sieve)) and not self._is_one_of_a_word(shape)

    def take_away(self, at: int) -> None:
        """Removes a background. Where it lay, its own colour then cuts, and white is a colour like any other."""
        ground, sieve = self.shapes.pop(at), self._sieve
        box = sieve.box(ground)
        room = None if _fills_page(ground, sieve) else box.grown(0.05 * box.short)
        whites = []
        for place, shape in list(self.shapes.items()):
            if not (room.holds if room else box.touches)(sieve.box(shape)):
                continue
            if place < at and shape.fill == WHITE:
                del self.shapes[place]
            elif place > at and shape.fill == ground.fill:
                self.shapes[place] = sieve.changed(shape, fill=WHITE)
            elif place > at and shape.fill == WHITE:
                whites.append(place)
        self._show([place for place in whites if not (self._drawn[place].fill == WHITE and _is_pale(ground.fill))])

    def show_white_on_pictures(self) -> None:
        places = np.array([at for at, shape in self.shapes.items() if shape in self._pictures])
        if len(places):
            box = self._sieve.box
            low, high = np.array([box(self.shapes[at]) for at in places]).T
            whites = [at for at, shape in self.shapes.items() if shape.fill == WHITE]
            self._show([at for at in whites if box(self.shapes[at]).touches_each(low, high)[places < at].any()])

    def _show(self, whites: list[int]) -> None:
        """Makes letters of these shapes, in the colours that they were drawn in, but for those that are counters."""
        for at in set(whites) - self._on_letters(whites):
            self.shapes[at] = self._sieve.changed(self.shapes[at], fill=body_colour(self._drawn[at].fill))

    def _after(self, at: int) -> list[Shape]:
        """Those that are painted later, and may lie on it."""
        box = self._sieve.box(self.shapes[at])
        return [shape for place, shape in self.shapes.items() if place > at and box.touches(self._sieve.box(shape))]

    def _holds_all(self, box: Box) -> bool:
        room = box.grown(0.01)
        return all(shape.fill == WHITE or room.holds(self._sieve.box(shape)) for shape in self.shapes.values())

    def _is_one_of_a_word(self, shape: Shape) -> bool:
        """Whether it is upright, and level with letters of its own colour, as an I with a pattern on it is."""
        box = self._sieve.box(shape)
        level = [
            other
            for other in self.shapes.values()
            if other.fill == shape.fill and abs(self._sieve.box(other).high.imag - box.high.imag) < 0.1 * box.size.imag
        ]
        return box.size.real < 1.2 * box.size.imag and any(one.is_letter_like for one in _figures(level, self._sieve))

    def _on_letters(self, whites: list[int]) -> set[int]:
        """Those of the white shapes that start on an earlier, coloured one."""
        if not whites:
            return set()
        paths = self._sieve.paths
        coloured = {at: shape for at, shape in self.shapes.items() if shape.fill not in (None, WHITE)}
        loops = [(at, path) for at, shape in coloured.items() if shape not in self._pictures for path in paths[shape]]
        probes = np.array([paths[self.shapes[at]][0][0] for at in whites], complex)
        found = set()
        for white, around in zip(whites, windings(probes, *pack([path for _at, path in loops])), strict=True):
            owners = [loops[loop][0] for loop in around]
            if any(owner < white and owners.count(owner) % 2 for owner in owners):
                found.add(white)
        return found


def _outer(shape: Shape, sieve: Sieve) -> Figure:
    return max((Figure(path, (shape,)) for path in sieve.paths[shape]), key=lambda figure: figure.area)


def _fills_page(shape: Shape, sieve: Sieve) -> bool:
    shown = [sieve.box(part) for part in (shape, *(part for clip in shape.clips for part in clip.shapes))]
    pages = [sieve.trim] if sieve.trim else sieve.pages
    return any(all(box.grown(PAGE_MARGIN * page.long).holds(page) for box in shown) for page in pages)


def _bears_lettering(panel: Figure, figures: list[Figure]) -> bool:
    """Whether letters lie on it, and no mere ornament. One is enough on a box, but a disc may be a logo."""
    letters = [figure for figure in figures if figure.is_letter_like and panel.box.grown(0.01).holds(figure.box)]
    sample = letters[:: 1 + len(letters) // MOST_LETTERS]
    letters = [letter for letter in sample if _lies_clear_within(letter, panel)]
    if len(letters) < (1 if panel.is_box else 2 if panel.is_convex else 3):
        return False
    is_large = max(letter.box.long for letter in letters) > (0.3 if len(letters) > 1 else 0.5) * panel.box.short
    return is_large or (len(letters) > 2 and box_round(one.box for one in letters).long > 0.4 * panel.box.long)


def _lies_clear_within(figure: Figure, panel: Figure) -> bool:
    """Whether it keeps clear of the panel's edge, as the shading of an illustration does not."""
    spots = figure.spots()
    return all(windings(spots, *pack([panel.points]))) and panel.distances(spots).min() > 0.015 * panel.box.short


def _figures(shapes: Sequence[Shape], sieve: Sieve) -> list[Figure]:
    """The shapes' closed paths, nested roughly, by their boxes."""
    if not shapes:
        return []
    table = PathTable(shapes[:MOST_FIGURES], sieve)
    for figure in table.figures[:MOST_FIGURES]:
        figure.children = table.chosen(table.within(figure.box) & (table.long < 0.95 * figure.box.long))
    return [figure for figure in table.figures[:MOST_FIGURES] if len(figure.points) > 3]


def _is_pale(colour: str | None) -> bool:
    return min(channels(colour), default=0) >= PALE
