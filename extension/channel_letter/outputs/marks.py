"""What is marked on each piece, numbered once for the drawings, the tables and the CSV."""

from dataclasses import dataclass
from string import ascii_lowercase

from ..forming.metal import groove_widening
from ..forming.strip import Arc, Piece, Strip
from ..job import Job
from ..letters.letter import Letter
from ..letters.walls import Wall
from ..program.bender.formed import FormedPiece
from ..program.result import Batch


@dataclass(frozen=True)
class Fold:
    number: int
    at_mm: float
    fold_deg: float
    place: complex
    on_joint: bool  # two ends meet at this angle, and there is nothing to cut or fold
    wide: bool  # it closes by more than one stroke of the cutter opens
    hand_deg: float  # what the machine leaves of it, with its sign

    @property
    def is_begun(self) -> bool:
        return abs(self.hand_deg) < abs(self.fold_deg) and not self.is_made

    @property
    def is_made(self) -> bool:
        """By the machine, with nothing left for the hand."""
        return not (self.hand_deg or self.on_joint)

    @property
    def way(self) -> str:
        """Which balloon it has."""
        return "joint" if self.on_joint else "made" if self.is_made else "toward" if self.fold_deg > 0 else "away"


@dataclass(frozen=True)
class MarkedPiece:
    strip: Strip
    planned: Piece
    formed: FormedPiece  # of the first copy
    wall: Wall
    folds: tuple[Fold, ...]
    curves: dict[str, Arc]  # by their letters

    @property
    def folds_to_make(self) -> int:
        return sum(not fold.on_joint for fold in self.folds)

    @property
    def by_hand(self) -> dict[str, Arc]:
        return {label: arc for label, arc in self.curves.items() if arc.by_hand}

    @property
    def machine_folds(self) -> bool:
        return any(fold.machine_deg for fold in self.formed.folds)


@dataclass(frozen=True)
class Twins:
    """Identical letters, which share a page and a template."""

    letters: list[Letter]
    batch: Batch
    pieces: list[MarkedPiece]  # the first one's

    @property
    def numbers(self) -> list[tuple[int, ...]]:
        """For each of those pieces, its own and those of the same piece in the other letters."""
        return list(zip(*([wall.formed.number for wall in letter.walls] for letter in self.letters), strict=True))

    @property
    def names(self) -> str:
        return ", ".join(letter.name for letter in self.letters)

    @property
    def count(self) -> int:
        return len(self.letters) * self.batch.choices.copies


def twins_of(job: Job) -> list[Twins]:
    """Every bent letter, in the order of the pieces' numbers."""
    groups: dict[object, Twins] = {}
    for letter in sorted(job.sign.bent, key=lambda letter: letter.walls[0].formed.number):
        pieces = marked_pieces(job, letter)
        work = tuple((len(piece.by_hand), *(round(fold.hand_deg) for fold in piece.folds)) for piece in pieces)
        if batch := letter.batch:
            groups.setdefault((job.sign.same_as[letter.number], work), Twins([], batch, pieces)).letters.append(letter)
    return list(groups.values())


def marked_pieces(job: Job, letter: Letter) -> list[MarkedPiece]:
    if not letter.batch:
        return []
    marked, stock = [], letter.batch.stock
    for wall in letter.walls:
        formed = wall.formed
        folds, notched = [], formed.notched()
        for number, fold in enumerate(formed.folds, 1):
            on_joint = number not in notched
            wide = not on_joint and groove_widening(fold.fold_deg, formed.to_end_mm(fold), job.machine, stock) > 0
            folds.append(Fold(number, fold.at_mm, fold.fold_deg, fold.place, on_joint, wide, fold.hand_deg))
        curves = {_curve_label(index): arc for index, arc in enumerate(wall.piece.arcs)}
        marked.append(MarkedPiece(wall.strip, wall.piece, formed, wall, tuple(folds), curves))
    return marked


def _curve_label(index: int) -> str:
    """a, b, … z, aa, ab, …, without the two that look like digits."""
    alphabet = [letter for letter in ascii_lowercase if letter not in "lo"]
    rounds, rest = divmod(index, len(alphabet))
    return (_curve_label(rounds - 1) if rounds else "") + alphabet[rest]
