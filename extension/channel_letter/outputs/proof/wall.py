"""What the sign stands on: a plain wall, or the photograph in the drawing. No link leads off this computer."""

import base64
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from ...base.errors import Cost, Notice, Refusal
from ...base.language import _
from ...base.text import one_line
from ...drawing.model import Backdrop, Photograph
from ...drawing.readers.svg.size import fitted
from ...geometry.curves.drawn import Affine
from ...letters.part import Warn
from ...letters.sign import Sign
from ..canvas.pictures import MOST_BYTES, PictureFile, read_picture
from ..canvas.shapes import Box, Picture

_LIGHT, _DARK = "#e4dfd6", "#7f8791"
_PALE = 0.8  # a face any lighter is lost on a light wall
_ELSEWHERE = re.compile(r"[a-z][a-z0-9+.-]+:|[/\\]{2}", re.IGNORECASE)


class Wall(NamedTuple):
    colour: str
    photograph: Picture | None


def wall_of(sign: Sign, box: Box, backdrop: Backdrop, folder: Path | None, warn: Warn) -> Wall:
    """For a sign that fills the box, drawn in a file in that folder."""
    colour = backdrop.colour or _setting_off(sign)
    if backdrop.photograph:
        try:
            return Wall(colour, _placed(backdrop.photograph, box, folder))
        except Refusal as refusal:
            message = _("The proof shows a plain wall, since the photograph cannot be used. {reason}")
            warn(Notice(message.format(reason=refusal), cost=Cost.WORK))
    return Wall(colour, None)


def picture_in(file: Path) -> PictureFile:
    with suppress(OSError, ValueError):
        if file.is_file():
            with file.open("rb") as stream:
                return read_picture(stream.read(MOST_BYTES + 1))
    raise Refusal(_("{file} is missing, or cannot be read.").format(file=one_line(file.name[:80])))


def _setting_off(sign: Sign) -> str:
    """The largest shape decides, which is the backer if there is one."""
    colour = max(sign.made, key=lambda letter: letter.area_mm2).colour or "#ffffff"
    return _DARK if np.dot([*bytes.fromhex(colour[1:])], [0.3, 0.59, 0.11]) > 255 * _PALE else _LIGHT


def _placed(photograph: Photograph, sign: Box, folder: Path | None) -> Picture:
    file = _linked(photograph.link, folder)
    width, height = file.size.real, file.size.imag
    size = complex(photograph.size.real or width, photograph.size.imag or height)
    frame = (
        photograph.frame @ fitted((0j, file.size), size, photograph.aspect) @ Affine(width, -1j * height, 1j * height)
    )
    middle = frame.inverse().point((sign.low + sign.high) / 2) if 1e-9 < abs(frame.determinant) < 1e14 else 0j
    if not (0 < middle.real < 1 and 0 < middle.imag < 1):
        raise Refusal(_("It does not lie behind the letters. Move it there."))
    return Picture(file, frame)


def _linked(link: str, folder: Path | None) -> PictureFile:
    if link[:5].lower() == "data:":
        try:
            content = base64.b64decode(unquote(link.partition(",")[2]) + "==")
        except ValueError:
            content = b""
        return read_picture(content)
    name = unquote(re.sub(r"^file:(//(localhost)?(?=/))?(/(?=[a-z]:))?", "", link, flags=re.IGNORECASE))
    if _ELSEWHERE.match(name):
        raise Refusal(_("It is a link to another computer. Embed it in the drawing."))
    # Inkscape hands a dialog a temporary copy of the drawing, and may rewrite its links to lead from there.
    places = [Path(start, name) for start in (folder or "", tempfile.gettempdir())]
    return picture_in(next(filter(os.path.isfile, places), places[0]))
