"""Finds the glyphs in an embedded Type 1 font, as viewers do: by the format's fixed layout, without running it."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fontTools.encodings.StandardEncoding import StandardEncoding
from fontTools.misc.psCharStrings import T1CharString

PRIVATE_KEY, GLYPH_KEY = 55665, 4330
_NAME = rb"/([^\s/()\[\]{}<>%]{0,127})"
_ENTRY = re.compile(rb"(?:dup\s{1,9}(\d{1,9})|%s)\s{1,9}(\d{1,9})\s{1,9}(?:RD|-\|)\s" % _NAME)


class Type1Font(NamedTuple):
    glyphs: dict[str, Any]  # fontTools' charstrings
    encoding: dict[int, str]
    matrix: list[float]


def read_type1(data: bytes) -> Type1Font:
    clear, _eexec, rest = b"".join(_segments(data)).partition(b"currentfile eexec")
    rest = rest.lstrip(b" \t\r\n")
    if re.fullmatch(rb"[0-9A-Fa-f\s]{8}", rest[:8]):
        digits = re.sub(rb"[^0-9A-Fa-f]", b"", rest)
        rest = bytes.fromhex(digits[: len(digits) // 2 * 2].decode())
    private = _decrypted(rest, PRIVATE_KEY, 4) if rest else clear
    lead = int(stated[1]) if (stated := re.search(rb"/lenIV\s+(-?\d{1,3})", private)) else 4
    glyphs: dict[str, Any] = {}
    routines: dict[int, Any] = {}
    at = 0
    while entry := _ENTRY.search(private, at):
        at = entry.end() + int(entry[3])
        code = private[entry.end() : at]
        program = T1CharString(_decrypted(code, GLYPH_KEY, lead) if lead >= 0 else code, subrs=routines)
        if entry[1]:
            routines.setdefault(int(entry[1]), program)
        else:
            glyphs.setdefault(entry[2].decode("latin-1"), program)
    matrix = re.search(rb"/FontMatrix\s*[\[{]([^\]}]{0,200})", clear + private)
    return Type1Font(glyphs, _encoding(clear), [*map(float, matrix[1].split())] if matrix else [1e-3, 0, 0, 1e-3, 0, 0])


def _segments(data: bytes) -> Iterator[bytes]:
    """The font without the headers that a .pfb file puts before each of its parts."""
    at = 0
    while data[at : at + 2] in (b"\x80\1", b"\x80\2"):
        end = at + 6 + int.from_bytes(data[at + 2 : at + 6], "little")
        yield data[at + 6 : end]
        at = end
    yield data[at:]


def _encoding(clear: bytes) -> dict[int, str]:
    if re.search(rb"/Encoding\s+StandardEncoding", clear):
        return dict(enumerate(StandardEncoding))
    entries = re.findall(rb"dup\s{1,9}(8#)?(\d{1,3})\s{0,9}%s\s{1,9}put" % _NAME, clear)
    return {int(code, 8 if octal else 10): name.decode("latin-1") for octal, code, name in entries}


def _decrypted(data: bytes, key: int, lead: int) -> bytes:
    """Adobe's eexec cipher, less the random bytes that lead the text."""
    return bytes(_deciphered(data, key))[lead:]


def _deciphered(data: bytes, key: int) -> Iterator[int]:
    """A generator, so that each byte counts towards the limit on effort."""
    for byte in data:
        yield byte ^ key >> 8
        key = ((byte + key) * 52845 + 22719) % 65536
