"""Reading a small text file, however Notepad or a spreadsheet saved it."""

import codecs
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _

MAX_BYTES = 256 * 1024


def read_text(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise Refusal(_("{file} is a folder or a device. Give the name of a file.").format(file=path))
        with open(path, "rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        message = _("{file} cannot be read: {reason}. Check its name, and that you may read it.")
        raise Refusal(message.format(file=path, reason=getattr(error, "strerror", error))) from error
    return decode(content, str(path))


def decode(content: bytes, file: str) -> str:
    """The text, with LF line ends. Only comments and labels go beyond ASCII, so a code page may be guessed."""
    if len(content) > MAX_BYTES:
        message = _("{file} is larger than {most} kB. Check that it is the right file.")
        raise Refusal(message.format(file=file, most=MAX_BYTES // 1024))
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise Refusal(_("{file} is not plain text. Save it as text, in UTF-8.").format(file=file))
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if content[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if content[0:3:2] == b"\0\0" else "utf-8"
