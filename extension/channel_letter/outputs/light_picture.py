"""The sign by night, from the simulated light. Faces are to one scale of brightness, and halos to another."""

import math
from collections.abc import Sequence

import numpy as np

from ..base.language import _
from ..geometry.edges import Floats
from ..geometry.loops import Flags, bounds
from ..job import Job
from ..letters.back_shape import roughly
from ..letters.letter import Letter
from ..letters.lighting.light import Light
from ..letters.lighting.model import Lighting
from ..letters.sign import Sign
from .canvas.shapes import Box, Canvas, Font, Pen, Pixels
from .canvas.svg import svg_file
from .figures.colours import GREY, LETTER, WHITE
from .figures.fronts import back_to_front, draw_raceways
from .figures.symbols import draw_holes, draw_modules, modules_key

_NIGHT = "#14161c"
_LED_WHITE = (255, 246, 228)
_STOPS = [0.0, 0.5, 1.0, 1.5, 2.0]  # of the sign's usual brightness
_OF_COLOUR = [0.1, 0.55, 1.0, 1.0, 1.0]  # at each, how much of the face's colour shows
_WHITENED = [0.0, 0.0, 0.04, 0.25, 0.55]  # and how far it then turns white, as it does to the eye
_UNLIT = 0.3  # of its colour, by street light
_SILHOUETTE = 0.4  # and of that, against its own halo
_BLACK = 48  # a face with no channel above this is drawn lit white, as day-and-night acrylic is
_RIM_MM = 3.0  # of a face, round the part that the light is simulated on
_HALO_PIXELS = 250_000  # at most


def light_svg(job: Job, lighting: Lighting) -> str:
    """The sign lit, and under it the layout that lights it."""
    sign, box = job.sign, lit_box(job)
    low, high = box
    em = max(box.size.real, 1.6 * box.size.imag) / 70
    title = _("Job {mark}: simulated light, with white insides").format(mark=job.mark)
    night = Box(low - (2 + 5j) * em, complex(low.real + 72 * em, high.imag + 4 * em))
    drop = 1j * (box.size.imag + 8 * em)
    canvas, layout, view = Canvas(), Canvas(), Box(night.low - drop + 1j * em, night.high)
    canvas.loops([view.corners], Pen(fill=WHITE))
    canvas.place(on_dark_wall(sign, night))
    canvas.text(complex(low.real, high.imag + 1.8 * em), title, 1.3 * em, Font(WHITE))
    lit = [lighting.letters.get(letter.number) for letter in sign.letters]
    if colours := [letter.colour for letter, its in zip(sign.letters, lit, strict=True) if its and not its.halo]:
        _draw_scale(canvas, low - 2.2j * em, em, [*dict.fromkeys(colours)])
    for back in sign.backs.values():
        layout.loops(map(roughly, back.loops), Pen(fill=LETTER))
    draw_raceways(layout, sign, min(em, 15))
    draw_modules(layout, lighting.letters.values(), min(em, 15), full_size=False)
    draw_holes(layout, [hole for back in sign.backs.values() for hole in back.holes], min(em, 15))
    layout.text(low - 2.4j * em, modules_key(), 0.9 * em, Font(GREY))
    canvas.place(layout, -drop)
    return svg_file(canvas, view, 280 / view.size.real, title, job.mark)


def lit_box(job: Job) -> Box:
    """Round the sign, and what can be seen of its halos."""
    standoffs_mm = (letter.style.standoff_mm for letter in job.sign.letters if letter.style.build == "halo")
    return Box(*job.drawing.bounds).grown(2 * max(standoffs_mm, default=0))


def on_dark_wall(sign: Sign, wall: Box) -> Canvas:
    canvas = Canvas()
    canvas.loops([wall.corners], Pen(fill=_NIGHT))
    canvas.place(by_night(sign), clip=[wall.corners])
    return canvas


def by_night(sign: Sign, contrast: float = 1.0) -> Canvas:
    """Glowing faces, halos and unlit letters, to lay over a wall. The light is raised to the power `contrast`."""
    canvas, lit = Canvas(), sign.lighting.letters if sign.lighting else {}
    medians = [np.median(letter.light.lux) for letter in lit.values() if not letter.halo]
    usual_lux = float(np.median(medians)) if medians else 1.0
    halos = [letter.halo for letter in lit.values() if letter.halo]
    for letter in back_to_front(sign):
        own, outline = lit.get(letter.number), [roughly(outline.points) for outline in letter.outlines]
        if halos and own and own.halo:  # over any backer, and under every halo letter
            _draw_halos(canvas, halos, contrast)
            halos = []
        if own and not own.halo:
            canvas.place(_glow(own.light, usual_lux, letter, contrast), clip=outline)
        else:
            shade = (_UNLIT * _rgb(letter.colour or LETTER) + 28) * (_SILHOUETTE if own else 1)
            dimmed = shade.astype(np.uint8)
            canvas.loops(outline, Pen(fill=f"#{dimmed.tobytes().hex()}"), "unlit")
    return canvas


