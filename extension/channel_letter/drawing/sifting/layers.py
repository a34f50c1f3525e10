"""Layers that hold the same letters, as a shop's drawing has their faces and their backs."""

import re
from itertools import combinations

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ...geometry.distance import to_segments
from ...geometry.edges import Points
from ...geometry.loops import bounds
from ..artwork import WHITE, Box, Shape
from ..findings import plain
from .sieve import Sieve

FACE = re.compile(r"face|front|acr[iyí]lic|cara|frente", re.IGNORECASE)
BACK = re.compile(r"back|rear|fondo|trasera|respaldo", re.IGNORECASE)
MOST_OFFSET_MM = 6.0  # a back is smaller than its face by a wall and a trim cap
MOST_LAYERS = 12
PROBES = 60


class _Layer:
    def __init__(self, name: str, shapes: list[Shape], sieve: Sieve) -> None:
        self.name, self.shapes = name, shapes
        self.paths = [path for shape in shapes for path in sieve.paths[shape]]
        self.starts = np.concatenate([path[:-1] for path in self.paths])
        self.steps = np.concatenate([np.diff(path) for path in self.paths])
        self.along = np.cumsum(np.abs(self.steps))
        self.box = Box(*bounds(np.append(self.starts, self.starts + self.steps)))

    def probes(self) -> Points:
        """Points spread along its lines, from the middle of its box."""
        at = self.along.searchsorted((np.arange(PROBES) + 0.5) * self.along[-1] / PROBES)
        return np.asarray(self.starts[at] + self.steps[at] / 2 - self.box.middle)

    def passes_through(self, probes: Points, within: float) -> bool:
        """Most of them: a back has holes that a face lacks."""
        misses = 0
        for probe in probes + self.box.middle:
            misses += bool(to_segments(np.array([probe]), self.starts, self.steps).min() > within)
            if misses > PROBES // 8:
                return False
        return True


def without_second_layers(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """A copy that lies on its original is left out. One that lies beside it may be a second sign, so it stays."""
    by_layer: dict[str, list[Shape]] = {}
    for shape in shapes:
        if shape.layer:
            by_layer.setdefault(shape.layer, []).append(shape)
    if len(by_layer) < 2 or len(sieve.reading.layers) > 1:
        return shapes
    fullest = set(sorted(by_layer, key=lambda name: -len(by_layer[name]))[:MOST_LAYERS])
    layers = [
        _Layer(name, members, sieve)
        for name, members in by_layer.items()
        if name in fullest and not all(shape.meant or (shape.fill == WHITE and not shape.stroke) for shape in members)
    ]
    gone: set[str] = set()
    for lower, upper in combinations(layers, 2):
        is_named = any(FACE.search(one.name) or BACK.search(one.name) for one in (lower, upper))
        if gone & {lower.name, upper.name} or not (is_named or len(lower.paths) > 2) or not _are_alike(lower, upper):
            continue
        face, back = sorted((upper, lower), key=_likelihood_of_face, reverse=True)
        names = {"face": plain(face.name), "back": plain(back.name)}
        apart = face.box.middle - back.box.middle
        if abs(apart.real) < 0.1 * face.box.size.real and abs(apart.imag) < 0.1 * face.box.size.imag:
            message = _(
                'The layers "{face}" and "{back}" hold the same letters twice, so "{back}" was left out. '
                "Choose another with --layer."
            )
            sieve.findings.say(message.format(**names), cost=Cost.SHAPE)
            sieve.left_out += back.paths
            gone.add(back.name)
        else:
            message = _(
                'The layers "{face}" and "{back}" hold the same letters twice, and both are bent. '
                "For one set of returns, choose one with --layer."
            )
            sieve.findings.say(message.format(**names), back.box.middle)
    return [shape for shape in shapes if shape.layer not in gone]


def _likelihood_of_face(layer: _Layer) -> tuple[bool, bool, int]:
    return bool(FACE.search(layer.name)), not BACK.search(layer.name), round(layer.box.long * 10)


def _are_alike(one: _Layer, other: _Layer) -> bool:
    """A back may be drawn mirrored."""
    within = min(MOST_OFFSET_MM, 0.03 * one.box.short)
    if abs(one.box.size - other.box.size) > 3 * within or not 0.8 * one.along[-1] < other.along[-1]:
        return False
    ours, theirs = one.probes(), other.probes()
    views = (ours, theirs), (-ours.conj(), -theirs.conj()), (ours.conj(), theirs.conj())
    return any(other.passes_through(mine, within) and one.passes_through(its, within) for mine, its in views)
