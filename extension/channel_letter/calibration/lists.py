"""Opening a profile's list of readings, and keeping it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..machine.machine import Machine
from ..shop.stock import Stock
from ..shop.stock_file import SIDES
from . import notebook
from .drafts import figures_of
from .notebook import Effect, Figures, Note, Reading
from .pieces.programs import EYE_GAP_MM, FEED_MM, PAST_HEAD_MM, RUNG_MM, rungs_mm
from .reading_list import ReadingList
from .sides import direction_of

# The machine's steps, each of which corrects the figure with which its test was made.
FIGURES = {
    "cutter-zero": "depth.home_mm",
    "depth": "depth.home_mm",
    "feed": "feed.steps_per_mm",
    "distance": "cutter_to_bender_mm",
}


def note_key(test: str, machine: Machine, stock: Stock) -> str:
    return f"{test} | {machine.name}" if test in FIGURES else f"{test} | {machine.name} | {stock.name}"


def machine_list(machine: Machine, stock: Stock) -> ReadingList:
    key, actual, book = f"machine | {machine.name}", figures_of(machine), notebook.read()
    if key in book.lists:
        return ReadingList(key, *book.lists[key]).following(actual, {})
    notes = {step: book.notes.get(note_key(step, machine, stock), {}) for step in FIGURES if actual[FIGURES[step]]}
    read = sorted(
        (step for step in notes if notes[step].keys() >= {"before", "applied", "time"}),
        key=lambda step: notes[step]["time"],
    )
    readings = ReadingList(key, actual | {FIGURES[step]: notes[step]["before"] for step in reversed(read)})
    for step in read:
        readings = readings.with_reading(_from_version_1(step, notes[step], stock))
    return readings.following(actual, {})


def coil_list(machine: Machine, stock: Stock) -> ReadingList:
    key, actual, book = f"stock | {stock.name}", figures_of(stock), notebook.read()
    found = {
        f"{side}.{rows}": [*_found_rows(rows, sign, actual, machine)] if getattr(stock.side(sign), rows) else []
        for sign, side in SIDES.items()
        for rows in ("arcs", "folds")
    }
    if key in book.lists:
        return ReadingList(key, *book.lists[key]).following(actual, found)
    base: Figures = actual | {key: [] for key in found if found[key]}
    base |= {f"{side}.measured_on": None for side in SIDES.values() if found[f"{side}.arcs"]}
    readings = ReadingList(key, base)
    for reading in _found_in_profile(machine, stock, actual, book):
        readings = readings.with_reading(reading)
    return readings.following(actual, found)


def files_with(readings: ReadingList, notes: dict[str, Note]) -> dict[Path, str | bytes]:
    """The notebook as it would be, with that list and those new notes."""
    book = notebook.read()
    older = {key: note for key, note in book.notes.items() if key not in notes}
    lists = {**book.lists, readings.key: (readings.base, readings.readings)}
    return replace(book, notes=older | notes, lists=lists).files()


def _found_rows(rows: str, sign: int, actual: Figures, machine: Machine) -> Iterator[Reading]:
    key = f"{SIDES[sign]}.{rows}"
    for row in actual[key]:
        size = {"radius" if rows == "arcs" else "fold": f"{row[1]:g}"}
        yield Reading(
            rows, Effect(adds={key: row}), {"side": direction_of(machine, sign), "pin": f"{row[0]:g}", **size}
        )


def _found_in_profile(machine: Machine, stock: Stock, actual: Figures, book: notebook.Notebook) -> Iterator[Reading]:
    """What is known to have been measured on a coil that has no list: version 1 kept only notes of its pieces."""
    sizes = {"name": stock.name, "thickness": f"{stock.thickness_mm:g}", "height": f"{stock.height_mm:g}"}
    yield Reading("coil", Effect(), sizes)
    if stock.toward_groove.arcs or stock.away_from_groove.arcs:
        touches = {direction_of(machine, sign): f"{stock.side(sign).first_touch_deg:g}" for sign in SIDES}
        yield Reading("touch", Effect(), touches)
    lag, fold, proof = (book.notes.get(note_key(step, machine, stock), {}) for step in ("lag", "fold", "proof"))
    if lag and "after" not in lag and actual["lag_mm"] is not None:
        yield Reading("lag", Effect({"lag_mm": actual["lag_mm"]}), test=lag)
    if fold and "after" not in fold:
        yield Reading("fold", Effect({"k_factor": actual["k_factor"]}), test=fold)
    if "missed" in proof:
        yield Reading("proof", Effect(), test=proof, is_done=not proof["missed"])


def _from_version_1(step: str, note: Note, stock: Stock) -> Reading:
    """Its note had the figure before the test, and the amount by which the reading had moved that."""
    before, amount = note["before"], note["applied"]
    test = {"before": before, "after": 0, **({"time": note["time"]} if note.get("made") else {})}
    if step == "feed":
        scale = math.exp(min(max(amount, -1), 1))
        after, entries = round(before * scale, 3), {"measured": FEED_MM / scale}
    elif step == "distance":
        after, entries = round(before + amount, 2), {"measured": PAST_HEAD_MM - amount}
    elif step == "depth":
        rungs = rungs_mm(stock)
        after, entries = round(before - amount, 3), {"lines": round((rungs[-1] - amount) / RUNG_MM + 0.5)}
        test["rungs"] = len(rungs)
    else:
        after, entries = round(before - amount, 3), {"position": amount - EYE_GAP_MM, "gap": EYE_GAP_MM}
    typed = {key: f"{round(value, 3):.10g}" for key, value in entries.items()}
    return Reading(step, Effect({FIGURES[step]: after}), typed, test=test, time=note["time"])
