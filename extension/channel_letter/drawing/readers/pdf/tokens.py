"""The words of a page description, in the syntax that PDF shares with PostScript."""

import re
from collections.abc import Iterator
from typing import Any

from ... import limits

Operation = tuple[str, list[Any]]  # the operator, and the floats, names, byte strings, lists and dicts before it

_PLAIN = rb"[^\s\0()<>\[\]{}/%]"
_NUMBER = rb"[-+]?(?:\d{1,60}(?:\.\d{0,60})?|\.\d{1,60})(?:[eE][-+]?\d{1,3})?"
_WORD = re.compile(
    rb"[\s\0]*(?:(%s)(?!%s)|(%s+)|(/%s*)|%%[^\r\n]*|<([\s0-9A-Fa-f]*)>|(<<|>>|.)|\Z)" % (_NUMBER, *[_PLAIN] * 3),
    re.DOTALL,
)
_IN_STRING = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}
_END_OF_IMAGE = re.compile(rb"EI(?=\s[\s\0!-~]{0,10}\Z|\s[\s\0!-~]{10}|\Z)")
_CONSTANTS = {b"true": True, b"false": False, b"null": None}


def operations(content: bytes, tally: limits.Tally) -> Iterator[Operation]:
    """Yields each operator with its operands. Raises ValueError where the text breaks off."""
    operands: list[Any] = []
    outer: list[list[Any]] = []
    at = words = 0
    while at < len(content):
        word = _WORD.match(content, at)
        assert word
        at, kind, words = word.end(), word.lastindex, words + 1
        if words == 10_000:
            tally.add(words=words)
            words = 0
        if kind == 1:
            operands.append(float(word[1]))
        elif kind == 2 and (outer or word[2] in _CONSTANTS):
            operands.append(_CONSTANTS.get(word[2]))
        elif kind == 2:
            if word[2] == b"ID":
                end = _END_OF_IMAGE.search(content, at)
                at = end.end() if end else len(content)
            yield word[2][:40].decode("latin-1"), operands
            operands = []
        elif kind == 3:
            tally.add(words=word[3].count(b"#"))
            operands.append(_name(word[3]))
        elif kind == 4:
            digits = word[4].translate(None, b" \t\r\n\f\v").decode()
            operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
        elif word[5] == b"(":
            text, at = _string(content, at, tally)
            operands.append(text)
        elif word[5] in (b"[", b"<<", b"{"):
            outer.append(operands)
            operands = []
            limits.check_nesting(len(outer))
        elif word[5] in (b"]", b">>", b"}") and outer:
            inner, operands = operands, outer.pop()
            operands.append(dict(zip(map(str, inner[::2]), inner[1::2], strict=False)) if word[5] == b">>" else inner)
    tally.add(words=words)
    if outer:
        raise ValueError("unclosed bracket")


def _name(word: bytes) -> str:
    word = re.sub(rb"#([0-9A-Fa-f]{2})", lambda code: bytes([int(code[1], 16)]), word[:400]) if b"#" in word else word
    try:
        return word[:400].decode()
    except UnicodeDecodeError:
        return word[:400].decode("latin-1")


def _string(content: bytes, start: int, tally: limits.Tally) -> tuple[bytes, int]:
    depth = 1
    for mark in _IN_STRING.finditer(content, start):
        tally.add(words=4)
        depth += (mark[0] == b"(") - (mark[0] == b")")
        if not depth:
            return _ESCAPE.sub(_unescaped, content[start : mark.start()]), mark.end()
    raise ValueError("unclosed string")


def _unescaped(escape: re.Match[bytes]) -> bytes:
    return bytes([int(escape[1], 8) % 256]) if escape[1][:1] in b"01234567" else _ESCAPED.get(escape[1], escape[1])
