"""The session, as the JSON that the page draws."""

from collections.abc import Iterator

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..board.drive import trial_step
from ..geometry.edges import flatten
from ..machine.axes import AxisJob
from ..operating.controls import Controls
from ..operating.readiness import ACTIONS, PURPOSES, Purpose, Step
from ..operating.words import (
    clock_time,
    coil_in_words,
    connected_in_words,
    hand_folds,
    hand_folds_in_words,
    stock_in_words,
)
from ..operating.work import Work
from ..program.bender.formed import FormedPiece
from ..program.verdict import verdict_on
from .requests import Json
from .session import Session

# Each lamp: its name, the status letters that light it, and whether plain Grbl reports them.
LAMPS = (
    (N_("Emergency stop"), "E", False),
    (N_("Guard open"), "D", True),
    (N_("No strip"), "MN", False),
    (N_("Limit switch"), "XYZA", True),
)
HOME_SENSORS = {"Y": (N_("Y home sensor"), "U", False), "A": (N_("A home sensor"), "V", False)}
# For each axis: its name, and what it does when its motor is tried. A head has words of its own.
AXES: dict[AxisJob, tuple[str, str]] = {
    "feed": (N_("Feed"), N_("{axis}: the strip feeds forward")),
    "depth": (N_("Depth"), N_("{axis}: the cutter backs away")),
    "stroke": (N_("Stroke"), N_("{axis}: the cutter rises")),
}
LOWERED = N_("{axis}: the cutter goes down")


def state(session: Session) -> Json:
    driver = session.driver
    if work := session.work:
        work.journal.refresh()
    with driver.lock:
        controls, task, work = driver.controls, driver.task, session.work
        tabs = {tab: _tab(session, tab) for tab in PURPOSES}
        trouble = "\n".join(
            filter(None, (driver.trouble.text, controls.restart_in_words() if controls else "", session.refused))
        )
        shown = tabs["job"] | {"trouble": trouble, "port": driver.port, "job": session.job, "tabs": tabs}
        shown |= {"connected": controls is not None, "busy": task is not None, "homed": False, "position": None}
        shown |= {"unit": lengths.unit(), "notes": list(filter(None, _notes(session))), "axes": _axes(session)}
        shown |= {"opening": session.opening, "sample": session.sample is not None}
        if controls:
            shown |= _machine(controls) | {"stop_note": _stop_note(controls)}
        if work:
            shown |= _job(work, controls if task and task.action == "start" else None)
        return shown


def sign(session: Session) -> Json:
    with session.driver.lock:
        job, work = session.job, session.work
    if work is None:
        return {"job": job, "name": "", "mark": "", "stock": "", "pieces": [], "notices": [], "verdict": ""}
    verdict = verdict_on(work.pieces.values())
    shown = {
        "job": job,
        "name": work.name,
        "mark": work.job_mark or "",
        "stock": stock_in_words(work.stock, work.colour),
        "verdict": verdict.sentence if verdict and verdict.kind != "not_calibrated" else "",  # a notice says that
    }
    return shown | {"pieces": [drawn(piece, work) for piece in work.pieces.values()], "notices": work.notices}


def _tab(session: Session, tab: Purpose) -> Json:
    now, controls = session.readiness(tab), session.driver.controls
    step, stock = now.step, session.wanted_stock(tab) if controls else None
    if session.opening and step.phase == "empty":
        step = Step("opening", _("Opening the program"), session.opening)
    shown: Json = {key: value for key, value in step._asdict().items() if key != "bars"}
    if controls and controls.board.status.spindle_rpm and step.phase not in ("running", "moving", "warning"):
        shown["detail"] = f"{_('The spindle is still turning.')} {step.detail}"
    if controls and step.phase == "settings":
        shown["differences"] = [each._asdict() for each in controls.differences()]
    may = [action for action in ACTIONS if now.may(action)]
    return shown | {
        "may": may,
        "questions": dict(now.questions),
        "stock": stock and stock_in_words(stock, session.wanted_colour(tab)),
    }


def _axes(session: Session) -> list[Json]:
    try:
        machine = session.machine
    except Refusal:  # a damaged profile is named when a program or a port needs it
        return []
    words = AXES | {"bend": (machine.head.WORDS.name, machine.head.WORDS.tried)}
    if trial_step(machine, "stroke") < 0:
        words["stroke"] = AXES["stroke"][0], LOWERED
    return [
        {"letter": axis.letter, "job": axis.job, "name": _(name), "tried": _(tried).format(axis=axis.letter)}
        for axis in sorted(machine.axes.values(), key=lambda axis: axis.index)
        for name, tried in [words[axis.job]]
    ]


