"""The kinds of head. A profile is for the first that it describes."""

from ..machine import Head
from .finger import Finger
from .twin_pins import TwinPins

HEADS: tuple[type[Head], ...] = (Finger, TwinPins)
