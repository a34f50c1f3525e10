"""One finger that swings round a nose, and drops below the strip to change sides. It rolls and it folds."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import ClassVar

from ....base import lengths
from ....base.errors import Notice, Refusal
from ....base.language import N_, _
from ....shop.schema import Number, Table
from ....shop.stock import Side, Stock
from ....shop.stock_file import SIDES
from ...machine import HeadWords, Machine
from ...operations import Bend, Fold, Lift, Roll
from ...part import OUTPUT, Fault, Move, Output, Values, Writer, refuse_excess
from ...plan import Arc, Notch, Plan
from ...rolling import fitted
from ...rolling.cells import as_rolled
from ...rolling.law import Floats
from ...rolling.model import TRAVEL_SHARE
from ..pins import PIN_KEYS, Pins, pin_fields, uncalibrated
from .checks import check_path
from .contact import Sizes
from .fold_law import fold_law, hinge_mm, hinge_shift_mm, springback_deg, tests_of
from .folds import CLEAR_MM, FingerFolding
from .path import plan_paths, tap_radius_mm
from .setup import Setup

_KEYS = {
    "output": OUTPUT,
    "stroke_s": Number(0.01, 10),
    "nose_radius_mm": Number(0.1, 20),
    "swing_speed_mm_s": Number(10, 10_000, default=600.0),
    "feed_force_n": Number(0, 1e6, default=math.inf),
}
_FOLD = re.compile(r"machine-fold (\d{1,9}) ([-+]\d{1,3}\.\d{1,9}) (\d{1,9})")
_FRICTION = 0.3  # assumed, on the finger and in the nose together
_PLASTIC = 1.6  # the moment in a rolled curve, over that at first yield
_MISREAD_DEG = 15.0
_MOST_TAPPED_TURN = 2.0  # radians in one span: a tighter curl turns out of the finger's reach


@dataclass(frozen=True)
class Finger(Pins):
    WORDS: ClassVar = HeadWords(
        N_("at the finger"), N_("Finger"), N_("{axis}: the finger swings toward the cutter's side")
    )
    PIN_COUNT: ClassVar[int] = 1
    CALIBRATION_STEPS: ClassVar = ("distance", "set", "touch", "arcs", "lag", "folds", "proof")
    SECTIONS: ClassVar = {
        "finger": Table(_KEYS),
        "pins": Table({**PIN_KEYS, "orbit_mm": Number(2, 500), "diameter_mm": Number(1, 200)}),
    }

    output: int  # on raises it, so that it drops when the power fails
    stroke_s: float  # to rise, or to drop
    nose_radius_mm: float
    swing_speed_mm_s: float  # of a part's far end, while it is folded
    feed_force_n: float  # the most with which the feed pushes

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "Finger":
        finger = cls(**pin_fields(values, file), **values["finger"])
        orbit, thickest = finger.orbit_mm, values["strip"]["max_thickness_mm"]
        refuse_excess(
            file,
            ("pins.diameter_mm", finger.pin_diameter_mm, "pins.orbit_mm", 1.5 * orbit - thickest - 2 * CLEAR_MM),
            ("pins.orbit_mm", orbit, "pins.span_mm", 2.4 * finger.span_mm),
            ("finger.nose_radius_mm", finger.nose_radius_mm, "pins.span_mm", finger.span_mm / 2),
        )
        clear = finger.sizes(thickest).straight_deg(2 * CLEAR_MM)
        if finger.bend.low > clear or finger.bend.high < -clear:
            message = _(
                "{file}: the finger must swing {angle:.0f}° each way to rise beside the strip. Correct pins.low_deg and"
                " pins.high_deg."
            )
            raise Refusal(message.format(file=file, angle=math.ceil(-clear)))
        return finger

    @property
    def outputs(self) -> tuple[Output, ...]:
        """Once it has dropped the strip springs back over it, so it cannot rise there again."""
        return (Output("finger", self.output, self.stroke_s, may_restart=False),)

    def sizes(self, thickness_mm: float) -> Sizes:
        return Sizes.of(self.orbit_mm, self.span_mm, (self.pin_diameter_mm + thickness_mm) / 2, self.nose_radius_mm)

    def as_read(self, stock: Stock) -> Stock:
        """Where the stock does not say how far before the finger things happen, its test folds tell that."""
        sizes = self.sizes(stock.thickness_mm)
        touch, sides = sizes.straight_deg(), (stock.toward_groove, stock.away_from_groove)
        unread = uncalibrated(stock, touch)

        def own(side: Side) -> Side:
            """Its first touch moves with the gauge. Arcs from twin pins say nothing of a finger."""
            if side.readings.first_touch_deg >= 0:
                return replace(side, readings=unread.toward_groove.readings, arcs=())
            read_at = self.sizes(side.readings.thickness_mm).straight_deg()
            return replace(side, first_touch_deg=side.first_touch_deg + touch - read_at)

        is_read = all(side.first_touch_deg < 0 for side in sides)
        read = replace(stock, toward_groove=own(sides[0]), away_from_groove=own(sides[1])) if is_read else unread
        span_mm = self.span_mm - (hinge_shift_mm(sizes, read) if read.fold_lag_mm is None else 0.0)
        return replace(
            read,
            lag_mm=span_mm if read.lag_mm is None else read.lag_mm,
            fold_lag_mm=span_mm - self.nose_radius_mm if read.fold_lag_mm is None else read.fold_lag_mm,
        )

    def most_rolled(self, stock: Stock) -> float:
        """The feed does the work of bending, which is the moment times the curvature, and drags the strip along."""
        moment = _PLASTIC * stock.yield_strength_mpa * stock.height_mm * stock.thickness_mm**2 / 6
        return max(self.feed_force_n / moment - _FRICTION / self.span_mm, 0.0)

    def with_stock(self, machine: Machine, stock: Stock) -> "Finger":
        model = set_up(self, machine, stock).model
        return replace(self, span_mm=model.span_mm, min_radius_mm=1 / model.tightest)

    def check_stock(self, machine: Machine, stock: Stock) -> tuple[Notice, ...]:
        """It refuses a test fold that no finger could have made, and says so if there is none."""
        read, sizes = self.as_read(stock), self.sizes(stock.thickness_mm)
        for way, key in SIDES.items():
            fingers, folds, beyond = tests_of(read.side(way), sizes, read)
            for finger, fold, misread in zip(fingers, folds, beyond - springback_deg(folds, stock), strict=True):
                if abs(misread) > _MISREAD_DEG:
                    message = _(
                        'In the stock "{stock}", {key}.folds has [{finger:g}, {fold:g}], but at that angle the finger'
                        ' of the machine "{machine}" folds about {expected:.0f}°. Correct it, or calibrate the coil.'
                    )
                    names = {"stock": stock.name, "key": key, "machine": machine.name}
                    raise Refusal(message.format(finger=finger, fold=fold, expected=fold + misread, **names))
        estimated = _(
            'The stock "{stock}", {thickness} thick, has no test folds, so its folds are estimated and may miss by'
            " several degrees. Calibrate the coil in the console, or with channel-letter calibrate."
        )
        notice = Notice(estimated.format(stock=stock.name, thickness=lengths.length(stock.thickness_mm)))
        is_tested = read.toward_groove.folds or read.away_from_groove.folds
        return super().check_stock(machine, stock) + (() if is_tested or read.estimated else (notice,))

    def folding(self, machine: Machine, stock: Stock) -> FingerFolding:
        return set_up(self, machine, stock).folding

    def as_rolled(
        self, arcs: Sequence[Arc], notches: Sequence[Notch], length_mm: float, machine: Machine, stock: Stock
    ) -> tuple[Arc, ...]:
        setup = set_up(self, machine, stock)
        return as_rolled(arcs, notches, length_mm, setup.model, stock, setup.unrolled_mm)

    def plan(self, plans: Sequence[Plan], machine: Machine, stock: Stock) -> list[Plan]:
        paths = plan_paths(plans, set_up(self, machine, stock))
        return [replace(plan, path=path) for plan, path in zip(plans, paths, strict=True)]

    def least_test_radius_mm(self, machine: Machine, stock: Stock) -> float:
        """The feed must be able to push a test arc that is rolled."""
        pushed_mm = 0.0 if self.taps_tests(stock) else 1.2 / set_up(self, machine, stock).most_rolled
        return max(super().least_test_radius_mm(machine, stock), pushed_mm)

    def pushed_radius_mm(self, radius_mm: float, machine: Machine, stock: Stock) -> float:
        setup = set_up(self, machine, stock)
        return tap_radius_mm(radius_mm, setup) if self.most_rolled(stock) < 1 / abs(radius_mm) else radius_mm

    def test_path(self, rolls: Sequence[Roll], way: int, machine: Machine, stock: Stock) -> list[Bend]:
        setup = set_up(self, machine, stock)
        clear = way * (setup.folding.sizes.straight_deg(CLEAR_MM) + setup.folding.laws[way].offset_deg)
        first, last = rolls[0].x, rolls[-1].x
        if self.taps_tests(stock):  # it stands clear whenever the feed moves
            rolls = [bend for tap in rolls for bend in (Roll(tap.x, clear), tap, Roll(tap.x, clear))][1:-1]
        path: list[Bend] = [Lift(first, clear, True), *rolls, Roll(last, clear), Lift(last, clear, False)]
        return [setup.on_steps(bend) for bend in path]

    def check_path(self, plan: Plan, curvatures: Floats, machine: Machine, stock: Stock, fault: Fault) -> float:
        return check_path(plan, curvatures, set_up(self, machine, stock), fault)

    def write(self, operation: Bend, out: Writer, stock: Stock) -> None:
        speed, comment = self.bend.top_speed, ""
        if isinstance(operation, Fold):
            speed = min(speed, math.ceil(math.degrees(self.swing_speed_mm_s / max(operation.radius_mm, 1))))
            comment = f"(machine-fold {operation.fold} {operation.machine_deg:+.5f} {operation.radius_mm:.0f})"
        out.move({"bend": self.bend.on_step(operation.deg)}, speed, comment)
        if isinstance(operation, Lift):
            out.switch(self.output, operation.is_up)
            out.dwell(self.stroke_s)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Bend | None:
        start, end, is_up = move.start, move.end, self.output in move.outputs
        if move.switched == self.output:
            clear = self.sizes(stock.thickness_mm).straight_deg()
            if is_up and not move.waited_s.get(self.output, 1.0) and abs(end.bend) < -clear:
                fault(N_("Line {line} raises the finger under the strip. That would break the finger."))
            return Lift(end.feed, end.bend, is_up)
        if (start.feed, start.bend) == (end.feed, end.bend):
            return None
        if move.waited_s.get(self.output, math.inf) < self.stroke_s - 0.006:
            fault(N_("Line {line} moves before the finger has had time to rise or drop. Add a dwell, or bend again."))
        if is_up and start.feed == end.feed and (told := _FOLD.fullmatch(move.comment)):
            return Fold(end.feed, int(told[1]), float(told[2]), end.bend, int(told[3]))
        return Roll(end.feed, end.bend) if is_up else None


@lru_cache(maxsize=32)
def set_up(finger: Finger, machine: Machine, stock: Stock) -> Setup:
    model, read, sizes = fitted(machine, stock), finger.as_read(stock), finger.sizes(stock.thickness_mm)
    sizes = sizes.shifted(hinge_shift_mm(sizes, read))
    travels = {1: finger.bend.high, -1: -finger.bend.low}
    laws = {way: fold_law(way, travel, sizes, read) for way, travel in travels.items()}
    springback = max(float(law.springbacks_deg.max()) for law in laws.values())
    folding = FingerFolding(sizes, laws, (finger.bend.low, finger.bend.high), hinge_mm(stock), springback)
    most_rolled = min(finger.most_rolled(stock), model.tightest)
    reached = (model.direction(way).curvature(TRAVEL_SHARE * travel) for way, travel in travels.items())
    most_tapped = max(min(1 / finger.min_radius_mm, _MOST_TAPPED_TURN / model.span_mm, *reached), model.tightest)
    to_fold_mm = machine.cutter_to_bender_mm - (read.fold_lag_mm or 0.0)
    return Setup(machine, stock, replace(model, tightest=most_tapped), folding, most_rolled, to_fold_mm)
