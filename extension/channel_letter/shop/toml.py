"""Reading TOML that a person has edited."""

import re
import sys
from pathlib import Path
from typing import Any

from ..base.errors import Refusal
from ..base.language import _
from ..base.text import printable
from .text import read_text

_SPACES_AND_QUOTES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": "", "−": "-"})
_CURLY_QUOTED = re.compile(r"^([ \t]*[\w.-]+[ \t]*=[ \t]*)[“”„]([^“”\"\\\n]*)[“”]", re.MULTILINE)
# 0,8 can only mean 0.8, but 1,200 could be 1.2 or 1200, and is left for the parser to refuse.
_DECIMAL_COMMA = re.compile(
    r"^([ \t]*[\w.-]+[ \t]*=[ \t]*[-+]?)(?![1-9]\d{0,2},\d{3}\b)(\d+),(\d+[ \t]*(?:#.*)?)$", re.MULTILINE
)


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_toml_text(path), path)


def read_toml_text(path: Path) -> str:
    """The file's text, with the slips mended that can mean only one thing."""
    text = _CURLY_QUOTED.sub(r'\1"\2"', read_text(path).translate(_SPACES_AND_QUOTES))
    return _DECIMAL_COMMA.sub(r"\1\2.\3", text)


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        if sys.version_info >= (3, 11):
            import tomllib

            return tomllib.loads(text)
        import tomlkit

        return tomlkit.parse(text).unwrap()
    except Exception as error:  # the two parsers share no base class, and deep nesting exhausts the stack
        raise Refusal(_explain(error, text, path)) from error


def _explain(error: Exception, text: str, path: Path) -> str:
    lines = text.rstrip().split("\n")
    place = re.search(r"at line (\d+)", str(error))
    if not place and "end of document" not in str(error):
        message = _("{file} cannot be read as a profile ({reason}). Undo the last edit, or start from a fresh copy.")
        return message.format(file=path, reason=str(error)[:100])
    number = min(int(place[1]), len(lines)) if place else len(lines)
    if re.search("overwrite|twice|already exists", str(error)):
        message = _("{file}, line {number}: this is given twice: {line}\nDelete one of the two.")
    else:
        message = _(
            "{file}, line {number} cannot be read: {line}\nWrite a name, = and a value. A number has a decimal point"
            ' and no unit, as in 1157.49; text goes in "quotes"; every [ needs its ].'
        )
    line = printable(lines[number - 1].strip()[:80])
    return message.format(file=path, number=number, line=line)
