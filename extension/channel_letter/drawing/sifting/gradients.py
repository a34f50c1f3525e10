"""Gradients as programs export them: in steps of flat colour, or as a rectangle seen through the letters."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...base.language import _
from ...geometry.curves.drawn import Pencil, scaling
from ...geometry.edges import Points
from ...geometry.loops import area
from ...geometry.regions.weld import weld
from ...geometry.regions.winding import add_winding
from ..artwork import BLACK, Clip, Shape, body_colour, channels, colour_key
from ..findings import TAKEN_AS_SOLID
from .figures import Figure, box_round
from .sieve import Sieve

FEWEST_STEPS = 5
LARGEST_STEP = 64  # in any channel, of 255
CRACK_MM = 0.5  # between steps whose edges were rounded


def with_steps_joined(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """Each run of steps becomes one shape in their mean colour, so that its white steps cut nothing."""
    if len({shape.fill for shape in shapes}) < FEWEST_STEPS:
        return shapes
    runs = [shapes[:1]]
    for before, shape in pairwise(shapes):
        if not _is_next_step(before, shape, sieve):
            runs.append([])
        runs[-1].append(shape)
    joined = []
    for run in runs:
        joined += _as_one(run, sieve) if _is_gradient(run, sieve) else run
    return joined


def as_their_clips(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """A filled rectangle that covers all of its clip shows the clip's shapes, so it is replaced by them."""
    return [part for shape in shapes for part in (_as_clip(shape, sieve) if shape.clips else [shape])]


def _is_gradient(run: list[Shape], sieve: Sieve) -> bool:
    """Whether the run is bands or nested shapes, rather than a word whose letters change in colour."""
    if len({step.fill for step in run}) < FEWEST_STEPS:
        return False
    steps = [Figure(sieve.paths[step][0], ()) for step in run[:: 1 + len(run) // 50]]
    on_the_last = [one.box.grown(CRACK_MM).holds(two.box) or two.box.holds(one.box) for one, two in pairwise(steps)]
    is_band = [step.is_convex or step.box.short < 0.25 * step.box.long for step in steps[1:]]
    return bool(np.mean(np.logical_or(on_the_last, is_band)) > 0.6)


def _is_next_step(before: Shape, shape: Shape, sieve: Sieve) -> bool:
    colours = channels(before.fill), channels(shape.fill)
    if not (colours[0] and colours[1]) or max(abs(a - b) for a, b in zip(*colours, strict=True)) > LARGEST_STEP:
        return False
    one, other = sieve.box(before), sieve.box(shape)
    is_beside = one.grown(CRACK_MM).touches(other) and one.short <= 4 * other.short <= 16 * one.short
    return is_beside and not shape.name.text and _shaped_clips(before, sieve) == _shaped_clips(shape, sieve)


def _shaped_clips(shape: Shape, sieve: Sieve) -> list[object]:
    """Readers leave out a rectangular clip from the steps that it does not cut."""
    return [clip.likeness for clip in shape.clips if not is_rectangular(clip, sieve)]


def is_rectangular(clip: Clip, sieve: Sieve) -> bool:
    return all(len(sieve.paths[part]) == 1 and Figure(sieve.paths[part][0], ()).is_rectangle for part in clip.shapes)


def _as_one(steps: list[Shape], sieve: Sieve) -> list[Shape]:
    box = box_round(map(sieve.box, steps))
    loops = _covered_by(steps, sieve)
    if sum(map(area, loops)) > 0.98 * box.area and len(loops) != 1:  # a rectangle with cracks
        loops = [np.array(box.corners)]
    if not loops:
        return steps
    pencil = Pencil()
    for loop in loops:
        pencil.polygon(loop.tolist())
    colour = colour_key(*np.mean([channels(step.fill) for step in steps], axis=0))
    clips = {clip.likeness: clip for clip in dict.fromkeys(clip for step in steps for clip in step.clips)}
    whole = replace(
        steps[0],
        curves=pencil.curves().mapped(scaling(1 / sieve.scale)),
        fill=body_colour(colour),
        even_odd=False,
        stroke=None,
        clips=tuple(clips.values()),
    )
    sieve.paths[whole] = [np.append(loop, loop[0]) for loop in loops]
    sieve.findings.remark(_(TAKEN_AS_SOLID), "", box.middle)
    return [whole]


def _covered_by(steps: list[Shape], sieve: Sieve) -> list[Points]:
    owners = [at for at, step in enumerate(steps) for _path in sieve.paths[step]]

    def is_covered(around: dict[int, int]) -> bool:
        turns: dict[int, int] = {}
        for loop, winding in around.items():
            add_winding(turns, owners[loop], winding)
        return any(count % 2 or not steps[at].even_odd for at, count in turns.items())

    return weld([path for step in steps for path in sieve.paths[step]], is_covered)


def _as_clip(shape: Shape, sieve: Sieve) -> list[Shape]:
    paths = sieve.paths[shape]
    if not shape.fill or shape.stroke or len(paths) > 1:
        return [shape]
    box = sieve.box(shape)
    if abs(area(paths[0])) < 0.9999 * box.area:
        return [shape]
    for clip in shape.clips:
        is_plain = all(part.fill == BLACK and not (part.stroke or part.clips) for part in clip.shapes)
        if (
            is_plain
            and not is_rectangular(clip, sieve)
            and all(box.grown(0.01).holds(sieve.box(p)) for p in clip.shapes)
        ):
            others = tuple(other for other in shape.clips if other is not clip)
            parts = []
            for part in clip.shapes:
                name = shape.name._replace(text=part.name.text or shape.name.text)
                parts.append(replace(shape, curves=part.curves, name=name, even_odd=part.even_odd, clips=others))
                sieve.paths[parts[-1]] = [path.copy() for path in sieve.paths[part]]
            return parts
    return [shape]
