"""The kinds of head. A profile is for the first that it describes."""

from ..machine import Head
from .finger import Finger
from .none import NoHead
from .twin_pins import TwinPins

HEADS: tuple[type[Head], ...] = (NoHead, Finger, TwinPins)
