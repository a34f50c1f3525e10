"""What the reader assumed or left out, gathered into one notice of each kind."""

import cmath
from dataclasses import replace

from ..base import lengths
from ..base.errors import Cost, Notice
from ..base.language import N_, _
from ..base.text import printable
from .model import Ruler

MOST_LISTED = 3
MOST_MARKED = 200
LONGEST_NAME = 40

# What the readers of several formats say.
TAKEN_AS_SOLID = N_("Gradients, patterns and see-through fills were taken as solid: {things}.")
BITMAPS_LEFT_OUT = N_("Bitmaps cannot be bent, and were left out: {things}. Trace them (Path > Trace Bitmap).")
HIDDEN_LEFT_OUT = N_("Hidden objects and layers were left out: {things}.")


def plain(text: str) -> str:
    """The user's text on one short line, with nothing in it that a terminal would obey."""
    line = " ".join(printable(text[:400]).split())
    return line if len(line) <= LONGEST_NAME else line[: LONGEST_NAME - 1].rstrip() + "…"


def as_flag(mm: float) -> str:
    """A length as it is typed after a flag, where a bare number is always mm."""
    return f"{float(f'{mm:.2g}'):g}" if lengths.unit() == "mm" else f"{mm / lengths.MM_PER_INCH:.2g}in"


def listed(things: list[str]) -> str:
    """The first few, and how many others there are."""
    first = ", ".join(things[:MOST_LISTED])
    if len(things) <= MOST_LISTED:
        return first
    return _("{things} and {count} more").format(things=first, count=len(things) - MOST_LISTED)


class Findings:
    def __init__(self) -> None:
        self._said: dict[str, Notice] = {}
        self._things: dict[Notice, dict[tuple[str, complex | None], None]] = {}

    def say(self, text: str, *places: complex, cost: Cost = Cost.SIGN, routine: bool = False) -> None:
        """Keeps a message that is complete as it stands."""
        self.tell(Notice(text, places, routine, cost))

    def tell(self, notice: Notice) -> None:
        self._said[notice.text] = notice

    def add(self, message: str, name: object = "", place: complex | None = None, cost: Cost = Cost.LETTER) -> None:
        """Lists a thing in the {things} field of a message, which is translated already."""
        self._list(Notice(message, cost=cost), name, place)

    def add_backer(self, message: str, name: object, place: complex, cost: Cost) -> None:
        """As `add`, but for a keyline or a panel that a style may yet have made."""
        self._list(Notice(message, cost=cost, of_backers=True), name, place)

    def remark(self, message: str, name: object = "", place: complex | None = None) -> None:
        """As `add`, but for a routine remark, which changes no letter and asks for nothing."""
        self._list(Notice(message, routine=True), name, place)

    def _list(self, kind: Notice, name: object, place: complex | None) -> None:
        place = place if place is not None and cmath.isfinite(place) else None
        self._things.setdefault(kind, {})[str(name), place] = None

    def notices(self, ruler: Ruler, scale: float = 1.0) -> list[Notice]:
        """One notice of each kind. The ruler words the places as they were given; the marked places are scaled."""
        notices = [replace(said, places=tuple(place * scale for place in said.places)) for said in self._said.values()]
        for kind, things in self._things.items():
            words = [_thing(name, place, ruler) for name, place in list(things)[:MOST_LISTED]]
            text = kind.text.format(things=listed(words + [""] * (len(things) - len(words))))
            places = [complex(place * scale) for _name, place in things if place is not None]
            notices.append(replace(kind, text=text, places=tuple(places[:MOST_MARKED])))
        return notices


def _thing(name: str, place: complex | None, ruler: Ruler) -> str:
    if place is None:
        return f'"{plain(name)}"'
    if not plain(name):
        return ruler.place(place)
    return _('"{name}" at {place}').format(name=plain(name), place=ruler.place(place))
