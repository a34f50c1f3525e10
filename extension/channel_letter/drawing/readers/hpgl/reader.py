"""A plotter's or a vinyl cutter's file as Artwork."""

from ....base.language import _
from ....geometry.curves.drawn import scaling
from ... import limits
from ...artwork import Artwork
from ...findings import Findings
from ...model import UNITS_MM, Reading, Ruler
from ...sifting.pages import check_page
from ..choosing import Choice
from ..formats import as_single_bytes
from .commands import commands
from .paper import Paper
from .plotter import Plotter
from .scale import PLOTTER_UNIT_MM


def read_hpgl(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    """One page of the plot. Its pens are its layers, named by their numbers."""
    unit_mm = UNITS_MM[reading.units] if reading.units else PLOTTER_UNIT_MM
    tally = limits.Tally()
    paper = Paper(unit_mm, tally)
    plotter = Plotter(paper)
    for command in commands(as_single_bytes(content), tally):
        if command.name in ("LB", "BL"):
            message = _("Text was taken for a note, and left out: {things}. To bend it, explode it into outlines.")
            findings.remark(message, command.text.decode("latin-1"))
        try:
            plotter.obey(command)
        except (ValueError, TypeError, LookupError, ArithmeticError) as error:
            raise command.damaged() from error
    paper.end_page()
    if plotter.size_is_assumed and not reading.sign_height_mm:
        findings.say(_("The file is scaled to fit a plotter's paper. Set its size with --sign-height."))

    pages = paper.pages[:-1] or [[]]
    check_page(reading.page, len(pages))
    if len(pages) > 1 and not reading.page:
        message = _("The file has {count} pages, and only the first was read. Choose another with --page.")
        findings.say(message.format(count=len(pages)))
    if len(plotter.rotations[reading.page or 1]) > 1:
        message = _(
            "The plot turns its axes midway (RO), which is not followed, so some outlines are turned and misplaced."
            " Plot it again with no rotation, or save it as DXF or PDF."
        )
        findings.say(message)
    choice = Choice(reading)
    choice.check((shape.layer for page in pages for shape in page), ())
    shapes = [
        shape for shape in pages[(reading.page or 1) - 1] if choice.is_everything or choice.has_layer(shape.layer)
    ]
    return Artwork(Ruler(unit_mm if reading.units else 1.0), scaling(1 / unit_mm), findings, shapes)
