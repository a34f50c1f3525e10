"""The whole procedure on simulated metal, read with a tape to half a millimetre."""

from dataclasses import replace

import numpy as np
import pytest

from channel_letter.calibration.steps import STEPS
from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling.review import left_out_errors, rms
from channel_letter.shop.profiles import load_stock
from lettering import lettering
from metal import ALUMINIUM, STEEL, Head
from metal_shop import Shop
from tools.sketches import pictures


@pytest.mark.parametrize(
    ("head", "metal", "like"),
    [
        (Head(touch_deg=(6.6, 7.3), cutter_to_pins_mm=303.2), STEEL, "default"),
        (Head(span_mm=8, touch_deg=(5.2, 5), play_mm=0.15, cutter_to_pins_mm=296), ALUMINIUM, "aluminium-0.8x100"),
    ],
)
def test_a_beginner_calibrates_and_makes_letters(tmp_path, head, metal, like):
    shop = Shop(tmp_path, head, metal, like).calibrate()
    assert shop.verdicts[-1].startswith("Good")
    assert shop.used_mm < 4500
    assert abs(shop.face_mm) <= 0.03
    assert load_stock("mine").k_factor == pytest.approx(shop.k_factor, abs=0.1)
    to_slot = load_machine(None).cutter_to_bender_mm - load_stock("mine").lag_mm
    assert to_slot == pytest.approx(head.cutter_to_pins_mm - head.span_mm, abs=1)

    drawing = tmp_path / "letters.svg"
    drawing.write_text(lettering("sans", 250, "BDGORSU").svg)
    misses = shop.worst_sides_mm(drawing)
    assert len(misses) >= 10
    assert np.median(misses) < 1.5
    assert max(misses) < 4

    # The proof notices metal that has changed, and one round of correction mends it.
    shop.metal = replace(metal, yield_mpa=1.1 * metal.yield_mpa)
    assert np.median(shop.worst_sides_mm(drawing)) > 1.5
    assert shop.prove().startswith("Not yet")
    corrected = load_stock("mine")
    shop.give("proof", **shop.proof_readings)
    assert load_stock("mine") == corrected
    assert shop.prove().startswith("Good")
    assert np.median(shop.worst_sides_mm(drawing)) < 1.5


def test_the_published_arcs_predict_each_other():
    side = load_stock("default").toward_groove
    errors = left_out_errors(replace(side, arcs=side.readings.arcs), load_machine(None))
    assert len(errors) == 14
    assert rms(errors) < 0.05


def test_every_reading_is_drawn_and_the_docs_show_the_same():
    for step in list(STEPS.values())[1:]:
        assert {field.letter for field in step.fields} - {""} == {size.letter for size in step.sketch.sizes}
    for file, content in pictures().items():
        assert file.read_text(encoding="utf-8") == content, "Run: python -m tools.sketches"
