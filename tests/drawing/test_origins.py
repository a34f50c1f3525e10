"""What a letter keeps of the shapes that it was made from."""

import re

import numpy as np
import pytest

from channel_letter.drawing.model import Origin
from drawings import new_dxf, read_dxf, read_svg
from lettering import lettering


def bar(x, more="", width=60):
    return f'<rect x="{x}" width="{width}" height="300" {more}/>'


def origins(drawing):
    return [outline.origin for outline in drawing.outlines]


def test_a_letter_and_its_counter_know_their_colour_layers_and_ids():
    ring = '<path id="o" fill="#00A651" fill-rule="evenodd" d="M0 0h200v300H0zM60 60h80v180H60z"/>'
    inner = f'<g inkscape:groupmode="layer" inkscape:label="Cross"><g id="word">{ring}</g></g>'
    outer, counter = origins(read_svg(f'<g inkscape:groupmode="layer" inkscape:label="Front">{inner}</g>'))
    assert outer == counter == Origin("#00a651", ("#00a651",), ("Cross", "Front"), ("o", "word"))
    assert all(map(outer.matches, ("#00A651", "front", "word")))
    assert not any(map(outer.matches, ("#00a652", "Word", "")))


def test_of_welded_shapes_the_one_that_shows_most_gives_the_colour():
    for reds, colour in ((100, "#ff0000"), (50, "#0000ff")):
        (origin,) = origins(read_svg(bar(0, 'fill="red"', reds) + bar(reds - 20, 'fill="blue"')))
        assert (origin.colour, set(origin.colours)) == (colour, {"#ff0000", "#0000ff"})


def test_white_letters_are_white_and_a_gradient_has_its_mean():
    gradient = '<linearGradient id="g"><stop offset="50%" stop-color="#c80000"/><stop offset="1"/></linearGradient>'
    assert origins(read_svg(bar(0, 'fill="white"')))[0].colour == "#ffffff"
    assert origins(read_svg(gradient + bar(0, 'fill="url(#g)"')))[0].colour == "#960000"  # 3/4 of 200


def test_an_unfilled_outline_has_the_colour_of_its_pen_unless_that_is_black():
    document, space = new_dxf()
    space.add_circle((0, 0), 100, {"layer": "Dots", "color": 1})
    space.add_circle((300, 0), 100)
    red, plain = origins(read_dxf(document))
    assert (red.colour, red.layers, plain.colour) == ("#ff0000", ("Dots",), None)


def test_the_nearest_style_counts_but_a_clone_overrules_its_original():
    own = bar(100, 'id="own" channelletter:style="own"')
    clones = '<use href="#own" x="100"/><use href="#own" id="copy" x="200" channelletter:style="clone"/>'
    found = origins(read_svg(f'<g channelletter:style="group">{bar(0)}{own}{clones}</g>{bar(400)}'))
    assert [origin.style for origin in found] == ["group", "own", "own", "clone", ""]
    assert found[3].ids == ("copy",)


def wavy(x, wobble_mm):
    turns = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    ring = x + (150 + wobble_mm * np.sin(75 * turns)) * np.exp(1j * turns)
    return '<polygon points="{}"/>'.format(" ".join(f"{point.real},{point.imag}" for point in ring))


def glyphs(typeface, text):
    return "".join(re.findall("<path.*/>", lettering(typeface, 300, text, joined=True).svg))


@pytest.mark.parametrize(
    ("letters", "within_mm"),
    [
        (lambda: glyphs("serif", "B8g"), 1e-9),
        (lambda: glyphs("script", "Tony"), 3e-4),
        (lambda: '<path d="M0 0h60v300H0v-99h-90v-.05H0z"/>', 1e-9),
        (lambda: wavy(0, 0.3), 1e-6),
    ],
    ids=["serif", "welded", "with a hair", "traced"],
)
def test_an_outline_depends_on_neither_its_place_nor_its_neighbours(letters, within_mm):
    alone = read_svg(letters()).outlines
    neighbours = wavy(-400, 0.7) + '<circle cx="-900" r="150"/><circle cx="-900" r="90" fill="white"/>'
    moved = read_svg(f'{neighbours}<g id="own" transform="translate(4321.12345 77.7)">{letters()}</g>').outlines
    for before, after in zip(alone, (outline for outline in moved if outline.origin.ids), strict=True):
        assert np.abs(after.points - (4321.12345 - 77.7j) - before.points).max() < within_mm
