"""The kinds of head. A profile is for the first that it describes."""

from ..machine import Head
from .twin_pins import TwinPins

HEADS: tuple[type[Head], ...] = (TwinPins,)
