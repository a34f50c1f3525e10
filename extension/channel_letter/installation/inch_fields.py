"""The dialogs' lengths in inches.

A dialog is a file that Inkscape reads when it starts, and Inkscape remembers each value under its parameter's name. So
in a shop that works in inches, each NAME_mm is hidden behind a twin, NAME_in: no number ever changes its meaning.
"""

import copy
import math

from lxml import etree

from ..base.lengths import MM_PER_INCH, Unit
from .layout import INX


def is_length(param: etree._Element) -> bool:
    return param.get("type") == "float" and param.get("name", "").endswith("_mm")


def is_twin(param: etree._Element) -> bool:
    return param.get("type") == "float" and param.get("name", "").endswith("_in")


def inch_label(label: str) -> str:
    return label.replace("(mm", "(in")


def twin(param: etree._Element) -> etree._Element:
    places = max(int(param.get("precision", 1)) + 2, 3)

    def inches(mm: str | None) -> str:
        return f"{round(float(mm or 0) / MM_PER_INCH, places):g}"

    made = copy.deepcopy(param)
    made.set("name", param.get("name", "").removesuffix("_mm") + "_in")
    made.set("gui-text", inch_label(param.get("gui-text", "")))
    made.attrib.update({"precision": str(places), "min": inches(param.get("min")), "max": inches(param.get("max"))})
    made.text = inches(param.text)
    return made


def in_mm(param: etree._Element, inches: float) -> float:
    """A twin's value in mm. Its rounded default and limits stand for the exact ones, so both units give one job."""
    for exact in map(float, (param.text or 0, param.get("min", 0), param.get("max", 0))):
        if math.isclose(inches, round(exact / MM_PER_INCH, int(twin(param).get("precision", 0))), rel_tol=1e-6):
            return exact
    return round(inches * MM_PER_INCH, 6)


def show_in(tree: etree._ElementTree, unit: Unit) -> bool:
    """Shows the dialog's lengths in that unit. True if that is a change."""
    params = list(tree.iter(f"{INX}param"))
    lengths, twins = list(filter(is_length, params)), list(filter(is_twin, params))
    if not lengths or bool(twins) == (unit == "in"):
        return False
    for param in lengths:
        if unit == "in":
            param.addnext(twin(param))
            param.set("gui-hidden", "true")
        elif (old := param.getnext()) is not None and is_twin(old) and (parent := old.getparent()) is not None:
            parent.remove(old)
            if not old.get("gui-hidden"):  # a field that was retired stays hidden in both units
                param.attrib.pop("gui-hidden", "")
    return True
