"""What may move now, and which step comes next. The console's server, `send` and calibration all obey this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from ..base.errors import Refusal
from ..base.language import N_, _
from ..shop.stock import Stock
from .controls import Controls
from .strip import StripStep
from .words import (
    no_homing_in_words,
    stock_in_words,
    strip_in_words,
    strip_questions,
    strip_refusals,
    wrong_coil_in_words,
)
from .work import Work

Purpose = Literal["job", "play", "calibration", "wiring"]
Action = Literal[
    "write_settings",
    "keep_settings",
    "try",  # a motor, before homing
    "home",
    "position",  # tell other firmware where its axes stand
    "jog",
    "load",
    "new_coil",
    "same_coil",
    "coil_length",
    "by_hand",
    "zero",
    "trim",
    "back",
    "start",
    "test",  # a move of calibration that uses the strip
]
PURPOSES: tuple[Purpose, ...] = get_args(Purpose)
ACTIONS: tuple[Action, ...] = get_args(Action)
NO_COIL = N_("Say first which coil is in the machine: open its program, or choose it on the Calibrate tab.")

_FEEDS: tuple[Action, ...] = ("trim", "back", "start", "test")
_NEED_STRIP: tuple[Action, ...] = ("zero", *_FEEDS)
_NEED_HOME: tuple[Action, ...] = ("jog", "load", *_NEED_STRIP)
_MOVES: tuple[Action, ...] = ("try", "home", "jog", "load", *_FEEDS)

# For each state of the strip: the headline, what to do, and the buttons.
_STRIP_STEPS: dict[StripStep, tuple[str, str, tuple[Action, ...]]] = {
    "find": (
        N_("Zero the strip"),
        N_("Jog a clean end to the cutter and press Zero, or past the cutter and press Trim."),
        ("trim", "zero"),
    ),
    "fetch": (N_("Zero the strip"), N_("Jog a clean end to the cutter, and press Zero."), ("zero",)),
    "inspect": (
        N_("Look at the strip"),
        N_("Jog the last notch or curl past the cutter and press Trim, or a clean end to the cutter and press Zero."),
        ("trim", "zero"),
    ),
    "trim": (N_("Trim the strip"), N_("Trim cuts that off, and zeroes the fresh end."), ("trim",)),
    "snap": (N_("Snap off the piece"), N_("Once it is off, press Bring back."), ("back",)),
    "return": (N_("Bring the end back"), N_("If no one has moved it since, press Bring back."), ("back",)),
    "confirm": (N_("Zero the strip"), N_("Look that it is still there, and press Zero."), ("zero",)),
    "square": (
        N_("Trim the strip"),
        N_("Trim gives it a square end, and zeroes on it. If the end is not there, jog it there and press Zero."),
        ("zero", "trim"),
    ),
}


class Step(NamedTuple):
    """One thing that the operator must know or do."""

    phase: str
    headline: str
    detail: str = ""
    offers: tuple[str, ...] = ()  # the buttons that take it: actions, or answers about the job
    urged: str = ""  # the usual one among them; none where the operator must look first
    bars: tuple[Action, ...] = ()  # what must wait until it is taken


@dataclass(frozen=True)
class Readiness:
    step: Step
    refusals: Mapping[str, str]  # for each action that is not allowed, the reason
    questions: Mapping[str, str] = field(default_factory=dict)  # for each that the operator must confirm

    def may(self, action: Action) -> bool:
        return action not in self.refusals

    def require(self, action: Action, sure: bool = False) -> None:
        """`sure` says that the operator has answered the action's question with yes."""
        if reason := self.refusals.get(action) or (not sure and self.questions.get(action)):
            raise Refusal(reason)


def nothing_allowed(step: Step, reason: str) -> Readiness:
    return Readiness(step, dict.fromkeys(ACTIONS, reason))


