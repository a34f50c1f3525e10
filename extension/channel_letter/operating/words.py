"""What the console and the terminal both say."""

import math
from collections.abc import Mapping

from ..base import lengths
from ..base.language import N_, _
from ..board.zeros import position_in_words
from ..machine.machine import Machine
from ..program.bender.formed import FormedFold, FormedPiece
from ..shop.stock import Stock
from .coil import Coil
from .strip import NEAR_MM, StripEnd, StripStep

_FACTS: dict[StripStep, str] = {
    "find": N_("Where the strip's end stands is not known."),
    "fetch": N_("The strip's end may not be at the cutter."),
    "inspect": N_("The strip was notched or curled, and may have been moved or changed since."),
    "trim": N_("The strip in the machine is already notched or curled."),
    "snap": N_("The last piece ends at the head or beyond, and may still hang on the strip."),
    "confirm": N_("The strip's end was left at the cutter."),
    "square": N_("The new strip's end is near the cutter."),
    "start": N_("The strip's end is at the cutter."),
}


def connected_in_words(port: str, ours: bool) -> str:
    if ours:
        return _("{port}: Channel Letter firmware. Every line is checked.").format(port=port)
    return _("{port}: plain Grbl, which cannot notice a damaged line.").format(port=port)


def no_homing_in_words(position: Mapping[str, float], machine: Machine) -> str:
    if not machine.homed_axes:
        return _("This machine has nothing to home, so it is only unlocked.")
    message = _("Homing is off on this board ($22), so the axes must be where it believes: {position}.")
    return message.format(position=position_in_words(position, machine))


def snap_in_words(piece: FormedPiece | None, machine: Machine) -> str:
    if piece is None:
        return _("The program has paused.")
    if machine.cutter.scores:
        message = _("Snap off piece {number} ({name}) {place}.") if piece.number else _("Snap off the offcut {place}.")
    elif piece.number:
        message = _("Cut off piece {number} ({name}) {place}, with snips.")
    else:
        message = _("Cut off the offcut {place}, with snips.")
    return message.format(number=piece.number, name=piece.name, place=_(machine.head.WORDS.place))


def clock_time(seconds: float) -> str:
    minutes, seconds = divmod(math.ceil(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


def stock_in_words(stock: Stock | Coil, colour: str = "") -> str:
    colour = stock.colour if isinstance(stock, Coil) else colour
    return ", ".join(filter(None, (stock.name, lengths.size(stock.thickness_mm, stock.height_mm), colour)))


def coil_in_words(coil: Coil) -> str:
    """How much of it is used, or left."""
    if coil.left_mm is None:
        return _("{length} used").format(length=lengths.coil(max(coil.used_mm, 0), 1))
    return _("{length} left").format(length=lengths.coil(coil.left_mm, 1))


def wrong_coil_in_words(coil: Coil, wanted: Stock, colour: str = "") -> str:
    """Why that stock cannot be taken to be loaded."""
    if not coil.name:
        message = _("This needs the stock {wanted}. No one has said yet which coil is in the machine.")
    elif coil.was_out:
        message = _("This needs the stock {wanted}. The strip has left the sensors, so the coil may be another.")
    else:
        message = _("This needs the stock {wanted}, but the machine holds {loaded}.")
    return message.format(wanted=stock_in_words(wanted, colour), loaded=stock_in_words(coil))


def strip_in_words(strip: StripEnd) -> str:
    if strip.state == "clean" and strip.sensed_mm is None and abs(strip.past_mm) > NEAR_MM:
        if strip.past_mm > 0:
            message = _("The strip's end stands {distance} past the cutter.")
        else:
            message = _("The strip's end stands {distance} short of the cutter.")
        return message.format(distance=lengths.length(abs(strip.past_mm), 0))
    return _(_FACTS[strip.next_step])


def strip_refusals(strip: StripEnd) -> dict[str, str]:
    """Which of zero, trim and back would do harm to this strip, and why."""
    advice = {}
    if strip.state in ("scored", "spoilt"):
        advice["zero"] = _("Zero would spoil the next piece. If the strip was cut or moved by hand, say so first.")
    if strip.state == "short":
        advice["trim"] = _("Trim could miss the strip. Jog the end to the cutter, and zero it first.")
    if strip.state not in ("clean", "scored"):
        advice["back"] = ""
    return {action: f"{strip_in_words(strip)} {text}".strip() for action, text in advice.items()}


def strip_questions(coil: Coil) -> dict[str, str]:
    """What to ask before a Zero or a Trim that the record doubts. The operator's eye has the last word."""
    strip = coil.strip
    if strip.state == "suspect":
        questions = {"zero": _("Is a clean end at the cutter now, with no notch or curl behind it?")}
        if coil.sensors_to_cutter_mm is None:  # or else Trim feeds that far first
            questions["trim"] = _("Does the strip reach past the cutter now? If not, Trim would miss it.")
        return questions
    if strip.sensed_mm is not None:
        fact = _("The strip has hardly moved since the sensors saw its end.") if strip.sensed_mm <= NEAR_MM else ""
    else:
        fact = strip_in_words(strip) if strip.state == "clean" and abs(strip.past_mm) > NEAR_MM else ""
    return {"zero": _("On record: {fact} Is the end at the cutter now?").format(fact=fact)} if fact else {}


def hand_folds(piece: FormedPiece, machine: Machine, stock: Stock) -> dict[int, FormedFold] | None:
    """The folds left to the operator, by their numbers on the papers. None if the head folds nothing."""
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
