"""The cut files of the flat returns, and the outlines for another maker's bender."""

from collections.abc import Mapping, Sequence

from ...geometry.curves.fitting import fit_course
from ...job import Job
from ...letters.part import Part
from ..canvas.shapes import Box
from ..dxf import Dxf
from ..measures import Measures
from ..options import Extras
from .blank import Blank
from .layers import Layer, layers_of
from .packing import packed
from .svg import as_svg

_TITLES_MM = 30.0  # above the uppermost sheet
_FIT_SHARE = 0.8  # of the tolerance; the rest is for the reader's chords


def cut_files(job: Job, blanks: Sequence[Blank], extras: Extras) -> dict[str, str]:
    sheet, files = extras.returns_sheet, {}
    packing = packed(blanks, sheet)
    layers = layers_of(blanks, packing, sheet is not None, Measures(extras.units))
    highs = [box.high for box, _batch in packing.sheets]
    box = Box(0j, complex(max(high.real for high in highs), highs[0].imag + _TITLES_MM))
    if extras.cut_format != "svg":
        files["returns.dxf"] = _returns_dxf(layers, box, job.mark, extras)
    if extras.cut_format != "dxf":
        files["returns.svg"] = as_svg(layers, box, job.drawing.name, job.mark)
    return files


def _returns_dxf(layers: Mapping[str, Layer], box: Box, mark: str, extras: Extras) -> str:
    dxf = Dxf(extras.units, extras.dxf_r12)
    for name, layer in layers.items():
        for loop in layer.loops:
            dxf.add_loop(name, loop)
        for line in layer.lines:
            dxf.add_line(name, *line)
        for circle in layer.circles:
            dxf.add_circle(name, *circle)
        for words in layer.words:
            dxf.add_words(name, *words)
    return dxf.text({name: layer.colour_number for name, layer in layers.items()}, box, mark)


def outlines_dxf(job: Job, extras: Extras) -> str:
    """The bent letters as drawn, with sharp corners: another maker's software adds its own allowances."""
    from ..cut_files import as_dxf

    parts = []
    for letter in job.sign.bent:
        courses = (fit_course(outline.points, _FIT_SHARE * job.choices.curve_mm) for outline in letter.outlines)
        outer, *counters = (tuple(leg.edge for leg in course.legs) for course in courses)
        parts.append(Part(letter.name, (outer,), tuple(counters)))
    return as_dxf(parts, extras.units, job.mark, is_r12=extras.dxf_r12)
