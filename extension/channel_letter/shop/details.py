"""The shop's name, contact and logo, for the papers that a customer sees."""

from pathlib import Path
from typing import NamedTuple

from ..base.errors import Refusal
from ..base.files import make_folder, write_atomically
from ..base.folders import user_folder
from ..base.language import _
from ..base.preferences import choose, chosen
from ..base.text import one_line

_LOGOS = {"logo.png": b"\x89PNG\r\n\x1a\n", "logo.jpg": b"\xff\xd8\xff"}  # and how each starts
_MOST_MB = 5


class Details(NamedTuple):
    name: str
    contact: str  # an address or a telephone number
    logo: Path | None  # a copy, in the user's folder


def shop_details() -> Details:
    logo = user_folder() / name if (name := chosen("logo") or "") in _LOGOS else None
    return Details(one_line(chosen("shop") or ""), one_line(chosen("contact") or ""), logo)


def change_details(name: str | None, contact: str | None, logo: str | None) -> None:
    """None leaves one as it is, and "" removes it. The logo is copied, so its file may then be moved."""
    if logo is not None:
        choose("logo", logo and _copied(Path(logo).expanduser()))
    if name is not None:
        choose("shop", one_line(name))
    if contact is not None:
        choose("contact", one_line(contact))


def _copied(file: Path) -> str:
    """Gives the copy's name."""
    try:
        content = file.read_bytes() if file.is_file() and file.stat().st_size <= _MOST_MB << 20 else b""
    except (OSError, ValueError):
        content = b""
    for name, start in _LOGOS.items():
        if content.startswith(start):
            make_folder(user_folder())
            write_atomically(user_folder() / name, content)
            return name
    message = _("{file} cannot be the logo. Choose a PNG or JPEG picture of at most {most} MB.")
    raise Refusal(message.format(file=file, most=_MOST_MB))
