"""Entering a reading, correcting it, removing it and putting it back. Each gives a result that is yet to be saved."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _, ngettext
from ..base.typed import Range
from ..machine.machine import Machine
from ..shop.stock import Stock
from ..shop.stock_file import SIDES
from . import notebook
from .drafts import Draft, figures_of, new_coil, refuse_shipped, suits_head, with_figures
from .lists import FIGURES, coil_list, machine_list
from .making import key_of_test
from .notebook import Effect, Note, Reading
from .reading_list import ReadingList
from .readings import arc_results, coil_results
from .readings.arcs import Arc
from .sides import direction_of
from .step import Step
from .step_io import Background, Finding, StepInput
from .steps import ARCS, COIL, STEPS

# What a reading is: the number of one that it corrects; of a new test; to be asked; or, in a script, guessed.
Meaning = int | Literal["new", "ask", "guess"]
_SECOND_THOUGHTS_S = 3600
_RELIED_ON = ("thickness_mm", "coil_set_per_m")
_RELYING = ("arcs", "fold", "folds")


@dataclass(frozen=True)
class Result:
    draft: Draft
    readings: ReadingList
    summary: str
    warnings: tuple[str, ...] = ()  # the operator must confirm these before it is saved
    is_done: bool = True


class Unclear(Refusal):
    """A reading may be meant to correct an earlier one. The operator must say."""

    def __init__(self, earlier: Reading, may_be_new: bool = True) -> None:
        super().__init__(_("No test has been made for this reading. Is it meant to correct the last one?"))
        self.earlier, self.may_be_new = earlier, may_be_new

    def corrected(self, entries: Mapping[str, str]) -> dict[str, str]:
        """Those entries, as being of the earlier reading's piece."""
        return {**entries, **{key: text for key, text in self.earlier.entries.items() if key in ("side", "pin")}}


def list_for(step: Step, machine: Machine, stock: Stock) -> ReadingList:
    if step.changes == "machine":
        return machine_list(machine, stock)
    refuse_shipped(stock)
    if step.key in ("touch", "arcs", "lag", "folds", "proof") and not suits_head(machine, stock):
        message = _('"{stock}" was calibrated on another kind of head. Make a new coil from it for this machine.')
        raise Refusal(message.format(stock=stock.name))
    return coil_list(machine, stock)


def enter(step: Step, given: StepInput, meaning: Meaning = "guess") -> Result:
    if step is COIL and not isinstance(meaning, int):
        return _new_coil(given, meaning)
    readings = list_for(step, given.machine, given.stock)
    test, old = _test_and_reading_for(step, given, readings, meaning)
    rest = readings.without(old) if old else readings
    finding = _work_out(step, given, test, rest)
    if old and not old.is_removed and old.test == test and _is_saved(old, given, finding, readings):
        remark = _("This reading is already saved, so nothing changes.")
        return _result(given, readings, f"{'' if step.key in FIGURES else finding.summary} {remark}".strip())
    for key, row in finding.effect.adds.items() if meaning != "new" else ():
        for _row, number in rest.rows_at(key, row[0]):
            rest = rest.without_row(key, number)
    reading = Reading(step.key, finding.effect, given.entries, given.units, test, time.time(), is_done=finding.is_done)
    in_place = step is not COIL and (isinstance(meaning, int) or step.key in FIGURES)
    changed = rest.with_reading(reading, old, in_place)
    said = [finding.summary]
    if any(changed.figures[key] != value for key, value in finding.effect.sets.items()):
        said = [_("It is corrected. A later reading holds in its place, so the profile stays as it is.")]
    elif old:
        said.append(_("This takes the place of the reading that was saved for the same test."))
    elif step.key in FIGURES and meaning == "guess" and "time" not in test and readings.of_step(step.key):
        message = _("This counts as a new test. To correct reading {number}, see: channel-letter calibrate readings")
        said.append(message.format(number=readings.of_step(step.key)[-1].number))
    return replace(_result(given, changed, " ".join(said), finding.warnings), is_done=finding.is_done)


