"""The work offset of a board whose status never gives it, from its answers to `$G` and `$#`."""

import re
from collections.abc import Iterable

from .status import AXES, Position

NUMBERS = r"(-?\d+\.?\d*(?:,-?\d+\.?\d*)*)"


def offset_from(said: Iterable[str]) -> Position | None:
    """The sum of the active coordinate system, `G92` and the tool's length."""
    text = "\n".join(said)
    active = re.search(r"\[GC:.*\b(G5[4-9](?:\.\d)?) ", text)
    if not active:
        return None
    system, shift, tool = (_listed(name, text) for name in (active[1], "G92", "TLO"))
    if len(tool) < len(AXES):  # Grbl gives one length, along Z
        tool = (0.0, 0.0, sum(tool), 0.0)
    total = tuple(map(sum, zip(system, shift, tool, strict=False)))[: len(AXES)]
    return total if len(total) == len(AXES) else None


def _listed(name: str, text: str) -> Position:
    found = re.search(rf"\[{re.escape(name)}:{NUMBERS}", text)
    return tuple(map(float, found[1].split(","))) if found else ()
