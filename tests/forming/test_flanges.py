"""Flanged returns, folded up from their cut file alone. benchmarks/by_hand.py does the same for whole alphabets."""

import math

import ezdxf
import numpy as np
import pytest
import shapely
from shapely import Point, Polygon, box

from folding_up import judged, read_flats
from hand_shop import THIN, by_hand, drawn, refusal
from lettering import lettering

FLANGE = ["--returns", "--cut-format", "dxf", "--flange", "12.7"]
ELL = box(0, 0, 200, 300) - box(60, 60, 200, 300)


def folded(folder, *flags, back_up=False, **shapes):
    report = by_hand(drawn(folder, **shapes), *FLANGE, *flags)
    letters = list(judged(folder / "sign-returns.dxf", report, shapes, 1.6, 1.6, 12.7, back_up, "outside" in flags))
    for letter in letters:
        assert letter.gap < 0.3 and letter.stray < 0.5 and letter.overlap == 0 and letter.outside < 0.1, letter
    return report, letters, read_flats(folder / "sign-returns.dxf")


def tabs_of(flat):
    return sorted(shapely.get_parts(flat.outline & box(0, 0, flat.length, 12.699)), key=lambda tab: tab.bounds)


@pytest.mark.parametrize(
    ("typeface", "text"), [("sans", "ABGKMQRSWaeg8&"), ("serif", "AEGMNRWYaegk2"), ("script", "ABGKSWaegksz")]
)
def test_alphabets_fold_up_onto_the_drawing_and_no_tabs_overlap(tmp_path, typeface, text):
    sign = lettering(typeface, 450, text)
    report = by_hand(sign.save(tmp_path), *FLANGE, "--sheet", "4x8ft", stock=THIN)
    letters = list(judged(tmp_path / "lettering-returns.dxf", report, sign.glyphs, 1.016, 1.016, 12.7))
    assert len(letters) == len(text)
    for letter in letters:
        assert letter.gap < 0.5 and letter.stray < 0.5, letter
        assert letter.overlap == 0 and letter.outside < 0.1, letter
        assert letter.covered > 0.9 and 3.4 < letter.rim < 7, letter


def test_a_tabs_chord_counts_in_the_deviation_and_is_warned_of(tmp_path):
    sign = lettering("old style", 300, "&")
    report = by_hand(sign.save(tmp_path), *FLANGE)
    [letter] = judged(tmp_path / "lettering-returns.dxf", report, sign.glyphs, 1.6, 1.6, 12.7)
    assert letter.stray > 0.5 and report["deviation_mm"] == pytest.approx(letter.stray, abs=0.06)
    assert any("more than the tolerance" in warning for warning in report["warnings"])


@pytest.mark.parametrize("flags", ["--overlap 0", "--wall outside", "--overlap 0 --wall outside --max-piece 500"])
def test_returns_fold_up_with_a_butt_joint_and_with_the_wall_outside(tmp_path, flags):
    ring = Point(0, 0).buffer(120, 128)
    folded(tmp_path, *flags.split(), L=ELL, O=shapely.affinity.translate(ring - Point(0, 0).buffer(60, 128), 400))


def test_the_judge_sees_a_wrong_radius_a_mirror_image_and_tabs_that_are_too_long(tmp_path):
    shape = box(0, 0, 200, 300) - box(24, 60, 200, 300)
    report = folded(tmp_path, L=shape)[0]
    file = tmp_path / "sign-returns.dxf"
    assert next(judged(file, report, {"L": shape}, 1.6, 6.0, 12.7)).stray > 0.5
    assert next(judged(file, report, {"L": shapely.affinity.scale(shape, -1)}, 1.6, 1.6, 12.7)).stray > 5
    file.write_text(file.read_text().replace("1: +90", "1: +95").replace("3: +90", "3: +99"))
    assert next(judged(file, report, {"L": shape}, 1.6, 1.6, 12.7)).overlap > 1


def test_a_v_where_the_wall_turns_toward_the_flange_and_a_slit_where_it_turns_away(tmp_path):
    report, _letters, [flat] = folded(tmp_path, L=ELL)
    assert not report["warnings"]
    tabs = tabs_of(flat)
    assert len(tabs) == 6 and tabs[-1].bounds[2] < flat.joint
    for before, after, (x, angle) in zip(tabs, tabs[1:], flat.folds, strict=False):
        assert before.bounds[2] < x < after.bounds[0] < before.bounds[2] + 1.5
        tips = [(tab & box(0, 0, flat.length, 0.001)).bounds for tab in (before, after)]
        opening = tips[1][0] - tips[0][2] - (after.bounds[0] - before.bounds[2])
        assert opening == pytest.approx(2 * 12.7 * math.tan(angle / 2), abs=0.02)
    # The seam is on the inside corner, so the strip starts and ends square.
    assert flat.folds[-1] == pytest.approx((flat.joint, -math.pi / 2))
    assert tabs[0].covers(Point(0.3, 0.1)) and tabs[-1].covers(Point(flat.joint - 0.3, 0.1))


@pytest.mark.parametrize("radius", [40, 100, 300])
def test_tabs_on_a_curve_are_as_wide_as_the_tolerance_allows_and_take_rivets(tmp_path, radius):
    _report, [letter], [flat] = folded(tmp_path, O=Point(0, 0).buffer(radius, 256))
    pitch = flat.joint / len(tabs_of(flat))
    assert 0.3 < pitch**2 / (8 * radius) < 0.4
    rivets = sorted(centre.real for centre, _radius in flat.circles["RIVETS"])
    assert np.diff([*rivets, rivets[0] + flat.joint]).max() < 130 and letter.rim >= 3.5


