"""Whether a machine can take a strip."""

from ..base import lengths
from ..base.errors import Notice, Refusal
from ..base.language import _
from ..shop.stock import Stock
from .machine import Machine

# A machine is rated for a nominal gauge. 0.040 inch is 1.016 mm, and a "1 mm" coil measures a few hundredths off.
GAUGE_ALLOWANCE = 0.05


def thickness_range_mm(machine: Machine) -> tuple[float, float]:
    """The force that a strip takes is judged apart, with no allowance."""
    thinnest, thickest = machine.min_thickness_mm, machine.max_thickness_mm
    return round(thinnest * (1 - GAUGE_ALLOWANCE), 6), round(thickest * (1 + GAUGE_ALLOWANCE), 6)


def check_stock(machine: Machine, stock: Stock) -> tuple[Notice, ...]:
    """Refuses a strip that the machine cannot take, and says so if its curve is an estimate or in doubt."""
    names = {"stock": stock.name, "machine": machine.name}
    by_hand = " " + _('To fold it by hand instead, choose the machine "hand".') if machine.has("feed") else ""
    thinnest, thickest = thickness_range_mm(machine)
    if not thinnest <= stock.thickness_mm <= thickest:
        message = _(
            'The stock "{stock}" is {thickness} thick, and the machine "{machine}" takes {least} to {most}.'
            " Choose another stock or thickness."
        )
        limits = {"least": lengths.number(machine.min_thickness_mm), "most": lengths.length(machine.max_thickness_mm)}
        raise Refusal(message.format(thickness=lengths.length(stock.thickness_mm), **limits, **names) + by_hand)
    highest = min(machine.max_height_mm, machine.cutter.max_height_mm)
    if stock.height_mm > highest:
        message = _(
            'The stock "{stock}" is {height} high, and the machine "{machine}" takes at most {most}.'
            " Choose a narrower coil."
        )
        sizes = {"height": lengths.length(stock.height_mm), "most": lengths.length(highest)}
        raise Refusal(message.format(**sizes, **names) + by_hand)
    return (
        *machine.head.check_stock(machine, machine.cutter.as_folded(stock)),
        *machine.cutter.check_stock(machine, stock),
    )
