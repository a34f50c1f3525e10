"""The flanges of a sign's letters, and what the designer must be told of them."""

from collections.abc import Iterator
from itertools import groupby

from ..base import lengths
from ..base.errors import Cost, Notice, Refusal
from ..base.language import _
from ..drawing.model import Drawing
from ..forming.flange.plan import Flange, flanges_of
from ..machine.machine import Machine
from ..program.result import Batch
from .letter import Letter
from .part import Warn
from .problems import Problem, merged, problem
from .sign import Sign


def flanges_by_piece(drawing: Drawing, sign: Sign, machine: Machine, warn: Warn) -> dict[int, Flange]:
    """By the pieces' numbers. Identical letters are worked out once."""
    known: dict[int, list[Flange]] = {}
    flanges: dict[int, Flange] = {}
    problems = []
    for letter in sign.letters:
        if letter.batch and letter.style.flange_mm:
            if (first := sign.same_as[letter.number]) not in known:
                known[first] = _flanges(letter, letter.batch)
            flanges |= {wall.formed.number: own for wall, own in zip(letter.walls, known[first], strict=True)}
            problems += [(letter, one) for one in _problems(letter, known[first])]
    for notice in merged(drawing, problems):
        warn(notice)
    if flanges and machine.has("feed"):
        message = _(
            'The machine "{machine}" cannot cut a flange, so its program leaves the back edge whole. The flange is'
            " only in the files of --returns and --tapes."
        )
        warn(Notice(message.format(machine=machine.name), cost=Cost.WORK))
    return flanges


def _flanges(letter: Letter, batch: Batch) -> list[Flange]:
    width_mm, stock = letter.style.flange_mm, batch.stock
    if 2 * width_mm > stock.height_mm:
        message = _(
            'A flange of {flange} would take more than half of the stock "{stock}", which is {height} high.'
            " Give a narrower flange, or a higher stock."
        )
        sizes = {"flange": lengths.length(width_mm), "height": lengths.length(stock.height_mm)}
        raise Refusal(message.format(stock=stock.name, **sizes))
    strips = [list(walls) for _outline, walls in groupby(letter.walls, key=lambda wall: wall.strip.outline)]
    return flanges_of(strips, width_mm, stock, batch.choices)


def _problems(letter: Letter, flanges: list[Flange]) -> Iterator[Problem]:
    pieces = list(zip(letter.walls, flanges, strict=True))
    message = _(
        "A stroke is too narrow for a flange of {flange} from both sides, so the flange is narrowed there: {names},"
        " at {places}."
    )
    places = [wall.pose(at_mm)[0] - letter.origin for wall, flange in pieces for at_mm in flange.narrowed_mm]
    yield from problem(message, Cost.WORK, places, flange=lengths.length(letter.style.flange_mm))
    message = _(
        "The flange's tabs are too small to rivet, along a tight curve or a narrow stroke: {names}, at {places}."
        " Bond or weld the back there, or make the letter larger."
    )
    places = [wall.pose(at_mm)[0] - letter.origin for wall, flange in pieces for at_mm in flange.loose_mm]
    yield from problem(message, Cost.WORK, places)
