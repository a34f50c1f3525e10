"""A DXF file as Artwork."""

from typing import Any

from ....base.language import _
from ....geometry.curves.drawn import scaling
from ...artwork import Artwork
from ...findings import Findings
from ...model import UNITS_MM, Reading, Ruler
from ...sifting.pages import check_page
from ..choosing import Choice
from .loading import load
from .plane import laid_flat
from .scale import suggest_scale
from .walk import AIDS, Context, Walk, layer_of

US_SURVEY_INCH_MM = 1000 / 39.37
INSUNITS_MM = {
    **{1: 25.4, 2: 304.8, 3: 1_609_344.0, 4: 1.0, 5: 10.0, 6: 1e3, 7: 1e6, 8: 25.4e-6, 9: 0.0254, 10: 914.4},
    **{11: 1e-7, 12: 1e-6, 13: 1e-3, 14: 100.0, 15: 1e4, 16: 1e5, 21: 12 * US_SURVEY_INCH_MM, 22: US_SURVEY_INCH_MM},
}


def read_dxf(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    document, stated_units = load(content, findings)
    unit_mm = _unit_mm(stated_units, reading, findings)
    layout = _layout(document, findings)
    choice = Choice(reading)
    if not choice.is_everything:
        layers = {layer_of(entity) for entities in (layout, *document.blocks) for entity in entities}
        choice.check(sorted(layers), (entity.dxf.handle for entity in layout))
    artwork = Artwork(Ruler(unit_mm), scaling(1 / unit_mm), findings)
    check_page(reading.page, 1)
    if not reading.sign_height_mm:
        suggest_scale(layout, unit_mm, reading.scale, findings)
    entities = laid_flat(layout, findings)
    Walk(document, artwork, choice).visit_all(entities, Context(scaling(unit_mm), choice.is_everything))
    return artwork


def _unit_mm(stated: int, reading: Reading, findings: Findings) -> float:
    if reading.units:
        return UNITS_MM[reading.units]
    if stated not in INSUNITS_MM and not reading.sign_height_mm:
        findings.say(_("The file states no units, so millimetres were assumed. Check the size, or set --units."))
    return INSUNITS_MM.get(stated, 1.0)


def _layout(document: Any, findings: Findings) -> Any:
    """Model space; paper space is for the title block, unless it holds all that there is."""
    for layout in (document.modelspace(), *document.layouts):
        if any(entity.dxftype() not in AIDS for entity in layout):
            if not layout.is_modelspace:
                findings.say(_("Model space is empty, so paper space was read. Check the size."))
            return layout
    return document.modelspace()
