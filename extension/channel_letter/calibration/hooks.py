"""The test pieces that go through the planner, as a letter does: the hook that measures the lag, and the proof."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..base.typed import Range
from ..board.script import checked_script
from ..forming.metal import neutral_shift
from ..forming.strip import Arc, Notch, Piece
from ..machine.limits import check_stock
from ..machine.machine import Machine
from ..machine.rolling import fitted
from ..program.gcode.text import without_notes
from ..program.planner import write_program
from ..shop.stock import Stock
from ..shop.stock_file import SIDES
from .notebook import Effect, Note
from .pieces.u_piece import LEAST_SCATTER, TAPE_MM
from .readings.arc_results import adding
from .step_io import Background, Finding, StepInput, Trial

_TURN = math.radians(150)
_LONGER_LEG_MM = 40.0
_PROOF = {"small": (1, 60.0), "large": (-1, 85.0)}  # each hook's side and radius
_CHANGED = 0.015  # more than the curve is ever out between its arcs
_GOOD_MM = 1.0  # twice what a tape can tell
_GOOD_TAPPED = 0.03  # of the radius: twice the standard error that is assumed for a tapped curve
_GOOD = N_("Good: both hooks are within {miss} of their size, which is {share:.1f} % in radius.")
_UNROLLED = N_("Not yet: a hook misses its size by {miss}, which is {share:.1f} % in radius. Roll the test arcs first.")
_MISSED = N_(
    "Not yet: a hook misses its size by {miss}, which is {share:.1f} % in radius. These readings correct that. Make"
    " the proof once more."
)
_MISSED_AGAIN = N_(
    "Still not right: a hook misses its size by {miss}, which is {share:.1f} % in radius. These readings correct"
    " that, but the pieces do not repeat, so expect to ease letters by hand. Look for rollers that slip, a loose"
    " pin or slot, and a coil that varies."
)


class Hook(NamedTuple):
    """A leg, a bend and a leg."""

    leg_mm: float
    radius_mm: float

    @property
    def length_mm(self) -> float:
        return 2 * self.leg_mm + self.radius_mm * _TURN

    def across_mm(self, tighter: float = 1.0) -> float:
        """From end to end, if the curvature is that many times what it should be."""
        half = _TURN * tighter / 2
        return 2 * (self.radius_mm / tighter * math.sin(half) + self.leg_mm * math.cos(half))

    def tighter_for(self, across_mm: float) -> float:
        low, high = 0.05, 2.0
        for _halving in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if self.across_mm(middle) > across_mm else (low, middle)
        return low


def lag_trial(given: StepInput) -> Trial:
    """A curve that starts early or late lengthens one leg and shortens the other, which doubles the error."""
    model = fitted(given.machine, given.stock)
    hook = _hook(given, max(30.0, 2 * model.span_mm))
    bend = Arc(hook.leg_mm, hook.length_mm - hook.leg_mm, hook.radius_mm)
    return Trial(_program(given, hook.length_mm + _LONGER_LEG_MM, [bend], []), {"lag": model.lag_mm})


def lag(given: StepInput, background: Background) -> Finding:
    long, short = (given.number(key, Range(20, 500)) for key in ("long", "short"))
    before = _note(given, background, "lag")["lag"]
    late = (_LONGER_LEG_MM - (long - short)) / 2
    if long <= short or not -50 <= before + late <= 200 or abs(late) > _LONGER_LEG_MM / 2:
        message = _(
            "The long leg should be about {more} longer than the short one. Check that the readings are not swapped,"
            ' and then the step "Cutter to bender".'
        )
        raise Refusal(message.format(more=lengths.length(_LONGER_LEG_MM, 0)))
    after = round(before + late, 2)
    summary = _("A curve starts {after} before the head. The piece was made for {before}.")
    warning = _('That is far from the span, {span}. Check the readings, and the step "Cutter to bender".')
    span = fitted(given.machine, given.stock).span_mm
    return Finding(
        Effect({"lag_mm": after}),
        summary.format(after=lengths.length(after, 1), before=lengths.length(before, 1)),
        (warning.format(span=lengths.length(span, 1)),) if abs(after - span) > 5 else (),
    )


def proof_trial(given: StepInput) -> Trial:
    """An S, with a groove between its two hooks."""
    model = fitted(given.machine, given.stock)
    arcs, ends, note = [], [0.0], dict[str, float]()
    for name, (sign, radius) in _PROOF.items():
        hook = _hook(given, radius)
        arcs.append(Arc(ends[-1] + hook.leg_mm, ends[-1] + hook.length_mm - hook.leg_mm, sign * hook.radius_mm))
        ends.append(ends[-1] + hook.length_mm)
        note |= {f"{name}_leg": hook.leg_mm, f"{name}_radius": hook.radius_mm}
        pushed = abs(given.machine.head.pushed_radius_mm(sign * hook.radius_mm, given.machine, given.stock))
        note[f"{name}_pushed"] = pushed
        pin, wider = (model.pin_deg(sign * share / pushed) for share in (1, 0.99))
        note |= {f"{name}_pin": round(pin, 4), f"{name}_deg_per_share": abs(pin - wider) / 0.01}
    return Trial(_program(given, ends[-1], arcs, [Notch(ends[1], 0.0)]), note)


def proof(given: StepInput, background: Background) -> Finding:
    """Its readings join the arcs of each side that has its own. It calls the coil ready only if a job would."""
    sizes = {name: given.number(name, Range(20, 1000)) for name in _PROOF}
    figures = ("leg", "radius", "pin", "deg_per_share")
    note = _note(given, background, *(f"{name}_{figure}" for name in _PROOF for figure in figures))
    stock = given.machine.head.as_read(background.stock_with(Effect()))
    rows, shifts, misses, said = {}, {}, [], []
    tapped = _GOOD_TAPPED * given.machine.head.taps_tests(stock)
    for name, size in sizes.items():
        sign, hook = _PROOF[name][0], Hook(note[f"{name}_leg"], note[f"{name}_radius"])
        closed_by_set = sign * stock.coil_set_per_m / 1000 * hook.leg_mm**2 * math.sin(_TURN / 2)
        tighter, meant = hook.tighter_for(size + closed_by_set), hook.across_mm() - closed_by_set
        mm_per_share = (hook.across_mm(tighter) - hook.across_mm(1.01 * tighter)) / 0.01
        scatter = math.hypot(TAPE_MM / max(mm_per_share, 1), LEAST_SCATTER)
        if stock.side(sign).arcs:
            pushed = note.get(f"{name}_pushed", hook.radius_mm)
            rows[sign] = [sign * note[f"{name}_pin"], round(pushed / tighter, 2), round(scatter, 4)]
            # One more arc would be outvoted by the rest, so a coil that has changed takes them all along.
            moved = (1 - tighter) * note[f"{name}_deg_per_share"] if abs(1 - tighter) > max(_CHANGED, tapped) else 0
            shifts[f"{SIDES[sign]}.arcs"] = round(moved - note.get(f"{name}_moved", 0), 4)  # version 1 had moved them
        misses.append((abs(size - meant), 100 * abs(1 / tighter - 1)))
        said.append(_("{what} should be {size}.").format(what=given.labels[name], size=lengths.length(meant, 1)))
    (miss, share), effect = max(misses), replace(adding(given, "arcs", rows), shifts=shifts)
    again = background.earlier and not background.earlier[-1].is_done
    is_good = all(mm <= _GOOD_MM or per_cent <= 100 * tapped for mm, per_cent in misses)
    verdict = _GOOD if is_good else _UNROLLED if not rows else _MISSED_AGAIN if again else _MISSED
    if verdict is _GOOD:
        notices = [notice.text for notice in check_stock(given.machine, background.stock_with(effect))]
        said[:0] = notices or [_("The coil is ready.")]
    said += tapping_caveat(given.machine, given.stock)
    summary = " ".join([_(verdict).format(miss=lengths.length(max(miss, 0.1), 1), share=share), *said])
    warning = _(
        "That is a long way off. Check that the readings are not swapped, and that the test arcs are this coil's."
    )
    return Finding(effect, summary, (warning,) * (share > 15), is_done=verdict is _GOOD)


def tapping_caveat(machine: Machine, stock: Stock) -> list[str]:
    """What a verdict must add, if anything."""
    caveat = _("The feed cannot roll this strip, so its curves are tapped. Expect facets, and to ease letters by hand.")
    return [caveat] * machine.head.taps_tests(stock)


def _hook(given: StepInput, radius_mm: float) -> Hook:
    """Its legs keep every cut out of the span while the bend is rolled."""
    leg = max(25, round(fitted(given.machine, given.stock).span_mm + 12))
    return Hook(leg, round(radius_mm * max(1, given.machine.head.min_radius_mm / 20)))


def _note(given: StepInput, background: Background, *names: str) -> Note:
    note = background.test
    if not note.keys() >= set(names):
        message = _('This piece has not been made from "{stock}" yet. Make it first, and then measure it.')
        raise Refusal(message.format(stock=given.stock.name))
    return note


def _program(given: StepInput, length_mm: float, arcs: Sequence[Arc], notches: Sequence[Notch]) -> str:
    """Checked as a job is, and then bare like the other tests: no piece of a sign, and no pause at its end."""
    end, heading, at = 0j, 0.0, 0.0
    for arc in arcs:
        turn = (arc.to_mm - arc.from_mm) / arc.radius_mm
        chord = 2 * (abs(arc.radius_mm) + neutral_shift(given.stock)) * abs(math.sin(turn / 2))
        end += cmath.rect(arc.from_mm - at, heading) + cmath.rect(chord, heading + turn / 2)
        heading, at = heading + turn, arc.to_mm
    end += cmath.rect(length_mm - at, heading)
    piece = Piece("test", 0, length_mm, 0, tuple(notches), tuple(arcs), (), 0j, 0, groove_left=True, end=end)
    text = write_program([piece], given.machine, given.machine.cutter.as_folded(given.stock))
    checked_script(text, _("Test program"), given.machine, given.stock)
    return without_notes(text)
