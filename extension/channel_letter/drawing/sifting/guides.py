"""What is drawn for those who make the sign: guide lines, cut lines and printer's marks."""

import re

from ...base.errors import Cost
from ...base.language import _
from ..artwork import WHITE, Shape
from ..findings import plain
from .sieve import PathTable, Sieve

GUIDE_LAYER = re.compile(
    r"(cent(er|re)[ _-]?lines?|construction( lines?)?|guides?|guide ?lines|ejes?|gu[ií]as?|construcci[oó]n)",
    re.IGNORECASE,
)
CUT_INK = re.compile(
    "cut|contour|die.?line|knife|router|contorno|corte|troquel|stanz|schnitt|d[ée]coupe", re.IGNORECASE
)
CUT_LAYER = re.compile(r"(perf)?cut[ _-]?contour|thru[ _-]?cut", re.IGNORECASE)  # an SVG has no inks to name
WIDEST_MARK = 0.25  # of the trimmed page's shorter side
TRIM_SLACK_MM = 0.1  # a crop mark may begin at the very corner


def without_guides(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    guides = _unless_alone([shape for shape in shapes if _is_guide(shape, sieve)], shapes)
    if sieve.reading.keep_details:
        return shapes
    for shape in guides:
        message = _("Dashed, centre and construction lines were left out: {things}. To bend them, use --keep-details.")
        sieve.leave_out(shape, message, Cost.SHAPE)
    return [shape for shape in shapes if shape not in guides]


def without_cut_lines(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """A cut line may be the letters' true edge within a bleed, or only go round a sticker: the user must say."""
    lines = _unless_alone([shape for shape in shapes if _cut_line_name(shape)], shapes)
    for shape in lines:
        name = plain(_cut_line_name(shape)).replace("{", "{{").replace("}", "}}")  # the message is filled in twice
        message = _(
            'The cut line "{name}" was left out, and the printed shapes are bent, with any bleed that they have: '
            '{things}. To bend the cut line instead, use --layer "{name}".'
        )
        sieve.leave_out(shape, message.format(name=name, things="{things}"))
    return [shape for shape in shapes if shape not in lines]


def without_printers_marks(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """Crop marks, targets, colour bars and the file's name stand in the margin outside a PDF's TrimBox."""
    if sieve.trim is None or sieve.reading.frame == "keep":
        return shapes
    trimmed = sieve.trim.grown(-TRIM_SLACK_MM)
    table = PathTable(shapes, sieve)
    marks = [
        path
        for path in table.figures
        if not trimmed.touches(path.box)
        and path.box.short < WIDEST_MARK * trimmed.short
        and any(page.touches(path.box) for page in sieve.pages)
    ]
    # A letter that overflows the trim keeps its counters and its dot.
    overflowing = {path.shapes[0] for path in table.figures if path.shapes[0].fill and trimmed.touches(path.box)}
    marks = [mark for mark in marks if mark.shapes[0] not in overflowing]
    if len(marks) == len(table.figures):
        return shapes
    for mark in marks:
        message = _("Printer's marks outside the trimmed page were left out: {things}. To bend them, use --frame keep.")
        sieve.say(message, mark, Cost.SHAPE)
    return sieve.without_paths(shapes, marks)


def _unless_alone(unwanted: list[Shape], shapes: list[Shape]) -> dict[Shape, None]:
    """The unwanted shapes, in order; or none, if nothing else would show."""
    found = dict.fromkeys(unwanted)
    is_alone = all(shape in found or (shape.fill == WHITE and not shape.stroke) for shape in shapes)
    return {} if is_alone else found


def _is_guide(shape: Shape, sieve: Sieve) -> bool:
    if shape.fill or shape.meant or not shape.stroke:
        return False
    is_dashed = shape.stroke.dashed and not (sieve.reading.strokes and shape.stroke.width_mm >= 1)
    return is_dashed or (bool(GUIDE_LAYER.fullmatch(shape.layer.strip())) and not sieve.reading.layers)


def _cut_line_name(shape: Shape) -> str:
    """The name of its ink or its layer, if it is a cut line."""
    ink = shape.spot if shape.fill or not shape.stroke else shape.stroke.spot
    if CUT_INK.search(ink):
        return ink
    return shape.layer if not shape.fill and not shape.meant and CUT_LAYER.fullmatch(shape.layer) else ""
