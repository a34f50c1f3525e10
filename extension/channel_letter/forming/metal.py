"""What a fold and its groove take of the strip."""

import math

from ..machine.machine import Machine
from ..machine.operations import groove_width
from ..shop.stock import Stock

_SPARE_ANGLE_DEG = 1.0  # a square corner drawn a hair over 90° does not earn a second cut


def neutral_shift(stock: Stock) -> float:
    """From the middle of the metal to the neutral axis, in mm, toward the inside of a bend."""
    return (0.5 - stock.k_factor) * stock.thickness_mm


def fold_allowance(fold_deg: float, stock: Stock) -> float:
    """Strip used by the fold, in mm, along the neutral axis."""
    return abs(math.radians(fold_deg)) * (stock.fold_radius_mm + stock.k_factor * stock.thickness_mm)


def one_stroke_deg(machine: Machine) -> float:
    """The sharpest fold toward the groove that one cut allows."""
    return machine.cutter.angle_deg + _SPARE_ANGLE_DEG


def groove_widening(fold_deg: float, to_end_mm: float, machine: Machine, stock: Stock) -> float:
    """How much wider than one cut, in mm, the groove must be for its flanks not to meet before the fold is made.

    No more than the fold's allowance is ever needed: by then all the metal that bends has been thinned.
    The groove stays inside its piece, whose nearer end is `to_end_mm` away.
    """
    if fold_deg <= one_stroke_deg(machine):
        return 0.0
    needed = min(groove_width(stock.notch_depth_mm, fold_deg), fold_allowance(fold_deg, stock))
    return min(max(needed - groove_width(stock.notch_depth_mm, machine.cutter.angle_deg), 0.0), 1.9 * to_end_mm)
