"""Which letters are on which page."""

from collections.abc import Sequence

from ...base.errors import Refusal
from ...base.language import _, ngettext
from ..artwork import Box
from .figures import Figure, box_round
from .sieve import Sieve


def check_page(number: int | None, count: int) -> None:
    if number is not None and number > count:
        message = ngettext(
            "There is no page {page}: the drawing has {count} page. Choose it with --page.",
            "There is no page {page}: the drawing has {count} pages. Choose one with --page.",
            count,
        )
        raise Refusal(message.format(page=number, count=count))


def drop_what_is_off_the_page(letters: Sequence[Figure], sieve: Sieve) -> None:
    """Drops the letters that do not touch a chosen page. With none chosen, only warns of those that stand apart."""
    if not sieve.pages:
        return
    boxes = [letter.box for letter in letters]
    off = [at for at, box in enumerate(boxes) if not any(page.touches(box) for page in sieve.pages)]
    if sieve.reading.page is not None:
        for at in off:
            message = _("What lies off the page that was chosen was left out: {things}.")
            sieve.findings.remark(message, letters[at].name, boxes[at].middle)
            sieve.drop(letters[at].family())
        return
    for at in _strays(boxes, off, sieve.pages) if 0 < len(off) < len(letters) else ():
        if not letters[at].is_meant:
            message = _("Shapes lie off the page, and are bent too: {things}. To leave them out, use --page 1.")
            sieve.findings.add(message, letters[at].name, boxes[at].middle)


def _strays(boxes: Sequence[Box], off: Sequence[int], pages: Sequence[Box]) -> list[int]:
    """Those that are no part of a sign that is merely larger than its page."""
    strays = set(off)
    on_page = [box for at, box in enumerate(boxes) if at not in strays]
    sign, height = box_round(on_page), max(box.size.imag for box in on_page)
    spills = not box_round(pages).grown(0.05 * height).holds(sign)
    middle = sign.middle
    for at in sorted(off, key=lambda at: abs(boxes[at].middle - middle)):
        box = boxes[at]
        is_in_the_row = box.low.imag < sign.high.imag and sign.low.imag < box.high.imag
        if (spills or is_in_the_row) and sign.grown(2 * max(height, box.size.imag)).touches(box):
            sign, spills = box_round([sign, box]), True
            strays.remove(at)
    return sorted(strays)
