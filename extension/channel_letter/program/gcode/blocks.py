"""G-code text as words."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from ...base.errors import Refusal
from ...base.language import _

LARGEST_PROGRAM_BYTES = 20_000_000
_COMMENT = re.compile(r"\(([^)]*)\)|;.*")
_WORD = re.compile(r"([A-Z])([-+]?(?:[0-9]{1,10}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}))")
_BLOCK = re.compile(rf"(?:{_WORD.pattern})*|%")


class Block(NamedTuple):
    codes: tuple[str, ...]  # the G and M words, as "G1", "M30"
    values: dict[str, float]  # the other words


def strip_comments(line: str) -> str:
    return _COMMENT.sub("", line).strip()


def split_comment(line: str) -> tuple[str, str]:
    """The code, and the first comment in brackets."""
    found = _COMMENT.search(line)
    return (_COMMENT.sub("", line), found[1] or "") if found else (line, "")


def parse_block(code: str) -> Block | None:
    """None if it is not G-code, or holds a word twice."""
    packed = code.replace(" ", "").replace("\t", "").upper()
    if not code.isascii() or not _BLOCK.fullmatch(packed):
        return None
    codes, values = [], {}
    for letter, number in _WORD.findall(packed):
        if letter in "GM":
            codes.append(f"{letter}{float(number):g}")
        elif letter in values:
            return None
        else:
            values[letter] = float(number)
    return Block(tuple(codes), values)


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
