"""The board's status report, and its work offset."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntFlag

from ..machine.axes import BOARD_LETTERS

_NUMBERS = r"(-?\d+\.?\d*(?:,-?\d+\.?\d*)*)"

Position = tuple[float, ...]


class HoldReason(IntFlag):
    COMMAND = 1
    BUTTON = 2
    PAUSE = 4
    GUARD = 8
    NO_STRIP = 16
    SILENT_HOST = 32


@dataclass(frozen=True)
class Status:
    """One status report. The fields after `feed_percent` come from our firmware only."""

    state: str = "Alarm"
    machine: Position = (0.0, 0.0, 0.0, 0.0)
    offset: Position = (0.0, 0.0, 0.0, 0.0)
    gave_offset: bool = False  # in this very report
    inputs: str = ""
    spindle_rpm: float = 0.0
    feed_percent: int = 100
    frame: int | None = None  # the one in execution, or else the last one done
    homed: bool = False
    hold_reasons: HoldReason = HoldReason(0)  # noqa: RUF009
    alarm: int | None = None
    command_id: int | None = None
    answering: bool = False
    low_sensors: int = 0  # a mask of the auxiliary inputs

    @property
    def work(self) -> Position:
        return tuple(place - offset for place, offset in zip(self.machine, self.offset, strict=False))

    def is_low(self, sensor: int) -> bool:
        return bool(self.low_sensors >> sensor & 1)

    @property
    def moving(self) -> bool:
        return self.state in ("Run", "Jog", "Home")

    @property
    def holding(self) -> bool:
        return self.state.startswith(("Hold", "Door"))

    @property
    def at_rest(self) -> bool:
        return not self.moving and self.state not in ("Hold:1", "Door:2", "Door:3")

    @property
    def resumable(self) -> bool:
        return self.state in ("Hold:0", "Door:0")


def parse_status(text: str, before: Status) -> Status | None:
    """The report, or None if it is damaged. Grbl gives its offset and overrides only now and then: they carry over."""
    state, *rest = text.strip("<>").split("|")
    fields = dict(field.partition(":")[::2] for field in rest)

    def numbers(name: str, *default: float) -> Position:
        values = tuple(map(float, fields[name].split(",")))[: len(BOARD_LETTERS)] if name in fields else default
        if not all(map(math.isfinite, values)):
            raise ValueError(name)
        return values

    def whole(name: str) -> int | None:
        return int(numbers(name)[0]) if name in fields else None

    try:
        offset = numbers("WCO", *before.offset)
        machine = numbers("MPos") or tuple(map(sum, zip(numbers("WPos"), offset, strict=False)))
        if not machine or len(offset) < len(machine) or state.partition(":")[0] not in _STATES:
            return None
        return Status(
            state=state if state.startswith(("Hold", "Door")) else state.partition(":")[0],  # grblHAL says Alarm:11
            machine=machine,
            offset=offset,
            gave_offset="WCO" in fields,
            inputs=fields.get("Pn", ""),
            spindle_rpm=numbers("FS", 0, 0)[1],
            feed_percent=int(numbers("Ov", before.feed_percent)[0]),
            frame=whole("Ln") or whole("Dn"),
            homed=whole("Hm") == 1,
            hold_reasons=HoldReason((whole("Hr") or 0) & 0x3F),
            alarm=whole("Al"),
            command_id=whole("Rt"),
            answering=numbers("Rt", 0, 0)[1] == 1,
            low_sensors=whole("Io") or 0,
        )
    except (ValueError, IndexError):
        return None


_STATES = {"Idle", "Run", "Jog", "Home", "Check", "Alarm", "Hold", "Door", "Sleep"}


def offset_from(said: Iterable[str], axes: int) -> Position | None:
    """The work offset from the answers to `$G` and `$#`, for a board whose status never gives it."""
    text = "\n".join(said)
    active = re.search(r"\[GC:.*\b(G5[4-9](?:\.\d)?) ", text)
    if not active:
        return None
    # It is the sum of the active coordinate system, G92 and the tool's length.
    system, shift, tool = (_listed(name, text) for name in (active[1], "G92", "TLO"))
    if len(tool) < axes:  # Grbl gives one length, along Z
        tool = (0.0, 0.0, sum(tool), 0.0)
    total = tuple(map(sum, zip(system, shift, tool, strict=False)))[:axes]
    return total if len(total) == axes else None


def _listed(name: str, text: str) -> Position:
    found = re.search(rf"\[{re.escape(name)}:{_NUMBERS}", text)
    return tuple(map(float, found[1].split(","))) if found else ()
