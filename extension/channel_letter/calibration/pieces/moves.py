"""What calibration makes the machine do. Each move is one go-ahead from the operator."""

from collections.abc import Callable
from contextlib import nullcontext

from ...base.errors import Refusal
from ...base.language import _
from ...board.script import checked_script
from ...machine.axes import AxisJob, Target
from ...machine.limits import check_stock
from ...machine.machine import Machine
from ...operating.controls import Controls
from ...operating.words import strip_in_words
from .. import notebook
from ..sides import sign_of
from ..step_io import StepInput, Trial
from . import programs

LONGEST_NUDGE = {"depth": 10.0, "bend": 5.0}
FAR_FROM_STRIP_MM = -10.0  # further than a zero that is not yet measured is likely to be out
RISES_CLEAR_DEG = 15.0  # likewise, for a finger
PAST_MM = 30.0  # how far the strip is fed beyond the cutter or the head, when it must lie before them
_OF_DEPTH = (130, 140, 150)  # the board's settings for an axis's travel and zero


class PieceMayHang(Refusal):
    """The operator must say that it is off, or it would be dragged into the head."""


class ZeroNotKept(Refusal):
    """Unlike a setting, a work offset is not offered to the board again."""


def store_on_board(controls: Controls, before: Machine, machine: Machine) -> None:
    controls.machine = machine
    shift = before.axis("depth").home - machine.axis("depth").home if machine.has("depth") else 0.0
    if shift and not controls.is_ours:
        try:  # other firmware keeps the cutter's zero as a work offset
            controls.set_position({machine.axis("depth").letter: controls.at("depth") - shift})
        except Refusal as refusal:
            advice = _("This board has kept its old zero for the cutter. Take this step again.")
            raise ZeroNotKept(f"{refusal} {advice}") from refusal
    calibrated = {100 + machine.feed.index}
    calibrated |= {first + machine.axis("depth").index for first in _OF_DEPTH} if machine.has("depth") else set()
    if stale := {each.number: each.profile for each in controls.differences() if each.number in calibrated}:
        controls.write_settings(stale)


def nudge(controls: Controls, job: AxisJob, distance: float) -> None:
    if not abs(distance) <= LONGEST_NUDGE[job]:
        raise Refusal(_("Move by at most {most:g} at a time.").format(most=LONGEST_NUDGE[job]))
    with controls.head_as_it_is() if job == "bend" else nullcontext():
        _jog(controls, job, distance)


def face_the_strip(controls: Controls, given: StepInput, _trial: Trial) -> None:
    check_stock(given.machine, given.stock)
    _withdraw(controls, {"depth": FAR_FROM_STRIP_MM})
    _feed_to(controls, PAST_MM)
    if given.machine.has("stroke"):
        _jog(controls, "stroke", given.stock.height_mm / 2 - controls.at("stroke"))


def reach_the_head(controls: Controls, given: StepInput, _trial: Trial) -> None:
    check_stock(given.machine, given.stock)
    _withdraw(controls, controls.machine.cutter.rest)
    _feed_to(controls, given.machine.cutter_to_bender_mm + PAST_MM)


def beside_the_strip(direction: str) -> Callable[[Controls, StepInput, Trial], None]:
    """The move that puts the head where it can be turned up to the strip, as if to curl that way."""

    def move(controls: Controls, given: StepInput, trial: Trial) -> None:
        sign = sign_of(given.machine, direction)
        reach_the_head(controls, given, trial)
        if (touch := given.as_worked.side(sign).first_touch_deg) < 0:  # at rest it would be in the strip
            _jog(controls, "bend", sign * (touch - RISES_CLEAR_DEG) - controls.at("bend"))
        controls.engage_head()

    return move


def make_piece(controls: Controls, given: StepInput, trial: Trial) -> None:
    """From a clean end at the cutter. An end that is not clean and square is trimmed first."""
    if controls.strip.state == "scored" and not (given.is_piece_off or _was_measured(controls)):
        raise PieceMayHang(f"{strip_in_words(controls.strip)} {_('Is it off?')}")

    def bring_back() -> None:
        if controls.strip.next_step in ("trim", "square"):
            controls.trim(given.stock)
        elif controls.strip.state == "scored":
            controls.bring_back()
        else:
            controls.pull_back()

    _run(controls, given, trial, bring_back)


def cut_from_here(controls: Controls, given: StepInput, trial: Trial) -> None:
    """For the steps that come before a score can be trusted, so that a spoilt end cannot be trimmed yet."""
    is_clean = controls.strip.state == "clean"
    _run(controls, given, trial, controls.pull_back if is_clean else lambda: _feed_to(controls, 0))


def feed_a_metre(controls: Controls, given: StepInput, trial: Trial) -> None:
    _run(controls, given, trial, lambda: reach_the_head(controls, given, trial))


def pull_back(controls: Controls, given: StepInput, trial: Trial) -> None:
    """Undoes the metre, but never takes the end out of the head: it may be worked, and a second press does nothing."""
    reach_the_head(controls, given, trial)
    spare = controls.strip.past_mm - given.machine.cutter_to_bender_mm - PAST_MM
    _jog(controls, "feed", -min(programs.FEED_MM, spare))


def score_at_mm(controls: Controls) -> float:
    """How far along the coil the last cut lies. It tells one piece from another."""
    return controls.coil.used_mm - controls.strip.past_mm


def _was_measured(controls: Controls) -> bool:
    """Whether the piece at the last score has a reading, for which it had to be taken off."""
    book = notebook.read()
    last = [*book.notes.values()][-1] if book.notes else {}
    is_read = any(reading.test == last for _base, readings in book.lists.values() for reading in readings)
    return is_read and "score_at_mm" in last and abs(last["score_at_mm"] - score_at_mm(controls)) < 0.5


def _jog(controls: Controls, job: AxisJob, distance: float) -> None:
    controls.jog(controls.machine.axis(job).letter, distance, feeling=True)


def _withdraw(controls: Controls, to: Target) -> None:
    for job, position in to.items():
        _jog(controls, job, min(position - controls.at(job), 0))


def _feed_to(controls: Controls, past_cutter_mm: float) -> None:
    for job, rest in controls.machine.head.rest.items():
        _jog(controls, job, rest - controls.at(job))
    _jog(controls, "feed", max(past_cutter_mm - controls.strip.past_mm, 0))


def _run(controls: Controls, given: StepInput, trial: Trial, place_the_strip: Callable[[], None]) -> None:
    check_stock(given.machine, given.stock)
    script = checked_script(trial.gcode, _("Test program"), given.machine, given.stock)
    place_the_strip()
    controls.stream_from_here(script)
