"""How far a calibration has come, and its readings in words."""

import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from ..base import lengths
from ..base.language import N_, _
from ..machine.limits import check_stock
from ..machine.machine import Machine
from ..shop.stock import Stock
from ..shop.stock_file import SIDES
from . import notebook
from .drafts import is_shipped
from .hooks import tapping_caveat
from .lists import FIGURES, coil_list, machine_list, note_key
from .notebook import Reading
from .reading_list import EDIT, ReadingList
from .readings.report import DIRECTIONS
from .sides import direction_of, sign_of
from .step import Field, Step
from .steps import STEPS, steps_for

_FIGURES = {
    "depth.home_mm": N_("home at {length}"),
    "feed.steps_per_mm": N_("{number:.2f} steps/mm"),
    "cutter_to_bender_mm": "{length}",
    "lag_mm": "{length}",
    "k_factor": "K = {number:g}",
    "coil_set_per_m": "{number:+g} / m",
}
_SET_BY = {**FIGURES, "set": "coil_set_per_m", "lag": "lag_mm", "fold": "k_factor"}


@dataclass(frozen=True)
class Progress:
    machine: Machine
    stock: Stock

    @cached_property
    def of_machine(self) -> ReadingList:
        return machine_list(self.machine, self.stock)

    @cached_property
    def of_coil(self) -> ReadingList:
        return ReadingList("", {}) if is_shipped(self.stock) else coil_list(self.machine, self.stock)

    def list_of(self, step: Step) -> ReadingList:
        return self.of_machine if step.changes == "machine" else self.of_coil

    def readings(self, step: Step) -> list[Reading]:
        """With the removed ones, and the hand's edits of its figures. Those that fit no other step go with the coil."""

        def step_of(key: str) -> str:
            known = {figure: step for step, figure in _SET_BY.items()} | {"pins.span_mm": "distance"}
            ending = key.rpartition(".")[2]
            return known.get(key) or {"first_touch_deg": "touch", "arcs": "arcs", "folds": "folds"}.get(ending, "coil")

        every = self.list_of(step).readings
        return [
            each for each in every if step.key in (map(step_of, each.effect.sets) if each.step == EDIT else [each.step])
        ]

    def is_done(self, step: Step) -> bool:
        """Whether it was measured on this machine or this coil, and after what it relies on."""
        if step.series:
            return bool(self.of_coil.readings) and not self.next_piece(step)
        last = self._last(step.key)
        relied_on = self._last({"depth": "cutter-zero", "feed": "coil"}.get(step.key, step.key))
        if not last or not relied_on or not last.is_done:
            return bool(last and last.is_done)
        if step.key == "depth":
            return self.of_machine.live.index(last) > self.of_machine.live.index(relied_on)
        return last.time >= relied_on.time

    def next_step(self) -> Step | None:
        """The first that is not done, from the latest reading on."""
        steps = list(steps_for(self.machine).values())
        latest = max((*self.of_machine.live, *self.of_coil.live), key=lambda each: each.time, default=None)
        start = next((index for index, step in enumerate(steps) if latest and step.key == latest.step), 0)
        start = start if self.of_coil.readings else 0
        return next((step for step in steps[start:] + steps[:start] if not self.is_done(step)), None)

    def next_angle(self, step: Step, direction: str) -> float | None:
        assert step.series
        return step.series.next_angle(self.machine, self.stock, sign_of(self.machine, direction))

    def next_piece(self, step: Step) -> dict[str, str]:
        """Its side and angle. Empty once both sides have enough."""
        angles = ((direction, self.next_angle(step, direction)) for direction in DIRECTIONS)
        return next(({"side": side, "pin": f"{angle:g}"} for side, angle in angles if angle is not None), {})

    def unread(self, step: Step) -> dict[str, str] | None:
        """If a test awaits its reading, what is known of that: the side and angle of one of a series."""
        notes, readings = notebook.read().notes, self.list_of(step)
        if not step.series:
            note = notes.get(note_key(step.key, self.machine, self.stock), {})
            return {} if "after" in note and all(each.test != note for each in readings.readings) else None
        start, end = note_key(f"{step.series.name} \0", self.machine, self.stock).split("\0")
        key = next((key for key in reversed([*notes]) if key.startswith(start) and key.endswith(end)), "")
        if not key or any(each.test == notes[key] for each in readings.readings):
            return None
        sign, angle = 1 if key[len(start)] == "+" else -1, key[len(start) + 1 : -len(end)]
        with suppress(ValueError):
            if "after" in notes[key] or not readings.rows_at(f"{SIDES[sign]}.{step.key}", float(angle)):
                return {"side": direction_of(self.machine, sign), "pin": f"{float(angle):g}"}
        return None

    def count(self, step: Step, direction: str) -> int:
        side = self.machine.head.as_read(self.stock).side(sign_of(self.machine, direction))
        return len(getattr(side, step.key))

    def present(self, step: Step) -> str:
        """The figure that the step would change, in a few words."""
        if step.series:
            return " | ".join(str(self.count(step, direction)) for direction in DIRECTIONS)
        if step.key == "touch":
            stock = self.machine.head.as_read(self.stock)
            return " | ".join(f"{stock.side(sign_of(self.machine, way)).first_touch_deg:.3g}°" for way in DIRECTIONS)
        if step.key == "proof":
            return "" if not (last := self._last("proof")) else _("good") if last.is_done else _("missed")
        if step.key == "coil":
            return self.stock.name
        return _figure(key := _SET_BY[step.key], self.list_of(step).figures.get(key))

    def verdict(self) -> str:
        """What a job would say of the coil."""
        notices = " ".join(notice.text for notice in check_stock(self.machine, self.stock))
        said = notices or _('Done. Bend with the stock "{stock}".').format(stock=self.stock.name)
        return " ".join([said, *tapping_caveat(self.machine, self.stock)])

    def _last(self, key: str) -> Reading | None:
        return next(reversed(self.list_of(STEPS[key]).of_step(key)), None)


