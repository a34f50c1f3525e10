"""Test arcs: the U for an angle, and what its sizes say."""

from collections import defaultdict
from collections.abc import Mapping

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range
from ...machine.rolling import fitted
from ...machine.rolling.review import mistyped
from ...shop.stock import Stock
from ...shop.stock_file import SIDES
from ..notebook import Effect, Row
from ..pieces import u_piece
from ..sides import sign_of
from ..step_io import Background, Finding, StepInput, Trial
from .arc_table import checked_arc
from .arcs import RADIUS, SIZES, Arc, radius_from
from .report import suspect_warning

U_SIZES = {"opening": Range(1, 900), "depth": Range(1, 450)}
SIZES_AGREE_MM = 3.0
_WIDEST_U_MM = 2000.0
_SETTLED = 0.01  # the model that read the U rolls a radius this near to the answer


def side_sign(given: StepInput) -> int:
    direction = given.entries.get("side")
    if direction not in ("left", "right"):
        raise Refusal(_('The side is "{text}". Write left or right.').format(text=direction or ""))
    return sign_of(given.machine, direction)


def side_and_angle(given: StepInput) -> tuple[int, float]:
    """The angle counts in that side's own way. Where it cannot be negative, it may be typed as the axis shows it."""
    sign, stock = side_sign(given), given.as_worked
    may_be_negative = stock.side(sign).first_touch_deg < 0
    pin = given.number("pin", Range(-180 if sign < 0 or may_be_negative else 0, 180, angle=True))
    return sign, checked_arc(Arc(sign, pin if may_be_negative else abs(pin), 0), given.machine, stock).pin_deg


def adding(given: StepInput, rows: str, by_side: Mapping[int, Row]) -> Effect:
    """Adds a row to the arcs or the folds of each of those sides."""
    stock = given.as_worked
    touches = {f"{SIDES[sign]}.first_touch_deg": round(stock.side(sign).first_touch_deg, 3) for sign in by_side}
    return Effect(adds={f"{SIDES[sign]}.{rows}": row for sign, row in by_side.items()}, assumes=touches)


def u_trial(given: StepInput) -> Trial:
    machine, stock, (sign, pin) = given.machine, given.as_worked, side_and_angle(given)
    most = sign * fitted(machine, stock).pin_deg(sign / machine.head.min_radius_mm)
    if pin > most:
        message = _("{pin:g}° should roll tighter than the machine's least radius. Choose less than {most:.1f}°.")
        raise Refusal(message.format(pin=pin, most=most))
    u = u_piece.u_for(machine, stock, sign, sign * pin)
    return Trial(u.program(given), u._asdict())


def one_arc(given: StepInput, background: Background) -> Finding:
    sign, pin = side_and_angle(given)
    warnings: tuple[str, ...] = ()
    if not any(map(given.has, SIZES)):
        row, warnings = _from_u(given, background, sign, pin)
    elif any(map(given.has, U_SIZES)):
        raise Refusal(_("Give either the U's opening and depth, or the arc's own size, but not both."))
    else:
        row = [pin, radius_from(given.entries, given.stock, defaultdict(lambda: given.units))]
    summary = _("{pin:g}° rolls a radius of {radius}.")
    if given.machine.head.taps_tests(given.stock):
        summary = _("Those taps show that {pin:g}° would roll a radius of {radius}.")
    summary = summary.format(pin=pin, radius=lengths.length(row[1], 1))
    return Finding(adding(given, "arcs", {sign: row}), summary, warnings)


def u_sizes(given: StepInput) -> dict[str, float]:
    """Either will do."""
    return {key: given.number(key, U_SIZES[key]) for key in [key for key in U_SIZES if given.has(key)] or U_SIZES}


def new_suspect_warnings(given: StepInput, changed: Stock) -> tuple[str, ...]:
    warnings = []
    for sign in SIDES if given.machine.has("bend") else ():
        before, after = (given.machine.head.as_read(stock).side(sign) for stock in (given.stock, changed))
        known = {before.arcs[index][0] for index in mistyped(before, given.machine) if before.arcs[index] in after.arcs}
        suspects = [index for index in mistyped(after, given.machine) if after.arcs[index][0] not in known]
        warnings += [suspect_warning(given.machine, after, index) for index in suspects]
    return tuple(warnings)


def _from_u(given: StepInput, background: Background, sign: int, pin: float) -> tuple[Row, tuple[str, ...]]:
    sizes, note = u_sizes(given), {"way": sign, "pitch_mm": 0.0, **background.test}
    if not note.keys() >= set(u_piece.U._fields):
        message = _('No U has been rolled from "{stock}" at {pin:g}° on that side. Check the angle, or roll it first.')
        raise Refusal(message.format(stock=given.stock.name, pin=pin))
    u, effect = u_piece.U(*(note[name] for name in u_piece.U._fields)), Effect()
    for _refit in range(3):  # the shape of the bend's ends depends a little on the answer
        model = fitted(given.machine, background.stock_with(effect))
        reading = u_piece.read(u, sizes, model, given.machine, given.as_worked)
        if not RADIUS.low <= 1 / reading.curvature <= _WIDEST_U_MM:
            message = _(
                "These sizes are not those of a U made from {length} of strip. If it stayed nearly straight, roll it"
                " again at {pin:g}°. Otherwise measure it again."
            )
            raise Refusal(message.format(length=lengths.length(u.length_mm, 0), pin=round(pin + 0.5, 2)))
        row = [pin, round(1 / reading.curvature, 2), round(reading.scatter, 4)]
        if abs(model.curvature(u.pin_deg, sign) * sign * row[1] - 1) < _SETTLED:
            break
        effect = adding(given, "arcs", {sign: row})
    warning = _("The opening and the depth do not fit one U made from {length} of strip. Measure both again.")
    return row, (warning.format(length=lengths.length(u.length_mm, 0)),) * (reading.misfit_mm > SIZES_AGREE_MM)
