"""Whether a machine can take a strip."""

from ..base import lengths
from ..base.errors import Notice, Refusal
from ..base.language import _
from ..shop.machine import Machine
from ..shop.stock import Stock
from .rolling.review import mistyped

# A machine is rated for a nominal gauge. 0.040 inch is 1.016 mm, and a "1 mm" coil measures a few hundredths off.
GAUGE_ALLOWANCE = 0.05


def thickness_range_mm(machine: Machine) -> tuple[float, float]:
    """The force that a strip takes is judged apart, with no allowance."""
    thinnest, thickest = machine.min_thickness_mm, machine.max_thickness_mm
    return round(thinnest * (1 - GAUGE_ALLOWANCE), 6), round(thickest * (1 + GAUGE_ALLOWANCE), 6)


def bending_force_n(machine: Machine, stock: Stock) -> float:
    return 2 * stock.tensile_strength_mpa * stock.height_mm * stock.thickness_mm**2 / (6 * machine.lever_mm)


def check_stock(machine: Machine, stock: Stock) -> tuple[Notice, ...]:
    """Refuses a strip that the machine cannot take, and says so if its curve is an estimate or in doubt."""
    names = {"stock": stock.name, "machine": machine.name}
    thinnest, thickest = thickness_range_mm(machine)
    if not thinnest <= stock.thickness_mm <= thickest:
        message = _(
            'The stock "{stock}" is {thickness} thick, and the machine "{machine}" takes {least} to {most}.'
            " Choose another stock or thickness."
        )
        limits = {"least": lengths.number(machine.min_thickness_mm), "most": lengths.length(machine.max_thickness_mm)}
        raise Refusal(message.format(thickness=lengths.length(stock.thickness_mm), **limits, **names))
    highest = min(machine.max_height_mm, machine.stroke.high - machine.clearance_mm)
    if stock.height_mm > highest:
        message = _(
            'The stock "{stock}" is {height} high, and the machine "{machine}" takes at most {most}.'
            " Choose a narrower coil."
        )
        raise Refusal(message.format(height=lengths.length(stock.height_mm), most=lengths.length(highest), **names))
    force = bending_force_n(machine, stock)
    if force > machine.max_force_n:
        message = _(
            'The stock "{stock}" takes {force:.0f} N to bend, and the head of the machine "{machine}" is made for'
            " {most:.0f} N. Choose a thinner, narrower or softer strip."
        )
        raise Refusal(message.format(force=force, most=machine.max_force_n, **names))
    if stock.spindle_rpm > machine.spindle_max_rpm:
        message = _(
            'The stock "{stock}" is cut at {rpm:g} rpm, and the spindle of the machine "{machine}" reaches {most:g}.'
            " Choose another stock, or lower spindle_rpm in a copy of its profile."
        )
        raise Refusal(message.format(rpm=stock.spindle_rpm, most=machine.spindle_max_rpm, **names))
    return (*_estimated(stock), *_doubtful(machine, stock))


def _doubtful(machine: Machine, stock: Stock) -> list[Notice]:
    message = _(
        'In the stock "{stock}", the test arc of radius {radius} at {pin:g}° does not agree with the others, and'
        " spoils the curve. Correct it or remove it."
    )
    return [
        Notice(message.format(stock=stock.name, pin=side.arcs[index][0], radius=lengths.length(side.arcs[index][1])))
        for side in (stock.toward_groove, stock.away_from_groove)
        for index in mistyped(side, machine)
    ]


def _estimated(stock: Stock) -> list[Notice]:
    if not stock.estimated:
        return []
    message = _(
        'The stock "{stock}", {thickness} thick, is not calibrated, so its curves are estimated and may miss widely.'
        " Calibrate the coil in the console, or with channel-letter calibrate."
    )
    return [Notice(message.format(stock=stock.name, thickness=lengths.length(stock.thickness_mm)))]
