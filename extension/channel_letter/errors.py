"""The two ways to tell the user about a problem."""

from dataclasses import dataclass


class Refusal(Exception):  # noqa: N818
    """Bad input. The message names the thing, the place and the way out."""


@dataclass(frozen=True)
class Notice:
    """A warning. The preview marks its places, which are in the drawing's frame (mm, y up), in red."""

    text: str
    places: tuple[complex, ...] = ()
    routine: bool = False  # a remark that asks for nothing: shown below the warnings, and not in red
