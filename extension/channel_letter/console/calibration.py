"""The routes behind the console's Calibrate tab. Each request names its coil, so they keep no state."""

import base64
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import MM_PER_UNIT
from ..calibration import sketches
from ..calibration.pieces import moves
from ..calibration.readings.arc_results import table_of_arcs, without_arc
from ..calibration.readings.arc_table import TableChoices, read_arc_table
from ..calibration.readings.arcs import AIMS_MM, next_pin_deg, sign_of
from ..calibration.readings.keeping import keep
from ..calibration.readings.report import HANDS, report_on
from ..calibration.readings.saving import file_of, is_shipped, refuse_shipped
from ..calibration.sheet import Result, Sheet
from ..calibration.step import Field, Nudge, Stage, Step, worded
from ..calibration.steps import ARCS, STEPS
from ..shop.machine import Machine
from ..shop.profiles import list_stocks, load_stock
from ..shop.stock import Stock
from ..shop.text import decode
from .calibration_words import WORDS, present_values
from .desk import Desk

__all__ = ["ROUTES", "WORDS"]

Json = dict[str, Any]


def view(desk: Desk, request: Json) -> Json:
    machine, stock = _profiles(desk, request)
    desk.calibrate_with(stock)
    present = present_values(machine, stock)
    return {
        "stock": {
            "name": stock.name,
            "own": not is_shipped(stock),
            "size": lengths.size(stock.thickness_mm, stock.height_mm),
        },
        "unit": {"name": lengths.unit(), "mm": MM_PER_UNIT[lengths.unit()]},
        "arcs_a_side": len(AIMS_MM),
        "stocks": list(dict.fromkeys([*list_stocks(), desk.stock.name])),
        "steps": [_described(step) | {"present": present.get(step.key, "")} for step in STEPS.values()],
        "sides": [
            asdict(report_on(machine, stock, hand)) | {"next": next_pin_deg(machine, stock, sign_of(machine, hand))}
            for hand in HANDS
        ],
    }


def move(desk: Desk, request: Json) -> Json:
    step, stage = _stage(request)
    sheet = _sheet(desk, step, request)
    if not (action := stage.move):
        raise _not_understood()
    desk.perform(lambda controls: action.run(controls, sheet))
    return {}


def nudge(desk: Desk, request: Json) -> Json:
    step, stage = _stage(request)
    jog, distance = stage.nudge, request.get("distance")
    if not jog or not isinstance(distance, int | float):
        raise _not_understood()
    signed = distance * (sign_of(desk.machine, jog.hand) if jog.hand else 1)
    sheet = step.sheet(desk.machine, desk.stock, {})
    position = desk.perform(lambda controls: moves.nudge(controls, sheet, jog.axis, signed))
    return {"position": position, "reading": jog.reading(position)}


def record(desk: Desk, request: Json) -> Json:
    step = STEPS[_choice(request, "step", STEPS)]
    sheet = _sheet(desk, step, request)
    return _settle(desk, step.work_out(sheet), sheet, request)


def remove_arc(desk: Desk, request: Json) -> Json:
    sheet = _sheet(desk, ARCS, request | {"units": "mm"})
    return _settle(desk, without_arc(sheet), sheet, request)


def import_arcs(desk: Desk, request: Json) -> Json:
    sheet, name = _sheet(desk, ARCS, request), str(request.get("file"))[:100]
    try:
        content = base64.b64decode(request["base64"], validate=True)
    except (KeyError, TypeError, ValueError):
        raise _not_understood() from None
    hand = _choice(request, "side", HANDS) if request.get("side") else None
    choices = TableChoices(hand, sheet.units, request.get("from_touch") is True)
    arcs = read_arc_table(decode(content, name), name, sheet.machine, sheet.stock, choices)
    return _settle(desk, table_of_arcs(sheet, arcs), sheet, request)