def readiness(controls: Controls, purpose: Purpose, stock: Stock | None, work: Work | None = None) -> Readiness:
    """The first step that is still to be taken on a machine at rest. An action waits for every step that bars it."""
    if purpose == "play":
        return simulating()
    work = work if purpose == "job" else None
    steps = list(_steps(controls, purpose, stock, work))
    refusals: dict[str, str] = {} if stock else dict.fromkeys(("new_coil", "same_coil", "trim", "test"), _(NO_COIL))
    for step in steps:
        for action in step.bars:
            refusals.setdefault(action, f"{step.headline}. {step.detail.rstrip(':')}")
    for name, reason in _out_of_place(controls, purpose, stock, work.colour if work else ""):
        refusals.setdefault(name, reason)
    return Readiness(steps[0], refusals, strip_questions(controls.coil))


def simulating() -> Readiness:
    step = Step("playing", _("A simulation"), _("The strip as it leaves the head, from above. No machine moves."))
    return nothing_allowed(step, _("No machine moves from the Play tab. Go to the Job tab."))


def _steps(controls: Controls, purpose: Purpose, stock: Stock | None, work: Work | None) -> Iterator[Step]:
    """All that is still to be done, in order. The last one is there even when nothing is."""
    if work and work.journal.unconfirmed is not None:
        question = work.unconfirmed_in_words()
        yield Step("unconfirmed", _("Look at the last piece"), question, ("whole", "spoiled"), bars=("start",))
    if obstacle := controls.obstacle(feeding=False):
        yield Step("blocked", _("The machine cannot move"), obstacle, bars=_MOVES)
    yield from _settings_step(controls, purpose)
    if purpose == "wiring":
        yield Step("untried", _("Try the motors"), _("Home the machine only once each runs the right way."))
    # The last piece is snapped off before the job is called finished.
    is_hanging = controls.homed and controls.strip.next_step == "snap"
    if work and work.finished and not is_hanging:
        yield _finished(work)
    yield from _homing_steps(controls)
    yield from _coil_steps(controls, purpose, stock, work.colour if work else "")
    if purpose == "calibration" and controls.strip.reach_mm is not None:
        yield Step("calibrating", _("Ready to calibrate"), _("Nothing moves until you press a step's button."))
        return
    if controls.strip.next_step != "start" and (stock or controls.coil.name):
        yield _strip_step(controls, stock, work)
    yield _last_step(controls, work)


def _settings_step(controls: Controls, purpose: Purpose) -> Iterator[Step]:
    # A reading corrects the profile's figure, so calibration must move by that figure.
    is_strict = purpose == "calibration"
    if controls.differences() if is_strict else controls.unsettled():
        detail = _("The board's settings differ from the machine “{name}”:").format(name=controls.machine.name)
        offers = ("write_settings",) if is_strict or not controls.may_keep else ("keep_settings", "write_settings")
        yield Step("settings", _("Check the settings"), detail, offers, "write_settings", ("zero", *_MOVES))


def _finished(work: Work) -> Step:
    onward = "" if not work.next_program else "next_coil" if work.next_program.file else "open"
    if work.journal.record.skipped:
        message = _("{made} of {count} pieces are made. The others were left out.")
        counted = message.format(made=len(work.journal.made), count=len(work.pieces))
        headline, detail, offer = _("The chosen pieces are made"), _sentences(counted, work.next_in_words()), "rest"
    elif onward:
        headline, detail, offer = _("This coil's pieces are made"), work.next_in_words(), ""
    else:
        headline, detail, offer = _("Every piece is made"), _("To make some again, choose them below."), "again"
    return Step("finished", headline, detail, tuple(filter(None, (offer, onward))), onward, ("start",))


def _homing_steps(controls: Controls) -> Iterator[Step]:
    if not controls.homed:
        detail = controls.homing_in_words() or _("The axes will move to their home sensors. The strip will not move.")
        detail = detail if controls.can_home else no_homing_in_words(controls.position(), controls.machine)
        yield Step("unhomed", _("Home the machine"), detail, ("home",), "home", ("position", *_NEED_HOME))
    elif guide := controls.offset_guide():
        yield Step("offset", _("Say where the axes stand"), guide, bars=_NEED_HOME)