def in_words(reading: Reading) -> str:
    """What was typed, and what follows from it."""
    effect = reading.effect
    if reading.step not in STEPS:
        changes = (
            key if isinstance(value, list | dict) else f"{key} = {'-' if value is None else value}"
            for key, value in effect.sets.items()
        )
        return _("Edited in the profile: {changes}").format(changes=", ".join(changes))
    fields = [field for field in STEPS[reading.step].all_fields if field.key in reading.entries]
    typed = "; ".join(f"{_(field.label)}: {as_typed(field, reading, translated=True)}" for field in fields)
    found = [_figure(key, value) for key, value in effect.sets.items() if key in _FIGURES]
    if "opening" in reading.entries or "depth" in reading.entries or "chord" in reading.entries:
        found += [
            f"R {lengths.length(row[1], 1)}" if reading.step == "arcs" else f"{row[1]:g}°"
            for row in effect.adds.values()
        ]
    if reading.step == "proof":
        found.append(_("good") if reading.is_done else _("missed"))
    return ", ".join(found) if not typed else f"{typed} ({', '.join(found)})" if found else typed


def when(reading: Reading) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(min(reading.time, 2**32))) if reading.time > 0 else ""


def as_typed(field: Field, reading: Reading, translated: bool = False) -> str:
    """With its unit, so that it means the same whatever the shop's has become."""
    text = reading.entries.get(field.key, "")
    if field.kind == "side" and translated:
        return _(DIRECTIONS.get(text, text))
    unit = {"length": f" {reading.units}", "angle": "°" * translated}.get(field.kind, "")
    return "".join(filter(str.isprintable, text + unit * text[-1:].isdigit()))


def _figure(key: str, value: float | None) -> str:
    return "" if value is None else _(_FIGURES[key]).format(length=lengths.length(value), number=value)
