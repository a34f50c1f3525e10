"""The holes in the backs, and the LED modules with their wiring."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...base.language import _
from . import ink

if TYPE_CHECKING:
    from ...letters.lighting.model import Lighting
    from ...letters.sign import Sign


def fittings(sign: Sign, em: float) -> str:
    holes = "".join(
        ink.circle(hole.centre, hole.diameter_mm / 2) for back in sign.backs.values() for hole in back.holes
    )
    lit = modules(sign.lighting, em) if sign.lighting else ""
    return lit + ink.path(holes, ink.HOLE, 0.08 * em, ink.PAPER, 'class="holes"')


def modules(lighting: Lighting, em: float) -> str:
    letters = lighting.letters.values()
    strings = [(letter, string) for letter in letters for string in letter.strings]
    wires = "".join(ink.polyline(*route) for _letter, string in strings for route in string.wires)
    jumpers = "".join(ink.polyline(*route) for _letter, string in strings for route in string.jumpers)
    bodies = "".join(ink.polyline(*four) + "z" for letter in letters for four in lighting.corners(letter).tolist())
    size = 0.85 * min(lighting.module.width_mm, lighting.module.length_mm)
    leads = [(complex(letter.centres[string.first]), string.supply, size) for letter, string in strings]
    return "".join(
        [
            ink.path(wires, ink.WIRING, 0.08 * em, extra='class="wires"'),
            ink.path(jumpers, ink.WIRING, 0.12 * em, extra=f'class="jumpers" stroke-dasharray="{0.4 * em:.2f}"'),
            ink.path(bodies, ink.WIRING, 0.04 * em, ink.MODULE, 'class="modules"'),
            ink.labels(leads, ink.INK),
        ]
    )


def fittings_key(sign: Sign) -> str:
    keys = [_("Purple rings: holes in the back.")] * any(back.holes for back in sign.backs.values())
    return " ".join([*keys, modules_key()] if sign.lighting else keys)


def modules_key() -> str:
    return _("Boxes: LED modules. A string starts at the number of its supply. Dashed wire: a jumper to splice in.")
