"""Cut files are read back by ezdxf and inkex, and measured with Shapely."""

import io
import math
import subprocess
import sys

import ezdxf
import inkex
import numpy as np
import pytest
import shapely
from shapely import LineString, MultiLineString, Point, Polygon, box
from shapely.affinity import scale, translate

from channel_letter.base.errors import Refusal
from channel_letter.geometry.edges import flatten
from channel_letter.letters.arcs import as_arcs
from channel_letter.shop.style import Style
from regions import circle
from signs import THICKNESS_MM, made, serif, shapes

RING = Point(0, 0).buffer(125, 256) - Point(0, 0).buffer(80, 256)
ELL = box(0, 0, 150, 250) - box(40, 40, 150, 250)
DEE = (box(0, 0, 60, 250) | Point(60, 125).buffer(125, 256) & box(60, 0, 200, 250)) - box(40, 60, 120, 190)


def read_dxf(text):
    document = ezdxf.read(io.StringIO(text))
    audit = document.audit()
    assert not audit.has_errors
    assert not audit.has_fixes
    return document


def rings_of(text):
    """Arcs are flattened by ezdxf."""
    rings = []
    for polyline in read_dxf(text).modelspace().query("LWPOLYLINE"):
        assert polyline.closed
        points = []
        for part in polyline.virtual_entities():
            run = list(part.flattening(0.001)) if part.dxftype() == "ARC" else [part.dxf.start, part.dxf.end]
            here = points[-1] if points else ezdxf.math.Vec3(polyline[0][:2])
            points += run[1:] if here.distance(run[0]) < here.distance(run[-1]) else run[-2::-1]
        rings.append(shapely.LinearRing([point.vec2 for point in points]))
    assert all(ring.is_simple for ring in rings)
    return rings


def body_of(rings):
    return shapely.build_area(MultiLineString(rings))


def wall_faces(job, toward_groove_mm):
    faces = (flatten(piece.face(toward_groove_mm), 0.001) for piece in job.run.pieces)
    return MultiLineString([LineString(np.column_stack([face.real, face.imag])) for face in faces])


def gaps(rings, wall):
    points = shapely.get_coordinates(shapely.segmentize(MultiLineString(rings), 2))
    steps = [LineString(pair) for line in wall.geoms for pair in zip(line.coords[:-1], line.coords[1:], strict=True)]
    return shapely.STRtree(steps).query_nearest(shapely.points(points), return_distance=True)[1]


@pytest.mark.parametrize(
    ("make_job", "clearance_mm", "loops"),
    [
        (lambda: shapes(ELL), 0.5, 1),
        (lambda: shapes(RING), 2.0, 2),
        (lambda: shapes(DEE, wall="outside", edge_up="back"), 0.2, 2),
        (lambda: shapes(DEE, max_piece_mm=300, copies=2), 1.0, 2),
        (lambda: serif("RS"), 0.5, 3),
        (lambda: serif("&", em_mm=350), 0.5, 2),
        (lambda: serif("g", tolerance_mm=1.0), 0.5, 2),
    ],
)
def test_backs_clear_the_simulated_wall_and_faces_cover_it(make_job, clearance_mm, loops):
    job = make_job()
    files, notices = made(job, backs=True, faces=True, back_clearance_mm=clearance_mm, trim_cap_mm=1.5)
    assert notices == []
    backs, faces = rings_of(files["backs.dxf"]), rings_of(files["faces.dxf"])
    assert len(backs) == len(faces) == loops
    hidden, showing = wall_faces(job, THICKNESS_MM / 2), wall_faces(job, -THICKNESS_MM / 2)
    tabs = [flatten(piece.tab, 0.001) for piece in job.run.pieces]
    middles = MultiLineString([np.column_stack([tab.real, tab.imag]) for tab in tabs])
    # An overlap lies inside the joint, where the wall is two thicknesses deep.
    doubled = shapely.get_rings(shapely.get_parts(middles.buffer(1.5 * THICKNESS_MM, 32)))
    assert np.abs(gaps(backs, MultiLineString([*hidden.geoms, *doubled])) - clearance_mm).max() < 0.05
    assert np.abs(gaps(faces, showing) - 1.5).max() < 0.05
    assert body_of(faces).contains(showing)
    assert body_of(backs).disjoint(hidden)


