"""How large an SVG drawing is, and how viewports place what is in them."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ....base.language import _
from ....geometry.curves.drawn import Affine, scaling
from ....geometry.loops import bounds
from ...artwork import Box
from ...findings import Findings
from ...model import UNITS_MM, Reading, Ruler
from .markup import INKSCAPE, SODIPODI, Element
from .values import UNITS_PER_INCH, length, numbers, quantity

FLIP = Affine(1, -1j)
MOST_PAGES = 200


class Page(NamedTuple):
    frame: Affine  # from user units to mm, y up, with the page's top left corner at the origin
    viewport: complex  # width and height in user units, for percentages
    dpi: float
    ruler: Ruler
    sheets: list[Box]  # Inkscape's pages, or else the one that the document's size gives


def page_of(root: Element, reading: Reading, findings: Findings, in_editor: bool) -> Page:
    dpi = 96.0 if in_editor else _dpi(root)
    box = view_box(root)
    texts = [root.get(name, "").strip() for name in ("width", "height")]
    units = [quantity(text)[1] if text not in ("", "auto") else "%" for text in texts]
    width, height = (None if unit == "%" else length(text, 0, dpi) for text, unit in zip(texts, units, strict=True))
    if any(side is not None and side <= 0 for side in (width, height)):
        width = height = None
        units = ["%", "%"]
    to_px, size = Affine(), complex(width, height) if width and height else 0j
    if box:
        shape = box[1].real / box[1].imag
        size = complex(width or (height or box[1].imag) * shape, height or (width or box[1].real) / shape)
        to_px = fitted(box, size, root.get("preserveAspectRatio", ""))
    viewport = box[1] if box else complex(width or 300, height or 150)

    if reading.units:
        unit_mm = UNITS_MM[reading.units]
        frame = FLIP @ scaling(unit_mm / abs(to_px.x)) @ to_px
        return Page(frame, viewport, dpi, Ruler(unit_mm, y_down=True), _sheets(root, frame, size, abs(to_px.x)))
    physical = next((unit for unit in units if unit in UNITS_PER_INCH), None)
    if not (in_editor or reading.sign_height_mm) and not (physical and (box or dpi == 96)):
        findings.say(_assumption(dpi))
    view = root.find(SODIPODI + "namedview")
    shown = view.get(INKSCAPE + "document-units", "px") if view is not None else physical
    ruler = Ruler(25.4 / UNITS_PER_INCH.get(shown or "px", dpi), y_down=True)
    frame = FLIP @ scaling(25.4 / dpi) @ to_px
    return Page(frame, viewport, dpi, ruler, _sheets(root, frame, size, abs(to_px.x)))


def _sheets(root: Element, frame: Affine, size_px: complex, unit_px: float) -> list[Box]:
    def sheet(corner: complex, size: complex) -> Box:
        return Box(*bounds(np.array([frame.vector(corner), frame.vector(corner + size)])))

    pages = []
    for page in root.findall(f"{SODIPODI}namedview/{INKSCAPE}page")[:MOST_PAGES]:
        with suppress(ValueError):
            x, y, width, height = (quantity(page.get(name, "0"))[0] for name in ("x", "y", "width", "height"))
            pages.append(sheet(complex(x, y), complex(width, height)))
    return pages or ([sheet(0j, size_px / unit_px)] if size_px else [])


def view_box(element: Element) -> tuple[complex, complex] | None:
    """The corner and the size of the element's viewBox, if it has one."""
    text = element.get("viewBox", "")
    if not text.strip():
        return None
    if len(text) > 400:
        raise ValueError(text)
    values = numbers(text.replace(",", ".") if len(text.split()) == 4 and not re.search(r",\s|\s,", text) else text)
    if len(values) != 4 or not all(abs(value) < 1e30 for value in values) or min(values[2:]) < 1e-30:
        raise ValueError(text)
    return complex(*values[:2]), complex(*values[2:])


def fitted(box: tuple[complex, complex], size: complex, aspect: str) -> Affine:
    """Places a view box in a viewport of the size, as preserveAspectRatio asks."""
    corner, extent = box
    x, y = size.real / extent.real, size.imag / extent.imag
    if "none" not in aspect:
        x = y = max(x, y) if "slice" in aspect else min(x, y)
    across, down = (0.0 if f"{axis}Min" in aspect else 1.0 if f"{axis}Max" in aspect else 0.5 for axis in "xY")
    spare = complex((size.real - extent.real * x) * across, (size.imag - extent.imag * y) * down)
    return Affine(x, y * 1j, spare - complex(corner.real * x, corner.imag * y))


def _dpi(root: Element) -> float:
    """Whichever program saved the file last decides what a pixel is."""
    if version := re.match(r"\s*(\d{1,3})\.(\d{1,3})", root.get(INKSCAPE + "version", "")):
        return 90.0 if (int(version[1]), int(version[2])) < (0, 92) else 96.0
    comments = [
        node.text or "" for node in [*root.itersiblings(preceding=True), *root[:3]] if not isinstance(node.tag, str)
    ]
    signs = [*comments, *root.nsmap.values()]
    if any(re.search("Illustrator|AdobeSVGViewer", sign) for sign in signs):
        return 72.0
    # "Export As" leaves no comment, but names layers in a way of its own.
    return 72.0 if root.get("data-name") or re.fullmatch(r"(Layer|Capa|Ebene|Calque)_\d+", root.get("id", "")) else 96.0


def _assumption(dpi: float) -> str:
    if dpi == 72:
        return _(
            "The file gives no real size. It comes from Illustrator, so 72 pixels to the inch were assumed. "
            "Check the size, or set it with --sign-height."
        )
    if dpi == 90:
        return _(
            "The file gives no real scale. It comes from Inkscape before 0.92, so 90 pixels to the inch were assumed. "
            "Check the size, or set it with --sign-height."
        )
    return _(
        "The file gives no real size, so 96 pixels to the inch were assumed. "
        "Check the size, or set it with --units or --sign-height."
    )
