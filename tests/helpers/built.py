"""Signs for the tests of letters' parts, with a style for each letter; and Shapely's judgement of their holes."""

from functools import cache

import numpy as np
import shapely

from channel_letter.letters.letter import letters_of
from channel_letter.letters.sign import make_sign
from channel_letter.shop.style import Style


def built(*batches, drawing=None, style_of=None, **style):
    """The sign with all its parts, and the text of each warning."""
    drawing, notices = drawing or batches[0].drawing, []
    letters = letters_of(drawing, batches, style_of or (lambda _outline: Style(**style)))
    return make_sign(drawing, letters, *[notices.append] * 3), [notice.text for notice in notices]


def body(panel):
    """A face or a back in Shapely."""
    return shapely.build_area(shapely.MultiLineString([shapely.LinearRing(xy(loop)) for loop in panel.loops]))


def xy(points):
    return np.c_[np.real(points), np.imag(points)]


def hole_faults(sign, warnings):
    """What Shapely finds wrong with the holes, and the wires and modules round them."""
    for letter in sign.letters:
        holes, part = sign.holes(letter.number), sign.backs.get(letter.number) or sign.faces.get(letter.number)
        if not holes:
            continue
        shape, discs = body(part), shapely.buffer(shapely.points(xy([hole.centre for hole in holes])), radii(holes))
        if not shapely.contains(shape, shapely.buffer(discs, 1.9)).all():
            yield f"{letter.name}: a hole is off its back, or within 2 mm of the edge"
        for hole in holes:
            if hole.kind == "wire" and water_mm(shape, hole) < min(24, np.ptp(part.loops[0].imag) / 4):
                yield f"{letter.name}: the wire hole is in standing water"
        if not sign.lighting or not (lit := sign.lighting.letters.get(letter.number)):
            continue
        modules = shapely.polygons([xy(corners) for corners in lit.corners])
        if not shapely.contains(shape, modules).all() or shapely.intersects(modules[:, None], discs).any():
            yield f"{letter.name}: a module is off its back, or on a hole"
        routes = [route for one in lit.strings for route in (*one.wires, *one.jumpers, one.lead) if len(route) > 1]
        screws = discs[[hole.kind == "mounting" for hole in holes]]
        pinched = any(shapely.distance(shapely.LineString(xy(route)), screws).min(initial=9) < 3 for route in routes)
        if pinched and not any("clear of a screw" in text and f'"{letter.name}"' in text for text in warnings):
            yield f"{letter.name}: a wire is within 3 mm of a screw, and there is no warning"


def radii(holes):
    return np.array([hole.diameter_mm / 2 for hole in holes])


def water_mm(shape, hole):
    """How deep water must stand to reach the hole, in the pool that it is over."""
    rim = shapely.Point(hole.centre.real, hole.centre.imag - hole.diameter_mm / 2)
    pools = shapely.get_parts(shape & shapely.box(-1e6, -1e6, 1e6, rim.y + 0.01))
    return rim.y - min(pools, key=rim.distance).bounds[1]


def changes(sign, other):
    """For each letter of one sign, how far its holes and its modules are from those of the same letter in the other."""

    def own(sign, letter):
        lit = sign.lighting.letters.get(letter.number)
        holes = np.array([hole.centre for hole in sign.holes(letter.number)], complex)
        return holes - letter.origin, (lit.centres if lit else holes[:0]) - letter.origin

    def apart_mm(one, its):
        return np.abs(one[:, None] - its).min(axis=1, initial=np.inf).max(initial=0) if len(one) == len(its) else np.inf

    for letter in sign.letters:
        twin = min(other.letters, key=lambda one: np.abs(figures(one) - figures(letter)).max())
        yield letter.name, *map(apart_mm, own(sign, letter), own(other, twin))


@cache
def figures(letter):
    """Enough to tell it from any other shape."""
    outer = shapely.Polygon(xy(letter.loops[0]))
    return np.array([*outer.centroid.coords[0], *outer.bounds[2:], outer.length])
