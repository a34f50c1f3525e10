"""The two ways to tell the user about a problem."""

from dataclasses import dataclass
from enum import IntEnum


class Refusal(Exception):  # noqa: N818
    """Bad input. The message names the thing, the place and the way out."""


class Cost(IntEnum):
    """What it may cost to overlook a warning."""

    SIGN = 4  # the whole job: a wrong size, the wrong artwork, the wrong settings
    LETTER = 3  # a letter is missing, or cannot be made up
    SHAPE = 2  # a wall is not quite as drawn
    WORK = 1  # time at the machine or the bench


@dataclass(frozen=True)
class Notice:
    """A warning. The preview marks its places, which are in the drawing's frame (mm, y up), in red."""

    text: str
    places: tuple[complex, ...] = ()
    routine: bool = False  # a remark that asks for nothing: shown below the warnings, and not in red
    cost: Cost = Cost.SHAPE
    # Notices with the same `several` are of one kind, and notices.digest merges them into that message.
    several: str = ""  # translated already; its fields are {count} and {things}
    thing: str = ""  # what stands for this one in {things}
    size: float = 0.0  # the largest are listed first
    of_backers: bool = False  # it says that they were left out, which a style may yet undo
