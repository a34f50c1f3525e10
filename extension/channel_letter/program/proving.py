"""Writing the strips' program, and holding it to the virtual bender and to the drawing."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from ..drawing.model import Drawing
from ..forming.choices import Choices
from ..forming.limits import inward_mm, tab_sag_mm
from ..forming.make import Made
from ..forming.pieces import MOST_CAUTION
from ..machine.machine import Machine
from ..machine.plan import Plan
from ..shop.stock import Stock
from .bender.deviation import Deviation, measure
from .bender.formed import FormedPiece, Run
from .bender.run import run_program
from .bender.tabs import with_tabs
from .bender.wall import form_wall
from .gcode.readback import Found
from .planner import plan_pieces, write_planned

_Item = TypeVar("_Item")


def proved(
    made: list[Made], remake: Callable[[int, int], Made], machine: Machine, stock: Stock, copies: int, first: int = 1
) -> tuple[str, Run]:
    """The program, and its run on the virtual bender. In `made`, each strip that collided there is replaced.

    The head rolls not quite what it is asked, and on a long piece that can close a gap which the plan left.
    """

    def plans_of(strips: Sequence[Made]) -> list[list[Plan]]:
        return by_strip(plan_pieces([piece for one in strips for piece in one.strip.pieces], machine, stock), strips)

    plans, cautions = plans_of(made), [0] * len(made)
    tried = everything = list(range(len(made)))
    while True:
        chosen = [plan for place in tried for plan in plans[place]] * (copies if tried is everything else 1)
        gcode = write_planned(chosen, machine, stock, first)
        run = run_program(gcode, machine, stock)
        walls = zip(tried, by_strip(run.pieces, [made[place] for place in tried]), strict=True)
        colliding = [at for at, wall in walls if any(piece.collides for piece in wall) and cautions[at] < MOST_CAUTION]
        if tried is everything and not colliding:
            return gcode, run
        for place in colliding:
            cautions[place] += 1
            made[place] = remake(made[place].strip.outline, cautions[place])
            (plans[place],) = plans_of([made[place]])
        tried = colliding or everything


def formed_by_hand(made: Sequence[Made], machine: Machine, stock: Stock, first: int) -> list[FormedPiece]:
    """With no program: each piece as its marks will make it, numbered from `first`."""
    plans = plan_pieces([piece for one in made for piece in one.strip.pieces], machine, stock)
    formed = (form_wall(Found(plan, 0.0, 0), (), stock)[0] for plan in plans)
    return [replace(piece, number=number) for number, piece in enumerate(formed, first)]


def by_strip(items: Iterable[_Item], made: Sequence[Made]) -> list[list[_Item]]:
    """Parts what there is for each piece among the strips."""
    each = iter(items)
    return [list(islice(each, len(one.strip.pieces))) for one in made]


def deviations(
    drawing: Drawing,
    made: Sequence[Made],
    walls: Sequence[Sequence[FormedPiece]],
    stock: Stock,
    choices: Choices,
    flanged: Container[int] = (),
) -> Iterator[Deviation]:
    """A shape that comes again is measured once. `flanged` holds the numbers of the letters that have a flange."""
    measured: dict[int, tuple[complex, Deviation]] = {}
    for one, wall in zip(made, walls, strict=True):
        if one.original not in measured:
            outline, pieces = drawing.outlines[one.strip.outline], wall
            if outline.letter in flanged:
                pairs = zip(wall, one.strip.pieces, strict=True)
                pieces = [with_tabs(formed, piece, stock, tab_sag_mm(choices)) for formed, piece in pairs]
            deviation = measure(pieces, outline.points, -inward_mm(stock, choices), choices.detail_mm)
            measured[one.original] = one.origin, deviation
        origin, deviation = measured[one.original]
        yield deviation._replace(places=tuple(place + one.origin - origin for place in deviation.places))
