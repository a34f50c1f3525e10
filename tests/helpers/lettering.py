"""Real lettering for tests: text in Debian's typefaces, as an SVG of paths and, read apart from that, as polygons.

sign = lettering("serif", height_mm=300)
sign.svg            # the text of an SVG file
sign.body           # Shapely, in the frame of the Drawing that the SVG gives: mm, y up
sign.glyphs["A"]    # the same for one character
"""

import string
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np
import shapely
from fontTools.pens.basePen import BasePen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

ALPHABET = string.ascii_uppercase + string.ascii_lowercase + string.digits
TYPEFACES = {
    "sans": "DejaVuSans-Bold.ttf",
    "serif": "LiberationSerif-Regular.ttf",
    "slab": "RobotoSlab-Bold.otf",
    "condensed": "LiberationSansNarrow-Bold.ttf",
    "condensed serif": "DejaVuSerifCondensed-Bold.ttf",
    "geometric": "LeagueSpartan-Bold.otf",
    "old style": "EBGaramond12-Regular.otf",
    "script": "lobster.otf",
    "handwriting": "DancingScript-Bold.otf",
}
OTHER_SCRIPTS = {"chinese": "wqy-microhei.ttc"}
SAG_MM = 0.0005


@dataclass(frozen=True)
class Lettering:
    placed: tuple  # each character, with its pen strokes in mm, y up

    @cached_property
    def svg(self):
        paths = []
        for character, strokes in self.placed:
            pen = SVGPathPen(None, ntos=lambda number: f"{number:.6f}".rstrip("0").rstrip("."))
            strokes.replay(TransformPen(pen, (1, 0, 0, -1, 0, 0)))
            paths.append(f'<path aria-label={quoteattr(character)} d="{pen.getCommands()}"/>')
        opening = '<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000">'
        return "\n".join([opening, *paths, "</svg>\n"])

    @cached_property
    def shapes(self):
        """Each character's polygon, in order."""
        return [_filled(strokes) for _character, strokes in self.placed]

    @cached_property
    def glyphs(self):
        return {character: shape for (character, _strokes), shape in zip(self.placed, self.shapes, strict=True)}

    @cached_property
    def body(self):
        return shapely.union_all(self.shapes)

    def save(self, folder):
        path = Path(folder, "lettering.svg")
        path.write_text(self.svg, encoding="utf-8")
        return path


def lettering(typeface, height_mm, text=ALPHABET, joined=False, per_row=31):
    """Capitals are height_mm high. Letters stand well apart, unless joined: then they are set as the font sets them."""
    font = _font(typeface)
    glyphs, names = font.getGlyphSet(), font.getBestCmap()
    scale = height_mm / _bounds(glyphs, names[ord("H")])[3]
    placed, x = [], 0.0
    for index, character in enumerate(text):
        row, column = divmod(index, per_row)
        name, x = names[ord(character)], x if column else 0.0
        left, _bottom, right, _top = _bounds(glyphs, name) or (0, 0, glyphs[name].width, 0)
        outline, strokes = DecomposingRecordingPen(glyphs), DecomposingRecordingPen(glyphs)
        glyphs[name].draw(outline)
        place = (x if joined else x - left * scale, -(2.2 * row + 1.4) * height_mm)
        outline.replay(TransformPen(strokes, (scale, 0, 0, scale, *place)))
        if strokes.value:
            placed.append((character, strokes))
        x += glyphs[name].width * scale if joined else (right - left) * scale + height_mm / 10
    return Lettering(tuple(placed))


def disagreement_mm(drawing, sign, every=1):
    """The farthest that a node or the middle of a side, of either reading, lies from the other reading."""
    ours = [np.append(outline.points, outline.points[0]) for outline in drawing.outlines]
    theirs = [shapely.get_coordinates(ring) @ [1, 1j] for ring in shapely.get_rings(shapely.get_parts(sign.body))]
    return max(_farthest(ours, theirs, every), _farthest(theirs, ours, 3 * every - 2))


def _farthest(rings, others, every):
    probes = np.concatenate([part[::every] for ring in rings for part in (ring, (ring[1:] + ring[:-1]) / 2)])
    pieces = [ring[at : at + 17] for ring in others for at in range(0, len(ring) - 1, 16)]
    points, owners = np.concatenate(pieces), np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    tree = shapely.STRtree(shapely.linestrings(points.real, points.imag, indices=owners))
    return tree.query_nearest(shapely.points(probes.real, probes.imag), return_distance=True)[1].max()


@cache
def _font(typeface):
    file = (TYPEFACES | OTHER_SCRIPTS)[typeface]
    found = sorted(Path("/usr/share/fonts").rglob(file))
    assert found, f"{file} is missing: install the packages in tools/debian-packages.txt"
    return TTFont(found[0], fontNumber=0)


def _bounds(glyphs, name):
    pen = BoundsPen(glyphs)
    glyphs[name].draw(pen)
    return pen.bounds


class _RingPen(BasePen):
    def __init__(self):
        super().__init__()
        self.rings = []

    def _moveTo(self, point):  # noqa: N802
        self.rings.append([point])

    def _lineTo(self, point):  # noqa: N802
        self.rings[-1].append(point)

    def _curveToOne(self, *points):  # noqa: N802
        controls = np.array([self.rings[-1][-1], *points])
        count = int(np.sqrt(np.abs(np.diff(controls, 2, axis=0)).max() / SAG_MM)) + 1
        t = np.linspace(0, 1, count + 1)[1:, None]
        weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
        self.rings[-1] += (weights @ controls).tolist()


def _filled(strokes):
    """Fonts fill by the nonzero rule, and their contours may overlap."""
    pen = _RingPen()
    strokes.replay(pen)
    rings = [np.array([*ring, ring[0]]) for ring in pen.rings if len(ring) > 2]
    cells = shapely.polygonize(shapely.get_parts(shapely.union_all([shapely.LineString(ring) for ring in rings])))

    def winding(cell):
        spokes = [ring @ [1, 1j] - complex(*cell.representative_point().coords[0]) for ring in rings]
        return round(sum(np.angle(spoke[1:] / spoke[:-1]).sum() for spoke in spokes) / (2 * np.pi))

    return shapely.union_all([cell for cell in cells.geoms if winding(cell)])
