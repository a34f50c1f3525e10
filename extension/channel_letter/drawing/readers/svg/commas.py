"""Mends the decimal commas that some exporters write when the computer's language uses them.

In a list of numbers a comma is also a separator, so the file as a whole must show which is meant.
"""

import re
from collections.abc import Iterator

from ....base.errors import Refusal
from ....base.language import _
from ...findings import Findings
from .markup import Element, tag_of
from .paths import ARGUMENTS, COMMANDS
from .values import NUMBERS, transform

SINGLE_VALUES = ("width", "height", "r", "rx", "ry", "cx", "cy", "x1", "y1", "x2", "y2", "stroke-width")
MOST_TEXT = 4_000_000  # more than this is no sign's worth of paths
LISTS = ("d", "points", "transform")
DECIMAL = re.compile(r"\s*-?\d+,\d+[a-z%]*\s*")
RUN = re.compile(r"(?<!\d)\d+(?:,-?\d+)+")


def mend_decimal_commas(root: Element, findings: Findings) -> None:
    lists, size = [], 0
    for element, name, text in _attributes(root, LISTS):
        size += len(text)
        if "." in text or size > MOST_TEXT:
            return
        lists.append((element, name, text))
    told = any(DECIMAL.fullmatch(text) for _element, _name, text in _attributes(root, SINGLE_VALUES))
    box = root.get("viewBox", "").split()
    told |= len(box) == 4 and any(map(DECIMAL.fullmatch, box))
    lists = [entry for entry in lists if RUN.search(entry[2])]

    readings = [(name, text, RUN.sub(_with_points, text)) for _element, name, text in lists]
    as_written = all(_fits(name, text) for name, text, _mended in readings)
    as_decimals = all(_fits(name, mended) for name, _text, mended in readings)
    hinted = told and _look_like_decimals([text for _name, text, _mended in readings])
    if lists and as_decimals and (hinted or not as_written or any(_betrays(*reading) for reading in readings)):
        for (element, name, _text), (_name, _same, mended) in zip(lists, readings, strict=True):
            element.set(name, mended)
        told = True
    elif told and not as_written:
        message = _("The file's commas are both decimal marks and separators. Export it again with decimal points.")
        raise Refusal(message)
    if told:
        findings.say(_("The file writes decimals with commas, and was read so. Check the letters and their size."))


def _attributes(root: Element, names: tuple[str, ...]) -> Iterator[tuple[Element, str, str]]:
    for element in root.iter("*"):
        if tag_of(element):
            yield from ((element, name, text) for name, text in element.items() if name in names)


def _with_points(run: re.Match[str]) -> str:
    """In "1,5,-2,25" every other comma is a decimal one. An odd run is left, and so fits no better than before."""
    parts = run[0].split(",")
    if len(parts) % 2 or any(part.startswith("-") for part in parts[1::2]):
        return run[0] if len(parts) == 2 else "?"
    return " ".join(f"{whole}.{decimals}" for whole, decimals in zip(parts[::2], parts[1::2], strict=True))


def _counts(data: str) -> list[tuple[int, int]]:
    """For each command that takes numbers: how many it has, and how many it takes."""
    parts = COMMANDS.split(data)[1:]
    commands = zip(parts[::2], parts[1::2], strict=True)
    return [(len(NUMBERS.findall(text)), ARGUMENTS[key.upper()]) for key, text in commands if key not in "Zz"]


def _fits(name: str, text: str) -> bool:
    if "?" in text:
        return False
    if name == "d":
        return all(count % size == 0 for count, size in _counts(text))
    if name == "points":
        return len(NUMBERS.findall(text)) % 2 == 0
    try:
        transform(text)
    except ValueError:
        return False
    return True


def _look_like_decimals(texts: list[str]) -> bool:
    """A program either writes a fixed number of decimals, or ends none with a zero."""
    decimals = [part for text in texts for run in RUN.findall(text) for part in run.split(",")[1::2]]
    return len(set(map(len, decimals))) == 1 or not any(part.endswith("0") for part in decimals)


def _betrays(name: str, text: str, mended: str) -> bool:
    """Whether only decimals explain the list: no program pads a coordinate with zeros, or doubles every command."""
    if re.search(r"\d,0\d", text):
        return True
    counts = _counts(mended) if name == "d" else []
    return len(counts) > 2 and all(count == size for count, size in counts)
