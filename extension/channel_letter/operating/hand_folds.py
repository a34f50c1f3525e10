"""The folds that a folding head leaves to the operator. Where the head folds nothing, that needs no saying."""

from ..base.language import _
from ..machine.machine import Machine
from ..program.bender.formed import FormedFold, FormedPiece
from ..shop.stock import Stock


def hand_folds(piece: FormedPiece, machine: Machine, stock: Stock) -> dict[int, FormedFold] | None:
    """By their numbers on the papers. None if the head folds nothing."""
    if machine.head.folding(machine, stock) is None:
        return None
    return {number: fold for number, fold in piece.notched().items() if fold.hand_deg}


def hand_folds_in_words(piece: FormedPiece | None, machine: Machine, stock: Stock) -> str:
    folds = hand_folds(piece, machine, stock) if piece and piece.notched() else None
    if not folds:
        return "" if folds is None else _("The machine makes all its folds.")
    begun, whole = _("{number} ({angle:.0f}° more)"), "{number} ({angle:.0f}°)"
    listed = [
        (begun if fold.machine_deg else whole).format(number=number, angle=abs(fold.hand_deg))
        for number, fold in folds.items()
    ]
    return _("Folds to make by hand: {folds}.").format(folds=", ".join(listed))
