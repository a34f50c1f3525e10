"""Live text, outlined by the real Inkscape."""

import json
import os
import subprocess
from pathlib import Path

import cssselect
import numpy as np
import pytest
import tinycss2
import webencodings
from lxml import etree
from shapely import affinity

import channel_letter
from channel_letter.base.errors import Refusal
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_document
from channel_letter.drawing.readers import inkscape
from channel_letter.drawing.readers.svg import fonts, text
from drawings import assert_same, kinds, names, read_svg, region, said, svg
from lettering import lettering

SANS = 'font-family="DejaVu Sans" font-weight="bold"'
EM = 2048 / 1493  # DejaVu Sans Bold: units to the em, over the height of H


def test_live_text_agrees_with_the_font_and_leaves_the_document_alone():
    style = f"<style>.big{{font-size:{150 * EM}px}}</style>"
    content = f'{style}<g transform="scale(2)" {SANS}><text id="t" class="big" y="210">HOB</text><text>no</text></g>'
    root = etree.fromstring(svg(content))
    before = etree.tostring(root)
    drawing = read_document(root, "sign.svg", Reading(ids=("t",)))
    assert etree.tostring(root) == before
    assert names(drawing) == ["H", "O", "O counter", "B", "B counter 1", "B counter 2"]
    assert_same(region(drawing), lettering("sans", 300, "HOB", joined=True).body, 0.02)


def test_text_in_clones_clips_and_white():
    content = f"""<g {SANS} font-size="200"><defs><text id="l">L</text></defs>
        <clipPath id="c"><text x="300" y="200">T</text></clipPath>
        <use href="#l" y="200"/><rect x="300" width="300" height="300" clip-path="url(#c)"/>
        <rect x="600" width="390" height="300"/>
        <text x="650" y="200"><tspan fill="#fff">E</tspan><tspan visibility="hidden" fill="#fff">F</tspan></text></g>"""
    drawing = read_svg(content)
    assert [len(outline.points) for outline in drawing.outlines] == [6, 8, 4, 12]
    assert kinds(drawing)[-1] == "counter"


@pytest.mark.parametrize(
    "content",
    [
        '<text y="200"><tspan sodipodi:role="line">L</tspan><tspan sodipodi:role="line">T</tspan></text>',
        '<defs><path id="p" d="M0 300L900 280"/></defs><text><textPath href="#p">LT</textPath></text>',
        '<flowRoot><flowRegion><rect width="900" height="400"/></flowRegion><flowPara>LT</flowPara></flowRoot>',
        '<defs><rect id="r" width="900" height="400"/></defs><text style="shape-inside:url(#r)">LT</text>',
        '<text y="300"><desc>Note</desc>L<!-- and -->T</text>',
    ],
    ids=["lines", "on a path", "old flowed", "flowed", "with a description"],
)
def test_kinds_of_text(content):
    drawing = read_svg(f'<g {SANS} font-size="{200 * EM}" letter-spacing="20">{content}</g>')
    assert [(outline.name, len(outline.points)) for outline in drawing.outlines] == [("L", 6), ("T", 8)]
    assert np.ptp(drawing.outlines[0].points.imag) == pytest.approx(200, abs=5)


def test_fonts_that_may_not_be_the_ones_meant_are_reported():
    content = """<defs><text id="t" font-size="200">L</text></defs><use href="#t" font-weight="bold"/>
        <text x="300" style="font: bold 200px/1.2 'No Such Font', serif">T</text>"""
    drawing = read_svg(content)
    assert "original's font" in said(drawing)
    assert '"No Such Font"' in said(drawing)
    assert np.ptp(drawing.outlines[1].points.imag) > 100


def test_joined_script_is_welded_and_named_by_its_word():
    drawing = read_svg('<text y="300" font-size="300" font-family="Lobster Two">menu</text>')
    assert names(drawing)[0] == "menu"
    assert kinds(drawing).count("outer") == 1


