"""How wide words are in Helvetica, or in Arial and Liberation Sans, which match it."""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache

_CHARACTERS = "".join(map(chr, range(32, 127))) + "×²·°—\u2019"
# In thousandths of the type size, as measured in Liberation Sans.
_PLAIN = """278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556 278
278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778 667 778 722 667 611 722 667 944 667
667 611 278 278 278 469 556 333 556 556 500 556 556 278 556 556 222 222 500 222 833 556 556 556 556 333 500 278 556 500
722 500 500 500 334 260 334 584 584 333 278 400 1000 222"""
_BOLD = """278 333 474 556 556 889 722 238 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556 333
333 584 584 584 611 975 722 722 722 722 667 611 778 722 278 556 722 611 833 722 778 667 778 722 667 611 722 667 944 667
667 611 333 278 333 584 556 333 556 611 556 611 556 333 611 611 278 278 556 278 889 611 611 611 611 389 556 333 611 556
778 556 556 500 389 280 389 584 584 333 278 400 1000 278"""
_WIDTHS = [dict(zip(_CHARACTERS, map(int, row.split()), strict=True)) for row in (_PLAIN, _BOLD)]


@lru_cache(maxsize=4096)
def text_width(words: str, bold: bool = False) -> float:
    """In type sizes. An accented letter counts as its plain one, and other scripts are estimated."""
    widths = _WIDTHS[bold]

    def unlisted(one: str) -> int:
        usual = 1000 if unicodedata.east_asian_width(one) in "WF" else 600
        return widths.get(unicodedata.normalize("NFKD", one)[0], usual)

    return sum(widths.get(one) or unlisted(one) for one in words) / 1000


def wrapped(words: str, width: float, bold: bool = False) -> Iterator[str]:
    """Rows no wider than so many type sizes, but for a single word. A no-break space holds."""
    row = ""
    for word in words.split(" "):
        if row and text_width(f"{row} {word}", bold) > width:
            yield row
            row = ""
        row = f"{row} {word}" if row else word
    if row:
        yield row
