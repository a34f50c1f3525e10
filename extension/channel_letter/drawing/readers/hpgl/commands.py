"""Splits a plot into its commands, and unpacks encoded polylines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ....base.errors import Refusal
from ....base.language import _
from ... import limits
from ...findings import plain

# What sets up a serial line or a printer, and draws nothing.
ESCAPES = re.compile(
    rb"\x1b\.[@A-Z()](?:[\d;]{0,99}:)?|\x1b[!-/][`-~]?(?:[-+\d.]{0,9}[`-~]){0,9}[-+\d.]{0,9}[@-^]|\x1bE|@PJL[^\r\n]*"
)
COMMAND = re.compile(rb'[^A-Za-z]*([A-Za-z]{2})([^A-Za-z;"]*(?:"[^"]*"[^A-Za-z;"]*){0,9})')
NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)")
LISTS_OF_POINTS = {"PU", "PD", "PA", "PR", "BZ", "BR"}
TEXTS = {"LB", "BL", "WD"}  # these run to the label terminator
END_OF_TEXT = b"\3"


class Command(NamedTuple):
    name: str
    numbers: list[float]
    text: bytes  # all that follows the name

    def damaged(self) -> Refusal:
        return _damaged(self.name.encode() + self.text)


def commands(content: bytes, tally: limits.Tally) -> Iterator[Command]:
    """The commands in order. Semicolons are optional, and numbers may be parted by commas, spaces or their signs."""
    tally.add(words=4 * (content.count(b"\x1b") + content.count(b"@PJL")))
    text, at, terminator = ESCAPES.sub(b";", content), 0, END_OF_TEXT
    while found := COMMAND.match(text, at):
        name, at = found[1].decode().upper(), found.end()
        tally.add(words=(4 if name in LISTS_OF_POINTS else 16) + len(found[2]) // 2)  # the others take longer
        if name in TEXTS or name == "PE" or (name == "CO" and b'"' not in found[2]):
            end = text.find(terminator if name in TEXTS else b";", found.end(1))
            at = len(text) + 1 if end < 0 else end + 1
            tally.add(words=at - found.end(1))
            yield Command(name, [], text[found.end(1) : at - 1])
        elif name in ("DT", "SM"):  # these take one character, which may be a letter
            at = found.end(1) + 1
            terminator = text[at - 1 : at].replace(b";", END_OF_TEXT) if name == "DT" else terminator
        else:
            command = Command(name, list(map(float, NUMBER.findall(found[2]))), found[2])
            if name in LISTS_OF_POINTS and NUMBER.sub(b"", found[2]).strip(b", \t\r\n\0\x1a"):
                raise command.damaged()
            terminator = END_OF_TEXT if name in ("IN", "DF") else terminator
            yield command
    if re.search(rb"[A-Za-z]", text[at:]):
        raise _damaged(text[at:])


def _damaged(text: bytes) -> Refusal:
    message = _('The file is damaged at "{command}". Save it again, or ask for a new copy.')
    return Refusal(message.format(command=plain(text[:100].decode("latin-1").lstrip("; \r\n"))))


class EncodedStep(NamedTuple):
    point: complex
    is_drawn: bool
    is_absolute: bool


def encoded_steps(text: bytes) -> Iterator[EncodedStep | int]:
    """The steps of a PE command, and the numbers of the pens that it selects. Raises ValueError if it breaks off."""
    base, last_digits, unit = 64, 191, 1.0  # a number's digits come lowest first, and its last is from a higher range
    flags, numbers, value, weight = "", [], 0, 1
    for code in text:
        if chr(code & 127) in ":<=>":
            flags += chr(code & 127)
        elif chr(code & 127) == "7":
            base, last_digits = 32, 95
        elif 63 <= code < 63 + base:
            value, weight = value + weight * (code - 63), weight * base
        elif last_digits <= code < last_digits + base:
            value += weight * (code - last_digits)
            numbers.append(-(value >> 1) if value & 1 else value >> 1)
            value, weight = 0, 1
            if flags.endswith(">"):  # so many binary places
                flags, unit = flags[:-1], 0.5 ** numbers.pop()
            elif flags.endswith(":"):
                flags = flags[:-1]
                yield numbers.pop()
            elif len(numbers) == 2:
                yield EncodedStep(complex(*numbers) * unit, "<" not in flags, "=" in flags)
                flags, numbers = "", []
        if weight > 2**64 or len(flags) > 9:
            raise ValueError(text)
    if numbers or weight > 1:
        raise ValueError(text)
