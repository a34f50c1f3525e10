"""A program's file, and its text as comments and words."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from ...base.errors import Refusal
from ...base.language import _

LARGEST_PROGRAM_BYTES = 20_000_000
_COMMENT = re.compile(r"\(([^)]*)\)|;.*")
_WORD = re.compile(r"([A-Z])([-+]?(?:[0-9]{1,10}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}))")
_LINE = re.compile(rf"(?:{_WORD.pattern})*|%")


class Words(NamedTuple):
    text: str  # in capitals, without spaces
    codes: tuple[str, ...]  # the G and M words, as "G1", "M30"
    values: dict[str, float]  # the other words


def split_comment(line: str) -> tuple[str, str]:
    """The code, and the first comment in brackets."""
    found = _COMMENT.search(line)
    return (_COMMENT.sub("", line), found[1] or "") if found else (line, "")


def parse_words(code: str) -> Words | None:
    """None if it is not G-code, or holds a word twice."""
    packed = code.replace(" ", "").replace("\t", "").upper()
    if not code.isascii() or not _LINE.fullmatch(packed):
        return None
    codes, values = [], {}
    for letter, number in _WORD.findall(packed):
        if letter in "GM":
            codes.append(f"{letter}{float(number):g}")
        elif letter in values:
            return None
        else:
            values[letter] = float(number)
    return Words(packed, tuple(codes), values)


def without_pause(words: str) -> str:
    return "".join(word[0] for word in _WORD.finditer(words) if (word[1], float(word[2])) != ("M", 0))


def without_notes(text: str) -> str:
    """One of our programs with its comments and its pauses left out.

    With no cutter, a cut is only an empty dwell and its comment, so that comment stays.
    """
    lines = (line if line.startswith("G4 P0 (") else split_comment(line)[0].strip() for line in text.splitlines())
    return "".join(f"{line}\n" for line in lines if line not in ("", "M0"))


def read_program(path: Path) -> str:
    """A program's text with plain line ends, however an editor saved it."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(LARGEST_PROGRAM_BYTES + 1)
    except OSError as error:
        message = _("{file} cannot be read: {reason}. Check its name, and that you may read it.")
        raise Refusal(message.format(file=path, reason=error.strerror)) from error
    check_size(len(data), str(path))
    return decode_program(data)


def check_size(size_bytes: int, name: str) -> None:
    if size_bytes > LARGEST_PROGRAM_BYTES:
        message = _("{file} is over {size} MB, too large for a program. Bend the sign in several jobs.")
        raise Refusal(message.format(file=name, size=LARGEST_PROGRAM_BYTES // 1_000_000))


def decode_program(data: bytes) -> str:
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    return data.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
