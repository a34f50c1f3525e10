"""The kinds of cutter. A profile is for the first that it describes."""

from ..machine import Cutter
from .milling import MillingCutter
from .none import NoCutter

CUTTERS: tuple[type[Cutter], ...] = (
    NoCutter,
    MillingCutter,
)
