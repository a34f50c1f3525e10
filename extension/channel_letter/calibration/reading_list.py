"""One profile's readings, and the figures that follow from them.

The profile's file has the last word: what was changed there by hand joins the list as readings of its own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..shop.stock_file import SIDES
from .notebook import Effect, Figures, Reading, Row

EDIT = "edit"
SAME_DEG = 0.0005
STRIP = {
    key.rpartition(".")[2]: key for key in ("thickness_mm", "metal.yield_strength_mpa", "metal.elastic_modulus_gpa")
}
_OF_ROWS = (".arcs", ".folds", ".measured_on", ".borrowed")
Rows = dict[str, list[tuple[Row, int]]]  # by key: each row, with the number of its reading


@dataclass(frozen=True)
class ReadingList:
    key: str
    base: Figures  # before any reading
    readings: tuple[Reading, ...] = ()

    @property
    def live(self) -> list[Reading]:
        return [reading for reading in self.readings if not reading.is_removed]

    @property
    def count(self) -> int:
        return max((reading.number for reading in self.readings), default=0)

    @property
    def figures(self) -> Figures:
        return self._derived[0]

    def of_step(self, step: str) -> list[Reading]:
        return [reading for reading in self.live if reading.step == step]

    def numbered(self, number: int) -> Reading | None:
        return next((reading for reading in self.readings if reading.number == number), None)

    def rows(self, key: str) -> list[tuple[Row, int]]:
        return self._derived[1].get(key, [])

    def rows_at(self, key: str, angle_deg: float) -> list[tuple[Row, int]]:
        return [(row, number) for row, number in self.rows(key) if abs(row[0] - angle_deg) < SAME_DEG]

    def with_reading(self, reading: Reading, corrects: Reading | None = None, in_place: bool = False) -> "ReadingList":
        """At the end, where it overrules the rest, or in the place of the one that it corrects."""
        number = self.count + 1
        new = replace(reading, number=number, first=corrects.first if corrects else number)
        readings = list(self._with_only(new).readings)
        place = (
            [each.number for each in readings].index(corrects.number) + 1 if corrects and in_place else len(readings)
        )
        return replace(self, readings=(*readings[:place], new, *readings[place:]))

    def with_changed(self, reading: Reading) -> "ReadingList":
        return replace(
            self, readings=tuple(reading if each.number == reading.number else each for each in self.readings)
        )

    def without(self, reading: Reading) -> "ReadingList":
        return self.with_changed(replace(reading, is_removed=True))

    def with_restored(self, reading: Reading) -> "ReadingList":
        return self._with_only(reading).with_changed(replace(reading, is_removed=False))

    def without_row(self, key: str, number: int) -> "ReadingList":
        """A reading that has a row on each side keeps the other."""
        reading = self.numbered(number)
        assert reading
        rest = {other: row for other, row in reading.effect.adds.items() if other != key}
        kept = replace(reading, effect=replace(reading.effect, adds=rest))
        return self.with_changed(kept) if rest else self.without(reading)

    def following(self, actual: Figures, found: Mapping[str, list[Reading]]) -> "ReadingList":
        """With the hand's edits, so that it gives the `actual` figures. `found` has their own rows, as readings."""
        followed = self._with_edit({key: value for key, value in actual.items() if not key.endswith(_OF_ROWS)})
        for key, readings in found.items():
            in_file, unlisted = list(actual[key]), list(readings)
            for row, number in followed.rows(key):
                if row in in_file:
                    in_file.remove(row)
                else:
                    followed = followed.without_row(key, number)
            for reading in unlisted:
                if (row := reading.effect.adds[key]) in in_file:
                    in_file.remove(row)
                    followed = followed.with_reading(reading)
        return followed._with_edit(actual)

    def _with_edit(self, actual: Figures) -> "ReadingList":
        sets = {key: value for key, value in actual.items() if value != self.figures.get(key)}
        return self.with_reading(Reading(EDIT, Effect(sets), test={"after": self.count})) if sets else self

    def _with_only(self, reading: Reading) -> "ReadingList":
        """Without the others in its line of corrections."""
        rest = (replace(each, is_removed=True) if each.first == reading.first else each for each in self.readings)
        return replace(self, readings=tuple(rest))

    @cached_property
    def _derived(self) -> tuple[Figures, Rows]:
        figures: Figures = defaultdict(lambda: None, self.base)
        rows: Rows = defaultdict(list)
        for reading in self.live:
            effect = reading.effect
            if reading.step == "touch":
                figures.update(_moved_with_touch(figures, effect.sets))
            figures.update(effect.sets)
            figures.update({key: value for key, value in effect.assumes.items() if figures[key] is None})
            for key in effect.sets.keys() & rows.keys():
                rows[key] = []
            for key, degrees in effect.shifts.items():
                rows[key] = [(_turned(row, degrees), number) for row, number in rows[key]]
            strip = {name: figures[key] for name, key in STRIP.items()}
            for side in SIDES.values():
                key, is_corrected = f"{side}.arcs", reading.step == "coil"
                if key in effect.adds and (
                    figures[f"{side}.borrowed"] or _differ(figures[f"{side}.measured_on"], strip)
                ):
                    rows[key] = []
                if key in effect.adds or (is_corrected and rows[key] and not figures[f"{side}.borrowed"]):
                    figures.update({f"{side}.borrowed": False, f"{side}.measured_on": strip})
            for key, row in effect.adds.items():
                rows[key].append((row, reading.number))
                figures[key] = sorted(row for row, _number in rows[key])
        return dict(figures), dict(rows)


def _turned(row: Row, degrees: float) -> Row:
    return [round(row[0] + degrees, 4), *row[1:]]


def _moved_with_touch(figures: Figures, sets: Figures) -> Iterator[tuple[str, list[Row]]]:
    """Another coil's arcs keep their push. A coil's own stay where they were read."""
    for side in SIDES.values():
        touch, arcs = f"{side}.first_touch_deg", f"{side}.arcs"
        if figures[f"{side}.borrowed"] and figures[touch] is not None and sets.get(touch) is not None:
            yield arcs, [_turned(row, sets[touch] - figures[touch]) for row in figures[arcs] or ()]


def _differ(one: Mapping[str, float] | None, other: Mapping[str, float]) -> bool:
    """Whether two strips yield at different curvatures."""
    if not one or one.keys() != other.keys() or not all(other.values()):
        return True
    thickness, strength, modulus = (one[name] / other[name] for name in STRIP)
    return not math.isclose(strength, modulus * thickness)
