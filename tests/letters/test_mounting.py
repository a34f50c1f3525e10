import io

import ezdxf
import pytest
from shapely import Point, box

from lit_backs import lit_backs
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
