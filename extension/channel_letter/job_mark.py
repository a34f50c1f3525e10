"""The job's mark: six letters and digits that change whenever a program, a cut file or the wall pattern would.

It is a digest of all that those are made from, so it is the same whichever of them are asked for.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import astuple, replace

import numpy as np

from . import __version__
from .drawing.model import Drawing
from .forming.choices import Choices
from .letters.letter import Letter
from .program.result import Batch, Program
from .shop.modules import load_module


def mark_of(
    drawing: Drawing, choices: Choices, batches: Sequence[Batch], letters: Sequence[Letter], cut_options: object
) -> str:
    facts = [__version__, astuple(choices), cut_options]
    for batch in batches:
        facts += [batch.machine.fingerprint, batch.stock.fingerprint, batch.stock.thickness_mm]
        facts += [batch.gcode] if isinstance(batch, Program) else []
    for letter in letters:
        facts += [
            letter.name,
            letter.outlines[0].origin.colour,
            letter.batch and letter.batch.name,
            style_facts(letter),
        ]
        facts += [(np.round(outline.points, 4) + 0j).tobytes().hex() for outline in letter.outlines]
    lit = [letter.style.leds for letter in letters if letter.batch]
    return digest_of([*facts, drawing.marks, lit if len(set(lit)) > 1 else None])


def style_facts(letter: Letter) -> list[object]:
    """The letter's style, with a chosen module's figures in place of names. Laying out LEDs moves no hole."""
    style = letter.style
    module = load_module(style.led_module, 0) if style.leds and style.led_module else None
    return [*astuple(replace(style, drains=letter.drains, stock=None, leds=False, led_module=None)), module]


def digest_of(facts: Sequence[object]) -> str:
    return hashlib.sha256(ascii(_plain(facts)).encode()).hexdigest()[:6].upper()


def _plain(fact: object) -> object:
    """With one spelling for 2 and 2.0."""
    if isinstance(fact, list | tuple):
        return [_plain(each) for each in fact]
    return float(fact) if isinstance(fact, int | float) else fact
