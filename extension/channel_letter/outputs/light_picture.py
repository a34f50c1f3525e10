"""The simulated light on the faces, as a picture. All the letters are to one scale of brightness."""

import numpy as np

from ..base.language import _
from ..geometry.edges import Floats
from ..geometry.loops import Flags
from ..job import Job
from ..letters.back_shape import roughly
from ..letters.lighting.light import Light
from ..letters.lighting.model import Lighting
from ..letters.sign import Sign
from .canvas.shapes import Box, Canvas, Font, Pen, Pixels
from .canvas.svg import svg_file
from .figures.colours import GREY, LETTER, WHITE
from .figures.symbols import draw_holes, draw_modules, modules_key

_NIGHT = "#14161c"
# From no light to twice the sign's median, which is in the middle.
_STOPS = [0.0, 0.25, 0.5, 0.75, 1.0]
_COLOURS = np.array([(30, 20, 60), (175, 60, 55), (250, 185, 70), (255, 238, 170), (255, 255, 255)])


def light_svg(job: Job, sign: Sign, lighting: Lighting) -> str:
    """The faces lit, and under them the layout that lights them."""
    low, high = job.drawing.bounds
    size = high - low
    em = max(size.real, 1.6 * size.imag) / 70
    title = _("Job {mark}: simulated light on the faces, with white insides").format(mark=job.mark)
    night = Box(low - (2 + 5j) * em, complex(low.real + 72 * em, high.imag + 4 * em))
    drop = 1j * (size.imag + 8 * em)
    canvas, layout, view = Canvas(), Canvas(), Box(night.low - drop + 1j * em, night.high)
    canvas.loops([view.corners], Pen(fill=WHITE))
    canvas.place(lit_faces(sign, lighting, night))
    canvas.text(complex(low.real, high.imag + 1.8 * em), title, 1.3 * em, Font(WHITE))
    _draw_scale(canvas, low - 2.2j * em, em)
    for back in sign.backs.values():
        layout.loops(map(roughly, back.loops), Pen(fill=LETTER))
    draw_modules(layout, lighting.letters.values(), min(em, 15), full_size=False)
    draw_holes(layout, [hole for back in sign.backs.values() for hole in back.holes], min(em, 15))
    layout.text(low - 2.4j * em, modules_key(), 0.9 * em, Font(GREY))
    canvas.place(layout, -drop)
    return svg_file(canvas, view, 280 / view.size.real, title, job.mark)


def lit_faces(sign: Sign, lighting: Lighting, night: Box) -> Canvas:
    """The faces in their places, on a dark ground."""
    canvas, letters = Canvas(), lighting.letters
    median = float(np.median([np.median(letter.light.lux) for letter in letters.values()])) if letters else 1.0
    canvas.loops([night.corners], Pen(fill=_NIGHT))
    for number, back in sign.backs.items():
        outline = [roughly(loop) for loop in back.loops]
        if number in letters:
            canvas.place(_glow(letters[number].light, 2 * median), clip=outline)
        else:
            canvas.loops(outline, Pen(fill="#" + _colours(np.array(0)).tobytes().hex()))
    return canvas


def _draw_scale(canvas: Canvas, corner: complex, em: float) -> None:
    canvas.image(_colours(np.linspace(0, 1, 200)[None]), Box(corner, corner + (20 + 1j) * em))
    figures = [(corner + (20 * share - 0.8j) * em, f"{200 * share:.0f} %", 0.8 * em) for share in _STOPS]
    canvas.labels(figures, Font(WHITE))
    canvas.text(corner + (21.5 + 0.15j) * em, _("of the sign's usual brightness"), 0.9 * em, Font(WHITE))


def _colours(shares: Floats) -> Pixels:
    return np.stack([np.interp(shares, _STOPS, channel) for channel in _COLOURS.T], axis=-1).astype(np.uint8)


def _glow(light: Light, white_lux: float) -> Canvas:
    origin, cell_mm, inside = light.raster
    lux = np.zeros(inside.shape)
    lux[inside] = light.lux
    canvas, low, (rows, columns) = Canvas(), origin - (0.5 + 0.5j) * cell_mm, inside.shape
    canvas.image(_colours(_extended(lux, inside)[::-1] / white_lux), Box(low, low + complex(columns, rows) * cell_mm))
    return canvas


def _extended(lux: Floats, known: Flags) -> Floats:
    """The light carried a little past the edge, or smoothing would draw a dark line round each letter."""
    for _cell in range(3):
        total, count = (
            sum(np.roll(grid, way, axis) for way in (-1, 1) for axis in (0, 1)) for grid in (lux, known.astype(float))
        )
        lux, known = np.where(known, lux, total / np.maximum(count, 1)), known | (np.asarray(count) > 0)
    return lux
