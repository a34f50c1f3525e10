"""Folds up NAME-returns.dxf as a shop would, and lays it on the drawing. It imports nothing of the product.

The metal's neutral axis is taken to be its middle. Points are complex numbers, seen from the front of the sign.
"""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import ezdxf
import numpy as np
import shapely
from scipy.spatial import cKDTree


@dataclass
class Flat:
    """One piece, from its own lower left corner."""

    outline: shapely.Polygon
    corner: complex
    lines: dict = field(default_factory=dict)  # by layer: each line's two ends
    circles: dict = field(default_factory=dict)  # centres and radii
    texts: dict = field(default_factory=dict)  # places and words

    def across(self, layer):
        return sorted(start.real for start, _end in self.lines.get(layer, []))

    @property
    def length(self):
        return self.outline.bounds[2]

    @property
    def joint(self):
        return min([*self.across("OVERLAPS"), self.length])

    def notes(self, pattern):
        found = ((place.real, re.fullmatch(pattern, words)) for place, words in self.texts["NOTES"])
        return sorted((x, *map(float, match.groups())) for x, match in found if match)

    @property
    def folds(self):
        """Each one's place and angle, in radians toward the face that is seen."""
        angles = [math.radians(angle) for _x, angle in self.notes(r"\d+: (\S+)°")]
        return list(zip(self.across("FOLDS"), angles, strict=True))

    @property
    def curves(self):
        """Each one's two ends and its turn. A crowded note is moved aside, so its radius finds its stretch."""
        stretches, curves = list(pairwise([0.0, *self.across("CURVES"), self.length])), []
        for x, radius, turn in self.notes(r"R(\S+) (\S+)°"):
            least, most = ((radius + way * 0.051) * math.radians(abs(turn) + way * 0.0051) for way in (-1, 1))
            fits = (at for at, (low, high) in enumerate(stretches) if least < high - low < most and x < high + 30)
            index = next(fits)
            curves.append((*stretches[index], math.radians(turn)))
            del stretches[: index + 1]
        return curves


def read_flats(file):
    document = ezdxf.readfile(file)
    assert not document.audit().has_errors
    space, flats = document.modelspace(), []
    for polyline in space.query('LWPOLYLINE POLYLINE[layer=="OUTLINES"]'):
        assert polyline.is_closed
        is_light = polyline.dxftype() == "LWPOLYLINE"
        points = np.array(polyline.get_points("xy") if is_light else [point.vec2 for point in polyline.points()])
        flats.append(Flat(shapely.Polygon(points - points.min(axis=0)), complex(*points.min(axis=0))))
    boxes = np.array([(flat.corner, flat.corner + complex(*flat.outline.bounds[2:])) for flat in flats])

    def owner(point):
        place = complex(point.x, point.y)
        ahead, behind = place - boxes[:, 0], boxes[:, 1] - place
        inside = np.flatnonzero(np.min([ahead.real, ahead.imag, behind.real, behind.imag], axis=0) > -1e-4)
        return (flats[inside[0]], place - flats[inside[0]].corner) if len(inside) else (None, place)

    for line in space.query("LINE"):
        (flat, start), (other, end) = owner(line.dxf.start), owner(line.dxf.end)
        assert flat is other
        flat.lines.setdefault(line.dxf.layer, []).append((start, end))
    for circle in space.query("CIRCLE"):
        flat, centre = owner(circle.dxf.center)
        flat.circles.setdefault(circle.dxf.layer, []).append((centre, circle.dxf.radius))
    for text in space.query("TEXT"):
        flat, place = owner(text.dxf.insert)
        if flat:
            flat.texts.setdefault(text.dxf.layer, []).append((place, ezdxf.decode_dxf_unicode(text.plain_text())))
    return flats


class Folded(NamedTuple):
    gap: float  # between its two ends
    stray: float  # of the outer face from the drawing, either way, but at the folds
    tabs: list  # polygons
    rivets: list  # for each, its distance from the nearest cut edge


