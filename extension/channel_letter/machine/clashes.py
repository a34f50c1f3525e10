"""What no machine can be, though each of its parts is sound by itself."""

from itertools import combinations
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from .machine import Machine
from .part import refuse_excess


def refuse_clashes(machine: Machine, file: Path) -> None:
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
    # Beyond the head the strip is no longer straight. Earlier releases did not check that, and their files still open.
    if machine.punch and machine.has("bend") and machine.version >= 3:
        to_punch, to_head = machine.punch.cutter_to_punch_mm, machine.cutter_to_bender_mm
        refuse_excess(file, ("punch.cutter_to_punch_mm", to_punch, "cutter_to_bender_mm", to_head))
