"""What the sign stands on: a plain wall, or the photograph in the drawing. No link leads off this computer."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...base.errors import Refusal
from ...base.language import _
from ...letters.sign import Sign
from ..canvas.pictures import MOST_BYTES, PictureFile, read_picture
from ..canvas.shapes import Picture

_LIGHT, _DARK = "#e4dfd6", "#59606a"
_PALE = 0.8  # a face any lighter is lost on a light wall
_ELSEWHERE = re.compile(r"[a-z][a-z0-9+.-]+:|[/\\]{2}", re.IGNORECASE)


class Wall(NamedTuple):
    colour: str
    photograph: Picture | None


def picture_in(file: Path) -> PictureFile:
    with suppress(OSError, ValueError):
        if file.is_file():
            with file.open("rb") as stream:
                return read_picture(stream.read(MOST_BYTES + 1))
    raise Refusal(_("{file} is missing, or cannot be read.").format(file=ascii(file.name[:80])[1:-1]))


def _setting_off(sign: Sign) -> str:
    """The largest shape decides, which is the backer if there is one."""
    colour = max(sign.made, key=lambda letter: letter.area_mm2).colour or "#ffffff"
    return _DARK if np.dot([*bytes.fromhex(colour[1:])], [0.3, 0.59, 0.11]) > 255 * _PALE else _LIGHT


def wall_of(sign: Sign, colour: str | None) -> Wall:
    return Wall(colour or _setting_off(sign), None)
