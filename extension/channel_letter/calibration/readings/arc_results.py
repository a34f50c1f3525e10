"""Adding test arcs to a coil, and taking them away."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _, ngettext
from ...base.typed import Range
from ...machine.rolling import fitted
from ...machine.rolling.review import mistyped
from ...shop.stock import Stock
from ...shop.stock_file import SIDES, strip_of
from .. import notebook
from ..drafts import Draft, arc_changes, changed_stock, stock_values
from ..pieces import u_piece
from ..step_io import Result, StepInput, Trial
from .arc_table import checked_arc
from .arcs import RADIUS, SIZES, Arc, next_pin_deg, radius_from, sign_of
from .report import suspect_warning

Row = tuple[float, ...]  # as the profile has it: pin angle, radius, and perhaps scatter
_U_SIZES = {"opening": Range(1, 900), "depth": Range(1, 450)}
_SAME_DEG = 0.0005
_SIZES_AGREE_MM = 3.0
_WIDEST_U_MM = 2000.0


class Exact(NamedTuple):
    """An arc that was measured closely, on a U or a hook."""

    pin_deg: float  # with its sign
    radius_mm: float
    scatter: float
    others_deg: float = 0.0  # to add to the angles of that side's other arcs


def signed_pin_deg(given: StepInput) -> float:
    sign = _sign(given)
    pin = abs(given.number("pin", Range(0 if sign > 0 else -180, 180, angle=True)))
    return sign * checked_arc(Arc(sign, pin, 0), given.machine, given.stock).pin_deg


def with_next_pin(given: StepInput) -> StepInput:
    pin = next_pin_deg(given.machine, given.stock, _sign(given))
    if pin is None:
        raise Refusal(_("This side has enough arcs. For another, give its angle with --pin."))
    return replace(given, entries={**given.entries, "pin": f"{pin:g}"})


def u_trial(given: StepInput) -> Trial:
    machine, stock, pin = given.machine, given.stock, signed_pin_deg(given)
    most = abs(fitted(machine, stock).pin_deg(math.copysign(1 / machine.head.min_radius_mm, pin)))
    if abs(pin) > most:
        message = _("{pin:g}° should roll tighter than the machine's least radius. Choose less than {most:.1f}°.")
        raise Refusal(message.format(pin=abs(pin), most=most))
    u = u_piece.u_for(machine, stock, pin)
    return Trial(u.program(machine, stock), _u_key(given, pin), u._asdict())


def one_arc(given: StepInput) -> Result:
    pin = signed_pin_deg(given)
    sign = 1 if pin > 0 else -1
    warnings: tuple[str, ...] = ()
    if not any(map(given.has, SIZES)):
        draft, radius, warnings = _from_u(given, pin)
    elif any(map(given.has, _U_SIZES)):
        raise Refusal(_("Give either the U's opening and depth, or the arc's own size, but not both."))
    else:
        radius = radius_from(given.entries, given.stock, defaultdict(lambda: given.units))
        others = [row for row in _rows(given.stock, sign) if row != (abs(pin), radius)]
        draft = _with_arcs(given.stock, {sign: [*others, (abs(pin), radius)]})
    summary = _("{pin:g}° rolls a radius of {radius}.").format(pin=abs(pin), radius=lengths.length(radius, 1))
    return Result(draft, summary, warnings + _new_suspect_warnings(given, draft))


def table_of_arcs(given: StepInput, arcs: Sequence[Arc]) -> Result:
    """Replaces the stock's arcs with these, on the sides that they cover."""
    by_side = defaultdict(list)
    for arc in arcs:
        by_side[arc.sign].append((arc.pin_deg, arc.radius_mm))
    draft = _with_arcs(given.stock, by_side)
    warnings = _new_suspect_warnings(given, draft)
    if lost := sum(len(set(given.stock.side(sign).arcs) - set(kept)) for sign, kept in by_side.items()):
        message = ngettext("This replaces {count} earlier arc.", "This replaces {count} earlier arcs.", lost)
        warnings += (message.format(count=lost),)
    summary = ngettext("The file holds {count} arc.", "The file holds {count} arcs.", len(arcs))
    return Result(draft, summary.format(count=len(arcs)), warnings)