@pytest.mark.parametrize(("wall", "back_mm", "face_mm"), [("inside", -1.25, 1.0), ("outside", -0.5, 1.75)])
def test_sizes_by_formula(wall, back_mm, face_mm):
    files, _ = made(shapes(ELL, wall=wall), backs=True, faces=True, back_clearance_mm=0.5, trim_cap_mm=1)
    for name, grown in [("backs.dxf", back_mm), ("faces.dxf", face_mm)]:
        expected = (-grown, -grown, 150 + grown, 250 + grown)
        assert rings_of(files[name])[0].bounds == pytest.approx(expected, abs=0.03)


def test_curves_are_true_arcs_and_holes_are_cut_first():
    files, _ = made(shapes(RING, drains="back", overlap_mm=0), backs=True, drain_diameter_mm=8)
    document = read_dxf(files["backs.dxf"])
    drain, counter, outline = document.modelspace()
    assert [part.dxf.layer for part in (drain, counter, outline)] == ["DRAINS", "COUNTERS", "OUTLINES"]
    assert (document.units, drain.dxf.radius) == (ezdxf.units.MM, 4)
    assert drain.dxf.center.distance((0, -(123.75 - 2 - 4))) < 1
    for polyline, radius in [(counter, 81.25), (outline, 123.75)]:
        assert len(polyline) <= 8
        assert [arc.dxf.radius for arc in polyline.virtual_entities()] == pytest.approx(
            [radius] * len(polyline), abs=0.5
        )


def test_a_counter_or_a_dot_that_shrinks_past_nothing_is_not_cut_inside_out():
    files, _ = made(shapes(box(-99, -99, 99, 99) - Point(0, 0).buffer(15, 64)), faces=True, trim_cap_mm=25)
    assert len(rings_of(files["faces.dxf"])) == 1
    files, _ = made(shapes(box(50, 0, 150, 99), Point(0, 0).buffer(15, 64)), backs=True, back_clearance_mm=25)
    assert len(rings_of(files["backs.dxf"])) == 1


def test_equal_sides_are_taken_for_an_arc_only_if_they_lie_on_one():
    assert [edge.curvature for edge in as_arcs(circle(0, 100, 12))] == [0] * 12
    assert [edge.curvature for edge in as_arcs(circle(0, 100, 600))] == pytest.approx([0.01] * 4)
    spiral = np.exp(
        1j * np.arange(400) ** 2 * 2e-6
    ).cumsum()  # its radius changes too slowly to tell from chord to chord
    cut = flatten(as_arcs(spiral), 0.001)
    assert (
        shapely.distance(shapely.points(spiral.real, spiral.imag), LineString(np.c_[cut.real, cut.imag])).max() < 0.012
    )


def test_a_dxf_in_inches_says_so():
    files, _ = made(shapes(ELL), faces=True, trim_cap_mm=0, output_units="in", cut_format="dxf")
    assert list(files) == ["faces.dxf"]
    assert read_dxf(files["faces.dxf"]).units == ezdxf.units.IN
    assert rings_of(files["faces.dxf"])[0].bounds == pytest.approx((0, 0, 150 / 25.4, 250 / 25.4), abs=0.001)


def test_only_the_file_asked_for_is_mirrored():
    job = shapes(DEE, translate(ELL, 250), drains="back")
    plain, mirrored = (made(job, backs=True, faces=True, mirror=mirror)[0] for mirror in ("none", "backs"))
    assert mirrored["faces.svg"].partition("<svg")[2] == plain["faces.svg"].partition("<svg")[2]  # below the mark
    for before, after in zip(rings_of(plain["backs.dxf"]), rings_of(mirrored["backs.dxf"]), strict=True):
        assert scale(before, -1, origin=(200, 0)).hausdorff_distance(after) < 0.005
        assert before.is_ccw == after.is_ccw
    before, after = (read_dxf(files["backs.dxf"]).modelspace().query("CIRCLE") for files in (plain, mirrored))
    assert len(before) == 2
    assert [hole.dxf.center.x for hole in after] == pytest.approx([400 - hole.dxf.center.x for hole in before])


