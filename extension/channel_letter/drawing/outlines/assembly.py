"""From a reader's artwork to the Drawing: scaled, welded, cleaned and named."""

import numpy as np

from ...base.errors import Refusal
from ...base.language import _
from ...geometry.curves.drawn import scaling
from ...geometry.loops import bounds
from .. import limits
from ..artwork import WHITE, Artwork
from ..model import FLATTEN_SAG_MM, Drawing, Mark, Reading
from .flattening import check_numbers, clips_of, rough_bounds
from .naming import outlines_of, outlines_of_backers
from .painting import Letter
from .scene import SAG_MM, Scene

ROUNDS = 4
MOST_LEFT_OUT = 5_000  # for the preview to show


def assemble(artwork: Artwork, name: str, reading: Reading) -> Drawing:
    if not artwork.shapes:
        raise _nothing_usable(artwork, None)
    check_numbers([*artwork.shapes, *(shape for clip in clips_of(artwork.shapes) for shape in clip.shapes)])

    # Tolerances hold at the final size, but the height to be scaled is only known after welding.
    scale, correction = _likely_scale(artwork, reading), 1.0
    for _round in range(ROUNDS):
        scale *= correction
        scene = Scene(artwork, scale, reading)
        letters = scene.letters()
        if not letters:
            raise _nothing_usable(artwork, scene)
        size = _size(letters)
        correction = reading.sign_height_mm / size.imag if reading.sign_height_mm else 1.0
        if 0.9 <= correction <= FLATTEN_SAG_MM / SAG_MM:
            break
    limits.check_size(max(size.real, size.imag) * correction)
    outlines = outlines_of(_scaled(letters, correction), scene.shapes)
    backers = outlines_of_backers(_scaled(scene.backers(), correction), outlines)
    left_out = [np.append(backer.points, backer.points[0]) for backer in backers]
    left_out += [line * correction for line in scene.left_out[:MOST_LEFT_OUT]]
    scale *= correction

    back = artwork.to_document @ scaling(1 / scale)
    return Drawing(
        name,
        outlines,
        tuple(Mark(mark.kind, mark.place * scale) for mark in artwork.marks),
        (*artwork.findings.notices(artwork.ruler, scale), *scene.findings.notices(scene.ruler, correction)),
        (back.x.real, back.x.imag, back.y.real, back.y.imag, back.shift.real, back.shift.imag),
        artwork.ruler.scaled(scale),
        tuple(left_out),
        backers,
        artwork.backdrop.scaled(scale),
    )


def _scaled(letters: list[Letter], factor: float) -> list[Letter]:
    return [letter._replace(loops=[loop * factor for loop in letter.loops]) for letter in letters]


def _likely_scale(artwork: Artwork, reading: Reading) -> float:
    if not reading.sign_height_mm:
        return reading.scale
    low, high = rough_bounds([shape for shape in artwork.shapes if shape.fill != WHITE] or artwork.shapes)
    return reading.sign_height_mm / (high - low).imag if (high - low).imag > 1e-12 else 1.0


def _size(letters: list[Letter]) -> complex:
    low, high = bounds(np.concatenate([letter.loops[0] for letter in letters]))
    return high - low


def _nothing_usable(artwork: Artwork, scene: Scene | None) -> Refusal:
    notices = [*(scene.findings.notices(scene.ruler) if scene else ()), *artwork.findings.notices(artwork.ruler)]
    notices.sort(key=lambda notice: (notice.routine, -notice.cost))
    reasons = [notice.text for notice in notices] or [_("Draw or select letters that are filled or closed.")]
    return Refusal("\n".join([_("There is no closed outline to bend."), *reasons]))
