"""The readings that correct the machine's profile. Each moves a figure by some amount, and must do so only once."""

import math
from typing import NamedTuple

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range
from ...machine.profile import VERSION
from .. import notebook
from ..drafts import Draft, changed_machine
from ..pieces.programs import FEED_MM, PAST_PINS_MM, RUNG_MM, rungs_mm
from ..step_io import Result, StepInput

_SECOND_THOUGHTS_S = 3600


class Correction(NamedTuple):
    amount: float  # what is left to apply
    key: str
    note: notebook.Note
    remark: str

    def result(self, draft: Draft, summary: str, warning: str | None, repeat: bool = False) -> Result:
        if self.remark and not self.amount:
            return Result(draft, self.remark)
        said = f"{summary} {self.remark}".strip()
        return Result(draft, said, (warning,) if warning else (), (self.key, self.note), repeat)


def _once(given: StepInput, test: str, present: float, amount: float) -> Correction:
    """Until the test is made again, the same reading changes nothing, and another soon after takes its place."""
    key = given.machine_key(test)
    last = {} if given.again else notebook.recall(key)
    is_fresh = bool(last.get("made")) and ("applied" not in last or notebook.age_s(last) < _SECOND_THOUGHTS_S)
    if "applied" in last and last.get("before") != present:  # else the profile has been put back as it was
        if math.isclose(amount, last["applied"], abs_tol=1e-9):
            remark = _(
                "This reading is already saved, so nothing changes. If you have made the test again by other means,"
                " give it to channel-letter calibrate with --again."
            )
            return Correction(0.0, key, last, remark)
        if is_fresh:
            remark = _("This takes the place of the reading that was saved for the same test.")
            return Correction(amount - last["applied"], key, {**last, "applied": amount}, remark)
    return Correction(amount, key, {"made": int(is_fresh), "before": present, "applied": amount}, "")


def _with_zero_at(given: StepInput, y_mm: float) -> Draft:
    machine = given.machine
    changes = {"depth.home_mm": machine.axis("depth").home - y_mm, "depth.low_mm": machine.axis("depth").low - y_mm}
    return changed_machine(machine, {key: round(value, 3) for key, value in changes.items()})


def cutter_zero(given: StepInput) -> Result:
    depth = given.machine.axis("depth")
    # The travel has moved with the zero if this very reading was saved before.
    touch = given.number("position", Range(depth.low - 50, depth.high + 50)) + given.number("gap", Range(0, 40))
    shift = _once(given, "cutter-zero", given.machine.axis("depth").home, touch)
    if not shift.remark:
        given.number("position", Range(depth.low, depth.high))
    summary = _("The tip meets the strip at Y = {touch}. That place becomes Y = 0 at the next homing.")
    warning = _("This moves the cutter's zero by {shift}, which is usual only on a new machine or cutter.")
    warning = warning.format(shift=lengths.length(abs(touch), 2))
    draft = _with_zero_at(given, shift.amount)
    return shift.result(draft, summary.format(touch=lengths.length(touch, 2)), warning if abs(touch) > 1 else None)


def groove_depth(given: StepInput) -> Result:
    rungs, typed = rungs_mm(given.stock), given.entries.get("lines", "").strip()
    if not (typed.isdecimal() and len(typed) < 4 and int(typed) <= len(rungs)):
        message = _("{what}: type how many you count, from 0 to {most}.")
        raise Refusal(message.format(what=given.labels["lines"], most=len(rungs)))
    lines = int(typed)
    face = rungs[-1] + RUNG_MM / 2 - lines * RUNG_MM  # between the last stroke that missed and the first that marked
    shift = _once(given, "depth", given.machine.axis("depth").home, round(face, 3))
    if lines == 0:
        summary = _("No stroke reached the strip, so the zero moves in by {shift}. Cut the lines again.")
    elif lines == len(rungs):
        summary = _("Every stroke reached the strip, so the zero moves back by {shift}. Cut the lines again.")
    elif face > 0:
        summary = _("Grooves were {shift} too shallow. That is put right at the next homing.")
    else:
        summary = _("Grooves were {shift} too deep. That is put right at the next homing.")
    summary = summary.format(shift=lengths.length(abs(face), 2))
    return shift.result(_with_zero_at(given, shift.amount), summary, None, repeat=lines in (0, len(rungs)))


def feed_scale(given: StepInput) -> Result:
    fed = given.number("measured", Range(FEED_MM / 2, FEED_MM * 2))
    before = given.machine.feed.steps_per_unit
    scale = _once(given, "feed", before, math.log(FEED_MM / fed))
    after = round(before * math.exp(scale.amount), 3)
    summary = _("The feed ran {error:+.2f} % off. Its scale goes from {before:.3f} to {after:.3f} steps per mm.")
    warning = _("{fed} is far from {asked}. Check the reading, and that the rollers did not slip.")
    return scale.result(
        changed_machine(given.machine, {"feed.steps_per_mm": after}),
        summary.format(error=100 * (fed / FEED_MM - 1), before=before, after=after),
        warning.format(fed=lengths.length(fed), asked=lengths.length(FEED_MM))
        if abs(fed / FEED_MM - 1) > 0.02
        else None,
    )


def distance(given: StepInput) -> Result:
    machine = given.machine
    before = machine.cutter_to_bender_mm
    error = PAST_PINS_MM - given.number("measured", Range(-2000, before + PAST_PINS_MM - 10))
    shift = _once(given, "distance", before, error)
    after = round(before + shift.amount, 2)
    changes: dict[str, object] = {"cutter_to_bender_mm": after}
    summary = _("The distance from the cutter to the pins goes from {before} to {after}.")
    summary = summary.format(before=lengths.length(before), after=lengths.length(after))
    if given.has("span"):
        span = round(given.number("span", Range(2, 1.5 * machine.head.geometry.orbit_mm)), 2)
        changes |= {"version": VERSION, "pins.span_mm": span}
        changes |= {} if machine.head.geometry.is_span_stated else {"pins.orbit_mm": machine.head.geometry.orbit_mm}
        spanned = _("The span is {span}.").format(span=lengths.length(span))
        summary = f"{summary} {spanned}"
        if span != machine.head.span_mm and not shift.amount:
            return Result(changed_machine(machine, changes), spanned)
    warning = _("This changes the distance by {change}, which is usual only on a new machine.")
    warning = warning.format(change=lengths.length(abs(error), 0))
    return shift.result(changed_machine(machine, changes), summary, warning if abs(error) > 10 else None)
