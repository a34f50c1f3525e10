"""A letter depends on its shape and style alone. `benchmarks/lighting.py holes` does whole alphabets at every size."""

import numpy as np
import pytest
from shapely import box
from shapely.affinity import translate

from built import body, built, changes, hole_faults
from signs import deep, lettered, shapes


@pytest.mark.parametrize(
    ("typeface", "height_mm", "text"),
    [("sans", 450, "Wko"), ("serif", 60, "Ae"), ("serif", 900, "K"), ("script", 150, "Rx"), ("old style", 150, "A")],
)
def test_holes_are_on_their_back_and_stay_with_the_modules_when_the_letter_moves(typeface, height_mm, text):
    (sign, warnings), (other, _) = (
        built(deep(lettered(typeface, height_mm, words, drains="back"), 100), leds=True, mounting=True)
        for words in (text, "l" + text[::-1])
    )
    assert any(map(sign.holes, sign.backs)) or "no room for all" in " ".join(warnings)
    assert list(hole_faults(sign, warnings)) == []
    assert [name for name, holes_mm, modules_mm in changes(sign, other) if max(holes_mm, modules_mm) > 0.1] == []


def test_a_hairline_gets_no_hole_beside_it():
    """Its sides are nearer together than the samples along them."""
    sign, warnings = built(shapes(box(0, 0, 30, 150) | box(0, 0, 400, 2.8) | box(370, 0, 400, 20)), mounting=True)
    assert len(sign.holes(0)) >= 3
    assert list(hole_faults(sign, warnings)) == []


def test_the_light_moves_no_hole_and_the_holes_no_module():
    batch = lettered("sans", 450, "Wko", drains="back")
    both, unlit, undrilled, small = (
        built(batch, leds=leds, mounting=mounting, led_module=module)[0]
        for leds, mounting, module in [
            (True, True, None),
            (False, True, None),
            (True, False, None),
            (True, True, "one-led"),
        ]
    )
    for number in both.backs:
        assert both.holes(number) == unlit.holes(number) == small.holes(number)
        assert {hole.kind for hole in undrilled.holes(number)} == {"drain"}
        assert np.array_equal(both.lighting.letters[number].centres, undrilled.lighting.letters[number].centres)


def test_another_tolerance_moves_no_mounting_hole():
    usual, fine = (built(lettered("sans", 300, "S", **more), mounting=True)[0] for more in ({}, {"tolerance_mm": 0.1}))
    assert usual.holes(0) == fine.holes(0)


def test_identical_letters_have_identical_parts():
    sign, _ = built(lettered("sans", 300, "ZoZ", drains="back"), leds=True, mounting=True)
    assert sign.same_as == {0: 0, 1: 1, 2: 0}
    by = sign.letters[2].origin - sign.letters[0].origin
    assert [hole.centre - by for hole in sign.holes(2)] == pytest.approx([hole.centre for hole in sign.holes(0)])
    assert sign.lighting.letters[2].centres - by == pytest.approx(sign.lighting.letters[0].centres)
    assert (translate(body(sign.backs[0]), by.real, by.imag) ^ body(sign.backs[2])).area < 0.01
    assert sign.backs[2].name == sign.lighting.letters[2].name == "Z 2"


def test_a_letter_and_its_mirror_image_are_not_identical():
    ell = box(0, 0, 50, 200) | box(0, 0, 120, 50)
    sign, _ = built(shapes(ell, box(270, 0, 320, 200) | box(200, 0, 320, 50), translate(ell, 400, 33.3)))
    assert sign.same_as == {0: 0, 1: 1, 2: 0}
