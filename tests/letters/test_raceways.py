"""Lines of letters, and the raceways behind them."""

import numpy as np
import pytest
from shapely import box

from built import built, hole_faults
from channel_letter.drawing.model import Outline, Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.letters.lines import lines_of
from lettering import lettering
from signs import lettered, shapes


def boxes(*corners):
    loops = (np.array(box(*four).exterior.coords)[:-1] @ [1, 1j] for four in corners)
    return [Outline(str(number), "outer", loop, number) for number, loop in enumerate(loops)]


@pytest.mark.parametrize("typeface", ["sans", "serif"])
def test_two_lines_are_found_with_their_dots_tails_and_capitals(tmp_path, typeface):
    sign = lettering(typeface, 200, "FijaTH.é-EH,", per_row=6)
    outlines = read_drawing(sign.save(tmp_path), Reading()).outlines
    upper, lower = lines_of(outlines)
    assert (len(upper.letters), len(lower.letters)) == (8, 7)
    assert upper.baseline_mm == pytest.approx(sign.glyphs["F"].bounds[1], abs=0.1)
    assert lower.baseline_mm == pytest.approx(sign.glyphs["E"].bounds[1], abs=0.1)
    assert (upper.height_mm, lower.height_mm) == pytest.approx((200, 200), abs=0.1)


def test_a_logo_beside_two_lines_does_not_join_them_or_set_their_height():
    name = [(1000 + 300 * at, 240, 1250 + 300 * at, 690 - 100 * bool(at)) for at in range(4)]
    tagline = [(1000 + 70 * at, 0, 1050 + 70 * at, 90) for at in range(5)]
    upper, lower = lines_of(boxes((0, 40, 780, 820), *name, *tagline))
    assert (upper.letters, upper.baseline_mm, upper.height_mm) == ((0, 1, 2, 3, 4), 240, 450)
    assert (lower.letters, lower.height_mm) == ((5, 6, 7, 8, 9), 90)


def test_every_hole_but_the_drains_is_within_the_raceway_and_a_dot_is_named():
    sign, warnings = built(lettered("sans", 450, "Fig", drains="back"), raceway=True, leds=True)
    (raceway,) = sign.raceways
    assert ((raceway.high - raceway.low).imag, raceway.depth_mm) == pytest.approx((203.2, 50.8))
    (dot,) = [letter for letter in sign.letters if letter.number not in raceway.letters]
    assert any(f'not fixed to it: "{dot.name}"' in warning for warning in warnings)
    for number in raceway.letters:
        holes = [hole for hole in sign.holes(number) if hole.kind != "drain"]
        assert [hole.kind for hole in holes].count("wire") == 1
        assert len(holes) - 1 >= max(2, sign.letters[number].perimeter_mm / 508)
        for _kind, at, size in holes:
            assert raceway.low.imag + 12.7 < at.imag - size / 2 < at.imag + size / 2 < raceway.high.imag - 12.7
            assert raceway.low.real < at.real < raceway.high.real
    assert list(hole_faults(sign, warnings)) == []


@pytest.mark.parametrize(("letter_mm", "asked_mm", "raceway_mm"), [(800, None, 304.8), (400, 120, 120)])
def test_a_raceways_height_suits_the_letters_or_is_as_asked(letter_mm, asked_mm, raceway_mm):
    sign, _ = built(shapes(box(0, 0, 120, letter_mm)), raceway=True, raceway_height_mm=asked_mm)
    ((low, high, _depth, _letters),) = sign.raceways
    assert (low, high) == pytest.approx((0.5j * (letter_mm - raceway_mm), 120 + 0.5j * (letter_mm + raceway_mm)))


def test_a_changed_neighbour_moves_no_hole_on_a_raceway():
    one, other = (built(lettered("sans", 450, text), raceway=True)[0] for text in ("Frc", "Frn"))
    assert one.holes(0) == other.holes(0)
