"""Comparing a job with the one before it: which letters are unchanged, and which pieces need not be bent again."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from heapq import merge

import numpy as np

from ..base.errors import Cost, Notice
from ..base.language import _
from ..drawing.findings import plain
from ..drawing.model import Drawing, Outline
from ..geometry.loops import area, bounds, cross, perimeter
from ..job import Job
from ..job_mark import digest_of, style_facts
from ..letters.letter import Letter, by_letter
from ..letters.raceways import Bands
from ..letters.sign import Sign
from ..program.gcode.sign_notes import Identity
from .record import JobRecord, LetterRecord, Sizing

_SAME_MM = 0.05  # and degrees. Files round their coordinates, so a letter that has only moved measures a little off.
_DIRECTIONS = np.exp(2j * np.pi * np.arange(12) / 12)
_MOST_NAMED = 60


@dataclass(frozen=True)
class Revision:
    record: JobRecord  # to be kept for next time
    revises: str | None = None  # the mark of the job that this one is a new version of
    carried_over: Mapping[int, Identity] = field(default_factory=dict)  # its pieces, by their numbers in this one
    notices: tuple[Notice, ...] = ()


def revision_of(job: Job, sizing: Sizing, earlier: JobRecord | None) -> Revision:
    made = [letter for letter in job.sign.letters if letter.style.build != "none"]
    letters = [_letter_record(job, letter) for letter in made]
    record = JobRecord(job.mark, job.drawing.name, sizing, job.drawing.ruler.scale, letters)
    if earlier is None:
        return Revision(record)
    if is_repair(job.drawing, sizing, earlier):  # the whole sign stays on record, and these pieces are wanted anew
        return Revision(earlier, notices=(_about_repair(letters, earlier),))
    before = _paired(letters, earlier.letters)
    is_same_artwork = (record.drawing, sizing.selection) == (earlier.drawing, earlier.sizing.selection)
    if not is_same_artwork and 2 * len(before) <= len(earlier.letters):
        return Revision(record)

    carried_over = {
        own.number: first
        for index, old in sorted(before.items())
        if _same_returns(letters[index], old)
        for own, first in zip(letters[index].pieces, old.pieces, strict=False)
        if first.mark != job.mark  # back at an earlier version, each piece has its own identity again
    }
    kept = [replace(new, pieces=[carried_over.get(own.number, own) for own in new.pieces]) for new in letters]
    notices = () if earlier.mark == job.mark else (_changes(letters, before, earlier),)
    return Revision(replace(record, letters=kept), earlier.mark, carried_over, notices)


def is_repair(drawing: Drawing, sizing: Sizing, earlier: JobRecord) -> bool:
    """Whether some of the earlier job's letters, and no others, have been picked out to be made again."""
    letters = by_letter(drawing.outlines)
    is_picked = bool(sizing.selection) and sizing.selection != earlier.sizing.selection
    return (
        is_picked and len(letters) < len(earlier.letters) and all(_original(own, earlier) for own in letters.values())
    )


def raceways_built(drawing: Drawing, earlier: JobRecord) -> Bands:
    """For a repair: a letter by itself does not show where the raceway of its line lies."""
    bands = {}
    for number, outlines in by_letter(drawing.outlines).items():
        if (old := _original(outlines, earlier)) and old.raceway:
            foot_mm = bounds(outlines[0].points)[0].imag
            bands[number] = foot_mm + old.raceway[0], foot_mm + old.raceway[1]
    return bands


def _original(outlines: Sequence[Outline], earlier: JobRecord) -> LetterRecord | None:
    """The nearest of the earlier letters that have this shape."""
    shape, corner = _shape(outlines), bounds(outlines[0].points)[0]
    alike = (old for old in earlier.letters if _alike(shape, old.shape))
    return min(alike, key=lambda old: abs(complex(*old.corner) - corner), default=None)


def _about_repair(letters: Sequence[LetterRecord], earlier: JobRecord) -> Notice:
    differing = [
        new
        for new in letters
        if not any(_alike(new.shape, old.shape) and _unchanged(new, old) for old in earlier.letters)
    ]
    if not differing:
        return Notice(_("These letters are repeated from job {mark}.").format(mark=earlier.mark), routine=True)
    message = _(
        "Not made as in job {mark}, so the return or the holes may not match that sign: {names}."
        " To repeat a letter, give it the same style and settings."
    )
    return Notice(message.format(mark=earlier.mark, names=_named(differing)), cost=Cost.LETTER)


def _named(letters: Sequence[LetterRecord]) -> str:
    return ", ".join([plain(letter.name) for letter in letters[:_MOST_NAMED]] + ["…"] * (len(letters) > _MOST_NAMED))


