"""Layouts are read back from the DXF and measured with Shapely. benchmarks/lighting.py does whole alphabets."""

import math
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point, box
from shapely.affinity import rotate, translate

from built import built
from channel_letter.cli import main
from channel_letter.drawing.read import read_drawing
from channel_letter.job import make_job
from channel_letter.letters.lighting import plan
from channel_letter.letters.lighting.supplies import assign_supplies
from channel_letter.orders.settings import settings_of
from lit_backs import lit_backs
from orders import svg
from photons import disagreement
from signs import deep, lettered, made, shapes


def lit(job):
    return built(job, leds=True)[0]


def places(found):
    return np.array([complex(module.centroid.x, module.centroid.y) for module in found.modules])


@pytest.mark.parametrize(
    ("typeface", "height_mm", "text", "depth_mm"),
    [("sans", 900, "KB", 150), ("serif", 300, "Aig", 150), ("script", 300, "Rx", 40), ("serif", 900, "E", 100)],
)
def test_shapely_finds_no_fault(typeface, height_mm, text, depth_mm):
    found = lit_backs(deep(lettered(typeface, height_mm, text, drains="back"), depth_mm))
    assert len(found.modules) >= 2 * len(text)
    assert list(found.faults()) == []


def test_a_narrow_stroke_has_one_row_down_its_middle_and_into_both_tips():
    found = lit_backs(shapes(rotate(box(-35, -300, 35, 300), -20, origin=(0, 0))))
    upright = places(found) * np.exp(1j * math.radians(20))
    assert np.abs(upright.real).max() < 0.5
    assert upright.imag.max() > 245 and upright.imag.min() < -245
    assert len(upright) == 5 and np.abs(np.diff(upright)).max() <= 160
    for module in found.modules:
        left, bottom, right, top = rotate(module, 20).bounds
        assert (right - left, top - bottom) == pytest.approx((18.5, 52), abs=0.3)


@pytest.mark.parametrize(("width_mm", "rows"), [(160, 1), (260, 2), (420, 3)])
def test_a_wide_stroke_has_rows_that_share_it_evenly(width_mm, rows):
    found = lit_backs(shapes(box(0, 0, width_mm, 1500)))
    along_the_stroke = [place.real for place in places(found) if 300 < place.imag < 1200]
    assert np.unique(np.round(np.array(along_the_stroke) / width_mm * rows - 0.5, 1)).tolist() == list(range(rows))


@pytest.mark.parametrize(
    "shape", [Point(0, 0).buffer(300, 64) | box(0, -25, 700, 25), box(0, 0, 700, 700), Point(0, 0).buffer(40, 32)]
)
def test_a_logo_with_no_stroke_is_lit_at_about_the_makers_grid(shape):
    found = lit_backs(shapes(shape))
    assert list(found.faults()) == []
    assert not found.warned("shape 1", "dark", "narrow")
    assert len(found.modules) <= 1.5 * shape.area / (160 * 150) + 1


@pytest.mark.parametrize(
    ("depth_mm", "module", "pitch_mm", "watts"),
    [(30, "one-led", 40, 0.36), (55, "one-led", 60, 0.36), (60, "two-led", 100, 0.72), (127, "two-led", 160, 0.72)],
)
def test_the_strips_height_chooses_the_module_and_its_pitch(depth_mm, module, pitch_mm, watts):
    found = lit_backs(deep(shapes(box(0, 0, 44, 400)), depth_mm))
    lighting = found.report["lighting"]
    assert (lighting["module"], lighting["pitch_mm"]) == (module, pitch_mm)
    assert lighting["watts"] == pytest.approx(watts * len(found.modules))
    ((wire, _radius),) = found.holes["WIRE"]  # the lead is spliced in there, so the row may be cut
    steps = pairwise(np.sort(places(found).imag))
    assert max(high - low for low, high in steps if not low < wire.y < high) <= pitch_mm


def test_every_module_is_on_one_string_within_its_wires_reach():
    (letter,) = lit(lettered("serif", 900, "E", drains="back")).lighting.letters.values()
    wired = []
    for string in letter.strings:
        own = letter.centres[string.first :][: string.modules].tolist()
        assert [place for wire in string.wires for place in wire if place in own] == own
        assert len(own) <= 20
        for wire in string.wires:
            along = np.append(0, np.abs(np.diff(wire)).cumsum())[[place in own for place in wire]]
            assert np.diff(along).max(initial=0) <= 160
        for index, jumper in enumerate(string.jumpers):
            assert any(jumper[0] in wire for wire in string.wires[: index + 1])
            assert jumper[-1] == string.wires[index + 1][0]
        wired += own
    assert wired == letter.centres.tolist()
    assert any(string.jumpers for string in letter.strings)


@given(st.lists(st.lists(st.integers(1, 20), min_size=1, max_size=6), min_size=1, max_size=30))
def test_no_supply_is_overloaded_and_no_letter_is_parted_without_need(letters):
    numbers = assign_supplies(letters, 66)
    loads = np.bincount(np.concatenate(numbers), np.concatenate(letters))[1:]
    assert loads.min() > 0 and loads.max() <= 66
    assert all(len(set(own)) == 1 for own, strings in zip(numbers, letters, strict=True) if sum(strings) <= 66)
    assert all(earlier <= later for earlier, later in pairwise(np.concatenate(numbers)))