def _settle(desk: Desk, result: Result, sheet: Sheet, request: Json) -> Json:
    """Saves the result, unless it is in doubt and the operator has not yet said that they are sure."""
    if result.doubts and request.get("sure") is not True:
        return {"saved": False, "said": [result.summary, *result.doubts]}

    desk.driver.require_free()  # a run in progress would go on with the old figures
    had_job = desk.work is not None

    def to_board(before: Machine, machine: Machine) -> None:
        desk.use_profiles(machine, sheet.stock)
        desk.perform(lambda controls: moves.store_on_board(controls, before, machine))

    machine, stock, said = keep(result, sheet, to_board, _refresh_dialogs)
    desk.use_profiles(machine, stock)
    desk.calibrate_with(stock)
    if had_job and not desk.work:
        said.append(_("The program that was open is put away, since it was bent with other figures. Bend it again."))
    return {"saved": True, "said": [result.summary, *said], "stock": stock.name, "repeat": result.repeat}


def _refresh_dialogs() -> None:
    from ..installation.profile_lists import refresh_installed

    refresh_installed()


def _profiles(desk: Desk, request: Json) -> tuple[Machine, Stock]:
    """A page may name a listed stock, never a path."""
    name = request.get("stock") or desk.stock.name
    if name == desk.stock.name:
        # A shipped stock keeps the thickness that the job gave it.
        return desk.machine, desk.stock if is_shipped(desk.stock) else load_stock(str(file_of(desk.stock)))
    return desk.machine, load_stock(_choice(request, "stock", dict.fromkeys(list_stocks())))


def _sheet(desk: Desk, step: Step, request: Json) -> Sheet:
    entries = request.get("entries", {})
    if not isinstance(entries, dict) or not all(isinstance(text, str) for text in entries.values()):
        raise _not_understood()
    machine, stock = _profiles(desk, request)
    if step.changes == "coil":
        refuse_shipped(stock)
    return step.sheet(machine, stock, entries, _choice(request, "units", MM_PER_UNIT))


def _stage(request: Json) -> tuple[Step, Stage]:
    step, number = STEPS[_choice(request, "step", STEPS)], request.get("stage")
    if type(number) is not int or not 0 <= number < len(step.stages):
        raise _not_understood()
    return step, step.stages[number]


def _choice(request: Json, key: str, choices: Mapping[str, object]) -> str:
    chosen = request.get(key)
    if not isinstance(chosen, str) or chosen not in choices:
        raise _not_understood()
    return chosen


def _not_understood() -> Refusal:
    return Refusal(_("The console did not understand that request. Reload the page."))


def _drawn(sketch: sketches.Sketch) -> Json:
    return {"box": f"0 0 {sketches.WIDTH} {sketches.HEIGHT}", "shapes": sketches.shapes(sketch)}


def _field_described(field: Field) -> Json:
    return asdict(field) | {"label": _(field.label), "default": field.default}


def _nudge_described(jog: Nudge) -> Json:
    return {"field": jog.field, "sizes": [(size, jog.shown(size)) for size in jog.sizes]}


def _described(step: Step) -> Json:
    return {
        "key": step.key,
        "title": _(step.title),
        "purpose": _(step.purpose),
        "changes": step.changes,
        "fields": [_field_described(field) for field in step.fields],
        "other_fields": [_field_described(field) for field in step.other_fields],
        "sketch": step.sketch and _drawn(step.sketch),
        "chord_sketch": _drawn(sketches.CHORD) if step is ARCS else None,
        "stages": [
            {
                "text": worded(stage.text),
                "move": stage.move and worded(stage.move.label),
                "nudge": stage.nudge and _nudge_described(stage.nudge),
            }
            for stage in step.stages
        ],
    }


ROUTES: dict[str, Callable[[Desk, Json], Json]] = {
    "view": view,
    "move": move,
    "nudge": nudge,
    "record": record,
    "remove": remove_arc,
    "import": import_arcs,
}
