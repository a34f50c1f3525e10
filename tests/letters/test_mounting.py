import io
from dataclasses import replace

import ezdxf
import pytest
from shapely import Point, box

from built import built, hole_faults, water_mm
from channel_letter.drawing.model import Mark
from lit_backs import lit_backs
from orders import bend, path, svg
from signs import lettered, made, shapes


def holes(files, layer):
    return ezdxf.read(io.StringIO(files["backs.dxf"])).modelspace().query(f"CIRCLE[layer=='{layer}']")


@pytest.mark.parametrize(
    ("shape", "count"),
    [(box(0, 0, 60, 150), 2), (box(0, 0, 60, 1200), 5), (box(0, 0, 700, 700), 10)],
    ids=["the least", "by perimeter", "by area"],
)
def test_there_are_as_many_holes_as_the_trade_asks_and_they_are_spread(shape, count):
    files, notices = made(shapes(shape, drains="back"), mounting=True)
    mounting, (wire,) = holes(files, "MOUNTING"), holes(files, "WIRE")
    assert (len(mounting), notices) == (count, [])
    assert [2 * hole.dxf.radius for hole in (mounting[0], wire)] == pytest.approx([3.81, 9.7])
    centres = [Point(*hole.dxf.center.vec2) for hole in mounting]
    assert min(shape.boundary.distance(centre) for centre in centres) > 12.7 + 3.81 / 2 + 1.25
    assert max(one.distance(other) for one in centres for other in centres) > 0.55 * shape.bounds[3]
    assert files["backs.svg"].count("<circle") == count + 1 + len(holes(files, "DRAINS"))


def test_holes_keep_to_the_middle_of_a_stroke_but_for_a_lane_for_the_modules():
    found = lit_backs(shapes(box(0, 0, 70, 600)))
    for centre, radius in (*found.holes["MOUNTING"], *found.holes["WIRE"]):
        assert 18.5 / 2 + radius + 2 < abs(centre.x - 35) < 22
    assert [module.centroid.x for module in found.modules] == pytest.approx([35] * 5, abs=0.1)


def test_the_dot_of_an_i_cannot_turn():
    found = lit_backs(lettered("sans", 300, "i", drains="back"))
    assert min(map(found.spread, found.backs)) > 0.35


def test_a_stroke_too_thin_for_its_holes_is_reported():
    files, (notice,) = made(shapes(box(0, 0, 24, 200)), mounting=True)
    assert len(holes(files, "MOUNTING")) == 2
    assert 'less than 12.7 mm from the edge, for want of room: "shape 1"' in notice.text
    files, (notice,) = made(shapes(box(0, 0, 14, 200)), mounting=True)
    assert not holes(files, "WIRE")
    assert "no room for all" in notice.text


def test_wires_go_round_the_screws_in_a_stroke_with_no_lane():
    sign, warnings = built(shapes(box(0, 0, 36, 1200)), leds=True, mounting=True)
    assert [hole.centre.real for hole in sign.holes(0)] == pytest.approx([18] * 6, abs=2)
    assert (list(hole_faults(sign, [])), warnings) == ([], [])
    ((*_, wires, jumpers, lead),) = sign.lighting.letters[0].strings
    assert (len(wires), jumpers, lead[0], lead[-1]) == (1, (), sign.holes(0)[-1].centre, wires[0][0])


def test_the_wire_hole_is_above_standing_water():
    """The place nearest to this letter's middle is the floor of a cup."""
    cup = box(0, 0, 40, 400) | box(0, 185, 300, 225) | box(130, 170, 170, 225)
    sign, _ = built(shapes(cup, drains="back"), mounting=True)
    (wire,) = [hole for hole in sign.holes(0) if hole.kind == "wire"]
    assert water_mm(cup, wire) >= 25


def marked(*marks):
    batch = shapes(box(0, 0, 100, 400))
    drawing = replace(batch.drawing, marks=tuple(Mark(*mark) for mark in marks))
    sign, warnings = built(batch, drawing=drawing, mounting=True)
    return [(hole.kind, hole.centre) for hole in sign.holes(0)], warnings


def test_a_mark_moves_or_adds_one_hole_and_no_other():
    (*screws, wire), _ = marked()
    low, high = sorted(screws, key=lambda hole: hole[1].imag)
    assert marked(("move-hole", 50 + 300j)) == ([low, ("mounting", 50 + 300j), wire], [])
    assert marked(("add-hole", 50 + 300j)) == ([*screws, ("mounting", 50 + 300j), wire], [])
    assert marked(("wire-hole", 50 + 300j)) == ([*screws, ("wire", 50 + 300j)], [])
    assert high not in marked(("move-hole", 50 + 300j), ("move-hole", 50 + 250j))[0]


@pytest.mark.parametrize("place", [2 + 300j, -8 + 300j, 52 + 302j], ids=["on the edge", "outside", "on a hole"])
def test_a_mark_that_cannot_be_followed_is_reported(place):
    holes, (warning,) = marked(("add-hole", 50 + 300j), ("move-hole", place))
    assert holes == marked(("add-hole", 50 + 300j))[0]
    assert "is not followed" in warning


def test_a_mark_in_the_drawing_reaches_the_cut_file_and_leaves_the_strip_alone(tmp_path):
    mark = '<circle cx="45" cy="120" r="4" c:mark="add-hole" c:version="1"/>'
    counts, programs = [], []
    for more in ("", mark):
        report = bend(tmp_path / "sign.svg", svg(path("I", "M0 0V200H50V0Z", 20), more), "--mounting")
        found = holes({"backs.dxf": (tmp_path / "sign-backs.dxf").read_text()}, "MOUNTING")
        counts.append(len(found))
        programs.append(report["strips"])
        assert not any("mark" in warning for warning in report["warnings"])
    assert (counts, programs[0]) == ([2, 3], programs[1])
    assert min(found, key=lambda hole: abs(hole.dxf.center.x - 45)).dxf.center.x == pytest.approx(45)