def folded_up(flats, ring, thickness, inner_radius, is_back_uppermost=False, is_outside=False, corners=()):
    """One strip, from its pieces in order. `ring` is its drawn outline, with the wall inside unless `is_outside`.

    Two ends that butt on a corner have no fold line. They are joined at the angle that `corners` has for that place.
    """
    radius = inner_radius + thickness / 2
    starts = np.cumsum([0.0] + [flat.joint for flat in flats])
    lap, turns, folds = starts[-1], [], []
    for flat, start in zip(flats, starts, strict=False):
        for low, high, turn in flat.curves:
            if low < flat.joint:
                end = min(high, flat.joint)
                turns.append((start + low, start + end, turn * (end - low) / (high - low)))
        butted = [
            (flat.joint, angle) for x, angle in corners if abs(math.remainder(x - start - flat.joint, lap)) < 0.01
        ]
        for x, angle in flat.folds + ([] if flat.joint < flat.length else butted):
            if x < flat.joint + 1e-3:
                folds.append((start + x - abs(angle) * radius / 2, start + x + abs(angle) * radius / 2))
                turns += [(folds[-1][0] + by, folds[-1][1] + by, angle) for by in (0, -lap)]
    folds = np.array(folds + [(low - lap, high - lap) for low, high in folds]).reshape(-1, 2)

    # Who sees the inside face with the back below and the leading end at the left has the letter's body behind him:
    # from the front, it is then to the right of the strip.
    side = 1 if is_back_uppermost else -1
    along = np.linspace(0, lap, int(lap / 0.1))
    ends = np.unique(np.array(turns)[:, :2])
    turned = sum(turn * np.clip((ends - low) / (high - low), 0, 1) for low, high, turn in turns)
    headings = side * np.interp(along, ends, turned)
    middle = np.append(0, np.cumsum(np.diff(along) * np.exp(0.5j * (headings[1:] + headings[:-1]))))

    def place(x):
        return np.interp(x, along, middle)

    def clear_of_folds(x, end):
        inside = folds[(folds[:, 0] < x) & (x < folds[:, 1])]
        return inside[0, end] if len(inside) else x

    is_side = ~((along[:, None] > folds[:, 0] - 0.1) & (along[:, None] < folds[:, 1] + 0.1)).any(axis=1)
    to_face = thickness / 2 if is_outside else -thickness / 2
    face = middle + side * 1j * np.exp(1j * headings) * to_face
    spin, shift = _laid_on(face, is_side, ring)

    tabs, rivets, lift = [], [], radius * (1 - math.pi / 4)
    for flat, start in zip(flats, starts, strict=False):
        for first, last, tab in _tabs(flat, is_back_uppermost):
            low, high = clear_of_folds(start + first, 1), clear_of_folds(start + last, 0)
            low, high = (low, high) if high > low + 0.2 else (start + first, start + last)
            way = (place(high) - place(low)) / abs(place(high) - place(low))

            def on_chord(x, inward, low=low, high=high, way=way):
                return (place(low) + place(high)) / 2 + way * (x - (low + high) / 2 + side * 1j * inward)

            own = slice(*along.searchsorted((low, high)))
            face[own] = on_chord(along[own], to_face)
            x, y = shapely.get_coordinates(tab).T
            corners = shift + spin * on_chord(start + x, y + lift)
            tabs.append(shapely.Polygon(np.column_stack((corners.real, corners.imag))))
        rivets += [
            flat.outline.exterior.distance(shapely.Point(at.real, at.imag)) for at, _r in flat.circles.get("RIVETS", [])
        ]

    face, drawn = shift + spin * face, _even(ring, 0.1)
    off_drawing = _tree(drawn).query(_pairs(face[is_side][::5]))[0]
    off_wall, nearest = _tree(face).query(_pairs(drawn[::5]))
    is_rounded = np.convolve(np.tile(~is_side, 3), np.ones(61), "same")[len(along) : -len(along)] > 0
    stray = max(off_drawing.max(), off_wall[~is_rounded[nearest]].max(initial=0))
    return Folded(abs(middle[-1]), stray, tabs, rivets)


def _tabs(flat, is_back_uppermost):
    """Each one's ends on its fold line, and its shape with y from that line."""
    if "FLANGE" not in flat.lines:
        return
    line = flat.lines["FLANGE"][0][0].imag
    turned = shapely.transform(flat.outline, lambda xy: (xy - (0, line)) * (1, 1 if is_back_uppermost else -1))
    tabs = sorted(shapely.get_parts(turned & shapely.box(-1, 1e-4, flat.length + 1, 1000)), key=lambda tab: tab.bounds)
    for tab, (first, last) in zip(tabs, sorted(flat.lines["FLANGE"], key=lambda ends: ends[0].real), strict=True):
        assert abs(tab.bounds[0] - first.real) < 0.1 and abs(tab.bounds[2] - last.real) < 0.1
        yield first.real, last.real, tab


def _pairs(points):
    return np.column_stack((points.real, points.imag))


def _tree(points):
    return cKDTree(_pairs(points), balanced_tree=False)


