"""The whole procedure on simulated metal, read with a tape to half a millimetre."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import finger_metal
from built_machines import built
from channel_letter.calibration.progress import Progress
from channel_letter.calibration.steps import STEPS, steps_for
from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling.review import left_out_errors, rms
from channel_letter.shop.profiles import load_stock
from lettering import lettering
from metal import ALUMINIUM, STEEL, Head, steady_radius_mm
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
    assert shop.used_mm < 4800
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


def test_a_finger_that_is_calibrated_with_a_tape_folds_true(tmp_path):
    """Its axis, its zero, its distance from the cutter and the metal all differ from what the profiles say."""
    metal = replace(finger_metal.STEEL, yield_mpa=285)
    head = finger_metal.finger_head(metal=metal, axis_mm=1.2)
    head = replace(head, touch_deg=(head.touch_deg[0] + 1, head.touch_deg[1] - 1), cutter_to_pins_mm=302.5)
    shop, drawing = Shop(tmp_path, head, metal, machine="finger").calibrate(), tmp_path / "letters.svg"
    assert "The coil is ready" in shop.verdicts[-1]
    drawing.write_text(lettering("sans", 250, "AKMZD").svg)
    errors = np.abs(shop.fold_errors_deg(drawing))
    assert not shop.report["warnings"]
    assert len(errors) > 20
    assert np.median(errors) < 0.7
    assert errors.max() < 2


def test_a_feed_that_cannot_roll_is_calibrated_from_tapped_pieces(tmp_path):
    built("finger", "# feed_force_n = 150", "feed_force_n = 0")
    metal = replace(finger_metal.STEEL, yield_mpa=285)
    head, fed_deg = finger_metal.finger_head(metal=metal, axis_mm=1.2), []

    class WatchedShop(Shop):
        def measure(self, step, gcode):
            moves = self.moves(gcode)
            for (start, end), way in zip(pairwise(moves.path), moves.ways[1:], strict=True):
                fed_deg.extend([way * start[1], way * end[1]] if way and start[0] != end[0] else [])
            return super().measure(step, gcode)

    shop = WatchedShop(tmp_path, head, metal, machine="finger").calibrate()
    assert len(fed_deg) > 500 and max(fed_deg) < min(head.touch_deg)
    assert "The coil is ready" in shop.verdicts[-1] and "its curves are tapped" in shop.verdicts[-1]
    progress = Progress(load_machine("finger"), load_stock("mine"))
    assert progress.next_step() is None
    assert progress.verdict().startswith("Done") and "ease letters by hand" in progress.verdict()


@pytest.mark.parametrize(("force_n", "is_tapped"), [(50, True), (200, False)])
def test_a_feed_that_is_too_weak_for_the_gentlest_arc_is_given_taps(tmp_path, force_n, is_tapped):
    """Friction alone takes 0.3 * 3,140 N mm / 10.7 mm, which is 88 N."""
    built("finger", "# feed_force_n = 150", f"feed_force_n = {force_n}")
    shop = Shop(tmp_path, finger_metal.finger_head(), finger_metal.STEEL, machine="finger")
    shop.run("calibrate", "coil", "--name=mine", "--thickness=0.8", "--height=80")
    shop.give("arcs", "--side=left", "--gcode", tmp_path / "u")
    path = shop.moves((tmp_path / "u").read_text())
    steps = zip(pairwise(path.path), path.ways[1:], strict=True)
    most_deg = max(way * end[1] for (start, end), way in steps if way and start[0] != end[0])
    assert (most_deg < min(shop.head.touch_deg)) == is_tapped


def test_the_coils_set_is_not_taken_for_the_pins_work(tmp_path):
    head, metal = Head(touch_deg=(7.13, 7.13)), replace(STEEL, coil_set=1 / 2500)
    shop = Shop(tmp_path, head, metal)
    shop.taped = float  # a perfect tape, since half a millimetre would hide much of it
    shop.run("calibrate", "coil", "--name=mine", "--thickness=0.8", "--height=80")
    shop.steps_per_mm, shop.home_to_strip_mm = load_machine(None).feed.steps_per_unit, 50
    for side in ("left", "right"):
        shop.give("arcs", side=side, pin=11.5, **shop.test("arcs", "--side", side, "--pin=11.5"))

    def errors():
        radii = {way: load_stock("mine").side(way).arcs[0][1] for way in (1, -1)}
        return [way * radius / steady_radius_mm(way * 11.5, head, metal) - 1 for way, radius in radii.items()]

    left, right = errors()
    assert right - left > 0.01
    shop.give("set", **shop.test("set"))  # the same pieces are read again
    assert load_stock("mine").coil_set_per_m == pytest.approx(0.4, abs=0.01)
    assert errors() == pytest.approx([0, 0], abs=0.003)


def test_the_published_arcs_predict_each_other():
    side = load_stock("default").toward_groove
    errors = left_out_errors(replace(side, arcs=side.readings.arcs), load_machine(None))
    assert len(errors) == 14
    assert rms(errors) < 0.05


@pytest.mark.parametrize(("kind", "pins"), [("screw", 2), ("finger", 1), ("snips", 1), ("groover", 0)])
def test_the_sketches_show_the_machines_own_head(kind, pins):
    steps = steps_for(built(kind))
    for key in {"feed", "distance", "touch"} & steps.keys():
        shapes = [np.array(line) for line in steps[key].sketch.others]
        assert sum(len(shape) > 12 and np.ptp(abs(shape - shape[1:].mean())) < 0.01 for shape in shapes) == pins


def test_with_no_cutter_the_distance_is_drawn_to_the_strips_end():
    sketch = steps_for(built("snips"))["distance"].sketch
    assert sketch.metal[0][-1].real == sketch.sizes[0].start.real
    assert max(point.real for line in sketch.others for point in line) < sketch.sizes[0].start.real


def test_every_reading_is_drawn_and_the_docs_show_the_same():
    for step in list(STEPS.values())[1:]:
        assert {field.letter for field in step.fields} - {""} == {size.letter for size in step.sketch.sizes}
    for file, content in pictures().items():
        assert file.read_text(encoding="utf-8") == content, "Run: python -m tools.sketches"