def test_a_looser_tolerance_gives_wider_tabs_and_still_holds(tmp_path):
    sign, counts = lettering("sans", 400, "S"), []
    for tolerance in (0.3, 1.5):
        report = by_hand(sign.save(tmp_path), *FLANGE, "--tolerance", tolerance)
        [letter] = judged(tmp_path / "lettering-returns.dxf", report, sign.glyphs, 1.6, 1.6, 12.7)
        assert tolerance / 2 < letter.stray < tolerance and letter.overlap == 0
        counts.append(len(tabs_of(*read_flats(tmp_path / "lettering-returns.dxf"))))
    assert counts[0] > 1.8 * counts[1]


def test_a_narrow_stroke_narrows_the_flange_only_there_and_says_so(tmp_path):
    bone = box(0, 0, 80, 80) | box(80, 30, 220, 50) | box(220, 0, 300, 80)
    report, [letter], [flat] = folded(tmp_path, H=bone)
    [warning] = [text for text in report["warnings"] if "flange" in text]
    assert "narrowed" in warning and '"H"' in warning
    reaches = sorted(round(12.7 - tab.bounds[1], 1) for tab in tabs_of(flat))
    necks = [tab for tab in tabs_of(flat) if tab.bounds[2] - tab.bounds[0] > 130]
    middles = [12.7 - (tab & box(tab.centroid.x - 1, 0, tab.centroid.x + 1, 13)).bounds[1] for tab in necks]
    assert middles == pytest.approx([(20 - 2 * 1.6 - 0.5) / 2] * 2, abs=0.05) and reaches[2:] == [12.7] * 10
    assert letter.covered > 0.9


def test_tabs_too_small_to_rivet_are_warned_of(tmp_path):
    report, _letters, flats = folded(tmp_path, O=Point(0, 0).buffer(90, 256) - Point(0, 0).buffer(12, 128))
    assert "RIVETS" not in flats[1].circles and any("too small to rivet" in text for text in report["warnings"])


@pytest.mark.parametrize("flags", [["--edge-up", "back"], ["--max-piece", "250"], ["--overlap", "25"]])
def test_joints_and_either_edge_uppermost(tmp_path, flags):
    wedge = Polygon([(0, 0), (260, 0), (260, 40), (60, 50), (250, 190), (220, 215), (0, 70)])
    oval = shapely.affinity.scale(Point(500, 0).buffer(90, 256), 1.2) - box(590, 10, 700, 100)
    hole = Polygon([(430, -45), (560, -45), (560, 50), (450, 60)])  # lopsided, so it can be laid only one way
    folded(tmp_path, *flags, back_up="back" in flags, K=wedge, O=oval - hole)


def test_the_back_lies_on_the_flange_and_its_holes_keep_off_it(tmp_path):
    by_hand(drawn(tmp_path, L=ELL), *FLANGE, "--mounting", "--drains", "back")
    space = ezdxf.readfile(tmp_path / "sign-backs.dxf").modelspace()
    corners = np.array(space.query("LWPOLYLINE")[0].get_points("xy"))
    # The wall, the round of the flange's fold, and a tab's chord.
    assert np.ptp(corners, axis=0) == pytest.approx(np.array([200, 300]) - 2 * (1.6 + 1.6 + 0.38), abs=0.05)
    placed = shapely.affinity.translate(ELL, *(corners.min(axis=0) - 3.58))
    holes = [Point(circle.dxf.center.vec2).buffer(circle.dxf.radius) for circle in space.query("CIRCLE")]
    assert len(holes) >= 4 and all(placed.buffer(-1.6 - 12.7).covers(hole) for hole in holes)


def test_modules_may_lie_over_the_tabs_but_not_on_the_rivets(tmp_path):
    report = by_hand(drawn(tmp_path, I=box(0, 0, 46, 400)), *FLANGE, "--leds")
    space = ezdxf.readfile(tmp_path / "sign-lighting.dxf").modelspace()
    xs = [x for module in space.query('LWPOLYLINE[layer=="LEDS"]') for x, _y in module.get_points("xy")]
    [(rivet, radius), *_rest] = read_flats(tmp_path / "sign-returns.dxf")[0].circles["RIVETS"]
    from_outside = 0.8 + 2.4 * (1 - math.pi / 4) + 12.7 - rivet.imag + radius
    assert report["lighting"]["modules"] >= 3 and from_outside < min(xs) < max(xs) < 46 - from_outside


def test_a_bender_cannot_cut_a_flange_and_names_what_can(tmp_path):
    drawing = drawn(tmp_path, L=ELL)
    assert "--returns" in refusal(drawing, "--flange", "12.7")
    report = by_hand(drawing, *FLANGE, stock=THIN, machine="default")
    assert len(report["programs"]) == 1 and any("back edge whole" in text for text in report["warnings"])
    [letter] = judged(tmp_path / "sign-returns.dxf", report, {"L": ELL}, 1.016, 0.508, 12.7)
    assert letter.stray < 0.1 and letter.overlap == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--flange", "2"], "from 5 to 50"), (["--flange", "45", "--stock", "stainless-0.6x80"], "half")],
)
def test_an_impossible_flange_is_refused(tmp_path, flags, words):
    assert words in refusal(drawn(tmp_path, L=ELL), "--machine", "hand", *flags)
