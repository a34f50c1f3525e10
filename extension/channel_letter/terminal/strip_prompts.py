"""In a terminal: from a homed machine to the right coil's clean end at the cutter."""

import re
from collections.abc import Callable

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..base.typed import read_length
from ..board.codes import NO_STRIP
from ..board.drive import LONGEST_JOG_MM
from ..board.interruptions import Interruption, LinkLost, Stopped
from ..operating.coil import Coil
from ..operating.strip import Step
from ..operating.words import strip_in_words
from ..operating.work import Work
from ..shop.stock import Stock
from .terminal import MOST_TRIES, Terminal

JOG = re.compile(r"([xyza]?) *([-+]?)([\d.,].*)")
ANGLE = re.compile(r"(\d{1,4}[.,]?\d*|[.,]\d+) *°?")
_ZERO = N_("Enter: zero here and start. q: quit.")
PROMPTS: dict[Step, str] = {
    "find": N_("Feed it to the cutter, or past it and trim. Enter: zero here and start. q: quit."),
    "fetch": N_("Feed it to the cutter. Enter: zero here and start. z: only zero. q: quit."),
    "trim": N_("t: trim. q: quit."),
    "snap": N_("Snap it off. b: bring the end back. q: quit."),
    "return": N_("b: bring the end back. q: quit."),
    "square": N_("t: trim. Enter: zero here and start. q: quit."),
    "confirm": _ZERO,
    "start": _ZERO,
}


def assume_strip_is_ready(work: Work, terminal: Terminal) -> None:
    """For --yes: zeroes on a clean end of the right coil, which is taken to be at the cutter."""
    controls = terminal.controls
    if obstacle := controls.obstacle():
        raise Refusal(obstacle)
    terminal.settle_coil(work.stock, yes=True)
    if not controls.strip.may_zero:
        terminal.say(_("On record: {fact}").format(fact=strip_in_words(controls.strip)))
    terminal.say(_("Taking the script's word that a clean end of the strip is at the cutter."))
    controls.forget_strip()
    controls.zero()
    if shortage := work.shortage_in_words(controls.coil):
        terminal.say(shortage)


def position_strip(terminal: Terminal, stock: Stock, shortage_of: Callable[[Coil], str] = lambda _coil: "") -> None:
    controls = terminal.controls
    keys = _(
        "Bring the strip's end to the cutter, with no notch or curl behind it.\n"
        "  2 or -0.5   feed that far ({unit}). Y, Z or A before the number jogs that axis.\n"
        "  l           load: feed until the sensors see the strip\n"
        "  t           trim: score a fresh end to snap off, and bring it to the cutter\n"
        "  h           the strip was cut or moved by hand"
    )
    terminal.say(keys.format(unit=lengths.unit()))
    refusals, warned = 0, ""
    while refusals < MOST_TRIES:
        if controls.sees_strip:
            terminal.settle_coil(stock)
            if (shortage := shortage_of(controls.coil)) and not warned:
                terminal.say(warned := shortage)
            prompt = f"{strip_in_words(controls.strip)} {_(PROMPTS[controls.strip.next_step])}"
        else:
            prompt = f"{_(NO_STRIP)} {_('l: load. q: quit.')}"
        answer = terminal.ask(prompt).lower()
        if answer == "q":
            break
        try:
            if _obey(answer, stock, terminal):
                return
        except (Interruption, LinkLost):
            raise
        except Refusal as refusal:
            terminal.say(str(refusal))
            refusals += 1
    raise Stopped(_("Stopped."))


def _obey(answer: str, stock: Stock, terminal: Terminal) -> bool:
    """Carries out the operator's answer. True if the job may start."""
    controls = terminal.controls
    if obstacle := controls.obstacle(feeding=answer in ("", "t", "b")):
        raise Refusal(obstacle)
    if answer in ("", "t"):
        controls.require_coil(stock)
    if answer in ("", "z"):
        controls.zero()
    elif answer == "l":
        controls.load()
    elif answer == "t":
        controls.trim(stock)
    elif answer == "b":
        terminal.say(_("Stand clear: the machine is about to move."))
        controls.bring_back()
    elif answer == "h":
        controls.forget_strip()
    elif jog := JOG.fullmatch(answer):
        axis = jog[1].upper() or "X"
        controls.jog(axis, _distance(axis, jog[3]) * (-1 if jog[2] == "-" else 1))
    else:
        raise Refusal(_("That is none of the choices."))
    return not answer


def _distance(axis: str, text: str) -> float:
    if axis != "A":
        return read_length(text, axis, 0, LONGEST_JOG_MM)
    if found := ANGLE.fullmatch(text):
        return float(found[1].replace(",", "."))
    raise Refusal(_("That is none of the choices."))
