"""What is marked on each piece, numbered once for the drawings, the tables and the CSV."""

from dataclasses import dataclass
from string import ascii_lowercase

from ..forming.metal import groove_widening
from ..forming.strip import Arc, Piece, Strip
from ..job import Job
from ..letters.letter import Letter
from ..letters.walls import Wall
from ..program.bender.formed import SAME_PLACE_MM, FormedPiece


@dataclass(frozen=True)
class Fold:
    number: int
    at_mm: float
    fold_deg: float
    place: complex
    on_joint: bool  # two ends meet at this angle, and there is nothing to cut or fold
    wide: bool  # it closes by more than one stroke of the cutter opens

    @property
    def way(self) -> str:
        return "joint" if self.on_joint else "toward" if self.fold_deg > 0 else "away"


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
    def hand_curves(self) -> int:
        """How many curves are bent by hand. Arcs that follow each other count as one."""
        arcs = list(self.by_hand.values())
        return sum(not index or arc.from_mm - arcs[index - 1].to_mm > SAME_PLACE_MM for index, arc in enumerate(arcs))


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
            folds.append(Fold(number, fold.at_mm, fold.fold_deg, fold.place, on_joint, wide))
        curves = {_curve_label(index): arc for index, arc in enumerate(wall.piece.arcs)}
        marked.append(MarkedPiece(wall.strip, wall.piece, formed, wall, tuple(folds), curves))
    return marked


def _curve_label(index: int) -> str:
    """a, b, … z, aa, ab, …, without the two that look like digits."""
    alphabet = [letter for letter in ascii_lowercase if letter not in "lo"]
    rounds, rest = divmod(index, len(alphabet))
    return (_curve_label(rounds - 1) if rounds else "") + alphabet[rest]
