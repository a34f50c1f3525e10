"""The routes behind the console's Calibrate tab. Each request names its coil, so they keep no state."""

import base64
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace

from ..base import lengths
from ..base.language import _
from ..base.typed import MM_PER_UNIT
from ..calibration import entering, sketches
from ..calibration.drafts import is_shipped, reloaded
from ..calibration.entering import Meaning, Result, Unclear
from ..calibration.making import take_move, take_nudge
from ..calibration.notebook import Reading
from ..calibration.pieces import moves
from ..calibration.progress import Progress, as_typed, in_words, when
from ..calibration.reading_list import ReadingList
from ..calibration.readings.arc_table import TableChoices, read_arc_table
from ..calibration.readings.report import DIRECTIONS, report_on
from ..calibration.saving import save_result
from ..calibration.sides import sign_of
from ..calibration.step import Field, Nudge, Stage, Step, worded
from ..calibration.step_io import StepInput
from ..calibration.steps import ARCS, COIL, STEPS, step_for, steps_for
from ..machine.machine import Machine
from ..operating.controls import Controls
from ..shop.profiles import list_stocks, load_stock
from ..shop.stock import Stock
from ..shop.text import decode
from .requests import Json, field, not_understood, number_in
from .session import Session


def view(session: Session, request: Json) -> Json:
    machine, stock = _profiles(session, request)
    session.calibrate_with(stock)
    progress = Progress(machine, stock)
    following = progress.next_step()
    size = lengths.size(stock.thickness_mm, stock.height_mm)
    return {
        "stock": {"name": stock.name, "own": not is_shipped(stock), "size": size},
        "unit": {"name": lengths.unit(), "mm": MM_PER_UNIT[lengths.unit()]},
        "stocks": list(dict.fromkeys([*list_stocks(), session.stock.name])),
        "directions": {key: _(name) for key, name in DIRECTIONS.items()},
        "steps": [_described(step, machine) | _state(step, progress) for step in steps_for(machine).values()],
        "next": following and following.key,
        "verdict": "" if following else progress.verdict(),
        "sides": [asdict(report_on(machine, stock, direction)) for direction in DIRECTIONS if machine.has("bend")],
    }


def move(session: Session, request: Json) -> Json:
    step, stage, given = _stage(session, request)
    if not (action := stage.move):
        raise not_understood()
    given = replace(given, is_piece_off=field(request, "sure", bool, False))

    def take(controls: Controls) -> Json:
        try:
            take_move(controls, step, action, given)
        except moves.PieceMayHang as question:
            return {"question": str(question)}
        return {}

    return session.perform("test", take, "calibration")


def nudge(session: Session, request: Json) -> Json:
    step, stage, given = _stage(session, request)
    if not (jog := stage.nudge):
        raise not_understood()
    signed = number_in(request, "distance") * (sign_of(given.machine, jog.direction) if jog.direction else 1)
    position = session.perform(
        "jog", lambda controls: take_nudge(controls, step, given, jog.job, signed), "calibration"
    )
    return {"position": position, "reading": jog.reading(position)}


def record(session: Session, request: Json) -> Json:
    step, given = _input(session, request)
    meaning: Meaning = field(request, "corrects", int, 0) or ("new" if field(request, "again", bool, False) else "ask")
    try:
        return _settle(session, entering.enter(step, given, meaning), given, request)
    except Unclear as unclear:
        correction = {"corrects": unclear.earlier.number, "entries": unclear.corrected(given.entries)}
        said = [str(unclear), in_words(unclear.earlier)]
        return {"saved": False, "said": said, "correction": correction, "may_be_new": unclear.may_be_new}


def _changing(change: Callable[[ReadingList, int, StepInput], Result]) -> Callable[[Session, Json], Json]:
    def route(session: Session, request: Json) -> Json:
        step, given = _input(session, request)
        readings = entering.list_for(step, given.machine, given.stock)
        return _settle(session, change(readings, field(request, "number", int), given), given, request)

    return route


def import_arcs(session: Session, request: Json) -> Json:
    (_step, given), name = _input(session, request | {"step": ARCS.key}), str(request.get("file"))[:100]
    try:
        content = base64.b64decode(request["base64"], validate=True)
    except (KeyError, TypeError, ValueError):
        raise not_understood() from None
    direction = _choice(request, "side", DIRECTIONS) if request.get("side") else None
    choices = TableChoices(direction, given.units, request.get("from_touch") is True)
    arcs = read_arc_table(decode(content, name), name, given.machine, given.stock, choices)
    return _settle(session, entering.table_of_arcs(given, arcs), given, request)


