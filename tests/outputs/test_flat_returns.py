"""The cut files of flat returns, and the outlines for another maker's bender."""

import math
from itertools import combinations

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
from lxml import etree
from shapely import Point, box
from shapely.affinity import translate

from channel_letter.base.errors import Refusal
from channel_letter.shop.sheet import read_sheet
from folding_up import read_flats
from hand_shop import THICK, THIN, by_hand, drawn, refusal
from lettering import lettering

DEE = (box(0, 0, 100, 300) | (Point(100, 150).buffer(150, 256) & box(100, 0, 300, 300))) - box(50, 90, 150, 210)
ELL = box(400, 0, 900, 900) - box(480, 80, 900, 900)


def polygons(file, layer):
    found = ezdxf.readfile(file).modelspace().query(f'LWPOLYLINE POLYLINE[layer=="{layer}"]')
    return [shapely.Polygon([point.vec2 for point in ezdxf.path.make_path(one).flattening(0.002)]) for one in found]


@pytest.mark.parametrize("machine", ["hand", "default"])
def test_each_piece_is_as_the_json_says_with_every_mark_on_its_own_layer(tmp_path, machine):
    report = by_hand(drawn(tmp_path, D=DEE), "--returns", "--drains", "return", stock=THIN, machine=machine)
    flats = read_flats(tmp_path / "sign-returns.dxf")
    for number, (flat, strip) in enumerate(zip(flats, report["strips"], strict=True), 1):
        assert flat.outline.equals_exact(flat.outline.envelope, 1e-6, normalize=True)
        assert flat.outline.bounds[2:] == pytest.approx((strip["developed_mm"] + 10, 127), abs=1e-3)
        folds = {notch["at_mm"] or strip["developed_mm"]: notch["fold_deg"] for notch in strip["notches"]}
        assert flat.across("FOLDS") == pytest.approx(sorted(folds), abs=2e-3)
        for layer, sign in ("TOWARD", 1), ("AWAY", -1):
            assert flat.across(layer) == pytest.approx(sorted(x for x in folds if sign * folds[x] > 0), abs=2e-3)
        assert [words for _place, words in flat.texts["NUMBERS"]] == [str(number)]
        assert flat.joint == pytest.approx(strip["developed_mm"], abs=1e-3)
    assert sum(turn for *_ends, turn in flats[0].curves if _ends[0] < flats[0].joint) == pytest.approx(math.pi, abs=0.1)
    [(centre, radius)] = flats[0].circles["DRAINS"]
    assert radius == pytest.approx(6.35 / 2) and radius + 2 < centre.imag < 15 and "DRAINS" not in flats[1].circles


def test_svg_r12_and_inches_hold_the_same_pieces(tmp_path):
    drawing, file = drawn(tmp_path, D=DEE), tmp_path / "sign-returns.dxf"
    by_hand(drawing, "--returns", "--flange", "12")
    usual = polygons(file, "OUTLINES")
    assert ezdxf.readfile(file).units == 4
    root = etree.parse(tmp_path / "sign-returns.svg").getroot()
    assert root.get("viewBox").split()[2] + "mm" == root.get("width")
    paths = root.xpath("*[@id='OUTLINES']/*/@d")
    in_svg = [np.array([pair.split(",") for pair in path[1:-1].split("L")], float) * (1, -1) for path in paths]
    for points, polygon in zip(in_svg, usual, strict=True):
        own = translate(shapely.Polygon(points), *(polygon.bounds[:2] - points.min(axis=0)))
        assert own.hausdorff_distance(polygon) < 0.002
    assert len(root.xpath("*[@id='TOWARD' or @id='AWAY']/*")) == 6 and not root.xpath("*[@id='FOLDS']")

    by_hand(drawing, "--returns", "--flange", "12", "--dxf-r12", "--output-units", "in", "--backs", "--outlines")
    for old, polygon in zip(polygons(file, "OUTLINES"), usual, strict=True):
        assert shapely.transform(old, lambda points: points * 25.4).hausdorff_distance(polygon) < 0.001
    for ending in ("returns", "backs", "outlines"):
        document = ezdxf.readfile(tmp_path / f"sign-{ending}.dxf")
        assert (tmp_path / f"sign-{ending}.dxf").read_text().startswith("999\nchannel-letter-job:")
        assert document.dxfversion == "AC1009" and not document.audit().has_errors
        assert {one.dxftype() for one in document.modelspace()} <= {"POLYLINE", "LINE", "CIRCLE", "TEXT"}


