"""The Play tab: a program as the virtual bender makes it. No board takes part."""

from collections.abc import Iterator
from typing import Any

from ..batches import bend
from ..board.script import Script
from ..drawing.model import Reading
from ..drawing.read import read_drawing
from ..forming.choices import Choices
from ..machine.operations import Groove, Roll
from ..machine.profile import load_machine
from ..operating.work import Work
from ..program.bender.formed import FormedPiece
from ..shop.profiles import load_stock, share_folder
from .session import Session
from .view import drawn

Json = dict[str, Any]
SAMPLE = "surf"


def film(session: Session) -> Json:
    """Places are seen from above: the head at 0, +x along the feed and +y toward the grooved face."""
    with session.driver.lock:
        job, work = session.job, session.work if session.work and session.work.pieces else session.sample
    if work is None or not work.pieces:
        return {"job": job, "pieces": []}
    machine, line_seconds = work.machine, work.script.run.line_seconds
    return {
        "job": job,
        "outline": [_pair(point) for point in machine.outline],
        "groove_left": machine.groove_side == "left",
        "cutter_to_bender_mm": machine.cutter_to_bender_mm,
        "moves": list(_moves(work.script)),
        "pieces": [_piece(piece) | {"until_s": line_seconds[piece.pause_line - 1]} for piece in work.pieces.values()],
    }


def open_sample(session: Session, _request: Json) -> None:
    """Bends the sample for Play alone. It does not become the job, and the profiles in use stay."""
    session.driver.require_free()  # bending it would slow the run's thread
    drawing = read_drawing(share_folder() / "examples" / f"{SAMPLE}.svg", Reading())
    program = bend(drawing, load_machine(None), load_stock(None), Choices()).gcode
    session.sample = Work(f"{SAMPLE}.gcode", program, strict=False)


def _moves(script: Script) -> Iterator[list[float]]:
    """Where each ends: seconds, the feed, the bend axis, and 1 if it cuts a groove."""
    yield [0, 0, 0, 0]
    deg = 0.0
    for block in script.blocks:
        deg = next((done.deg for done in block.operations if isinstance(done, Roll)), deg)
        cuts = any(isinstance(done, Groove) for done in block.operations)
        yield [round(block.seconds, 3), round(block.feed_mm or 0, 2), round(deg, 2), int(cuts)]


def _piece(piece: FormedPiece) -> Json:
    return drawn(piece) | {
        "from_mm": round(piece.from_mm, 2),
        "arcs": [[round(arc.from_mm, 3), round(arc.to_mm, 3), round(1 / arc.radius_mm, 8)] for arc in piece.rolled],
        "contacts": [
            {
                "out_mm": round(each.out_mm, 1),
                "at_mm": round(each.at_mm, 1),
                "point": _pair(each.point),
                "against": each.against,
            }
            for each in piece.contacts
        ],
    }


def _pair(point: complex) -> list[float]:
    return [round(point.real, 1), round(point.imag, 1)]
