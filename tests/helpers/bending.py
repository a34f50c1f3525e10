"""Bending shapes in tests, and an oracle that forms G-code with none of the product's geometry."""

import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import shapely

from channel_letter.batches import bend
from channel_letter.drawing.model import Drawing, Outline
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock

LETTERS = Path(__file__).parent.parent / "worked_letters"


def drawing_of(*loops, marks=()):
    """Each loop is complex points: anticlockwise for an outer, clockwise for a counter."""
    outlines = []
    for number, loop in enumerate(map(np.asarray, loops), 1):
        is_outer = (loop.conj() * np.roll(loop, -1)).imag.sum() > 0
        outlines.append(Outline(f"shape {number}", "outer" if is_outer else "counter", loop.astype(complex), number))
    return Drawing("test", tuple(outlines), tuple(marks))


def bent(*loops, marks=(), machine=None, stock=None, **choices):
    """`machine` and `stock` hold changes to the default profiles. The stock counts as calibrated."""
    profiles = replace(load_machine(), **machine or {}), replace(load_stock(), **{"estimated": False} | (stock or {}))
    return bend(drawing_of(*loops, marks=marks), *profiles, Choices(**choices))


def box(width, height):
    return np.array([0, width, width + 1j * height, 1j * height])


def arc(centre, radius, from_deg, to_deg):
    """Both ends included, with chords within 0.002 mm."""
    count = int(np.radians(abs(to_deg - from_deg)) * np.sqrt(radius / 0.016)) + 2
    return centre + radius * np.exp(1j * np.radians(np.linspace(from_deg, to_deg, count)))


def circle(radius):
    return arc(0, radius, 0, 360)[:-1]


def rounded_box(width, height, radius):
    inner = box(width - 2 * radius, height - 2 * radius) + radius * (1 + 1j)
    return np.concatenate([arc(centre, radius, 180 + 90 * n, 270 + 90 * n) for n, centre in enumerate(inner)])


def points_of(ring):
    return np.array(ring.coords)[:-1] @ [1, 1j]


def path_of(points):
    return shapely.LineString(np.column_stack([points.real, points.imag]))


def warnings(job):
    return " ".join(notice.text for notice in job.notices)


def moves(gcode):
    """Each move as (before, after, comment), the positions as dicts."""
    here = {"X": 0.0, "Y": -2.0, "Z": 0.0, "A": 0.0}
    for line in gcode.splitlines():
        code, _bracket, comment = line.partition("(")
        there = here | {axis: float(value) for axis, value in re.findall(r"([XYZA])(-?[\d.]+)", code)}
        if there != here:
            yield here, there, comment.rstrip(")")
        here = there


def formed_faces(gcode, machine, stock, toward_groove_mm, step_mm=0.2):
    """Each piece's name and face, once round, by summing the turn over small steps. Needs a K factor of 0.5.

    The grooves are where the moves cut them, and the arcs are those that the program says it means. Whether the pins
    roll those is for `metal` to judge.
    """

    def on_step(value, axis):
        return round(value * axis.steps_per_unit) / axis.steps_per_unit

    def facts(piece, key):
        return [row.split() for row in re.findall(rf"^\(piece {piece} {key} (.*)\)$", gcode, re.MULTILINE)]

    grooves, ends = {}, [0.0]
    for _before, after, comment in moves(gcode):
        high = on_step(after["X"], machine.feed)
        if comment.endswith("score"):
            ends.append(high)
        elif comment:
            _piece, piece, _fold, fold, angle = comment.split()
            grooves.setdefault(int(piece), {}).setdefault((fold, float(angle)), []).append(high)
    fold_radius = stock.fold_radius_mm + stock.thickness_mm / 2

    for piece, origin in enumerate(ends[:-1], 1):
        length = ends[piece] - origin - float(facts(piece, "overlap")[0][0])
        folds = [((min(xs) + max(xs)) / 2 - origin, angle) for (_n, angle), xs in grooves.get(piece, {}).items()]
        folds += [(0, float(row[0])) for row in facts(piece, "lead-fold")]
        folds += [(length, float(row[0])) for row in facts(piece, "tail-fold")]
        arcs = facts(piece, "arc") + facts(piece, "by-hand")
        spans = [(float(low), float(high), 1 / float(radius)) for low, high, radius in arcs]
        for at, angle in folds:
            half = abs(np.radians(angle)) * fold_radius / 2
            spans.append((at - half, at + half, np.sign(angle) / fold_radius))
        fine = [np.linspace(low, high, 20) for low, high, _curvature in spans[len(spans) - len(folds) :]]
        edges = np.concatenate([np.arange(0, length, step_mm), [length], np.array(spans)[:, :2].ravel(), *fine])
        edges = np.unique(edges.clip(0, length))
        middles, curvature, in_fold = (
            (edges[1:] + edges[:-1]) / 2,
            np.zeros(len(edges) - 1),
            np.zeros(len(edges) - 1, bool),
        )
        for index, (low, high, value) in enumerate(spans):
            inside = slice(*middles.searchsorted([low, high]))
            if index >= len(spans) - len(folds):
                curvature[inside] = curvature[inside] * in_fold[inside] + value
                in_fold[inside] = True
            else:
                curvature[inside] += value
        x, y, start_deg = map(float, facts(piece, "start")[0])
        left = 1 if facts(piece, "groove") == [["left"]] else -1
        headings = np.radians(start_deg) + left * np.concatenate([[0], np.cumsum(curvature * np.diff(edges))])
        steps = np.diff(edges) * np.exp(0.5j * (headings[1:] + headings[:-1]))
        middle = complex(x, y) + np.concatenate([[0], steps.cumsum()])
        name = unquote("".join(row[0] for row in facts(piece, "name")).replace("=", "%"))
        yield name, middle + left * toward_groove_mm * 1j * np.exp(1j * headings)


def distances(points, path):
    """From each complex point to a Shapely line."""
    coordinates = shapely.get_coordinates(path)
    segments = shapely.STRtree(shapely.linestrings(np.stack([coordinates[:-1], coordinates[1:]], axis=1)))
    return segments.query_nearest(shapely.points(points.real, points.imag), return_distance=True, all_matches=False)[1]
