"""The returns' layers as DXF.

It is written here because ezdxf would take half as long again as the whole job, to load and to write so many lines.
The tables are the fewest that ezdxf's manual gives for each version, and the tests hold the result to its audit.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import count

from ...base.lengths import Unit
from ..canvas.shapes import Box
from ..job_mark import stamp
from ..measures import MM_PER_UNIT
from .layers import Layer

_ESCAPED = re.compile(r"[^ -~]|[%\\^]")  # beyond ASCII, or a control code's start


def as_dxf(layers: Mapping[str, Layer], box: Box, units: Unit, mark: str, is_r12: bool) -> str:
    """AutoCAD 2000, or R12, which states no units."""
    writer = _Writer(MM_PER_UNIT[units], is_r12)
    sections = {"TABLES": writer.tables(layers, box), "BLOCKS": writer.blocks()}
    sections["ENTITIES"] = "".join(entity for name, layer in layers.items() for entity in writer.entities(name, layer))
    header = f"9\n$ACADVER\n1\n{'AC1009' if is_r12 else 'AC1015'}\n9\n$DWGCODEPAGE\n3\nANSI_1252\n"
    header += f"9\n$EXTMIN\n{writer.point(box.low)}30\n0\n9\n$EXTMAX\n{writer.point(box.high)}30\n0\n"
    if not is_r12:
        sections = {"CLASSES": _CLASSES, **sections, "OBJECTS": _OBJECTS}
        header += f"9\n$INSUNITS\n70\n{4 if units == 'mm' else 1}\n9\n$MEASUREMENT\n70\n{int(units == 'mm')}\n"
        header += f"9\n$HANDSEED\n5\n{next(writer.handles):X}\n"
    body = "".join(f"0\nSECTION\n2\n{name}\n{tags}0\nENDSEC\n" for name, tags in {"HEADER": header, **sections}.items())
    return f"999\n{stamp(mark)}\n{body}0\nEOF\n"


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


class _Writer:
    """R12 has no handles, owners or subclasses."""

    def __init__(self, unit_mm: float, is_r12: bool) -> None:
        self.unit_mm, self.is_r12, self.handles = unit_mm, is_r12, count(0x20)

    def point(self, place: complex, code: int = 10) -> str:
        return f"{code}\n{place.real / self.unit_mm:.6f}\n{code + 10}\n{place.imag / self.unit_mm:.6f}\n"

    def tables(self, layers: Mapping[str, Layer], box: Box) -> str:
        height = 1.1 * max(box.size.imag, box.size.real / 1.5) / self.unit_mm
        view = f"10\n0\n20\n0\n11\n1\n21\n1\n{self.point((box.low + box.high) / 2, 12)}40\n{height:.3f}\n41\n1.5\n"
        colours = {"0": 7} | {name: layer.colour_number for name, layer in layers.items()}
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
        owner, is_dimensions = next(self.handles), kind == "DIMSTYLE"
        text = f"0\nTABLE\n2\n{kind}\n5\n{owner:X}\n330\n0\n100\nAcDbSymbolTable\n70\n{len(records)}\n"
        text += "100\nAcDbDimStyleTable\n" * is_dimensions
        for name, tags in records.items():
            text += f"0\n{kind}\n{105 if is_dimensions else 5}\n{_SPACES.get(name) or next(self.handles):X}\n"
            text += f"330\n{owner:X}\n100\nAcDbSymbolTableRecord\n100\nAcDb{subclass}TableRecord\n2\n{name}\n"
            text += "" if name in _SPACES else f"70\n0\n{tags}"
        return text + "0\nENDTAB\n"

    def blocks(self) -> str:
        return "".join(
            f"{self._start('BLOCK', '0', 'BlockBegin', owner)}2\n{name}\n70\n0\n10\n0\n20\n0\n30\n0\n3\n{name}\n1\n\n"
            + self._start("ENDBLK", "0", "BlockEnd", owner)
            for name, owner in ({} if self.is_r12 else _SPACES).items()
        )

    def _start(self, kind: str, layer: str, subclass: str = "", owner: int = _SPACES["*Model_Space"]) -> str:
        if self.is_r12:
            return f"0\n{kind}\n8\n{layer}\n"
        return f"0\n{kind}\n5\n{next(self.handles):X}\n330\n{owner}\n100\nAcDbEntity\n8\n{layer}\n100\nAcDb{subclass}\n"

    def entities(self, name: str, layer: Layer) -> Iterator[str]:
        start, point = self._start, self.point
        for loop in layer.loops:
            if self.is_r12:
                vertices = "".join(start("VERTEX", name) + point(place) for place in loop)
                yield f"{start('POLYLINE', name)}66\n1\n{point(0j)}70\n1\n{vertices}{start('SEQEND', name)}"
            else:
                yield f"{start('LWPOLYLINE', name, 'Polyline')}90\n{len(loop)}\n70\n1\n{''.join(map(point, loop))}"
        for first, last in layer.lines:
            yield start("LINE", name, "Line") + point(first) + point(last, 11)
        for centre, radius in layer.circles:
            yield f"{start('CIRCLE', name, 'Circle')}{point(centre)}40\n{radius / self.unit_mm:.6f}\n"
        for place, text, height_mm, is_upward in layer.words:
            tags = f"{point(place)}40\n{height_mm / self.unit_mm:.4f}\n1\n{_escaped(text)}\n50\n{90 * is_upward}\n"
            yield start("TEXT", name, "Text") + tags + "100\nAcDbText\n" * (not self.is_r12)


def _escaped(text: str) -> str:
    def code(found: re.Match[str]) -> str:
        return {"°": "%%d", "\xa0": " "}.get(found[0]) or (f"\\U+{ord(found[0]):04X}" if found[0] < "\uffff" else "?")

    return _ESCAPED.sub(code, text)
