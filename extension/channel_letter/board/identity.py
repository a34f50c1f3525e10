"""Which firmware a board runs, from its answer to `$I`."""

import re
from dataclasses import dataclass
from enum import Enum

from .board import Board

READINGS = 6
AVR_STEP_HZ = 30_000  # what Grbl's authors give for a 16 MHz Arduino. Beyond it the board stutters or hangs.
MEGA_5X_STEP_HZ = 20_000  # with five axes to step, in simavr it stalls at 22 kHz


class Family(Enum):
    OURS = "Channel Letter"
    MEGA_5X = "grbl-Mega-5X"
    GRBLHAL = "grblHAL"
    FLUIDNC = "FluidNC"
    OTHER = "Grbl"


@dataclass(frozen=True)
class Firmware:
    family: Family
    top_step_hz: float | None = None
    homes_singly: bool = False  # it takes $HY
    looks_ahead: bool = True


def identify(board: Board) -> Firmware:
    said = _answer(board, "$I")
    if board.is_ours:
        return Firmware(Family.OURS, looks_ahead="[LOOKAHEAD:" in said)
    if "FluidNC" in said:
        return Firmware(Family.FLUIDNC)
    if "[FIRMWARE:" not in said:  # grblHAL that is built to pass for Grbl names itself only to this
        said += _answer(board, "$I+")
    if "[FIRMWARE:grblHAL" in said:
        return Firmware(Family.GRBLHAL)
    if "[FIRMWARE:" in said:
        return Firmware(Family.OTHER)
    if "[AXS:" in said:
        return Firmware(Family.MEGA_5X, MEGA_5X_STEP_HZ, homes_singly=bool(re.search(r"\[OPT:[^,\]]*H", said)))
    return Firmware(Family.OTHER, AVR_STEP_HZ)


def _answer(board: Board, question: str) -> str:
    said = ""
    for _reading in range(READINGS):
        gaps = board.wire.gaps
        said += "\n".join(board.inquire(question)) + "\n"
        if board.wire.gaps == gaps:
            break
    return said