def test_the_svg_is_the_dxf_at_true_size():
    files, _ = made(shapes(DEE, name='<b a="1">&\x01', drains="back"), backs=True)
    root = inkex.load_svg(io.BytesIO(files["backs.svg"].encode())).getroot()
    assert root.scale == pytest.approx(96 / 25.4)
    assert root.findone("svg:g/svg:title").text == '<b a="1">&  1'
    expected = rings_of(files["backs.dxf"])
    left, _, _, top = expected[-1].bounds
    for path, ring in zip(root.xpath("//svg:path"), expected, strict=True):
        nodes = np.array(path.path.to_superpath()[0])
        middles = (nodes[:-1, 1] + 3 * nodes[:-1, 2] + 3 * nodes[1:, 0] + nodes[1:, 1]) / 8
        points = np.concatenate([nodes[:, 1], middles]) * [1, -1] + [left - 5, top + 5]
        assert shapely.distance(shapely.points(points), ring).max() < 0.02
    (hole,), (circle,) = read_dxf(files["backs.dxf"]).modelspace().query("CIRCLE"), root.xpath("//svg:circle")
    assert math.dist((circle.center.x + left - 5, top + 5 - circle.center.y), hole.dxf.center.vec2) < 0.01


def test_faces_that_would_overlap_are_moved_apart():
    files, notices = made(shapes(ELL, translate(ELL, 152)), faces=True, trim_cap_mm=2)
    first, second = map(Polygon, rings_of(files["faces.dxf"]))
    assert first.distance(second) == pytest.approx(10, abs=0.1)
    assert first.area == pytest.approx(second.area, rel=1e-4)
    assert ["overlap" in notice.text for notice in notices] == [True]


def test_a_back_that_falls_apart_and_a_counter_that_closes_are_reported():
    dumbbell = box(0, 0, 60, 60) | box(60, 25, 120, 35) | box(120, 0, 180, 60)
    files, (notice,) = made(shapes(dumbbell), backs=True, back_clearance_mm=5)
    assert len(rings_of(files["backs.dxf"])) == 2
    assert 'broken or missing there: "shape 1"' in notice.text
    files, (notice,) = made(shapes(box(0, 0, 100, 100) - box(40, 30, 60, 70)), faces=True, trim_cap_mm=11)
    assert len(rings_of(files["faces.dxf"])) == 1
    assert "closes a gap" in notice.text
    with pytest.raises(Refusal, match="nothing is left"):
        made(shapes(box(0, 0, 40, 200)), backs=True, back_clearance_mm=25)


def test_drain_holes_that_cannot_be_cut_are_reported():
    job = shapes(box(0, 0, 20, 200), drains="back")
    _, (notice,) = made(job, backs=True, drain_diameter_mm=20)
    assert "no room for a 20 mm drain hole" in notice.text
    assert notice.places == pytest.approx((10 + 1.25j,), abs=0.5)
    files, (notice,) = made(job)
    assert not files
    assert "no cut file for the backs" in notice.text


@pytest.mark.parametrize("field", ["back_clearance_mm", "trim_cap_mm", "drain_diameter_mm"])
@pytest.mark.parametrize("value", [math.nan, math.inf, -30, 100])
def test_a_wild_number_is_refused(field, value):
    with pytest.raises(Refusal, match="Give one from"):
        Style(**{field: value})


def test_the_options_alone_import_nothing_slow():
    code = "import sys, channel_letter.outputs.extras; sys.exit(bool({'ezdxf', 'numpy', 'tomlkit'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