def _even(ring, step):
    points = shapely.get_coordinates(ring) @ (1, 1j)
    along = np.append(0, np.abs(np.diff(points)).cumsum())
    return np.interp(np.arange(0, along[-1], step), along, points)


def _laid_on(face, is_side, ring):
    """The turn and the shift, with no mirroring, that lay the face best on the ring."""
    drawn = _even(ring, 0.25)
    if (np.diff(face) * face[1:].conj()).imag.sum() * (np.diff(drawn) * drawn[1:].conj()).imag.sum() < 0:
        drawn = drawn[::-1]
    normals, tree = 1j * np.exp(1j * np.angle(np.roll(drawn, -1) - drawn)), _tree(drawn)
    one, other = (points[np.linspace(0, len(points) - 1, 1024).astype(int)] for points in (face, drawn))
    match = np.fft.ifft(np.fft.fft(other - other.mean()) * np.fft.fft(one - one.mean()).conj())
    strength = np.abs(match)
    peaks = np.flatnonzero((strength >= np.roll(strength, 1)) & (strength >= np.roll(strength, -1)))
    points, tries = face[is_side][::40], []
    for peak in sorted(peaks, key=lambda peak: -strength[peak])[:2]:
        spin = match[peak] / strength[peak]
        shift = other.mean() - spin * one.mean()
        for _round in range(25):
            laid = shift + spin * points
            nearest = tree.query(_pairs(laid))[1]
            normal, centre = normals[nearest], laid.mean()
            misses = ((drawn[nearest] - laid) * normal.conj()).real
            levers = np.column_stack((normal.real, normal.imag, (1j * (laid - centre) * normal.conj()).real))
            (x, y, turn), *_rest = np.linalg.lstsq(levers, misses, rcond=1e-9)
            spin, shift = spin * np.exp(1j * turn), centre + (shift - centre) * np.exp(1j * turn) + complex(x, y)
            if math.hypot(x, y, 100 * turn) < 1e-3:
                break
        tries.append((np.abs(misses).mean(), spin, shift))
    return min(tries, key=lambda one: one[0])[1:]


class Judged(NamedTuple):
    name: str
    gap: float
    stray: float
    planned_stray: float  # as the job itself reports it
    overlap: float  # the greatest area that two tabs share
    outside: float  # the greatest area of a tab that passes into a wall
    covered: float  # the share that tabs cover, of all that is within the flange's width of a wall
    rim: float  # the least metal round a rivet's middle


def judged(file, report, glyphs, thickness, inner_radius, flange, is_back_uppermost=False, is_outside=False):
    """For each letter. `report` is the job's JSON, and `glyphs` has the drawn shapes by their characters."""
    flats, letters = iter(read_flats(file)), []
    for strip in report["strips"]:
        parts = shapely.get_parts(glyphs[strip["name"][0]])
        options = [(part, ring) for part in parts for ring in shapely.get_rings(part)]
        part, ring = min(options, key=lambda option: abs(option[1].length - strip["perimeter_mm"]))
        if strip["kind"] == "outer":
            letters.append((strip["name"], part, [], []))
        own = [next(flats) for _piece in strip["pieces"]]
        assert all(flat.outline.is_valid for flat in own)
        corners = [(notch["at_mm"], math.radians(notch["fold_deg"])) for notch in strip["notches"]]
        letters[-1][2].append(folded_up(own, ring, thickness, inner_radius, is_back_uppermost, is_outside, corners))
        letters[-1][3].append(strip["deviation_mm"])
    assert next(flats, None) is None
    for name, part, strips, planned in letters:
        tabs = np.array([tab for strip in strips for tab in strip.tabs], object)
        first, second = shapely.STRtree(tabs).query(tabs, "intersects")
        shared = shapely.area(shapely.intersection(tabs[first[first < second]], tabs[second[first < second]]))
        part = part.buffer(thickness, join_style="mitre") if is_outside else part
        part, stray = part.simplify(0.02), max(strip.stray for strip in strips)
        outside = shapely.area(shapely.difference(tabs, part.buffer(stray + 0.1 - thickness * 0.7)))
        band = part.buffer(-thickness).area - part.buffer(-thickness - flange, join_style="bevel").area
        yield Judged(
            name,
            max(strip.gap for strip in strips),
            stray,
            max(planned),
            shared.max(initial=0),
            outside.max(initial=0),
            shapely.area(tabs).sum() / band,
            min((rim for strip in strips for rim in strip.rivets), default=math.inf),
        )
