"""Embedded fonts, whole and cut short. Each has an L, and a bar where a wrong look-up would land."""

import struct
from io import BytesIO

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.misc import eexec
from fontTools.misc.psCharStrings import T1CharString
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from fontTools.ttLib.tables._g_l_y_f import USE_MY_METRICS
from shapely import Polygon, affinity, union_all

from channel_letter.base.errors import Refusal
from channel_letter.drawing import limits
from channel_letter.drawing.readers.pdf.truetype import Outlines, tables_of
from drawings import assert_same, region, said
from pages import RING, read_pdf, stream

CORNERS = {
    ".notdef": [],
    "bar": [(0, 0), (50, 0), (50, 90), (0, 90)],
    "L": [(10, 0), (210, 0), (210, 60), (70, 60), (70, 300), (10, 300)],
}
WIDTH = 250
SIMPLE = "/FirstChar 76/Widths[250]"
WINDOWS = "/Encoding/WinAnsiEncoding"


def drawn(pen, name):
    for at, corner in enumerate(CORNERS[name]):
        (pen.lineTo if at else pen.moveTo)(corner)
    if CORNERS[name]:
        pen.closePath()
    return pen


def open_type(maps=(), compact=False, names=False):
    """`maps` are the subtables of cmap: format, platform, encoding, and glyphs by code."""
    builder, file = FontBuilder(1000, isTTF=not compact), BytesIO()
    builder.setupGlyphOrder(list(CORNERS))
    builder.setupCharacterMap({})
    builder.font["cmap"].tables = []
    for kind, platform, encoding, glyphs in maps:
        table = CmapSubtable.newSubtable(kind)
        vars(table).update(platformID=platform, platEncID=encoding, language=0, cmap=glyphs)
        builder.font["cmap"].tables.append(table)
    if compact:
        programs = {name: drawn(T2CharStringPen(WIDTH, None), name).getCharString() for name in CORNERS}
        builder.setupCFF("Own", {}, programs, {})
    else:
        builder.setupGlyf({name: drawn(TTGlyphPen(None), name).glyph() for name in CORNERS})
    builder.setupHorizontalMetrics({name: (WIDTH, 10 * (name == "L")) for name in CORNERS})
    builder.setupHorizontalHeader()
    builder.setupPost(keepGlyphNames=names)
    builder.save(file)
    return file.getvalue()


def type_1(packing):
    """It has no trailer, and none of the procedures that PostScript would need."""

    def program(*words):
        code = T1CharString(program=list(words))
        code.compile()
        data = eexec.encrypt(b"ab" + code.bytecode, 4330)[0]
        return b"%d RD %s" % (len(data), data)

    lines = program(200, "hlineto", 60, "vlineto", -140, "hlineto", 240, "vlineto", -60, "hlineto", "return")
    glyph = program(10, WIDTH, "hsbw", 0, "hmoveto", 7, "callsubr", "closepath", "endchar")
    clear = b"%!FontType1\n/FontMatrix [0.001 0 0 0.001 0 0] def dup 8#114 /ell put currentfile eexec\n"
    private = eexec.encrypt(b"xxxx/lenIV 2 def dup 7 %s NP /ell %s ND" % (lines, glyph), 55665)[0]
    if packing == "pfb":
        return b"".join(struct.pack("<BBI", 128, at, len(part)) + part for at, part in enumerate((clear, private), 1))
    return clear + (private.hex("\n", 32).encode() if packing == "hex" else private)


def read_text(text, font, file, *others, flags=32):
    descriptor = f"<</Flags {flags}/FontFile2 4 0 R>>"
    parts = {"resources": f"/Font<</F<<{font}>>>>", "objects": [descriptor, stream(file), *others]}
    return read_pdf(f"BT /F 1000 Tf {text} Tj ET", **parts)


def assert_ells(drawing, *places):
    ells = union_all([affinity.translate(Polygon(CORNERS["L"]), x, y - 300) for x, y in places])
    assert_same(region(drawing), ells, 1e-4)
    assert "font" not in said(drawing)


@pytest.mark.parametrize(
    ("maps", "entries", "flags"),
    [
        ([(4, 3, 1, {75: "L", 76: "L", 77: "bar"})], WINDOWS, 32),
        ([(12, 3, 10, {75: "bar", 76: "L"})], WINDOWS, 32),
        ([(6, 1, 0, {75: "bar", 76: "L"})], "/Encoding/MacRomanEncoding", 32),
        ([(0, 1, 0, {76: "L"})], "", 4),
        ([(4, 3, 0, {0xF04C: "L", 0xF14C: "bar"})], "", 4),
        ([(4, 3, 0, {0xF24C: "L"}), (4, 3, 1, {76: "bar"})], WINDOWS, 4),
        ([(4, 3, 1, {76: "bar", 0x416: "L"})], "/Encoding<</Differences[76/uni0416]>>", 32),
        ([(4, 3, 1, {76: "bar", 0x416: "L"})], "/Encoding<</Differences[76/g2]>>/ToUnicode 5 0 R", 32),
    ],
)
def test_each_way_from_a_code_to_a_truetype_glyph(maps, entries, flags):
    font = f"/Subtype/TrueType/FontDescriptor 3 0 R{SIMPLE}{entries}"
    to_unicode = stream("1 beginbfchar <4c> <0416> endbfchar")
    assert_ells(read_text("(LL)", font, open_type(maps), to_unicode, flags=flags), (0, 0), (WIDTH, 0))


