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
from ..calibration.drafts import file_of, is_shipped, refuse_shipped
from ..calibration.hooks import proof_in_a_word
from ..calibration.pieces import moves
from ..calibration.readings.arc_results import table_of_arcs, without_arc
from ..calibration.readings.arc_table import TableChoices, read_arc_table
from ..calibration.readings.arcs import AIMS_MM, next_pin_deg, sign_of
from ..calibration.readings.report import DIRECTIONS, report_on
from ..calibration.saving import save_result
from ..calibration.step import Field, Nudge, Stage, Step, worded
from ..calibration.step_io import Result, StepInput
from ..calibration.steps import ARCS, STEPS, steps_for
from ..machine.machine import Machine
from ..shop.profiles import list_stocks, load_stock
from ..shop.stock import Stock
from ..shop.text import decode
from .session import Session

Json = dict[str, Any]


def view(session: Session, request: Json) -> Json:
    machine, stock = _profiles(session, request)
    session.calibrate_with(stock)
    present = _present_values(machine, stock)
    return {
        "stock": {
            "name": stock.name,
            "own": not is_shipped(stock),
            "size": lengths.size(stock.thickness_mm, stock.height_mm),
        },
        "unit": {"name": lengths.unit(), "mm": MM_PER_UNIT[lengths.unit()]},
        "arcs_a_side": len(AIMS_MM),
        "stocks": list(dict.fromkeys([*list_stocks(), session.stock.name])),
        "steps": [_described(step) | {"present": present.get(step.key, "")} for step in steps_for(machine).values()],
        "sides": [
            asdict(report_on(machine, stock, direction))
            | {"next": next_pin_deg(machine, stock, sign_of(machine, direction))}
            for direction in DIRECTIONS
        ],
    }


def move(session: Session, request: Json) -> Json:
    step, stage = _stage(request)
    given = _input(session, step, request)
    if not (action := stage.move):
        raise _not_understood()
    session.perform("test", lambda controls: action.run(controls, given), "calibration")
    return {}


def nudge(session: Session, request: Json) -> Json:
    step, stage = _stage(request)
    jog, distance = stage.nudge, request.get("distance")
    if not jog or not isinstance(distance, int | float):
        raise _not_understood()
    signed = distance * (sign_of(session.machine, jog.direction) if jog.direction else 1)
    given = step.make_input(session.machine, session.stock, {})
    position = session.perform("jog", lambda controls: moves.nudge(controls, given, jog.job, signed), "calibration")
    return {"position": position, "reading": jog.reading(position)}


def record(session: Session, request: Json) -> Json:
    step = STEPS[_choice(request, "step", STEPS)]
    given = _input(session, step, request)
    return _settle(session, step.work_out(given), given, request)


def remove_arc(session: Session, request: Json) -> Json:
    given = _input(session, ARCS, request | {"units": "mm"})
    return _settle(session, without_arc(given), given, request)


def import_arcs(session: Session, request: Json) -> Json:
    given, name = _input(session, ARCS, request), str(request.get("file"))[:100]
    try:
        content = base64.b64decode(request["base64"], validate=True)
    except (KeyError, TypeError, ValueError):
        raise _not_understood() from None
    direction = _choice(request, "side", DIRECTIONS) if request.get("side") else None
    choices = TableChoices(direction, given.units, request.get("from_touch") is True)
    arcs = read_arc_table(decode(content, name), name, given.machine, given.stock, choices)
    return _settle(session, table_of_arcs(given, arcs), given, request)


def _settle(session: Session, result: Result, given: StepInput, request: Json) -> Json:
    """Saves the result, unless it has warnings and the operator has not yet said that they are sure."""
    if result.warnings and request.get("sure") is not True:
        return {"saved": False, "said": [result.summary, *result.warnings]}

    session.driver.require_free()  # a run in progress would go on with the old figures
    had_job = session.work is not None

    def to_board(before: Machine, machine: Machine) -> None:
        session.use_profiles(machine, given.stock)
        session.perform("write_settings", lambda controls: moves.store_on_board(controls, before, machine))

    machine, stock, said = save_result(result, given, to_board, _refresh_dialogs)
    session.use_profiles(machine, stock)
    session.calibrate_with(stock)
    if had_job and not session.work:
        said.append(_("The program that was open is put away, since it was bent with other figures. Bend it again."))
    return {"saved": True, "said": [result.summary, *said], "stock": stock.name, "repeat": result.repeat}


def _refresh_dialogs() -> None:
    from ..installation.profile_lists import refresh_installed

    refresh_installed()


def _profiles(session: Session, request: Json) -> tuple[Machine, Stock]:
    """The machine, and the stock that the request names. A page may name a listed stock, never a path."""
    name = request.get("stock") or session.stock.name
    if name == session.stock.name:
        # A shipped stock keeps the thickness that the job gave it.
        return session.machine, session.stock if is_shipped(session.stock) else load_stock(str(file_of(session.stock)))
    return session.machine, load_stock(_choice(request, "stock", dict.fromkeys(list_stocks())))


def _input(session: Session, step: Step, request: Json) -> StepInput:
    entries = request.get("entries", {})
    if not isinstance(entries, dict) or not all(isinstance(text, str) for text in entries.values()):
        raise _not_understood()
    machine, stock = _profiles(session, request)
    if step.changes == "coil":
        refuse_shipped(stock)
    return step.make_input(machine, stock, entries, _choice(request, "units", MM_PER_UNIT))


def _stage(request: Json) -> tuple[Step, Stage]:
    step, number = STEPS[_choice(request, "step", STEPS)], request.get("stage")
    if type(number) is not int or not 0 <= number < len(step.stages):
        raise _not_understood()
    return step, step.stages[number]


def _present_values(machine: Machine, stock: Stock) -> dict[str, str]:
    """For each step, the figure that it would change."""
    left, right = (stock.side(sign_of(machine, direction)) for direction in ("left", "right"))
    home = machine.axis("depth").home if machine.has("depth") else 0.0
    return {
        "coil": stock.name,
        "cutter-zero": _("home at {home}").format(home=lengths.length(home)),
        "feed": _("{steps:.2f} steps/mm").format(steps=machine.feed.steps_per_unit),
        "distance": lengths.length(machine.cutter_to_bender_mm),
        "touch": f"{left.first_touch_deg:g}° | {right.first_touch_deg:g}°",
        "arcs": f"{len(left.arcs)} | {len(right.arcs)}",
        "lag": "" if stock.lag_mm is None else lengths.length(stock.lag_mm, 1),
        "fold": f"{stock.k_factor:g}",
        "proof": proof_in_a_word(machine, stock),
    }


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


ROUTES: dict[str, Callable[[Session, Json], Json]] = {
    "view": view,
    "move": move,
    "nudge": nudge,
    "record": record,
    "remove": remove_arc,
    "import": import_arcs,
}
