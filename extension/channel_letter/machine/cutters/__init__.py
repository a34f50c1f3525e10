"""The kinds of cutter. A profile is for the first that it describes."""

from ..machine import Cutter
from .air import AirCutter
from .milling import MillingCutter
from .none import NoCutter
from .screw import ScrewCutter
from .snips import Snips

CUTTERS: tuple[type[Cutter], ...] = (NoCutter, Snips, AirCutter, ScrewCutter, MillingCutter)
