"""How much a drawing may hold. Each limit lies far above any real sign."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _

FILE_BYTES = 64_000_000  # also once unpacked, and with its entities filled in
FILE_ITEMS = 1_500_000  # XML attributes, with a tag counting three; or DXF values
ITEMS_IN_AN_ENTITY = 10  # what a DXF entity costs, beyond its values
WORDS = 4_000_000  # numbers and operators in a PDF's page, an Illustrator file or a plot, with forms drawn out
STEPS = 10_000_000  # function calls, while a library reads a file's structure or its fonts
NESTING = 100
OBJECTS = 50_000  # and subpaths, with every clone and block drawn out
NODES = 500_000  # likewise
POINTS = 1_000_000  # once curves are flattened
OUTLINES = 5_000
BEFORE_CLEANING = 5  # times as many outlines may be drawn, since welds and specks take some away
SIGN_MM = 100_000.0
REACH_MM = 1e10  # from the origin: site plans use map coordinates


def check_bytes(count: int) -> None:
    if count > FILE_BYTES:
        message = _("The drawing is larger than {limit} MB. Save the letters alone in a new file.")
        raise Refusal(message.format(limit=FILE_BYTES // 1_000_000))


def check_items(count: int) -> None:
    if count > FILE_ITEMS:
        message = _("The file holds more than {limit} items. Save the letters alone in a new file.")
        raise Refusal(message.format(limit=FILE_ITEMS))


def check_nesting(depth: int) -> None:
    if depth > NESTING:
        message = _("Groups, clones, clips or blocks are nested more than {limit} deep. Ungroup or explode them.")
        raise Refusal(message.format(limit=NESTING))


def check_nodes(count: int) -> None:
    if count > NODES:
        message = _("The drawing has more than {limit} nodes. Simplify its paths, or bend it in parts.")
        raise Refusal(message.format(limit=NODES))


def check_points(count: float) -> None:
    if count > POINTS:
        message = _("The curves need more than {limit} points. Check the drawing's size, or bend it in parts.")
        raise Refusal(message.format(limit=POINTS))


def check_outlines(count: int, slack: int = 1) -> None:
    if count > OUTLINES * slack:
        message = _("The drawing has more than {limit} outlines. Remove textures, or bend it in parts.")
        raise Refusal(message.format(limit=OUTLINES))


def check_size(size_mm: float, slack: float = 1.0) -> None:
    if not size_mm <= SIGN_MM * slack:
        message = _(
            "The drawing is {size} across, and the limit is {limit}. "
            "Remove stray objects, or set its size with --units or --sign-height."
        )
        size = (
            lengths.coil(size_mm, 0 if size_mm >= 1.005 * SIGN_MM else 3)
            if size_mm < 1e12
            else f"{size_mm / 1000:.3g} m"
        )
        raise Refusal(message.format(size=size, limit=lengths.coil(SIGN_MM, 0)))


class _Exhausted(BaseException):
    """Stops a library that has run too long. It is no Exception, which a library might catch and ignore."""


@contextmanager
def bounded_effort() -> Iterator[None]:
    """Refuses the file once the code within has made STEPS function calls.

    Fonts are programs, and a PDF's objects may refer to each other without end. Only counting steps bounds both.
    """
    left, debugger = STEPS, sys.gettrace()

    def count(frame: FrameType, _event: str, _argument: object) -> None:
        nonlocal left
        left -= 5 if "pypdf" in frame.f_code.co_filename else 1  # its functions do more
        if left < 0:
            raise _Exhausted

    sys.settrace(count)
    try:
        yield
    except _Exhausted:
        raise Refusal(_("The file is too involved to read. Save the letters alone in a new file.")) from None
    finally:
        sys.settrace(debugger)


class Tally:
    """Counts what a reader draws out, so that clones of clones cannot run away."""

    def __init__(self) -> None:
        self._objects = self._nodes = self._words = 0

    def add(self, objects: int = 0, nodes: int = 0, words: int = 0) -> None:
        self._objects += objects
        self._nodes += nodes
        self._words += words
        if self._nodes > NODES:
            check_nodes(self._nodes)
        if self._words > WORDS:
            message = _("The file holds more than {limit} items. Save the letters alone in a new file.")
            raise Refusal(message.format(limit=WORDS))
        if self._objects > OBJECTS:
            message = _(
                "With its clones and blocks drawn out, the drawing has more than {limit} objects. "
                "Save the letters alone in a new file."
            )
            raise Refusal(message.format(limit=OBJECTS))
