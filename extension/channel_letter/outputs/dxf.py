"""Writes every DXF: AutoCAD 2000, the oldest version that states its units, or else R12.

ezdxf would add a fifth to the time of a job with cut faces, and half to one with flat returns, to load and to write.
The tables are the fewest that ezdxf's manual gives for each version, and the tests hold the result to its audit.
"""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import count, zip_longest

from ..base.lengths import Unit
from .canvas.shapes import Box
from .job_mark import stamp
from .measures import MM_PER_UNIT

_ESCAPED = re.compile(r"[^ -~]|[%\\^]")  # beyond ASCII, or a control code's start
_CLASSES = "".join(
    f"0\nCLASS\n1\n{kind}\n2\n{name}\n3\nObjectDBX Classes\n90\n0\n280\n0\n281\n0\n"
    for kind, name in [("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault"), ("ACDBPLACEHOLDER", "AcDbPlaceHolder")]
)
# The handles below 20 are fixed: 1 to 4 are these objects, and 5 and 6 own the model and the paper space.
_OBJECTS = (
    "0\nDICTIONARY\n5\n1\n330\n0\n100\nAcDbDictionary\n281\n1\n3\nACAD_GROUP\n350\n2\n3\nACAD_PLOTSTYLENAME\n350\n3\n"
    "0\nDICTIONARY\n5\n2\n330\n1\n100\nAcDbDictionary\n281\n1\n"
    "0\nACDBDICTIONARYWDFLT\n5\n3\n330\n1\n100\nAcDbDictionary\n281\n1\n3\nNormal\n350\n4\n"
    "100\nAcDbDictionaryWithDefault\n340\n4\n"
    "0\nACDBPLACEHOLDER\n5\n4\n330\n3\n"
)
_SPACES = {"*Model_Space": 5, "*Paper_Space": 6}


