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
from ..pieces import u_piece
from ..sheet import Result, Sheet, Trial
from . import notebook
from .arc_table import checked_arc
from .arcs import RADIUS, SIZES, Arc, next_pin_deg, radius_from, sign_of
from .report import doubt_about
from .saving import Draft, arc_changes, changed_stock, stock_values

Row = tuple[float, ...]  # as the profile has it: pin angle, radius, and perhaps scatter
_U_SIZES = {"opening": Range(1, 900), "depth": Range(1, 450)}
_SAME_DEG = 0.0005
_SIZES_AGREE_MM = 3.0
_WIDEST_U_MM = 2000.0


class Exact(NamedTuple):
    """An arc from a piece that magnifies."""

    pin_deg: float  # with its sign
    radius_mm: float
    scatter: float
    others_deg: float = 0.0  # to add to the angles of that side's other arcs


def signed_pin_deg(sheet: Sheet) -> float:
    sign = _sign(sheet)
    pin = abs(sheet.number("pin", Range(0 if sign > 0 else -180, 180, angle=True)))
    return sign * checked_arc(Arc(sign, pin, 0), sheet.machine, sheet.stock).pin_deg


def with_next_pin(sheet: Sheet) -> Sheet:
    pin = next_pin_deg(sheet.machine, sheet.stock, _sign(sheet))
    if pin is None:
        raise Refusal(_("This side has enough arcs. For another, give its angle with --pin."))
    return replace(sheet, entries={**sheet.entries, "pin": f"{pin:g}"})


def u_trial(sheet: Sheet) -> Trial:
    machine, stock, pin = sheet.machine, sheet.stock, signed_pin_deg(sheet)
    most = abs(fitted(machine, stock).pin_deg(math.copysign(1 / machine.min_radius_mm, pin)))
    if abs(pin) > most:
        message = _("{pin:g}° should roll tighter than the machine's least radius. Choose less than {most:.1f}°.")
        raise Refusal(message.format(pin=abs(pin), most=most))
    u = u_piece.u_for(machine, stock, pin)
    return Trial(u.program(machine, stock), _u_key(sheet, pin), u._asdict())


def one_arc(sheet: Sheet) -> Result:
    pin = signed_pin_deg(sheet)
    sign = 1 if pin > 0 else -1
    doubts: tuple[str, ...] = ()
    if not any(map(sheet.has, SIZES)):
        draft, radius, doubts = _from_u(sheet, pin)
    elif any(map(sheet.has, _U_SIZES)):
        raise Refusal(_("Give either the U's opening and depth, or the arc's own size, but not both."))
    else:
        radius = radius_from(sheet.entries, sheet.stock, defaultdict(lambda: sheet.units))
        others = [row for row in _rows(sheet.stock, sign) if row != (abs(pin), radius)]
        draft = _with_arcs(sheet.stock, {sign: [*others, (abs(pin), radius)]})
    summary = _("{pin:g}° rolls a radius of {radius}.").format(pin=abs(pin), radius=lengths.length(radius, 1))
    return Result(draft, summary, doubts + _new_doubts(sheet, draft))


def table_of_arcs(sheet: Sheet, arcs: Sequence[Arc]) -> Result:
    """They replace the arcs of the sides that they are for."""
    by_side = defaultdict(list)
    for arc in arcs:
        by_side[arc.sign].append((arc.pin_deg, arc.radius_mm))
    draft = _with_arcs(sheet.stock, by_side)
    doubts = _new_doubts(sheet, draft)
    if lost := sum(len(set(sheet.stock.side(sign).arcs) - set(kept)) for sign, kept in by_side.items()):
        message = ngettext("This replaces {count} earlier arc.", "This replaces {count} earlier arcs.", lost)
        doubts += (message.format(count=lost),)
    summary = ngettext("The file holds {count} arc.", "The file holds {count} arcs.", len(arcs))
    return Result(draft, summary.format(count=len(arcs)), doubts)


