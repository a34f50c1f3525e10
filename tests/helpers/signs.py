"""Jobs for the tests of cut files and job sheets, bent by the real pipeline."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import shapely
from fontTools.misc.bezierTools import cubicPointAtT
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from shapely.affinity import scale, translate

from channel_letter.batches import bend
from channel_letter.drawing.model import Drawing, Outline, Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.job import finish_job
from channel_letter.machine.profile import load_machine
from channel_letter.orders.settings import settings_of
from channel_letter.outputs.extras import make
from channel_letter.pricing.quote import quote_of
from channel_letter.shop.profiles import load_stock
from lettering import lettering

SERIF = "/usr/share/fonts/truetype/dejavu/DejaVuSerif-Bold.ttf"
THICKNESS_MM = 0.75


def shapes(*polygons, name="shape", machine=None, **choices):
    """A job with one letter for each of Shapely's polygons."""
    outlines = []
    for letter, polygon in enumerate(map(shapely.orient_polygons, polygons)):
        for index, ring in enumerate([polygon.exterior, *polygon.interiors]):
            points = np.array(ring.coords)[:-1] @ [1, 1j]
            label = f"{name} {len(outlines) + 1}"
            outlines.append(Outline(label, "counter" if index else "outer", points, letter))
    drawing = Drawing(name, tuple(outlines))
    return bend(drawing, machine or load_machine(None), load_stock(None, THICKNESS_MM), Choices(**choices))


class RingPen(BasePen):
    def __init__(self, glyphs):
        super().__init__(glyphs)
        self.rings = []

    def _moveTo(self, point):  # noqa: N802
        self.rings.append([point])

    def _lineTo(self, point):  # noqa: N802
        self.rings[-1].append(point)

    def _curveToOne(self, *controls):  # noqa: N802
        start = self.rings[-1][-1]
        self.rings[-1] += [cubicPointAtT(start, *controls, step / 48) for step in range(1, 49)]


@cache
def serif(text, em_mm=500, **choices):
    font = TTFont(SERIF)
    glyphs, polygons, x = font.getGlyphSet(), [], 0
    for letter in text:
        pen, glyph = RingPen(glyphs), glyphs[font.getBestCmap()[ord(letter)]]
        glyph.draw(pen)
        body = shapely.build_area(shapely.MultiLineString([shapely.LinearRing(ring) for ring in pen.rings]))
        polygons += shapely.get_parts(translate(body, x)).tolist()
        x += glyph.width + 100
    factor = em_mm / font["head"].unitsPerEm
    return shapes(*(scale(polygon, factor, factor, origin=(0, 0)) for polygon in polygons), name=text, **choices)


@cache
def bracketed():
    """A serif letter whose brackets are too tight to roll, so that it takes a great many notches."""
    serifs = [shapely.box(x, y, x + 90, y + 14) for x in (0, 150) for y in (0, 236)]
    stems = [shapely.box(28, 0, 62, 250), shapely.box(178, 0, 212, 250), shapely.box(28, 118, 212, 134)]
    return shapes(
        shapely.union_all(serifs + stems).buffer(8, 32).buffer(-8, 32).buffer(-5, 32).buffer(5, 32),
        name="H",
        tolerance_mm=0.1,
    )


def whole(batch, **options):
    """The job of which this is the only batch. The options are fields of Style and Extras."""
    order = replace(settings_of(options).order, machine=batch.machine, choices=batch.choices)
    styles = {outline.letter: order.style for outline in batch.drawing.outlines}
    styles |= {backer.letter: replace(order.style, build="none") for backer in batch.drawing.backers}
    return finish_job(batch.drawing, order, styles, (batch,), batch.notices)


def with_files(batch, **options):
    job, settings = whole(batch, **options), settings_of(options)
    quote = quote_of(job, settings.rates, settings.sale, settings.is_costed)
    return make(job, settings.extras, Path("sign.gcode"), quote)


def made(batch, **options):
    """The extra files by the endings of their names, and the warnings."""
    outcome = with_files(batch, **options)
    files = {path.name.removeprefix("sign-"): content for path, content in outcome.files.items()}
    said = (*batch.drawing.notices, *batch.notices)
    return files, [notice for notice in outcome.job.notices if notice not in said]


@cache
def lettered(typeface, height_mm, text, **choices):
    with tempfile.TemporaryDirectory() as folder:
        drawing = read_drawing(lettering(typeface, height_mm, text).save(folder), Reading())
    return bend(drawing, load_machine(None), load_stock(None), Choices(**choices))


def deep(job, depth_mm):
    """Parts depend on the strip's height, and the walls' shapes do not."""
    return replace(job, stock=replace(job.stock, height_mm=depth_mm))