class Dxf:
    """Takes millimetres, and keeps entities in the order given. R12 has no handles, owners or subclasses."""

    def __init__(self, units: Unit, is_r12: bool) -> None:
        self.units, self.unit_mm, self.is_r12 = units, MM_PER_UNIT[units], is_r12
        self._handles = count(0x20)
        self._entities: list[str] = []

    def add_loop(self, layer: str, corners: Sequence[complex], turns: Sequence[float] = ()) -> None:
        """A closed polyline. A side is an arc if it has a turn, in radians anticlockwise."""
        start = self._start
        vertices = [
            self._point(corner) + (f"42\n{math.tan(turn / 4):.12f}\n" if turn else "")
            for corner, turn in zip_longest(corners, turns)
        ]
        if self.is_r12:
            tags = f"{start('POLYLINE', layer)}66\n1\n{self._point(0j)}70\n1\n"
            tags += "".join(start("VERTEX", layer) + vertex for vertex in vertices) + start("SEQEND", layer)
        else:
            tags = f"{start('LWPOLYLINE', layer, 'Polyline')}90\n{len(vertices)}\n70\n1\n{''.join(vertices)}"
        self._entities.append(tags)

    def add_line(self, layer: str, start: complex, end: complex) -> None:
        self._entities.append(self._start("LINE", layer, "Line") + self._point(start) + self._point(end, 11))

    def add_circle(self, layer: str, centre: complex, radius_mm: float) -> None:
        tags = f"{self._point(centre)}40\n{radius_mm / self.unit_mm:.6f}\n"
        self._entities.append(self._start("CIRCLE", layer, "Circle") + tags)

    def add_words(self, layer: str, place: complex, text: str, height_mm: float, is_upward: bool) -> None:
        tags = f"{self._point(place)}40\n{height_mm / self.unit_mm:.4f}\n1\n{_escaped(text)}\n50\n{90 * is_upward}\n"
        self._entities.append(self._start("TEXT", layer, "Text") + tags + "100\nAcDbText\n" * (not self.is_r12))

    def text(self, colours: Mapping[str, int], box: Box, mark: str) -> str:
        """The whole file, which opens on `box`. `colours` has each layer's AutoCAD number."""
        sections = {"TABLES": self._tables(colours, box), "BLOCKS": self._blocks(), "ENTITIES": "".join(self._entities)}
        header = f"9\n$ACADVER\n1\n{'AC1009' if self.is_r12 else 'AC1015'}\n9\n$DWGCODEPAGE\n3\nANSI_1252\n"
        header += f"9\n$EXTMIN\n{self._point(box.low)}30\n0\n9\n$EXTMAX\n{self._point(box.high)}30\n0\n"
        if not self.is_r12:
            is_mm = self.units == "mm"
            sections = {"CLASSES": _CLASSES, **sections, "OBJECTS": _OBJECTS}
            header += f"9\n$INSUNITS\n70\n{4 if is_mm else 1}\n9\n$MEASUREMENT\n70\n{int(is_mm)}\n"
            header += f"9\n$HYPERLINKBASE\n1\n{stamp(mark)}\n"  # free text that no cutter uses; R12 has only comments
            header += f"9\n$HANDSEED\n5\n{next(self._handles):X}\n"
        sections = {"HEADER": header, **sections}
        body = "".join(f"0\nSECTION\n2\n{name}\n{tags}0\nENDSEC\n" for name, tags in sections.items())
        return f"999\n{stamp(mark)}\n" * self.is_r12 + f"{body}0\nEOF\n"

    def _point(self, place: complex, code: int = 10) -> str:
        return f"{code}\n{place.real / self.unit_mm:.6f}\n{code + 10}\n{place.imag / self.unit_mm:.6f}\n"

    def _tables(self, colours: Mapping[str, int], box: Box) -> str:
        height = 1.1 * max(box.size.imag, box.size.real / 1.5) / self.unit_mm
        view = f"10\n0\n20\n0\n11\n1\n21\n1\n{self._point((box.low + box.high) / 2, 12)}"
        view += f"16\n0\n26\n0\n36\n1\n40\n{height:.3f}\n41\n1.5\n"  # from above
        colours = {"0": 7, **colours}
        style = "6\nCONTINUOUS\n" if self.is_r12 else "6\nContinuous\n390\n4\n"
        line_types = ["Continuous"] if self.is_r12 else ["ByBlock", "ByLayer", "Continuous"]
        tables = [
            ("VPORT", "Viewport", {"*Active": view}),
            ("LTYPE", "Linetype", dict.fromkeys(line_types, "3\n\n72\n65\n73\n0\n40\n0\n")),
            ("LAYER", "Layer", {name: f"62\n{colour}\n{style}" for name, colour in colours.items()}),
            ("STYLE", "TextStyle", {"Standard": "40\n0\n41\n1\n50\n0\n71\n0\n42\n2.5\n3\ntxt\n4\n\n"}),
            ("VIEW", "View", {}),
            ("UCS", "UCS", {}),
            ("APPID", "RegApp", {"ACAD": ""}),
            ("DIMSTYLE", "DimStyle", {"Standard": ""}),
            ("BLOCK_RECORD", "Block", dict.fromkeys(_SPACES, "")),
        ]
        return "".join(self._table(*table) for table in (tables[:4] if self.is_r12 else tables))

    def _table(self, kind: str, subclass: str, records: Mapping[str, str]) -> str:
        if self.is_r12:
            rows = (f"0\n{kind}\n2\n{name.upper()}\n70\n0\n{tags}" for name, tags in records.items())
            return f"0\nTABLE\n2\n{kind}\n70\n{len(records)}\n{''.join(rows)}0\nENDTAB\n"
        owner, is_dimensions = next(self._handles), kind == "DIMSTYLE"
        text = f"0\nTABLE\n2\n{kind}\n5\n{owner:X}\n330\n0\n100\nAcDbSymbolTable\n70\n{len(records)}\n"
        text += "100\nAcDbDimStyleTable\n" * is_dimensions
        for name, tags in records.items():
            text += f"0\n{kind}\n{105 if is_dimensions else 5}\n{_SPACES.get(name) or next(self._handles):X}\n"
            text += f"330\n{owner:X}\n100\nAcDbSymbolTableRecord\n100\nAcDb{subclass}TableRecord\n2\n{name}\n"
            text += "" if name in _SPACES else f"70\n0\n{tags}"
        return text + "0\nENDTAB\n"

    def _blocks(self) -> str:
        return "".join(
            f"{self._start('BLOCK', '0', 'BlockBegin', owner)}2\n{name}\n70\n0\n10\n0\n20\n0\n30\n0\n3\n{name}\n1\n\n"
            + self._start("ENDBLK", "0", "BlockEnd", owner)
            for name, owner in ({} if self.is_r12 else _SPACES).items()
        )

    def _start(self, kind: str, layer: str, subclass: str = "", owner: int = _SPACES["*Model_Space"]) -> str:
        if self.is_r12:
            return f"0\n{kind}\n8\n{layer}\n"
        return (
            f"0\n{kind}\n5\n{next(self._handles):X}\n330\n{owner}\n100\nAcDbEntity\n8\n{layer}\n100\nAcDb{subclass}\n"
        )


def _escaped(text: str) -> str:
    def code(found: re.Match[str]) -> str:
        return {"°": "%%d", "\xa0": " "}.get(found[0]) or (f"\\U+{ord(found[0]):04X}" if found[0] < "\uffff" else "?")

    return _ESCAPED.sub(code, text)