@pytest.mark.parametrize("length", [0, 6])
@pytest.mark.parametrize("table", [b"hmtx", b"hhea", b"maxp", b"cmap"])
def test_a_table_that_is_cut_short_costs_no_glyph(table, length):
    file = open_type(names=True)
    at = file.index(table) + 12
    file = file[:at] + struct.pack(">I", length) + file[at + 4 :]
    assert_ells(read_text("(L)", f"/Subtype/TrueType/FontDescriptor 3 0 R{SIMPLE}{WINDOWS}", file), (0, 0))


@pytest.mark.parametrize("packing", ["binary", "hex", "pfb"])
def test_a_type_1_font_with_its_own_encoding_and_widths(packing):
    assert_ells(read_text("(LL)", "/Subtype/Type1/FontDescriptor 3 0 R", type_1(packing)), (0, 0), (WIDTH, 0))


@pytest.mark.parametrize("compact", [False, True])
def test_with_no_widths_the_fonts_own_are_used(compact):
    file = open_type([(4, 3, 1, {76: "L"})], compact)
    assert_ells(read_text("(LL)", f"/Subtype/TrueType/FontDescriptor 3 0 R{WINDOWS}", file), (0, 0), (WIDTH, 0))


@pytest.mark.parametrize(
    ("text", "cmap"),
    [
        ("<00020002>", "/Identity-H usecmap"),
        (
            "<418141>",
            "2 begincodespacerange <00> <7f> <8000> <ffff> endcodespacerange "
            "1 begincidchar <41> 2 endcidchar 1 begincidrange <8140> <8150> 1 endcidrange",
        ),
    ],
)
def test_a_composite_fonts_own_cmap(text, cmap):
    font = "/Subtype/Type0/Encoding 5 0 R/DescendantFonts[<</FontDescriptor 3 0 R/W[0 1 900 2[300]]>>]"
    assert_ells(read_text(text, font, open_type(), stream(cmap)), (0, 0), (300, 0))


def test_vertical_writing_follows_its_own_metrics():
    font = "/Subtype/Type0/Encoding/Identity-V/DescendantFonts[<</FontDescriptor 3 0 R/W2[2[-350 10 0]]>>]"
    assert_ells(read_text("<00020002>", font, open_type()), (-10, 0), (-10, -350))


@pytest.mark.parametrize("file", [b"", b"\0\1\0\0 rubbish", b"\1 rubbish", b"%!rubbish"])
def test_text_in_a_font_that_cannot_be_read_is_named(file):
    resources = "/Font<</F<</Subtype/Type1/FontDescriptor<</FontFile 3 0 R>>>>>>"
    assert '"Lost"' in said(read_pdf(f"{RING} f* BT /F 9 Tf (Lost) Tj ET", resources=resources, objects=[stream(file)]))


@pytest.mark.parametrize(("flags", "shift"), [(0, 40), (USE_MY_METRICS, 0)])
def test_a_glyph_of_components_stands_at_its_own_bearing_or_at_a_components(flags, shift):
    font, file = TTFont(BytesIO(open_type([(4, 3, 1, {76: "bar"})], names=True))), BytesIO()
    pen = TTGlyphPen(font.getGlyphSet())
    pen.addComponent("L", (1, 0, 0, 1, 0, 0))
    font["glyf"]["bar"], font["hmtx"]["bar"] = pen.glyph(componentFlags=flags), (WIDTH, 50)
    font.save(file)
    assert_ells(read_text("(L)", f"/Subtype/TrueType/FontDescriptor 3 0 R{WINDOWS}", file.getvalue()), (shift, 0))


def test_components_that_multiply_each_other_meet_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "NODES", 1000)
    font, file = TTFont(BytesIO(open_type(names=True))), BytesIO()
    for name, part in (("bar", "L"), (".notdef", "bar")):
        pen = TTGlyphPen(font.getGlyphSet())
        for at in range(30):
            pen.addComponent(part, (1, 0, 0, 1, at, 0))
        font["glyf"][name] = pen.glyph()
    font.save(file)
    with pytest.raises(Refusal, match="more than 1000 nodes"):
        Outlines(tables_of(file.getvalue())).draw(0, None)