def _settle(session: Session, result: Result, given: StepInput, request: Json) -> Json:
    """Saves the result, unless it has warnings and the operator has not yet said that they are sure."""
    if result.warnings and request.get("sure") is not True:
        return {"saved": False, "said": [result.summary, *result.warnings]}

    session.driver.require_free()  # a run in progress would go on with the old figures
    had_job = session.work is not None

    def to_board(before: Machine, machine: Machine) -> None:
        session.use_profiles(machine, given.stock)
        session.perform("write_settings", lambda controls: moves.store_on_board(controls, before, machine))

    machine, stock, said = save_result(result, given, to_board)
    session.use_profiles(machine, stock)
    session.calibrate_with(stock)
    if had_job and not session.work:
        said.append(_("The program that was open is put away, since it was bent with other figures. Bend it again."))
    return {"saved": True, "said": [result.summary, *said], "stock": stock.name, "repeat": not result.is_done}


def _profiles(session: Session, request: Json) -> tuple[Machine, Stock]:
    """The machine, and the stock that the request names. A page may name a listed stock, never a path."""
    name = request.get("stock") or session.stock.name
    stock = (
        session.stock
        if name == session.stock.name
        else load_stock(_choice(request, "stock", dict.fromkeys(list_stocks())))
    )
    machine, stock = reloaded(session.machine, stock)
    if machine != session.machine and not session.driver.task:  # edited by hand, or calibrated in a terminal
        session.use_profiles(machine, session.stock)
    return machine, stock


def _input(session: Session, request: Json) -> tuple[Step, StepInput]:
    entries = field(request, "entries", dict, {})
    if not all(isinstance(text, str) for text in entries.values()):
        raise not_understood()
    machine, stock = _profiles(session, request)
    step = step_for(machine, _choice(request, "step", STEPS))
    if step.changes == "coil":
        entering.list_for(step, machine, stock)  # which refuses a coil that cannot take the step
    return step, step.make_input(machine, stock, entries, _choice(request, "units", MM_PER_UNIT))


def _stage(session: Session, request: Json) -> tuple[Step, Stage, StepInput]:
    (step, given), number = _input(session, request), field(request, "stage", int)
    if not 0 <= number < len(step.stages):
        raise not_understood()
    return step, step.stages[number], given


def _state(step: Step, progress: Progress) -> Json:
    state: Json = {"done": progress.is_done(step), "present": progress.present(step), "unread": progress.unread(step)}
    suspects = [
        [row.pin_deg, row.radius_mm]
        for direction in DIRECTIONS
        if step is ARCS
        for row in report_on(progress.machine, progress.stock, direction).rows
        if row.warning
    ]
    state["readings"] = [_reading_described(step, reading, suspects) for reading in progress.readings(step)]
    if step.series:
        state["series"] = {
            "next": progress.next_piece(step),
            "angles": {direction: progress.next_angle(step, direction) for direction in DIRECTIONS},
            "counts": {direction: progress.count(step, direction) for direction in DIRECTIONS},
            "a_side": step.series.pieces_a_side,
            "go_on": _(step.series.save_and_go_on),
        }
    return state


def _reading_described(step: Step, reading: Reading, suspects: list[list[float]]) -> Json:
    return {
        "number": reading.number,
        "when": when(reading),
        "text": in_words(reading),
        "entries": {each.key: as_typed(each, reading) for each in step.all_fields if each.key in reading.entries},
        "removed": reading.is_removed,
        "may_remove": reading.step != COIL.key,
        "suspect": not reading.is_removed and any(row[:2] in suspects for row in reading.effect.adds.values()),
    }


def _choice(request: Json, key: str, choices: Mapping[str, object]) -> str:
    chosen = request.get(key)
    if not isinstance(chosen, str) or chosen not in choices:
        raise not_understood()
    return chosen


def _drawn(sketch: sketches.Sketch) -> Json:
    return {"box": f"0 0 {sketches.WIDTH} {sketches.HEIGHT}", "shapes": sketches.shapes(sketch)}


def _field_described(box: Field) -> Json:
    return asdict(box) | {"label": _(box.label), "default": box.default}


def _nudge_described(jog: Nudge) -> Json:
    return {"field": jog.field, "sizes": [(size, jog.shown(size)) for size in jog.sizes]}


def _described(step: Step, machine: Machine) -> Json:
    return {
        "key": step.key,
        "title": _(step.title),
        "purpose": _(step.purpose),
        "changes": step.changes,
        "fields": [_field_described(box) for box in step.fields],
        "other_ways": [[_field_described(box) for box in way] for way in step.other_ways if step.series],
        "sketch": step.sketch and _drawn(step.sketch),
        "chord_sketch": _drawn(sketches.CHORD) if step is ARCS else None,
        "stages": [
            {
                "text": worded(stage.text, machine),
                "move": stage.move and stage.move.worded(machine),
                "is_test": bool(stage.move and stage.move.is_test),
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
    "remove": _changing(entering.remove),
    "restore": _changing(entering.restore),
    "import": import_arcs,
}