def _draw_scale(canvas: Canvas, corner: complex, em: float, colours: Sequence[str | None]) -> None:
    bars = np.stack([_lit(np.linspace(0, _STOPS[-1], 200), colour) for colour in colours[:4]])
    canvas.image(bars.repeat(8, axis=0), Box(corner, corner + (20 + 1j) * em))
    figures = [(corner + (10 * share - 0.8j) * em, f"{100 * share:.0f} %", 0.8 * em) for share in _STOPS]
    canvas.labels(figures, Font(WHITE))
    canvas.text(corner + (21.5 + 0.15j) * em, _("of the sign's usual brightness"), 0.9 * em, Font(WHITE))


def _rgb(colour: str) -> Floats:
    return np.array([*bytes.fromhex(colour[1:])], float)


def lit_colour(colour: str | None) -> str:
    """A face of that colour at its brightest, before it starts to look white."""
    own = _rgb(colour or WHITE)
    return f"#{(255 * own / own.max()).astype(np.uint8).tobytes().hex()}" if own.max() > _BLACK else WHITE


def _lit(shares: Floats, colour: str | None) -> Pixels:
    """A face of that colour, at those shares of the usual brightness."""
    coloured = np.interp(shares, _STOPS, _OF_COLOUR)[..., None] * _rgb(lit_colour(colour))
    return np.asarray(coloured + np.interp(shares, _STOPS, _WHITENED)[..., None] * (255 - coloured), np.uint8)


def _box_of(light: Light) -> Box:
    origin, cell_mm, inside = light.raster
    low, (rows, columns) = origin - (0.5 + 0.5j) * cell_mm, inside.shape
    return Box(low, low + complex(columns, rows) * cell_mm)


def _glow(light: Light, usual_lux: float, letter: Letter, contrast: float) -> Canvas:
    cell_mm = light.raster.cell_mm
    rim = 2 + math.ceil(1.5 * (letter.style.flange_mm + _RIM_MM) / cell_mm)
    canvas, inside = Canvas(), np.pad(light.raster.inside, rim)
    lux = np.zeros(inside.shape)
    lux[inside] = light.lux
    pixels = _lit((_extended(lux, inside, rim)[::-1] / usual_lux) ** contrast, letter.colour)
    canvas.image(pixels, _box_of(light).grown(rim * cell_mm))
    return canvas


def _extended(lux: Floats, known: Flags, cells: int) -> Floats:
    """The light carried from where it is simulated to the edge of the face. A hairline beyond that is dark."""
    for _cell in range(cells):
        total, count = (
            sum(np.roll(grid, way, axis) for way in (-1, 1) for axis in (0, 1)) for grid in (lux, known.astype(float))
        )
        lux, known = np.where(known, lux, total / np.maximum(count, 1)), known | (np.asarray(count) > 0)
    return lux


def _draw_halos(canvas: Canvas, halos: Sequence[Light], contrast: float) -> None:
    """As one image, since the light of neighbours adds up."""
    box = Box(*bounds(np.array([_box_of(halo) for halo in halos]).ravel()))
    finest_mm = min(halo.raster.cell_mm for halo in halos)
    cell_mm = max(finest_mm, (box.size.real * box.size.imag / _HALO_PIXELS) ** 0.5)
    xs, ys = (np.arange(part(box.low), part(box.high), cell_mm) + cell_mm / 2 for part in (np.real, np.imag))
    lux = np.zeros((len(ys), len(xs)))
    for (origin, own_mm, inside), own, _pulls in halos:
        rows, up = _between((ys - origin.imag) / own_mm, inside.shape[0])
        columns, across = _between((xs - origin.real) / own_mm, inside.shape[1])
        lux[np.ix_(rows, columns)] += up @ own.reshape(inside.shape) @ across.T
    usual_lux = float(np.median([halo.lux.max() for halo in halos]))
    pixels = np.full((*lux.shape, 4), (*_LED_WHITE, 0), np.uint8)
    pixels[..., 3] = 255 * (1 - np.exp(-2.5 * lux[::-1].clip(0) / usual_lux)) ** (contrast**0.5)
    canvas.image(pixels, Box(box.low, box.low + complex(len(xs), len(ys)) * cell_mm))


def _between(places: Floats, count: int) -> tuple[Flags, Floats]:
    """Which places lie among so many cells, and each cell's weight at those."""
    within = (places >= 0) & (places <= count - 1)
    return within, (1 - np.abs(places[within, None] - np.arange(count))).clip(0)