def remove(readings: ReadingList, number: int, given: StepInput) -> Result:
    reading = numbered(readings, number)
    if reading.step == COIL.key:
        raise Refusal(_("A coil's size can be corrected, but not removed."))
    return _result(given, readings.without(reading), _("Reading {number} is removed.").format(number=number))


def restore(readings: ReadingList, number: int, given: StepInput) -> Result:
    restored = readings.with_restored(numbered(readings, number))
    return _result(given, restored, _("Reading {number} is put back.").format(number=number))


def numbered(readings: ReadingList, number: int, step: Step | None = None) -> Reading:
    reading = readings.numbered(number)
    if not reading or (step and reading.step != step.key):
        message = _("There is no such reading as {number}. See the list of readings for its number.")
        raise Refusal(message.format(number=number))
    return reading


def without_arc(given: StepInput) -> Result:
    """Removes the arc at the given side and pin angle; its radius tells two at one angle apart."""
    readings, (sign, pin) = list_for(ARCS, given.machine, given.stock), arc_results.side_and_angle(given)
    matches = readings.rows_at(key := f"{SIDES[sign]}.arcs", pin)
    if given.has("radius"):
        radius = given.number("radius", Range(1, 100_000))
        matches = [(row, number) for row, number in matches if abs(row[1] - radius) < 0.06]
    if len({tuple(row) for row, _number in matches}) != 1:
        message = _("That does not pick out one arc. Give its side, its angle and its radius as the table shows them.")
        raise Refusal(message)
    row, number = matches[0]
    summary = _("The arc of radius {radius} at {pin:g}° is removed.").format(pin=pin, radius=lengths.length(row[1]))
    return _result(given, readings.without_row(key, number), summary)


def table_of_arcs(given: StepInput, arcs: Sequence[Arc]) -> Result:
    """Replaces the coil's arcs with these, on the sides that they cover."""
    readings, lost = list_for(ARCS, given.machine, given.stock), 0
    for sign in {arc.sign for arc in arcs}:
        for row, number in readings.rows(key := f"{SIDES[sign]}.arcs"):
            lost += Arc(sign, row[0], row[1]) not in arcs
            readings = readings.without_row(key, number)
    for arc in arcs:
        entries = {
            "side": direction_of(given.machine, arc.sign),
            "pin": f"{arc.pin_deg:g}",
            "radius": f"{arc.radius_mm:g}",
        }
        effect = arc_results.adding(given, "arcs", {arc.sign: [arc.pin_deg, arc.radius_mm]})
        readings = readings.with_reading(Reading(ARCS.key, effect, entries))
    replaces = ngettext("This replaces {count} earlier arc.", "This replaces {count} earlier arcs.", lost)
    summary = ngettext("The file holds {count} arc.", "The file holds {count} arcs.", len(arcs))
    return _result(given, readings, summary.format(count=len(arcs)), (replaces.format(count=lost),) * bool(lost))


def _new_coil(given: StepInput, meaning: Meaning) -> Result:
    name, (thickness, height) = given.entries.get("name", ""), coil_results.coil_size(given)
    if meaning == "ask" and name == given.stock.name:
        raise Unclear(list_for(COIL, given.machine, given.stock).of_step(COIL.key)[-1], may_be_new=False)
    draft = new_coil(name, given.stock, given.machine, thickness, height)
    reading = Reading(COIL.key, Effect(), given.entries, given.units, time=time.time())
    readings = ReadingList(f"stock | {name}", figures_of(draft.profile, draft.text)).with_reading(reading)
    summary = _('The coil "{name}" is {size}, of the same metal as "{like}".')
    return Result(
        draft, readings, summary.format(name=name, size=lengths.size(thickness, height), like=given.stock.name)
    )


