"""The simulated light on the faces, as a picture. All the letters are to one scale of brightness."""

import base64
import struct
import zlib

import numpy as np

from ..base.language import _
from ..geometry.edges import Floats
from ..geometry.loops import Flags
from ..job import Job
from ..letters.back_shape import roughly
from ..letters.lighting.light import Light
from ..letters.lighting.model import Lighting
from ..letters.sign import Sign
from .job_mark import stamp
from .markup import Markup, joined, tag
from .preview import STYLE, ink
from .preview.fittings import fittings, modules_key

NIGHT = "#14161c"
# From no light to twice the sign's median, which is in the middle.
_STOPS = [0.0, 0.25, 0.5, 0.75, 1.0]
_COLOURS = np.array([(30, 20, 60), (175, 60, 55), (250, 185, 70), (255, 238, 170), (255, 255, 255)])


def light_svg(job: Job, sign: Sign, lighting: Lighting) -> str:
    """The faces lit, and under them the layout that lights them."""
    low, high = job.drawing.bounds
    size = high - low
    em = max(size.real, 1.6 * size.imag) / 70
    title = _("Job {mark}: simulated light on the faces, with white insides").format(mark=job.mark)
    drop = size.imag + 8 * em
    backs = "".join(tag("use", fill=ink.LETTER, **_link(f"#back-{number}")) for number in sign.backs)
    left, top, width, height = low.real - 2 * em, high.imag + 4 * em, 74 * em, drop + size.imag + 8 * em
    body = [
        ink.path(ink.box(left, top, width, height), fill=ink.PAPER),
        ink.path(ink.box(left, top, width, drop + em), fill=NIGHT),
        ink.text(complex(low.real, high.imag + 1.8 * em), title, 1.3 * em, ink.PAPER),
        lit_faces(sign, lighting),
        _scale(complex(low.real, low.imag - 1.2 * em), em),
        f'<g transform="translate(0 {drop:.2f})">{backs}{fittings(sign, min(em, 15))}</g>',
        ink.text(complex(low.real, low.imag - drop - 2.4 * em), modules_key(), 0.9 * em, ink.DIM),
    ]
    page = {"width": "280mm", "viewBox": f"{left:.2f} {-top:.2f} {width:.2f} {height:.2f}", "style": STYLE}
    names = {"xmlns": "http://www.w3.org/2000/svg", "xmlns:channelletter": "urn:channel-letter"}
    names["xmlns:xlink"] = "http://www.w3.org/1999/xlink"
    drawn = tag("g", Markup("".join(body)), **{"channelletter:preview": "1"})  # so that it is never bent by mistake
    root = tag("svg", tag("title", title), drawn, height=f"{280 * height / width:.1f}mm", **names, **page)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {stamp(job.mark)} -->\n{root}\n'


def lit_faces(sign: Sign, lighting: Lighting) -> Markup:
    """In the drawing's millimetres, with y down."""
    letters = lighting.letters
    median = float(np.median([np.median(letter.light.lux) for letter in letters.values()])) if letters else 1.0
    shapes = []
    for number, back in sign.backs.items():
        outline = "".join(ink.polyline(*roughly(loop).tolist()) + "z" for loop in back.loops)
        shapes.append(tag("g", tag("path", d=outline, id=f"back-{number}"), fill=_colour(0)))
        if number in letters:
            shapes.append(tag("clipPath", tag("use", **_link(f"#back-{number}")), id=f"face-{number}"))
            shapes.append(_image(letters[number].light, 2 * median, f"url(#face-{number})"))
    return joined(*shapes)


def _link(target: str) -> dict[str, str]:
    """In the old spelling, which Inkscape 1.2 needs."""
    return {"xlink:href": target}


def _scale(corner: complex, em: float) -> str:
    steps = [
        ink.path(ink.box(corner.real + step * em / 2, corner.imag, 0.55 * em, em), fill=_colour(step / 39))
        for step in range(40)
    ]
    figures = [(corner + (20 * share - 1.8j) * em, f"{200 * share:.0f} %", 0.8 * em) for share in _STOPS]
    words = ink.text(corner + (21.5 - 0.85j) * em, _("of the sign's usual brightness"), 0.9 * em, ink.PAPER)
    return "".join([*steps, ink.labels(figures, ink.PAPER), words])


def _colours(shares: Floats) -> Floats:
    return np.stack([np.interp(shares, _STOPS, channel) for channel in _COLOURS.T], axis=-1)


def _colour(share: float) -> str:
    return "#" + _colours(np.array(share)).astype(np.uint8).tobytes().hex()


def _image(light: Light, white_lux: float, clip: str) -> Markup:
    origin, cell_mm, inside = light.raster
    lux = np.zeros(inside.shape)
    lux[inside] = light.lux
    rows, columns = inside.shape
    pixels = _colours(_bled(lux, inside)[::-1] / white_lux).astype(np.uint8).reshape(rows, -1)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", columns, rows, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(np.pad(pixels, ((0, 0), (1, 0))).tobytes()),
        b"IEND",
    ]
    png = b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    corner = origin + complex(-0.5, rows - 0.5) * cell_mm
    box = {"x": corner.real, "y": -corner.imag, "width": columns * cell_mm, "height": rows * cell_mm}
    return tag("image", clip_path=clip, **box, **_link(f"data:image/png;base64,{base64.b64encode(png).decode()}"))


def _bled(lux: Floats, known: Flags) -> Floats:
    """Carried a little past the edge, or smoothing would draw a dark line round each letter."""
    for _cell in range(3):
        total, count = (
            sum(np.roll(grid, way, axis) for way in (-1, 1) for axis in (0, 1)) for grid in (lux, known.astype(float))
        )
        lux, known = np.where(known, lux, total / np.maximum(count, 1)), known | (np.asarray(count) > 0)
    return lux