def test_the_dxf_needs_no_mending_and_a_name_stays_text(tmp_path):
    name = "Ñ %%d \\P ^J 字"
    by_hand(drawn(tmp_path, **{name: ELL}), "--returns")
    file = tmp_path / "sign-returns.dxf"
    tags = file.read_bytes().decode("ascii").splitlines()
    handles = [int(value, 16) for code, value in zip(tags[::2], tags[1::2], strict=True) if code in ("5", "105")]
    assert len(set(handles)) == len(handles) and handles[0] == max(handles)  # the first is $HANDSEED
    assert not ezdxf.readfile(file).audit().has_fixes
    assert name in [words for _place, words in read_flats(file)[0].texts["NOTES"]]
    assert name in etree.parse(tmp_path / "sign-returns.svg").getroot().itertext()


def test_pieces_are_split_at_corners_and_packed_on_sheets_that_coils_do_not_share(tmp_path):
    drawing = drawn(tmp_path, D=DEE, L=ELL)
    drawing.write_text(drawing.read_text().replace('aria-label="L"', 'aria-label="L" id="L"'))
    report = by_hand(drawing, "--returns", "--sheet", "450x2000", "--part", f"L:stock={THIN}")
    pieces, sheets = (polygons(tmp_path / "sign-returns.dxf", layer) for layer in ("OUTLINES", "SHEETS"))
    lengths = [piece["length_mm"] for strip in report["strips"] for piece in strip["pieces"]]
    assert [piece.bounds[2] - piece.bounds[0] for piece in pieces] == pytest.approx(lengths, abs=1e-3)
    assert [sheet.area for sheet in sheets] == pytest.approx([450 * 2000] * 2)
    homes = [[sheet.buffer(-9.99).covers(piece) for sheet in sheets].index(True) for piece in pieces]
    assert homes == [0, 0, 1, 1] and [strip["stock"] for strip in report["strips"]] == [THICK, THICK, THIN]
    assert min(one.distance(other) for one, other in combinations(pieces, 2)) > 7.99
    ell = report["strips"][2]
    corners = [notch["at_mm"] for notch in ell["notches"]]
    assert all(min(abs(piece["from_mm"] - at) for at in corners) < 1e-3 for piece in ell["pieces"])


def test_a_piece_that_fits_no_sheet_is_refused_by_name(tmp_path):
    flags = ["--machine", "hand", "--stock", "aluminium-0.063x8in", "--returns", "--sheet", "200x3000"]
    assert '"D"' in refusal(drawn(tmp_path, D=DEE), *flags)


@pytest.mark.parametrize(
    "text", ["1219.2x2438.4", "2438,4 X 1219,2 mm", "48x96in", '48" × 96"', "4x8ft", "4' x 8'", "121.92x243.84cm"]
)
def test_a_sheet_as_people_type_it(text):
    assert read_sheet(text) == pytest.approx((2438.4, 1219.2))


@pytest.mark.parametrize("text", ["1220", "4x8", "axb", "1x2x3", "x", "-500x900", "1e9x500"])
def test_what_is_no_sheet(text):
    with pytest.raises(Refusal):
        read_sheet(text)


def test_outlines_are_few_lines_and_arcs_on_the_drawing(tmp_path):
    sign = lettering("serif", 400, "Rg")
    by_hand(sign.save(tmp_path), "--outlines")
    file = tmp_path / "lettering-outlines.dxf"
    found = shapely.union_all(polygons(file, "OUTLINES")) - shapely.union_all(polygons(file, "COUNTERS"))
    found = translate(found, *(np.array(sign.body.centroid.coords[0]) - found.centroid.coords[0]))
    points = shapely.points(shapely.get_coordinates(found.segmentize(5))[::5])
    assert shapely.distance(points, sign.body.simplify(0.005).boundary).max() < 0.12
    assert sum(len(one) for one in ezdxf.readfile(file).modelspace()) < 200