def _test_and_reading_for(
    step: Step, given: StepInput, readings: ReadingList, meaning: Meaning
) -> tuple[Note, Reading | None]:
    """The test that a reading is of, and the earlier reading that it takes the place of."""
    key, earlier = key_of_test(step, given), readings.of_step(step.key)
    note = notebook.read().notes.get(key, {})
    if isinstance(meaning, int):
        old = numbered(readings, meaning, step)
        is_same_piece = key == key_of_test(step, replace(given, entries={**given.entries, **old.entries}))
        return old.test if is_same_piece and old.test else note, old
    if step.key in FIGURES:
        return _of_the_machine(step, given, readings, note, meaning)
    if not step.series:
        return note, next((each for each in reversed(earlier) if each.test == note or not note), None)
    if meaning == "ask" and not note and given.has("opening") and earlier and earlier[-1].test:
        raise Unclear(earlier[-1], may_be_new=False)
    sign, pin = arc_results.side_and_angle(given)
    at_angle = {number for _row, number in readings.rows_at(f"{SIDES[sign]}.{step.key}", pin)}
    return note, next((each for each in reversed(earlier) if each.number in at_angle and meaning != "new"), None)


def _of_the_machine(
    step: Step, given: StepInput, readings: ReadingList, note: Note, meaning: Meaning
) -> tuple[Note, Reading | None]:
    figure = FIGURES[step.key]
    present = readings.figures[figure]
    anew = {"before": present, "after": readings.count}
    setting = [each for each in readings.live if figure in each.effect.sets]
    if "after" in note and all(
        each.test.get("after", 0) < note["after"] or each.number <= note["after"] for each in setting
    ):
        return note, None  # it awaits its reading
    if note.get("made") and "applied" not in note and not any(each.time > note.get("time", 0) for each in setting):
        return {**anew, "time": note.get("time", 0)}, None  # likewise, in version 1
    last = next(reversed(readings.of_step(step.key)), None)
    if not last or meaning == "new" or "before" not in last.test:
        return anew, None
    is_in_use = last is setting[-1]
    if not is_in_use and present == last.test["before"]:  # the profile has been put back as it was
        return anew, None
    with suppress(Refusal):
        is_same = _work_out(step, given, last.test, readings).effect.sets[figure] == last.effect.sets[figure]
        if is_same and (is_in_use or meaning == "guess"):
            return last.test, last
    if meaning == "ask":
        raise Unclear(last)
    is_fresh = is_in_use and "time" in last.test and time.time() - last.time < _SECOND_THOUGHTS_S
    return (last.test, last) if is_fresh else (anew, None)


def _is_saved(old: Reading, given: StepInput, finding: Finding, readings: ReadingList) -> bool:
    is_retyped = (old.entries, old.units) == (given.entries, given.units) and bool(old.effect.adds)
    holds = old.step in FIGURES or all(readings.figures[key] == value for key, value in old.effect.sets.items())
    return holds and (old.effect == finding.effect or is_retyped)


def _work_out(step: Step, given: StepInput, test: Note, rest: ReadingList) -> Finding:
    """`rest` lacks the reading that this one corrects, which might mislead the fit."""

    def stock_with(effect: Effect) -> Stock:
        profile = with_figures(given.stock, rest.with_reading(Reading(step.key, effect)).figures).profile
        assert isinstance(profile, Stock)
        return profile

    return step.work_out(given, Background(test, rest.of_step(step.key), stock_with))


def _result(given: StepInput, readings: ReadingList, summary: str, warnings: tuple[str, ...] = ()) -> Result:
    if readings.key.startswith("machine"):
        return Result(with_figures(given.machine, readings.figures), readings, summary, warnings)
    draft, present = with_figures(given.stock, readings.figures), figures_of(given.stock)
    assert isinstance(draft.profile, Stock)
    if any(readings.figures[key] != present[key] for key in _RELIED_ON):
        readings = _worked_again(readings, given, draft.profile)
        draft = with_figures(given.stock, readings.figures)
    assert isinstance(draft.profile, Stock)
    return Result(draft, readings, summary, warnings + arc_results.new_suspect_warnings(given, draft.profile))


def _worked_again(readings: ReadingList, given: StepInput, stock: Stock) -> ReadingList:
    """Takes the same measurements against a corrected coil. One that no longer makes sense stays as it was."""
    for reading in readings.live:
        if reading.step in _RELYING and reading.time:
            step = STEPS[reading.step]
            typed = step.make_input(given.machine, stock, reading.entries, reading.units)
            with suppress(Refusal):
                effect = _work_out(step, typed, reading.test, readings.without(reading)).effect
                readings = readings.with_changed(replace(reading, effect=effect))
    return readings
