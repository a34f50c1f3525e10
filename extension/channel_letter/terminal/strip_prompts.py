"""In a terminal: from a homed machine to the right coil's clean end at the cutter."""

import re

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..base.typed import read_length
from ..board.drive import LONGEST_JOG_MM
from ..board.interruptions import Interruption, LinkLost, Stopped
from ..machine.machine import Machine
from ..operating.readiness import Action, Readiness
from ..operating.words import strip_in_words, strip_questions, strip_refusals
from ..operating.work import Work
from ..shop.stock import Stock
from .terminal import MOST_TRIES, Terminal

JOG = re.compile(r"([xyza]?) *([-+]?)([\d.,].*)")
ANGLE = re.compile(r"(\d{1,4}[.,]?\d*|[.,]\d+) *°?")
ACTIONS: dict[str, Action] = {"": "zero", "z": "zero", "l": "load", "t": "trim", "b": "back", "h": "by_hand"}
KEYS = {"load": N_("l: load."), "trim": N_("t: trim."), "back": N_("b: bring the end back."), "zero": N_("z: zero.")}


def assume_strip_is_ready(work: Work, terminal: Terminal) -> None:
    """For --yes: zeroes on a clean end of the right coil, which is taken to be at the cutter."""
    controls = terminal.controls
    if obstacle := controls.obstacle():
        raise Refusal(obstacle)
    terminal.settle_coil(work.stock, yes=True)
    if "zero" in strip_refusals(controls.strip) | strip_questions(controls.coil):
        terminal.say(_("On record: {fact}").format(fact=strip_in_words(controls.strip)))
    terminal.say(_("Taking the script's word that a clean end of the strip is at the cutter."))
    controls.forget_strip()
    terminal.require("zero", work.stock)
    controls.zero()
    if shortage := work.shortage_in_words(controls.coil):
        terminal.say(shortage)


def lead_to_test(terminal: Terminal, stock: Stock) -> None:
    """Leads through the settings, homing, the coil and the strip, until calibration may use the strip."""
    if not terminal.readiness(stock).may("jog"):
        terminal.prepare()
    if terminal.controls.sees_strip:
        terminal.settle_coil(stock)
    if not terminal.readiness(stock).may("test"):
        position_strip(terminal, stock)
    terminal.require("test", stock)


def position_strip(terminal: Terminal, stock: Stock) -> None:
    controls = terminal.controls
    keys = _(
        "Bring the strip's end to the cutter, with no notch or curl behind it.\n"
        "  2 or -0.5   feed that far ({unit}). An axis's letter before the number jogs that axis.\n"
        "  l           load: feed until the sensors see the strip\n"
        "  t           trim: feed an offcut out to take off, and bring the fresh end to the cutter\n"
        "  h           the strip was cut or moved by hand"
    )
    terminal.say(keys.format(unit=lengths.unit()))
    refusals, warned = 0, ""
    while refusals < MOST_TRIES:
        if controls.sees_strip:
            terminal.settle_coil(stock)
            if terminal.work and not warned and (warned := terminal.work.shortage_in_words(controls.coil)):
                terminal.say(warned)
        answer = terminal.ask(_prompt(terminal, terminal.readiness(stock))).lower()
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


def _prompt(terminal: Terminal, now: Readiness) -> str:
    """The console's banner, with keys for its buttons."""
    is_waiting = now.step.phase in ("blocked", "unhomed", "unloaded", "unzeroed")
    parts = [now.step.detail if is_waiting else strip_in_words(terminal.controls.strip)]
    parts += [_(KEYS[offer]) for offer in now.step.offers if offer in KEYS]
    return " ".join([*parts, _("Enter: zero here and start. q: quit.") if now.may("zero") else _("q: quit.")])


def _obey(answer: str, stock: Stock, terminal: Terminal) -> bool:
    """Carries out the operator's answer. True if the job may start."""
    controls = terminal.controls
    if jog := JOG.fullmatch(answer):
        axis = jog[1].upper() or controls.machine.feed.letter
        distance = _distance(axis, jog[3], controls.machine) * (-1 if jog[2] == "-" else 1)
        terminal.require("jog", stock)
        controls.jog(axis, distance)
        return False
    if answer not in ACTIONS:
        raise Refusal(_("That is none of the choices."))
    if not answer and (obstacle := controls.obstacle()):
        raise Refusal(obstacle)
    terminal.require(action := ACTIONS[answer], stock)
    if action == "zero":
        controls.zero(sure=True)
    elif action == "load":
        controls.load()
    elif action == "trim":
        controls.trim(stock, sure=True)
    elif action == "back":
        terminal.say(_("Stand clear: the machine is about to move."))
        controls.bring_back()
    else:
        controls.forget_strip()
    return not answer


def _distance(axis: str, text: str, machine: Machine) -> float:
    if not (axis in machine.axes and machine.axes[axis].is_angle):
        return read_length(text, axis, 0, LONGEST_JOG_MM)
    if found := ANGLE.fullmatch(text):
        return float(found[1].replace(",", "."))
    raise Refusal(_("That is none of the choices."))