def _stop_note(controls: Controls) -> str:
    """What a Stop would cost now."""
    if not (progress := controls.progress) or not (progress.piece and progress.piece.number):
        return ""
    if progress.paused:
        return _("spoils the next piece") if controls.has_begun_next else ""
    return _("spoils the piece")


def _notes(session: Session) -> Iterator[str]:
    """Remarks that are worth reading before a start, and do not prevent it."""
    controls, task = session.driver.controls, session.driver.task
    if controls:
        yield from controls.advice()
    if controls and not (task and controls.progress):
        yield session.driver.note
        yield session.work.shortage_in_words(controls.coil) if session.work and not controls.coil.was_out else ""


def _machine(controls: Controls) -> Json:
    status, coil, machine = controls.board.status, controls.coil, controls.machine
    home_sensors = [lamp for letter, lamp in HOME_SENSORS.items() if letter in machine.axes]
    sensors = [output.sensor for output in machine.cutter.outputs if output.sensor is not None and controls.is_ours]
    working = [(_("Cylinder out"), not status.is_low(sensor)) for sensor in sensors]
    working += [(_("Spindle"), status.spindle_rpm > 0)] if machine.cutter.max_rpm else []
    return {
        "board": connected_in_words(controls.board.port.name, controls.is_ours),
        "state": status.state,
        "homed": controls.homed,
        "coil": {"name": coil.name, "count": coil_in_words(coil)} if coil.name and not coil.was_out else None,
        "usual_position": None if controls.is_ours else _usual_position(controls),
        "spindle": status.spindle_rpm > 0,
        "try_finger": _("Once homed: the finger swings aside, rises and drops") if machine.head.outputs else "",
        "resumable": status.resumable and not controls.resumption.under_way,
        "position": {axis: round(value, 3) for axis, value in controls.position().items()},
        "feed_percent": status.feed_percent,
        "lamps": [
            *(
                {"name": _(name), "on": any(letter in status.inputs for letter in letters), "fault": lamps is LAMPS}
                for lamps in (LAMPS, home_sensors)
                for name, letters, in_grbl in lamps
                if in_grbl or controls.is_ours
            ),
            *({"name": name, "on": is_on, "fault": False} for name, is_on in working),
        ],
    }


def _usual_position(controls: Controls) -> dict[str, str]:
    usual = controls.usual_position() or {}
    axes = controls.machine.axes
    return {letter: f"{at:g}" if axes[letter].is_angle else lengths.number(at) for letter, at in usual.items()}


def _job(work: Work, controls: Controls | None) -> Json:
    progress = controls.progress if controls else None
    left = progress.seconds_left if progress else work.seconds_left
    unscaled_left = progress.script.run.seconds - progress.seconds if progress else left
    shown = {
        "made": sorted(work.journal.made),
        "skipped": sorted(work.journal.record.skipped),
        "unconfirmed": None if controls else work.journal.unconfirmed,
        "piece": next(iter(work.journal.left), None),
        "seconds_left": round(left),
        "time_left": clock_time(round(left)),
        "done": round(min(max(1 - unscaled_left / max(work.seconds_wanted, 1e-3), 0), 1), 3),
    }
    if controls and progress and (piece := progress.piece):
        fed = controls.board.status.work[work.machine.feed.index] - piece.from_mm
        shown |= {"piece": piece.number, "at_cutter_mm": round(fed, 1)}
        shown |= {"at_pins_mm": round(fed - work.machine.cutter_to_bender_mm, 1)}
    return shown


def drawn(piece: FormedPiece, work: Work) -> Json:
    """A piece for the page to draw, with y down as in SVG."""
    by_hand = hand_folds(piece, work.machine, work.stock) or {}
    return {
        "number": piece.number,
        "name": piece.name,
        "length_mm": round(piece.length_mm, 1),
        "points": [_on_page(at) for at in flatten(piece.wall + piece.tab, 0.1).tolist()],
        "notches": [_on_page(fold.place) for fold in piece.folds],
        "hand_marks": [[*_on_page(fold.place), number] for number, fold in by_hand.items()],
        "hand_folds": hand_folds_in_words(piece, work.machine, work.stock),
    }


def _on_page(point: complex) -> list[float]:
    return [round(point.real, 2), round(-point.imag, 2)]
