"""The Play tab: a program as the virtual bender makes it. No board takes part."""

from collections.abc import Iterator
from itertools import pairwise

from ..batches import bend
from ..drawing.model import Reading
from ..drawing.read import read_drawing
from ..forming.choices import Choices
from ..machine.operations import Fold, Groove, Lift
from ..machine.profile import load_machine
from ..operating.work import Work
from ..program.bender.formed import FormedPiece
from ..shop.profiles import load_stock, share_folder
from .requests import Json
from .session import Session
from .view import drawn

SAMPLE = "surf"


def film(session: Session) -> Json:
    """Places are seen from above: the head at 0, +x along the feed and +y toward the grooved face."""
    with session.driver.lock:
        job, work = session.job, session.work if session.work and session.work.pieces else session.sample
    if work is None or not work.pieces:
        return {"job": job, "pieces": []}
    machine, folds = work.machine, list(_folds(work))
    return {
        "job": job,
        "outline": [_pair(point) for point in machine.outline],
        "groove_left": machine.groove_side == "left",
        # A head that folds has its 0 where a notch stands to be folded.
        "to_head_mm": next((fold["to_head_mm"] for fold in folds), machine.cutter_to_bender_mm),
        "head": _head(work),
        "moves": list(_moves(work)),
        "pieces": [_piece(piece, work, folds) for piece in work.pieces.values()],
    }


def open_sample(session: Session, _request: Json) -> None:
    """Bends the sample for Play alone. It does not become the job, and the profiles in use stay."""
    session.driver.require_free()  # bending it would slow the run's thread
    drawing = read_drawing(share_folder() / "examples" / f"{SAMPLE}.svg", Reading())
    program = bend(drawing, load_machine(None), load_stock(None), Choices()).gcode
    session.sample = Work(f"{SAMPLE}.gcode", program, strict=False)


def _head(work: Work) -> Json | None:
    """Pins that are never lifted are a pair, one on each side of the strip."""
    if not work.machine.has("bend"):
        return None
    lifts = any(isinstance(done, Lift) for block in work.script.blocks for done in block.operations)
    return {"is_pair": not lifts, "orbit_mm": work.machine.head.geometry.orbit_mm}


def _moves(work: Work) -> Iterator[list[float]]:
    """Where each ends: seconds, the feed, the bend axis, 1 if it cuts a groove, and 1 if a finger is up."""
    yield [0, 0, 0, 0, 0]
    bend_axis, is_up = work.machine.axis("bend") if work.machine.has("bend") else None, False
    for block in work.script.blocks:
        deg = (block.target[bend_axis.index] or 0) if bend_axis else 0
        is_up = next((done.is_up for done in block.operations if isinstance(done, Lift)), is_up)
        cuts = any(isinstance(done, Groove) for done in block.operations)
        yield [round(block.seconds, 3), round(block.feed_mm or 0, 2), round(deg, 2), int(cuts), int(is_up)]


def _folds(work: Work) -> Iterator[Json]:
    """Each fold that the machine makes, with the span of machine time in which it turns."""
    for before, block in pairwise(work.script.blocks):
        for done in block.operations:
            if isinstance(done, Fold):
                piece = next((each for each in work.pieces.values() if each.pause_line >= block.line), None)
                if piece and 0 < done.fold <= len(piece.folds):
                    at_mm = piece.folds[done.fold - 1].at_mm
                    place = {"piece": piece.number, "at_mm": at_mm, "to_head_mm": done.x - piece.from_mm - at_mm}
                    yield place | {"deg": done.machine_deg, "from_s": before.seconds, "to_s": block.seconds}


def _piece(piece: FormedPiece, work: Work, folds: list[Json]) -> Json:
    return drawn(piece, work) | {
        "until_s": work.script.run.line_seconds[piece.pause_line - 1],
        "folds": [fold for fold in folds if fold["piece"] == piece.number],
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