def test_dots_and_accents_keep_their_letters_names():
    drawing = read_svg(f'<text y="300" font-size="200" {SANS}>Baño mí</text>')
    assert "".join(name[0] for name in names(drawing)) == "BBBaaññoomíí"


def test_later_inkscapes_give_one_path_for_a_text(monkeypatch):
    path = '<path id="live-text-0" transform="scale(2)" d="M0 0h9v50H0zM20 0h9v50h-9z"/>'
    monkeypatch.setattr(text, "run_actions", lambda document, actions: svg(path).encode())
    drawing = read_svg('<text transform="scale(2)">Il</text>')
    assert names(drawing) == ["I", "l"]
    assert affinity.scale(region(drawing), 1, -1, origin=(0, 0)).bounds == pytest.approx((0, 0, 58, 100))


@pytest.mark.parametrize("has_fontconfig", [True, False])
def test_a_missing_font_is_reported(monkeypatch, has_fontconfig):
    if not has_fontconfig:
        monkeypatch.setattr(fonts, "_installed", lambda: None)
    content = f"""<g font-size="200"><text x="20" y="200" style="font-family:'No Such Font', serif">I</text>
        <text x="300" y="200" {SANS}>I</text></g>"""
    (notice,) = read_svg(content).notices
    assert 'stand in for them: "No Such Font" at (20.0, 200.0).' in notice.text


def test_without_inkscape_text_is_reported(monkeypatch):
    monkeypatch.setattr(inkscape, "_program", lambda: None)
    words = '<text x="100" y="300">OPEN</text>'
    assert '"OPEN" at (100.0, 300.0)' in said(read_svg(words + '<circle r="50"/>'))
    with pytest.raises(Refusal, match="convert the text to curves"):
        read_svg(words)


def test_inkscape_is_given_nothing_that_leads_to_another_file(monkeypatch):
    given = []
    monkeypatch.setattr(text, "run_actions", lambda document, actions: given.append(document) or document)
    content = """<style>@import "elsewhere.css"; @font-face{src:url(elsewhere.ttf)}
        text{fill:URL( elsewhere.svg#a) red}</style>
        <image href="elsewhere.png"/><use href="elsewhere.svg#a"/><circle r="9"/>
        <text xml:base="elsewhere/" filter="url(elsewhere.svg#f)" style="stroke:\\75rl(elsewhere.svg#a)"
        >A<tref xlink:href="elsewhere.svg#t"/>
        <include xmlns="http://www.w3.org/2001/XInclude" href="elsewhere.xml"/>B</text>"""
    read_svg(content, prologue='<?xml-stylesheet href="elsewhere.css"?>')
    assert b"elsewhere" not in given[0]
    assert "".join(etree.fromstring(given[0]).itertext()).split() == ["A", "B"]


def test_inkscapes_own_python_reads_an_inkex_document(tmp_path):
    content = f"""<style>g>rect{{fill:navy}}</style><text y="300" font-size="300" {SANS}>O</text>
        <g><rect x="300" width="99" height="99"/><circle cx="400" r="60"/></g>
        <g fill="none" stroke="red"><path d="M600 0h50v50"/><path d="M600 0l50 50"/></g>"""
    (tmp_path / "a.svg").write_text(svg(content))
    script = """import inkex, json
from channel_letter.drawing import model, read
drawing = read.read_document(inkex.load_svg("a.svg").getroot(), "a.svg", model.Reading(smooth_mm=0.1))
print(json.dumps(sorted(outline.kind for outline in drawing.outlines)))"""
    (tmp_path / "libraries").mkdir()
    for library in (cssselect, tinycss2, webencodings):  # the bundle brings them
        (tmp_path / "libraries" / library.__name__).symlink_to(Path(library.__file__).parent)
    paths = [
        str(Path(channel_letter.__file__).parent.parent),
        str(tmp_path / "libraries"),
        "/usr/share/inkscape/extensions",
    ]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    run = subprocess.run(
        ["/usr/bin/python3", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.stderr == ""
    assert json.loads(run.stdout) == ["counter", "outer", "outer", "outer"]
