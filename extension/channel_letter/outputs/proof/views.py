"""The two pictures of the sign on its wall, by day and by night."""

import numpy as np

from ...base.language import _
from ...geometry.loops import bounds
from ...letters.back_shape import roughly
from ...letters.sign import Sign
from ..canvas.metrics import text_width
from ..canvas.shapes import Box, Canvas, Font, Pen
from ..figures.colours import WHITE
from ..figures.dimensions import INK
from ..light_picture import by_night, lit_colour
from .builds import makeups_of
from .column import SMALL_MM
from .day import SUN, VIEW, by_day
from .wall import Wall

_GAP_MM = 3.0
_FINE_MM = 0.06  # of paper
_DUSK = "#070a14"
_AS_SEEN = 1 / 3  # lightness goes as the cube root of the light; the shop's own picture stresses what is uneven
_SHARE = 0.84  # of a picture's width or height that the sign takes
_LEAST_SHARE = 0.45  # on a photograph, which shows where it goes
_GLARE_MM = (0.3, 0.6, 1.0, 1.5, 2.1, 2.8, 3.6, 4.5, 5.6, 7.0)  # of paper


def draw_views(canvas: Canvas, sign: Sign, box: Box, wall: Wall, room: Box) -> None:
    """One above the other, or side by side: whichever shows the sign larger. An unlit sign has only the day's."""
    reach_mm = max(makeup.face_mm + makeup.standoff_mm for makeup in makeups_of(sign))
    seen = Box(box.low + 1j * SUN.imag * reach_mm, box.high + complex(SUN.real, VIEW.imag) * reach_mm)
    stacked = complex(room.size.real, (room.size.imag - _GAP_MM) / 2)
    abreast = complex((room.size.real - _GAP_MM) / 2, room.size.imag)
    is_lit = bool(sign.lighting and sign.lighting.modules)
    size = max(stacked, abreast, key=lambda size: _fitting(seen.size, size)) if is_lit else room.size
    middle, scale = _framing(seen, size, wall)
    view = Box(middle - size / scale / 2, middle + size / scale / 2)

    def show(picture: Canvas, low: complex, title: str) -> None:
        canvas.place(picture, low - view.low * scale, scale, [Box(low, low + size).corners])
        tag = low + 1j * (size.imag - 5)
        canvas.loops([Box(tag, tag + 4 + SMALL_MM * text_width(title, True) + 5j).corners], Pen(fill=INK))
        canvas.text(tag + 2 + 1.6j, title, SMALL_MM, Font(WHITE, bold=True))

    day, night = _bare(wall, view), _bare(wall, view)
    day.place(by_day(sign, wall.colour, _FINE_MM / scale))
    show(day, room.low + 1j * (room.size - size).imag, _("By day"))
    if is_lit:
        night.loops([view.grown(1 / scale).corners], Pen(fill=_DUSK, opacity=0.8 if wall.photograph else 0.9))
        _draw_glare(night, sign, scale)
        night.place(by_night(sign, _AS_SEEN))
        show(night, room.low + (room.size - size).real, _("By night (simulated)"))


def _fitting(size: complex, room: complex) -> float:
    return min(room.real / size.real, room.imag / size.imag)


def _framing(seen: Box, size: complex, wall: Wall) -> tuple[complex, float]:
    """The middle of the view, and its scale. It keeps within a photograph as far as it can."""
    middle, whole = (seen.low + seen.high) / 2, _fitting(seen.size, size)
    if not wall.photograph:
        return middle, _SHARE * whole
    photograph = Box(*bounds(wall.photograph.frame.points(np.array(Box(0j, 1 + 1j).corners))))
    scale = min(max(_LEAST_SHARE * whole, 1 / _fitting(size, photograph.size)), 0.96 * whole)
    half = size / scale / 2
    for low, high in ((photograph.low + half, photograph.high - half), (seen.high - half, seen.low + half)):
        x, y = (np.median([part(low), part(middle), part(high)]) for part in (np.real, np.imag))
        middle = complex(x, y)
    return middle, scale


def _bare(wall: Wall, view: Box) -> Canvas:
    canvas = Canvas()
    canvas.loops([view.corners], Pen(fill=wall.colour), "wall")
    if wall.photograph:
        canvas.picture(*wall.photograph)
    else:  # light falls off toward the ground
        shade = np.zeros((64, 1, 4), np.uint8)
        shade[:, 0, 3] = np.linspace(0, 5, 64) ** 2
        canvas.image(shade, view)
    return canvas


def _draw_glare(canvas: Canvas, sign: Sign, scale: float) -> None:
    """The eye sees a little of a bright face's light round it."""
    lit = sign.lighting.letters if sign.lighting else {}
    faces: dict[str, list[np.ndarray]] = {}
    for letter in sign.letters:
        if letter.number in lit and not lit[letter.number].halo:
            loops = (roughly(outline.points, _FINE_MM / scale) for outline in letter.outlines)
            faces.setdefault(lit_colour(letter.colour), []).extend(loops)
    for colour, outlines in faces.items():
        for width_mm in _GLARE_MM:
            canvas.loops(outlines, Pen(colour, width_mm / scale, opacity=round(0.07 / (1 + width_mm / 2), 3)))
