"""Reading what a page or a script has posted."""

from typing import Any, TypeVar

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..operating.readiness import PURPOSES, Purpose

Json = dict[str, Any]
T = TypeVar("T")


def not_understood() -> Refusal:
    return Refusal(_("The console did not understand that request. Reload the page."))


def field(request: Json, key: str, kind: type[T], default: T | None = None) -> T:
    value = default if request.get(key) is None else request[key]
    if type(value) is not kind:
        raise not_understood()
    return value


def number_in(request: Json, key: str) -> float:
    if type(request.get(key)) not in (int, float) or not abs(request[key]) < 1e9:
        raise not_understood()
    return float(request[key])


def tab_in(request: Json) -> Purpose:
    """The tab that asks. Each has steps of its own."""
    for purpose in PURPOSES:
        if purpose == field(request, "tab", str, "job"):
            return purpose
    raise not_understood()


def unit_in(request: Json) -> lengths.Unit:
    """The unit that stood beside the box when it was filled in. The shop's may have changed since."""
    return "in" if field(request, "unit", str, lengths.unit()) == "in" else "mm"


def pieces_in(request: Json) -> list[int]:
    numbers = field(request, "pieces", list)
    if not numbers or any(type(number) is not int for number in numbers):
        raise not_understood()
    return numbers
