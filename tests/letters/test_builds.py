"""Halo, flat and unmade letters, and signs of several styles."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import Point, box
from shapely.affinity import translate

from built import body, built, hole_faults
from channel_letter.batches import bend
from channel_letter.shop.style import Style
from photons import hits_on_face
from signs import THICKNESS_MM, deep, lettered, shapes

BAR = box(0, 0, 90, 400)


def test_a_halo_letter_has_a_metal_face_a_clear_back_and_holes_for_its_studs():
    sign, warnings = built(shapes(BAR), build="halo", trim_cap_mm=5)
    assert (sign.faces[0].material, sign.backs[0].material, warnings) == ("metal", "clear", [])
    assert body(sign.faces[0]).bounds == pytest.approx((-1.2, -1.2, 91.2, 401.2), abs=0.02)
    inset = THICKNESS_MM + 2
    assert body(sign.backs[0]).bounds == pytest.approx((inset, inset, 90 - inset, 400 - inset), abs=0.02)
    assert [hole.kind for hole in sign.holes(0)] == ["mounting", "mounting", "wire"]


@pytest.mark.parametrize("standoff_mm", [20, 60])
def test_the_halo_on_the_wall_agrees_with_traced_rays(standoff_mm):
    sign, _ = built(deep(shapes(BAR), 80), build="halo", leds=True, standoff_mm=standoff_mm)
    lit, inside, rays = sign.lighting.letters[0], BAR.buffer(-THICKNESS_MM, join_style="mitre"), 60_000
    loop = np.array(shapely.orient_polygons(inside).exterior.coords)[:-1] @ [1, 1j]
    hits = hits_on_face([loop], lit.centres, lit.module.beam_deg, 80, rays, standoff_mm)

    def beyond_mm(points):
        return np.hypot(np.maximum(np.abs(points.real - 45) - 45, 0), np.maximum(np.abs(points.imag - 200) - 200, 0))

    origin, cell_mm, _inside = lit.halo.raster
    hits = origin + cell_mm * np.round((hits - origin) / cell_mm)
    bands = standoff_mm * np.array([0.001, 0.75, 1.5, 3])
    traced = np.histogram(beyond_mm(hits), bands)[0] / rays * len(lit.centres) * lit.module.lumens
    lumens = lit.halo.lux * (cell_mm / 1000) ** 2
    simulated = np.histogram(beyond_mm(lit.halo.raster.points), bands, weights=lumens)[0]
    assert simulated / simulated.sum() == pytest.approx(traced / traced.sum(), abs=0.03)
    assert simulated.sum() == pytest.approx(traced.sum(), rel=0.25)


def test_a_flat_letter_is_its_drawn_shape_with_blind_studs():
    drawing = lettered("sans", 90, "ie").drawing
    sign, warnings = built(drawing=drawing, build="flat", leds=True)
    assert (sign.backs, sign.lighting, sign.bent, warnings) == ({}, None, [], [])
    for letter in sign.letters:
        drawn = [outline.points for outline in letter.outlines]
        assert all(map(np.allclose, sign.faces[letter.number].loops, drawn))
        assert {hole.kind for hole in sign.holes(letter.number)} == {"stud"}
    assert list(hole_faults(sign, warnings)) == []


def test_a_flat_hairline_is_to_be_taped():
    sign, (warning,) = built(drawing=shapes(box(0, 0, 7, 200)).drawing, build="flat")
    assert not sign.holes(0) and "Too thin for all its studs" in warning


def test_a_letter_that_is_not_made_has_no_parts():
    sign, warnings = built(drawing=shapes(BAR).drawing, build="none", leds=True, mounting=True)
    assert (len(sign.letters), sign.faces, sign.backs, sign.lighting, warnings) == (1, {}, {}, None, [])


def test_a_dot_too_small_for_its_depth_should_be_flat():
    batch = shapes(Point(0, 0).buffer(8, 32), translate(BAR, 100))
    (warning,) = built(deep(batch, 100))[1]
    assert 'close: "shape 1". Give it the build "flat"' in warning
    assert built(deep(batch, 30))[1] == []


def test_holes_and_modules_keep_clear_of_a_flange():
    sign, _ = built(shapes(box(0, 0, 70, 300), drains="back"), flange_mm=12.7, leds=True, mounting=True)
    free = body(sign.backs[0]).buffer(-12.7)
    assert len(sign.holes(0)) == 4
    assert all(free.contains(Point(at.real, at.imag).buffer(size / 2)) for _kind, at, size in sign.holes(0))
    corners = sign.lighting.letters[0].corners
    assert shapely.contains_xy(free, corners.real, corners.imag).all()


def two_coils(module):
    """A shallow bar with this module, and a deep one with the usual."""
    both = shapes(BAR, translate(BAR, 200))
    shallow, tall = (
        deep(bend(replace(both.drawing, outlines=(outline,)), both.machine, both.stock, both.choices), depth_mm)
        for outline, depth_mm in zip(both.drawing.outlines, (50, 127), strict=True)
    )
    styles = Style(leds=True, led_module=module), Style(leds=True)
    return built(shallow, tall, drawing=both.drawing, style_of=lambda outer: styles[outer.letter])[0].lighting


def test_styles_share_a_supply():
    lighting = two_coils(None)
    (supply,) = lighting.supplies
    small, large = (len(letter.centres) for letter in lighting.letters.values())
    assert {module.name: count for module, count in lighting.counts.items()} == {"one-led": small, "two-led": large}
    assert (supply.letters, supply.watts) == (("shape 1", "shape 2"), pytest.approx(0.36 * small + 0.72 * large))


@pytest.mark.parametrize("volts", ["", "volts = 24"])
def test_modules_of_another_or_an_unknown_voltage_do_not(tmp_path, volts):
    figures = f"version = 1\nlength_mm = 23\nwidth_mm = 17\nwatts = 0.4\nlumens = 70\nalong_mm = [[40, 60]]\n{volts}\n"
    (file := tmp_path / "own.toml").write_text(figures)
    assert [supply.letters for supply in two_coils(str(file)).supplies] == [("shape 1",), ("shape 2",)]


def test_warnings_about_backs_are_merged_by_kind():
    bars = [box(100 * at, 0, 100 * at + 9 + at / 2, 200) for at in range(4)]
    _, warnings = built(shapes(*bars, drains="back"), mounting=True)
    assert len(warnings) == 2
    assert all('"shape 1", "shape 2", "shape 3", "shape 4"' in warning for warning in warnings)
