"""The session, as the JSON that the page draws."""

from collections.abc import Iterator
from typing import Any

from ..base import lengths
from ..base.language import N_, _
from ..geometry.edges import flatten
from ..operating.controls import Controls
from ..operating.words import clock_time, coil_in_words, connected_in_words, stock_in_words
from ..operating.work import Work
from ..program.bender.formed import FormedPiece
from .banner import TABS, banner
from .session import Session

Json = dict[str, Any]
# Each lamp: its name, the status letters that light it, and whether plain Grbl reports them.
LAMPS = (
    (N_("Emergency stop"), "E", False),
    (N_("Guard open"), "D", True),
    (N_("No strip"), "MN", False),
    (N_("Limit switch"), "XYZA", True),
)
HOME_SENSORS = ((N_("Y home sensor"), "U", False), (N_("A home sensor"), "V", False))


def state(session: Session) -> Json:
    driver = session.driver
    with driver.lock:
        controls, task, work = driver.controls, driver.task, session.work
        tabs = {tab: banner(session, tab)._asdict() for tab in TABS}
        trouble = "\n".join(
            filter(None, (driver.trouble.text, controls.restart_in_words() if controls else "", session.refused))
        )
        shown = tabs["job"] | {"trouble": trouble, "port": driver.port, "job": session.job, "tabs": tabs}
        shown |= {"connected": controls is not None, "busy": task is not None, "homed": False, "position": None}
        shown |= {"unit": lengths.unit(), "notes": list(filter(None, _notes(session)))}
        if controls:
            shown |= _machine(controls) | {"differences": [each._asdict() for each in session.differences()]}
            for tab in TABS:
                stock = session.wanted_stock(tab)
                may_trim = stock is not None and controls.coil.suits(stock) and controls.strip.may_trim
                tabs[tab] |= {"stock": stock and stock_in_words(stock), "may_trim": may_trim and controls.sees_strip}
        if work:
            shown |= _job(work, controls if task and task.kind == "job" else None)
        return shown


def sign(session: Session) -> Json:
    with session.driver.lock:
        job, work = session.job, session.work
    if work is None:
        return {"job": job, "name": "", "mark": "", "stock": "", "pieces": [], "notices": []}
    shown = {"job": job, "name": work.name, "mark": work.job_mark or "", "stock": stock_in_words(work.stock)}
    return shown | {"pieces": [drawn(piece) for piece in work.pieces.values()], "notices": work.notices}


def _notes(session: Session) -> Iterator[str]:
    """Remarks that are worth reading before a start, and do not prevent it."""
    controls, task = session.driver.controls, session.driver.task
    if controls:
        yield from controls.advice()
    if controls and not (task and controls.progress):
        yield session.driver.note
        yield session.work.shortage_in_words(controls.coil) if session.work and not controls.coil.was_out else ""


def _machine(controls: Controls) -> Json:
    status, coil = controls.board.status, controls.coil
    return {
        "board": connected_in_words(controls.board.port.name, controls.is_ours),
        "state": status.state,
        "homed": controls.homed,
        "zeroed": controls.zeroed,
        "may_zero": controls.strip.may_zero and controls.sees_strip,
        "knows_end": controls.strip.state != "unknown",
        "coil": {"name": coil.name, "count": coil_in_words(coil)} if coil.name and not coil.was_out else None,
        "usual_position": None if controls.is_ours else _usual_position(controls),
        "spindle": status.spindle_rpm > 0,
        "resumable": status.resumable and not controls.resumption.under_way,
        "position": {axis: round(value, 3) for axis, value in controls.position().items()},
        "feed_percent": status.feed_percent,
        "lamps": [
            *(
                {"name": _(name), "on": any(letter in status.inputs for letter in letters), "fault": lamps is LAMPS}
                for lamps in (LAMPS, HOME_SENSORS)
                for name, letters, in_grbl in lamps
                if in_grbl or controls.is_ours
            ),
            {"name": _("Spindle"), "on": status.spindle_rpm > 0, "fault": False},
        ],
    }


def _usual_position(controls: Controls) -> dict[str, str]:
    usual = controls.usual_position() or {}
    return {axis: f"{value:g}" if axis == "A" else lengths.number(value) for axis, value in usual.items()}


def _job(work: Work, controls: Controls | None) -> Json:
    progress = controls.progress if controls else None
    left = progress.seconds_left if progress else work.seconds_left
    unscaled_left = progress.script.run.seconds - progress.seconds if progress else left
    shown = {
        "made": sorted(work.journal.made),
        "unconfirmed": None if controls else work.journal.unconfirmed,
        "piece": next(iter(work.journal.left), None),
        "seconds_left": round(left),
        "time_left": clock_time(round(left)),
        "done": round(min(max(1 - unscaled_left / max(work.script.run.seconds, 1e-3), 0), 1), 3),
    }
    if controls and progress and (piece := progress.piece):
        fed = controls.board.status.work[0] - piece.from_mm
        shown |= {"piece": piece.number, "at_cutter_mm": round(fed, 1)}
        shown |= {"at_pins_mm": round(fed - work.machine.cutter_to_bender_mm, 1)}
    return shown


def drawn(piece: FormedPiece) -> Json:
    """A piece for the page to draw, with y down as in SVG."""
    return {
        "number": piece.number,
        "name": piece.name,
        "length_mm": round(piece.length_mm, 1),
        "points": [[round(at.real, 2), round(-at.imag, 2)] for at in flatten(piece.wall + piece.tab, 0.1).tolist()],
        "notches": [[round(fold.place.real, 2), round(-fold.place.imag, 2)] for fold in piece.folds],
    }