def without_arc(given: StepInput) -> Result:
    """Takes away the arc at the given side and pin angle; its radius tells two at one angle apart."""
    pin = signed_pin_deg(given)
    sign = 1 if pin > 0 else -1
    rows = _rows(given.stock, sign)
    matches = [row for row in rows if abs(row[0] - abs(pin)) < _SAME_DEG]
    if given.has("radius"):
        radius = given.number("radius", Range(1, 100_000))
        matches = [row for row in matches if abs(row[1] - radius) < 0.06]
    if len(set(matches)) != 1:
        message = _("That does not pick out one arc. Give its side, its angle and its radius as the table shows them.")
        raise Refusal(message)
    rows.remove(matches[0])
    summary = _("The arc of radius {radius} at {pin:g}° is removed.")
    summary = summary.format(pin=abs(pin), radius=lengths.length(matches[0][1]))
    return Result(_with_arcs(given.stock, {sign: rows}), summary)


def with_readings(stock: Stock, readings: Sequence[Exact]) -> Draft:
    """Adds at most one arc to each side, replacing one of its kind at the same angle."""
    by_side: dict[int, list[Row]] = {}
    for pin, radius, scatter, others_deg in readings:
        sign = 1 if pin > 0 else -1
        others = [row for row in _rows(stock, sign) if len(row) == 2 or abs(row[0] - abs(pin)) >= _SAME_DEG]
        by_side[sign] = [(round(angle + others_deg, 4), *rest) for angle, *rest in others]
        by_side[sign].append((abs(pin), round(radius, 2), round(scatter, 4)))
    return _with_arcs(stock, by_side)


def _sign(given: StepInput) -> int:
    direction = given.entries.get("side")
    if direction not in ("left", "right"):
        raise Refusal(_('The side is "{text}". Write left or right.').format(text=direction or ""))
    return sign_of(given.machine, direction)


def _u_key(given: StepInput, pin_deg: float) -> str:
    return given.coil_key(f"u {pin_deg:+.3f}")


def _from_u(given: StepInput, pin: float) -> tuple[Draft, float, tuple[str, ...]]:
    measured = [key for key in _U_SIZES if given.has(key)] or _U_SIZES
    sizes = {key: given.number(key, _U_SIZES[key]) for key in measured}
    note = notebook.recall(_u_key(given, pin))
    if not note.keys() >= set(u_piece.U._fields):
        message = _('No U has been rolled from "{stock}" at {pin:g}° on that side. Check the angle, or roll it first.')
        raise Refusal(message.format(stock=given.stock.name, pin=abs(pin)))
    u, stock = u_piece.U(*(note[name] for name in u_piece.U._fields)), given.stock
    for _refit in range(3):  # the shape of the bend's ends depends a little on the answer
        reading = u_piece.read(u, sizes, fitted(given.machine, stock), given.machine, stock)
        radius = 1 / reading.curvature
        if not RADIUS.low <= radius <= _WIDEST_U_MM:
            message = _(
                "These sizes are not those of a U made from {length} of strip. If it stayed nearly straight, roll it"
                " again at {pin:g}°. Otherwise measure it again."
            )
            raise Refusal(message.format(length=lengths.length(u.length_mm, 0), pin=round(abs(pin) + 0.5, 2)))
        draft = with_readings(given.stock, [Exact(pin, radius, reading.scatter)])
        assert isinstance(draft.profile, Stock)
        stock = draft.profile
    warning = _("The opening and the depth do not fit one U made from {length} of strip. Measure both again.")
    disagree = reading.misfit_mm > _SIZES_AGREE_MM
    return draft, radius, (warning.format(length=lengths.length(u.length_mm, 0)),) if disagree else ()


def _rows(stock: Stock, sign: int) -> list[Row]:
    side = stock.side(sign)
    pairs = zip(side.arcs, side.readings.scatters, strict=False)
    return [arc if scatter is None else (*arc, scatter) for arc, scatter in pairs]


def _with_arcs(stock: Stock, by_side: Mapping[int, Sequence[Row]]) -> Draft:
    values = stock_values(stock)
    changes: dict[str, object] = {}
    for sign, arcs in by_side.items():
        changes[f"{SIDES[sign]}.first_touch_deg"] = stock.side(sign).first_touch_deg
        changes |= arc_changes(SIDES[sign], arcs, strip_of(values))
    return changed_stock(stock, changes)


def _new_suspect_warnings(given: StepInput, draft: Draft) -> tuple[str, ...]:
    assert isinstance(draft.profile, Stock)
    warnings = []
    for sign in SIDES:
        before, after = given.stock.side(sign), draft.profile.side(sign)
        known = {before.arcs[index] for index in mistyped(before, given.machine)}
        suspects = [index for index in mistyped(after, given.machine) if after.arcs[index] not in known]
        warnings += [suspect_warning(given.machine, after, index) for index in suspects]
    return tuple(warnings)