def _paired(letters: Sequence[LetterRecord], earlier: Sequence[LetterRecord]) -> dict[int, LetterRecord]:
    """For each letter that has one, by its index, an earlier letter of its shape.

    Runs of unchanged letters are paired first, so that of two identical ones it is the new one that is called new.
    """

    by_length: dict[int, list[int]] = defaultdict(list)
    for at, old in enumerate(earlier):
        by_length[round(old.shape[0])].append(at)

    def of_shape(letter: LetterRecord) -> Iterator[int]:
        near = merge(*(by_length[round(letter.shape[0]) + by] for by in (-1, 0, 1)))
        return (at for at in near if _alike(letter.shape, earlier[at].shape))

    def first_unchanged(letter: LetterRecord) -> int:
        return next((at for at in of_shape(letter) if _unchanged(letter, earlier[at])), -1)

    now, then = (list(map(first_unchanged, each)) for each in (letters, earlier))
    runs = SequenceMatcher(None, now, then).get_matching_blocks()
    pairs = {new + at: old + at for new, old, size in runs for at in range(size)}
    left = set(range(len(earlier))) - set(pairs.values())
    tests: list[Callable[[LetterRecord, LetterRecord], bool]] = [_unchanged, _same_returns, lambda _new, _old: True]
    for is_alike in tests:
        for index, new in enumerate(letters):
            same = (at for at in of_shape(new) if at in left and is_alike(new, earlier[at]))
            if index not in pairs and (found := next(same, None)) is not None:
                pairs[index] = found
                left.remove(found)
    return {index: earlier[at] for index, at in pairs.items()}


def _alike(new: Sequence[float], old: Sequence[float]) -> bool:
    return len(new) == len(old) and all(abs(a - b) <= _SAME_MM for a, b in zip(new, old, strict=True))


def _same_returns(new: LetterRecord, old: LetterRecord) -> bool:
    return new.coil == old.coil and _alike(new.metal, old.metal)


def _unchanged(new: LetterRecord, old: LetterRecord) -> bool:
    same_holes = new.holes is None or old.holes is None or _alike(new.holes, old.holes)
    return _same_returns(new, old) and new.style == old.style and same_holes


def _changes(letters: Sequence[LetterRecord], before: Mapping[int, LetterRecord], earlier: JobRecord) -> Notice:
    unchanged, other_parts, changed = [], [], []
    for index, new in enumerate(letters):
        old = before.get(index)
        if old and _unchanged(new, old):
            unchanged.append(new)
        elif old and new.coil and _same_returns(new, old):
            other_parts.append(new)
        else:
            changed.append(new)
    paired = {id(old) for old in before.values()}
    names = {letter.name for letter in changed}
    gone = [old for old in earlier.letters if id(old) not in paired and old.name not in names]
    sentences = [_("This revises job {mark}.").format(mark=earlier.mark)]
    for message, group in [
        (_("New or changed: {names}."), changed),
        (_("The same returns, with other parts: {names}."), other_parts),
        (_("No longer in the sign: {names}."), gone),
        (_("Unchanged: {names}."), unchanged),
    ]:
        if group:
            sentences.append(message.format(names=_named(group)))
    return Notice(" ".join(sentences), routine=True)


def _letter_record(job: Job, letter: Letter) -> LetterRecord:
    corner, batch = letter.origin, letter.batch
    coil, pieces = "", []
    if batch:
        coil = digest_of([batch.stock.name, batch.stock.thickness_mm, batch.stock.height_mm, batch.colour])
        pieces = [
            Identity(job.mark, wall.formed.number + copy * len(batch.pieces))
            for copy in range(job.choices.copies)
            for wall in letter.walls
        ]
    holes = None
    if drilled := (job.sign.backs if batch else job.sign.faces).get(letter.number):
        places = [(hole.centre - corner, hole.diameter_mm) for hole in drilled.holes]
        holes = _rounded([number for place, size in places for number in (place.real, place.imag, size)])
    facts = style_facts(letter) if batch else []  # a flat letter is shape and studs
    style = digest_of([letter.outlines[0].origin.colour, *facts])
    shape, metal, place = _shape(letter.outlines), _rounded(list(_metal(letter))), _rounded([corner.real, corner.imag])
    return LetterRecord(letter.name, shape, coil, metal, pieces, style, holes, place, _raceway_of(job.sign, letter))


def _raceway_of(sign: Sign, letter: Letter) -> tuple[float, ...]:
    line = next((line.letters for line in sign.lines if letter.number in line.letters), ())
    raceway = next((raceway for raceway in sign.raceways if raceway.letters[0] in line), None)
    # Not rounded: the holes of a letter that is made again are laid out from these.
    return (raceway.low.imag - letter.origin.imag, raceway.high.imag - letter.origin.imag) if raceway else ()


def _metal(letter: Letter) -> Iterator[float]:
    for wall in letter.walls:
        piece = wall.piece
        start = piece.start - letter.origin
        yield from (piece.length_mm, piece.overlap_mm, piece.groove_left, start.real, start.imag, *piece.holes_mm)
        for notch in piece.notches:
            yield from (notch.at_mm, notch.fold_deg)


def _shape(outlines: Sequence[Outline]) -> tuple[float, ...]:
    """For each outline: its length, its mean width, its centre of area, and how far it reaches in twelve directions."""
    corner, measures = bounds(outlines[0].points)[0], []
    for outline in outlines:
        points = outline.points - corner
        ahead, length_mm = np.roll(points, -1), perimeter(points)
        centre = ((points + ahead) * cross(points, ahead)).sum() / (6 * area(points))
        reach = (points[:, None] / _DIRECTIONS).real.max(axis=0)
        measures += [length_mm, 2 * area(points) / length_mm, centre.real, centre.imag, *reach]
    return _rounded(measures)


def _rounded(numbers: Sequence[float]) -> tuple[float, ...]:
    return tuple(round(float(number), 2) + 0.0 for number in numbers)
