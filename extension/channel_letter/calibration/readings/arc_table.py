"""Test arcs from a CSV file, as people type and save one."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass

from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range, read_number, tidy, unit_named
from ...machine.machine import Machine
from ...shop.stock import Stock
from ..sides import sign_of, travel_deg
from .arcs import SIZES, Arc, radius_from

_HEADINGS = {
    "side": r"side|direction|hand|lado|sentido|direccion",
    "radius": r"radius|radii|radio",
    "diameter": r"diameters?|diametro|diam?|ø|⌀",
    "chord": r"chord|cuerda",
    "height": r"height|rise|sagitta|altura|flecha",
    "pin": r"angles?|angulo|pins?|degrees|grados",
}
_INITIALS = {"pin": "a|φ", "radius": "r", "diameter": "d", "chord": "c", "height": "h"}
_DIRECTIONS = {"left": r"l|left|i|izq\.?|izquierd[ao]", "right": r"r|right|d|der\.?|derech[ao]"}
_FROM_TOUCH = r"touch|contact|toque|φ"
_NUMBER_START = re.compile(r"'?[-+]? ?[.,]?\d")

Rows = list[tuple[int, list[str]]]  # with their line numbers


@dataclass(frozen=True)
class TableChoices:
    """The operator's answers to what the file does not say."""

    direction: str | None = None  # None: the angle's sign decides, as on the A axis
    units: str = "mm"
    from_touch: bool = False


def read_arc_table(text: str, file: str, machine: Machine, stock: Stock, choices: TableChoices) -> list[Arc]:
    headings, columns, rows = _find_table(text, file)
    units = {key: _unit_in(headings[column]) or choices.units for key, column in columns.items()}
    from_touch = choices.from_touch or bool(re.search(_FROM_TOUCH, tidy(headings[columns["pin"]])))
    table = [
        (line, row, {key: row[column] if column < len(row) else "" for key, column in columns.items()})
        for line, row in rows
    ]
    marks = {mark for _line, _row, cells in table for mark in ".," if mark in cells["pin"]}
    arcs, stock = [], machine.head.as_read(stock)
    for line, row, cells in table:
        filled = [tidy(cell) for cell in row if cell.strip()]
        if row == headings or not any(_NUMBER_START.match(cell) for cell in filled) or filled[0].startswith("# "):
            continue  # an empty row, a note, or the headings again
        try:
            if any(cell.strip() for cell in row[len(headings) :]):
                raise Refusal(
                    _("There are more values than headings. With decimal commas, separate the columns with semicolons.")
                )
            sign, pin = _signed_angle(cells, machine, stock, choices)
            pin += stock.side(sign).first_touch_deg if from_touch else 0
            arcs.append(checked_arc(Arc(sign, round(pin, 4), radius_from(cells, stock, units, marks)), machine, stock))
        except Refusal as refusal:
            raise Refusal(_("{file}, line {line}: {problem}").format(file=file, line=line, problem=refusal)) from None
    if not arcs:
        raise Refusal(_("{file} has headings but no arcs. Add a row for each arc.").format(file=file))
    return arcs


def checked_arc(arc: Arc, machine: Machine, stock: Stock) -> Arc:
    touch = stock.side(arc.sign).first_touch_deg
    travel = travel_deg(machine, arc.sign)
    if not touch + 0.02 <= arc.pin_deg <= travel:
        message = _(
            "A pin angle of {pin:g}° is not between the first touch, {touch:g}°, and the end of the travel,"
            " {travel:g}°. Count it from the axis's 0, or measure the first touch again. In a file whose angles"
            ' count from the first touch, head that column "angle from touch".'
        )
        raise Refusal(message.format(pin=arc.pin_deg, touch=touch, travel=travel))
    return arc


def _signed_angle(cells: dict[str, str], machine: Machine, stock: Stock, choices: TableChoices) -> tuple[int, float]:
    pin = read_number(cells["pin"], _("Pin angle"), Range(-180, 180, angle=True), decimal_marks=".,")
    direction = choices.direction
    if "side" in cells:
        direction = next(
            (direction for direction, words in _DIRECTIONS.items() if re.fullmatch(words, tidy(cells["side"]))), None
        )
        if direction is None:
            raise Refusal(_('The side is "{text}". Write left or right.').format(text=tidy(cells["side"])[:40]))
    if stock.toward_groove.first_touch_deg < 0:  # an angle's sign then says nothing of its side
        if not direction:
            raise Refusal(_('The side is "{text}". Write left or right.').format(text=""))
        return sign_of(machine, direction), pin
    sign = sign_of(machine, direction) if direction else -1 if pin < 0 else 1
    if pin < 0 < sign:
        raise Refusal(_("The angle is negative, but that side is rolled with a positive A. Correct one of them."))
    return sign, abs(pin)


def _find_table(text: str, file: str) -> tuple[list[str], dict[str, int], Rows]:
    """The row of headings that stands nearest above the first numbers, and the rows below it.

    So a title such as "Pin angle, radius" is passed over. The separator is whichever makes such a row.
    """
    candidates: list[tuple[int, list[str], list[tuple[str, int]], Rows]] = []
    for separator in "\t;|, ":
        rows = _rows(text, separator)
        for index, (line, headings) in enumerate(rows[:100]):
            numeric = any(_NUMBER_START.match(tidy(heading)) for heading in headings)
            if numeric and candidates and line > candidates[-1][0]:
                break
            found = [(key, column) for column, heading in enumerate(headings) if (key := _key_of(heading))]
            if not numeric and "pin" in dict(found) and dict(found).keys() & SIZES:
                candidates.append((line, headings, found, rows[index + 1 :]))
        if candidates and any(len(row) > 1 for _line, row in candidates[-1][3]):
            break
    if candidates:
        line, headings, found, rows = max(candidates, key=lambda candidate: candidate[0])
        if len(dict(found)) < len(found):
            message = _("{file}, line {line}: two columns hold the same thing. Keep one, with a row for each arc.")
            raise Refusal(message.format(file=file, line=line))
        return headings, dict(found), rows
    message = _(
        "{file} has no row of headings that names an angle and a size. Head the columns side, angle and radius;"
        " diameter, or chord and height, will do for the radius. Save a spreadsheet as CSV."
    )
    raise Refusal(message.format(file=file))


def _rows(text: str, separator: str) -> Rows:
    lines = text.split("\n")
    if separator == " ":
        return [(number, re.sub(r"(?<! ) +(?=[(\[])", "", line).split()) for number, line in enumerate(lines, 1)]
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error:  # a stray quote, which must not swallow the rows after it
        return [(number, [cell.strip() for cell in line.split(separator)]) for number, line in enumerate(lines, 1)]


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    plain = "".join(
        letter for letter in unicodedata.normalize("NFD", tidy(spaced)) if not unicodedata.combining(letter)
    )
    return re.findall(r"[^\W\d_]+|[⌀\"”]", plain)


def _key_of(heading: str) -> str | None:
    words = _words(heading)
    if {"strip", "coil", "stock", "fleje", "bobina"} & set(words):
        return None
    for word in words:
        for key, names in _HEADINGS.items():
            if re.fullmatch(names, word):
                return key
    if words and all(unit_named(word) for word in words[1:]):
        return next((key for key, initial in _INITIALS.items() if re.fullmatch(initial, words[0])), None)
    return None


def _unit_in(heading: str) -> str | None:
    """The last unit named, so that "radius in mm" is not in inches."""
    units = [unit for word in _words(heading) if (unit := unit_named(word)) and unit != "deg"]
    return units[-1] if units else None
