"""Fonts that an SVG carries, and the names of letters."""

import base64
from io import BytesIO
from pathlib import Path

import pytest
from fontTools import subset
from fontTools.ttLib import TTFont
from shapely import affinity, box, union_all

from channel_letter.drawing.readers import inkscape
from drawings import assert_same, names, on_page, read_svg, region, said
from lettering import lettering

SANS = next(Path("/usr/share/fonts").rglob("DejaVuSans-Bold.ttf"))
BLOCK = """<defs><font horiz-adv-x="300"><font-face font-family="Block" units-per-em="1000"/>
    <glyph unicode="I" d="M0 0h200v1000H0z"/><glyph unicode="-" horiz-adv-x="600"><path d="M0 400h500v200H0z"/></glyph>
    <glyph unicode=" " horiz-adv-x="500"/><hkern u1="I" u2="-" k="50"/></font></defs>"""


@pytest.fixture(autouse=True)
def no_inkscape(monkeypatch):
    monkeypatch.setattr(inkscape, "_program", lambda: None)


@pytest.mark.parametrize(
    ("text", "bars"),
    [
        ('<text x="10" y="100">II  I</text>', [(10, 0), (40, 0), (120, 0)]),
        ('<text x="100" y="100" text-anchor="middle">II</text>', [(70, 0), (100, 0)]),
        ('<text x="0 90" y="100" letter-spacing="5">III</text>', [(0, 0), (90, 0), (125, 0)]),
        (
            '<text y="100">I<tspan dx="9" dy="5">I</tspan><tspan x="0" y="300">I</tspan></text>',
            [(0, 0), (39, 5), (0, 200)],
        ),
    ],
)
def test_text_is_set_in_an_svg_font(text, bars):
    drawing = read_svg(f"""{BLOCK}<g style="font: 100px 'Block', serif">{text}</g>""")
    assert_same(on_page(drawing), union_all([box(x, y, x + 20, y + 100) for x, y in bars]), 1e-6)
    assert not drawing.notices


def test_kerning_and_a_character_that_the_font_lacks():
    drawing = read_svg(f'{BLOCK}<g font-family="Block" font-size="100"><text y="100">I-</text><text>IX</text></g>')
    assert_same(on_page(drawing), box(0, 0, 20, 100) | box(25, 40, 75, 60), 1e-6)
    assert names(drawing) == ["I", "-"]
    assert '"IX"' in said(drawing)


@pytest.mark.parametrize("flavor", [None, "woff"])
def test_text_is_set_in_a_web_font(flavor):
    font, file = TTFont(SANS), BytesIO()
    cutter = subset.Subsetter()
    cutter.populate(text="BAV")
    cutter.subset(font)
    font.flavor = flavor
    font.save(file)
    face = f"@font-face{{font-family:Own;src:url(data:font/ttf;base64,{base64.b64encode(file.getvalue()).decode()})}}"
    start = f'<style>{face}</style><text y="300" font-family="Own" font-size="{300 * 2048 / 1493}">'
    found, expected = region(read_svg(start + "B</text>")), lettering("sans", 300, "B", joined=True).body
    assert_same(found, affinity.translate(expected, 0, found.bounds[1] - expected.bounds[1]), 0.01)
    unkerned = lettering("sans", 300, "AV", joined=True).body.bounds[2]
    kerning = TTFont(SANS)["kern"].kernTables[0]["A", "V"] * 300 / 1493
    assert region(read_svg(start + "AV</text>")).bounds[2] == pytest.approx(unkerned + kerning, abs=0.01)


@pytest.mark.parametrize("typeface", ["sans", "serif"])
@pytest.mark.parametrize(
    ("text", "initials"), [("Baño", "BBBaaññoo"), ("Él mïj!", "ÉÉlmïïïjj!!"), ('"5%":', '""5%%%%%""::')]
)
def test_dots_and_accents_keep_their_letters_names_in_a_text_that_is_one_path(typeface, text, initials):
    rings = [
        ring
        for part in lettering(typeface, 200, text, joined=True).body.geoms
        for ring in (part.exterior, *part.interiors)
    ]
    data = "".join("M" + " ".join(f"{x} {-y}" for x, y in ring.coords) + "z" for ring in rings)
    drawing = read_svg(f"<path aria-label='{text}' fill-rule='evenodd' d='{data}'/>")
    assert "".join(name[0] for name in names(drawing)) == initials