def _coil_steps(controls: Controls, purpose: Purpose, stock: Stock | None, colour: str) -> Iterator[Step]:
    coil = controls.coil
    if not controls.sees_strip:
        old = _("Pull the rest of the old strip out, or clean the sensors if it has not run out.") if coil.name else ""
        needed = _("This needs the stock {wanted}.").format(wanted=stock_in_words(stock, colour)) if stock else ""
        detail = _sentences(old, needed, _("Push its end into the rollers, close the guard, and press Load."))
        yield Step("unloaded", _("Load the strip"), detail, ("load",), "load", ("new_coil", "same_coil", *_NEED_STRIP))
    elif stock and not coil.suits(stock, colour):
        headline = _("Change the coil") if coil.name and not coil.was_out else _("Check the coil")
        advice = _("If the coil is of another stock, choose that below.") if purpose == "calibration" else ""
        offers = ("same_coil", "new_coil") if coil.may_be_same(stock, colour) else ("new_coil",)
        detail = _sentences(wrong_coil_in_words(coil, stock, colour), advice)
        yield Step("coil", headline, detail, offers, "" if len(offers) > 1 else "new_coil", _NEED_STRIP)


def _strip_step(controls: Controls, stock: Stock | None, work: Work | None) -> Step:
    step = controls.strip.next_step
    headline, advice, offers = _STRIP_STEPS[step]
    if step == "snap" and not controls.machine.cutter.scores:
        headline = N_("Cut off the piece with snips")
    fact = strip_in_words(controls.strip)
    if step == "find" and work and work.journal.begun and not work.finished:
        fact = _("The strip in the machine may be notched or curled.")
    if stock is None and "trim" in offers:  # its profile is gone, so there is no depth to score at
        return Step("empty", _("Open a program"), _sentences(fact, _(NO_COIL)), bars=("start", "test"))
    urged = "" if offers[-1] == "zero" else offers[-1]
    return Step("unzeroed", _(headline), _sentences(fact, _(advice)), offers, urged, ("start", "test"))


def _last_step(controls: Controls, work: Work | None) -> Step:
    if work is None:
        detail = _("Send one from Inkscape's Bend dialog, or open a G-code file.")
        return Step("empty", _("Open a program"), detail, bars=("start",))
    moved = _("Start first brings the strip's end back to where it was zeroed. If that was wrong, press Zero now.")
    moved = moved if controls.strip.is_off_zero else ""
    offers = ("rest",) if work.journal.record.skipped else ()
    if work.is_partly_done:
        headline = _("Ready to carry on") if work.journal.made else _("Ready")
        return Step("ready", headline, _sentences(work.carry_on_in_words(), moved), offers)
    detail = _("The coil is {stock}. Stand clear, then press Start.").format(stock=stock_in_words(controls.coil))
    return Step("ready", _("Ready"), _sentences(detail, moved))


def _out_of_place(controls: Controls, purpose: Purpose, stock: Stock | None, colour: str) -> Iterator[tuple[str, str]]:
    """The actions that make no sense now, whichever step is next."""
    coil, needless = controls.coil, _("That is not one of the steps now. Follow the one that is shown.")
    yield from strip_refusals(coil.strip).items()
    makes_sense: dict[Action, object] = {
        "start": purpose == "job",
        "test": purpose == "calibration",
        "keep_settings": purpose != "calibration" and controls.may_keep,
        "position": not controls.is_ours,
        "same_coil": stock and coil.may_be_same(stock, colour),
        "coil_length": coil.name and not coil.was_out,
        "by_hand": coil.strip.state != "unknown",
    }
    yield from ((action, needless) for action, is_sensible in makes_sense.items() if not is_sensible)


def _sentences(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
