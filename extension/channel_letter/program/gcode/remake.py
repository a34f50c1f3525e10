"""A program for some of another's pieces."""

from collections.abc import Sequence

from ...base.errors import Refusal
from ...base.language import _
from ...machine.machine import Machine
from ...shop.stock import Stock
from .controller import trace_program
from .header import job_mark, read_header, with_mark, with_misses
from .readback import read_pieces
from .writer import write_plans


def remake(text: str, numbers: Sequence[int], machine: Machine, stock: Stock) -> str:
    """Just those pieces, step for step as before and with their numbers, from X0 on a freshly zeroed strip.

    Slicing the text would not do: a piece's notches are cut while the one before it is still being rolled.
    """
    header, stock = read_header(text), machine.cutter.as_folded(stock)
    trace = trace_program(text, machine, stock)
    found = read_pieces(header, trace, machine, stock) if header else []
    if trace.faults:
        raise Refusal(trace.faults[0])
    plans = {piece.plan.label.number: piece.plan for piece in found}
    for number in numbers:
        if number not in plans:
            raise Refusal(_("This program has no piece {piece}. Choose one that it lists.").format(piece=number))
    chosen = [plans[number] for number in dict.fromkeys(numbers)]
    remade = write_plans(chosen, machine, stock, header.version if header else None)
    remade = with_misses(remade, {plan.label.number: plan.label.miss_mm for plan in chosen})
    return with_mark(remade, mark) if (mark := job_mark(text)) else remade