def without_arc(sheet: Sheet) -> Result:
    """Takes away the arc at the sheet's side and pin angle; its radius tells two at one angle apart."""
    pin = signed_pin_deg(sheet)
    sign = 1 if pin > 0 else -1
    rows = _rows(sheet.stock, sign)
    matches = [row for row in rows if abs(row[0] - abs(pin)) < _SAME_DEG]
    if sheet.has("radius"):
        radius = sheet.number("radius", Range(1, 100_000))
        matches = [row for row in matches if abs(row[1] - radius) < 0.06]
    if len(set(matches)) != 1:
        message = _("That does not pick out one arc. Give its side, its angle and its radius as the table shows them.")
        raise Refusal(message)
    rows.remove(matches[0])
    summary = _("The arc of radius {radius} at {pin:g}° is removed.")
    summary = summary.format(pin=abs(pin), radius=lengths.length(matches[0][1]))
    return Result(_with_arcs(sheet.stock, {sign: rows}), summary)


def with_readings(stock: Stock, readings: Sequence[Exact]) -> Draft:
    """At most one for each side. It replaces one of its kind at the same angle."""
    by_side: dict[int, list[Row]] = {}
    for pin, radius, scatter, others_deg in readings:
        sign = 1 if pin > 0 else -1
        others = [row for row in _rows(stock, sign) if len(row) == 2 or abs(row[0] - abs(pin)) >= _SAME_DEG]
        by_side[sign] = [(round(angle + others_deg, 4), *rest) for angle, *rest in others]
        by_side[sign].append((abs(pin), round(radius, 2), round(scatter, 4)))
    return _with_arcs(stock, by_side)


def _sign(sheet: Sheet) -> int:
    hand = sheet.entries.get("side")
    if hand not in ("left", "right"):
        raise Refusal(_('The side is "{text}". Write left or right.').format(text=hand or ""))
    return sign_of(sheet.machine, hand)


def _u_key(sheet: Sheet, pin_deg: float) -> str:
    return sheet.coil_key(f"u {pin_deg:+.3f}")


def _from_u(sheet: Sheet, pin: float) -> tuple[Draft, float, tuple[str, ...]]:
    given = [key for key in _U_SIZES if sheet.has(key)] or _U_SIZES
    sizes = {key: sheet.number(key, _U_SIZES[key]) for key in given}
    note = notebook.recall(_u_key(sheet, pin))
    if not note.keys() >= set(u_piece.U._fields):
        message = _('No U has been rolled from "{stock}" at {pin:g}° on that side. Check the angle, or roll it first.')
        raise Refusal(message.format(stock=sheet.stock.name, pin=abs(pin)))
    u, stock = u_piece.U(*(note[name] for name in u_piece.U._fields)), sheet.stock
    for _refit in range(3):  # the shape of the bend's ends depends a little on the answer
        reading = u_piece.read(u, sizes, fitted(sheet.machine, stock), sheet.machine, stock)
        radius = 1 / reading.curvature
        if not RADIUS.low <= radius <= _WIDEST_U_MM:
            message = _(
                "These sizes are not those of a U made from {length} of strip. If it stayed nearly straight, roll it"
                " again at {pin:g}°. Otherwise measure it again."
            )
            raise Refusal(message.format(length=lengths.length(u.length_mm, 0), pin=round(abs(pin) + 0.5, 2)))
        draft = with_readings(sheet.stock, [Exact(pin, radius, reading.scatter)])
        assert isinstance(draft.profile, Stock)
        stock = draft.profile
    doubt = _("The opening and the depth do not fit one U made from {length} of strip. Measure both again.")
    disagree = reading.misfit_mm > _SIZES_AGREE_MM
    return draft, radius, (doubt.format(length=lengths.length(u.length_mm, 0)),) if disagree else ()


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


def _new_doubts(sheet: Sheet, draft: Draft) -> tuple[str, ...]:
    assert isinstance(draft.profile, Stock)
    doubts = []
    for sign in SIDES:
        before, after = sheet.stock.side(sign), draft.profile.side(sign)
        known = {before.arcs[index] for index in mistyped(before, sheet.machine)}
        suspects = [index for index in mistyped(after, sheet.machine) if after.arcs[index] not in known]
        doubts += [doubt_about(sheet.machine, after, index) for index in suspects]
    return tuple(doubts)