def test_supplies_are_few_and_evenly_loaded():
    assert assign_supplies([[10]] * 8, 66) == [[1]] * 4 + [[2]] * 4


def test_what_cannot_be_lit_is_named():
    lollipop, dumbbell = box(0, 0, 80, 80) | box(28, 0, 52, 400), box(0, 0, 80, 300) - box(0, 80, 64, 220)
    job = shapes(box(0, 0, 18, 200), translate(lollipop - box(49, 80, 52, 400), 100), translate(dumbbell, 300))
    found = lit_backs(deep(job, 150))
    assert found.warned("shape 1", "not lit") and found.warned("shape 3", "too narrow for an LED module")
    assert found.warned("shape 2", "too narrow")
    (notice,) = made(deep(shapes(box(0, 0, 60, 200)), 20), leds=True)[1]
    assert "is made for 30 mm or more" in notice.text


def test_modules_are_in_no_cut_file():
    job = shapes(box(0, 0, 60, 200))
    assert made(job)[0] == {}
    assert set(made(job, leds=True)[0]) == {"lighting.dxf", "light.svg"}
    plain, with_leds = (made(job, faces=True, backs=True, leds=leds)[0] for leds in (False, True))
    assert all(with_leds[name] == plain[name] for name in ("faces.svg", "backs.svg"))
    assert all(with_leds[name].count("\nLWPOLYLINE\n") == 1 for name in ("faces.dxf", "backs.dxf"))


@pytest.mark.parametrize("depth_mm", [50, 150])
def test_the_simulated_light_agrees_with_traced_rays(depth_mm):
    tail = box(0, 0, 90, 300) | box(0, 0, 260, 18)  # too narrow for a module, so there is a pattern to get right
    sign = lit(deep(shapes(tail), depth_mm))
    (letter,) = sign.lighting.letters.values()
    loop = np.array(tail.buffer(-1.25, join_style="mitre").normalize().exterior.coords)[:0:-1] @ [1, 1j]
    mean, pattern = disagreement([loop], letter, sign.lighting.module, depth_mm, 150_000)
    assert abs(mean) < 0.15
    assert pattern < 0.5 * letter.light.unevenness


def test_the_light_is_used_to_even_out_the_face(monkeypatch):
    job = lettered("serif", 900, "E", drains="back")
    (evened,) = lit(job).lighting.letters.values()
    monkeypatch.setattr(plan, "even_out", lambda _placed, _cavity, light, *_limits: light)
    (plain,) = lit(job).lighting.letters.values()
    assert evened.light.unevenness < 0.96 * plain.light.unevenness


def test_a_stem_just_too_narrow_for_two_rows_is_as_bright_as_its_neighbours():
    tee = box(600, 445, 1050, 610) | box(742, 0, 908, 610)
    sign, warnings = built(deep(shapes(box(0, 0, 166, 610), box(250, 0, 490, 610), tee), 127), leds=True)
    levels = [letter.light.lux.mean() for letter in sign.lighting.letters.values()]
    assert levels == pytest.approx([np.median(levels)] * 3, rel=0.2)
    assert warnings == []


def test_a_letter_that_cannot_be_as_bright_as_the_rest_is_named():
    flag = box(400, 0, 460, 100) | box(400, 0, 415, 600)  # room for one module
    _, warnings = built(shapes(box(0, 0, 70, 400), box(200, 0, 275, 400), flag), leds=True)
    assert any('dimmer than the other letters of its style, in simulation: "shape 3"' in text for text in warnings)


def test_a_letter_of_hundreds_of_modules_is_lit_and_wired_all_over():
    found = lit_backs(deep(shapes(box(0, 0, 1000, 750)), 30))
    assert len(found.modules) > 400
    assert list(found.faults()) == []
    assert not found.warned("shape 1", "dark", "screw")


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--leds", "--led-module", "one-led"], "20000 LED modules"), (["--templates"], "10000 sheets")],
)
def test_a_wrong_units_worth_is_refused_before_any_planning(tmp_path, capsys, monkeypatch, flags, words):
    monkeypatch.setattr("channel_letter.job.bend_coils", None)
    rows = "".join(f'<path d="M0 {2 * row}h900v1H0z"/>' for row in range(30))
    (drawing := tmp_path / "sign.svg").write_text(svg(rows))
    assert main(["bend", str(drawing), "--sign-height", "6000", *flags]) == 1
    assert words in capsys.readouterr().err


def test_the_end_of_a_row_moves_toward_a_slanted_tip_instead_of_getting_a_twin():
    drawing = Path(__file__).parents[2] / "share/examples/surf-shop.svg"
    settings = settings_of({"ids": ["swell"], "leds": True, "drains": "back"})
    [wave] = make_job(read_drawing(drawing, settings.reading), settings.order).sign.lighting.letters.values()
    assert min(abs(one - other) for one, other in combinations(wave.centres, 2)) > 52  # a module's length
