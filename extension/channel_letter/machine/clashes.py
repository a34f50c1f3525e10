"""What no machine can be, though each of its parts is sound by itself."""

from itertools import combinations
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from .machine import Machine


def refuse_clashes(machine: Machine, file: Path) -> None:
    """Each axis, output and sensor does one job."""
    axes = [axis for axis in (machine.feed_axis, *machine.homed_axes) if axis]
    uses = [
        *((axis.section, "axis", axis.letter) for axis in axes),
        *((output.section, "output", output.number) for output in machine.outputs),
        *((output.section, "sensor", output.sensor) for output in machine.outputs if output.sensor is not None),
    ]
    for (section, key, value), (other, *same) in combinations(uses, 2):
        if [key, value] == same:
            message = _("{file}: {key} and {other} are the same, and each job needs its own. Change one of them.")
            raise Refusal(message.format(file=file, key=f"{section}.{key}", other=f"{other}.{key}"))
