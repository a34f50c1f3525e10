import cmath
import math
from dataclasses import replace
from itertools import pairwise

import inkex
import numpy as np
import pytest
import shapely
from lxml import etree

from channel_letter.base.errors import Notice, Refusal
from channel_letter.batches import bend
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.forming.strip import Arc
from channel_letter.geometry.edges import Edge
from channel_letter.machine.profile import load_machine
from channel_letter.outputs.canvas.svg import path_data
from channel_letter.outputs.figures.colours import TROUBLE
from channel_letter.outputs.preview import preview_svg
from channel_letter.outputs.report import job_table
from channel_letter.shop.profiles import load_stock, share_folder
from menu import NAMES
from signs import shapes, whole


@pytest.fixture(scope="module")
def job():
    drawing = read_drawing(share_folder() / "examples" / "surf.svg", Reading())
    return bend(drawing, load_machine(), load_stock(), Choices(copies=2))


def select(job, expression):
    return etree.fromstring(preview_svg(whole(job)).encode()).xpath(expression, namespaces=NAMES)


def sampled(data):
    """Points along path data as inkex reads it, with y up again."""
    t = np.linspace(0, 1, 9)
    points = []
    for nodes in inkex.Path(data).to_superpath():
        for before, after in pairwise(nodes):
            a, b, c, d = (complex(x, -y) for x, y in (*before[1:], *after[:2]))
            points += list((1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t**2 * (1 - t) * c + t**3 * d)
    return np.array(points)


def test_each_wall_is_drawn_once_half_its_thickness_inside_the_letter(job):
    walls = select(job, "//svg:path[@class='wall']")
    assert len(walls) == len(job.drawing.outlines) == 5
    for wall, outline in zip(walls, job.drawing.outlines, strict=True):
        ring = shapely.LinearRing(np.column_stack([outline.points.real, outline.points.imag]))
        points = sampled(wall.get("d"))
        spots = shapely.points(points.real, points.imag)
        assert np.median(shapely.distance(ring, spots)) == pytest.approx(0.4, abs=0.08)
        # The sharpest fold, at the foot of the R's leg, turns by 117° on a radius of 0.8 mm.
        assert shapely.distance(ring, spots).max() < 0.4 + 0.8 * (1 - math.cos(math.radians(117 / 2))) + 0.01
        assert (shapely.Polygon(ring).contains(spots).mean() > 0.5) == (outline.kind == "outer")
        assert float(inkex.Style(wall.get("style"))["stroke-width"]) == 0.8


@pytest.mark.parametrize("turn_deg", [30, -180, 180, 359, -360])
def test_an_arc_of_any_turn_keeps_its_centre(turn_deg):
    side = math.copysign(1, turn_deg)
    data = path_data([[Edge(5 + 7j, 0.3, 100 * math.radians(abs(turn_deg)), side / 100)]], closed=False)
    from_centre = sampled(data) - (5 + 7j + cmath.rect(100, 0.3 + side * math.pi / 2))
    assert np.abs(from_centre) == pytest.approx(100, abs=0.04)
    assert np.degrees(np.angle(from_centre[1:] / from_centre[:-1]).sum()) == pytest.approx(turn_deg, abs=0.01)


def test_folds_are_numbered_from_one_on_each_piece_beside_their_places(job):
    groups = select(job, "//svg:text[@class='folds']")
    folded = [piece for piece in job.run.pieces[:5] if piece.folds]
    for group, piece in zip(groups, folded, strict=True):
        places = np.array([fold.place for fold in piece.folds])
        cut = [number for number, fold in enumerate(piece.folds, 1) if 0.1 < fold.at_mm < piece.length_mm - 0.1]
        labels = group.xpath("descendant-or-self::*[@x]")
        assert [int(label.text) for label in labels] == cut
        for label in labels:
            distances = np.abs(places - complex(float(label.get("x")), -float(label.get("y"))))
            assert distances[int(label.text) - 1] < distances.min() + 0.5  # a seam's corner is listed at both ends


def test_the_flat_strip_gives_its_dimensions(job):
    strips = select(job, "//svg:g[@class='strip']")
    # The F: 1470 mm drawn, 7 outside and 3 inside corners, with a 0.8 mm neutral radius 0.4 mm inside, and the overlap.
    length = 1470 - 0.4 * 8 - 10 * 0.8 * (2 - math.pi / 2) + 10
    assert len(strips) == 5
    assert f"F: {length:.1f} × 150 mm, 10 folds" in "".join(strips[4].itertext())
    assert "R128" in "".join(strips[1].itertext())


def test_a_joined_word_has_marks_no_larger_than_a_letter_has_and_its_strip_wraps():
    stems = [shapely.box(x, 0, x + 50, 240) for x in range(0, 1500, 150)]
    word = shapes(shapely.union_all([*stems, shapely.box(0, 0, 1400, 50)]))
    for job in (word, shapes(stems[0])):
        styles = select(job, "//svg:text[@class='folds']/*/@style")
        assert max(float(inkex.Style(style)["font-size"].removesuffix("px")) for style in styles) == 0.9 * 240 / 24
    root = inkex.load_svg(preview_svg(whole(word)).encode()).getroot()
    bands = [band.path.transform(band.composed_transform()).bounding_box() for band in root.xpath("//*[@class='band']")]
    assert len(bands) > 1 and all(band.left >= 0 and band.right <= 1400 for band in bands)
    assert all(upper.bottom < lower.top for upper, lower in pairwise(bands))
    shown = select(word, "//svg:text[@class='dimensions']//text()")
    assert {f"{fold.at_mm:.1f}" for piece in word.run.pieces for fold in piece.notched().values()} <= set(shown)


def test_a_stretch_for_the_hand_is_shown_on_the_letter(job):
    strip = job.strips[4]
    [piece] = strip.pieces
    left_straight = replace(strip, pieces=(replace(piece, arcs=(Arc(20, 70, 100, by_hand=True),)),))
    marked = replace(job, strips=(*job.strips[:4], left_straight))
    points = sampled(select(marked, "//svg:path[@class='by-hand']/@d")[-1])
    assert abs(points[0] - piece.start) == pytest.approx(20, abs=0.2)
    assert np.abs(np.diff(points)).sum() == pytest.approx(50, abs=0.05)


def test_trouble_is_ringed_in_red_wherever_it_is(job):
    troubled = replace(job, notices=(Notice("No place."), Notice("Far away.", (-3000 + 2000j,))))
    [ring] = select(troubled, "//svg:path[@class='trouble']")
    assert np.ptp(np.abs(sampled(ring.get("d")) - (-3000 + 2000j))) < 0.05
    assert select(troubled, "//svg:text[@class='warning']/text()") == ["!1 No place.", "!2 Far away."]
    left, top, _width, _height = map(float, select(troubled, "/*/@viewBox")[0].split())
    assert left < -3000 and top < -2000


def test_remarks_come_last_and_are_not_red_and_what_was_left_out_is_grey(job):
    frame = np.array([-100 - 600j, 1300 - 600j, 1300 + 200j, -100 + 200j, -100 - 600j])
    notices = (Notice("So be it.", (5j,), routine=True), Notice("Beware."))
    shown = replace(job, notices=notices, drawing=replace(job.drawing, left_out=(frame,)))
    warning, remark = select(shown, "//svg:text[@class='warning' or @class='remark']")
    assert (warning.text, remark.text) == ("!1 Beware.", "So be it.")
    assert TROUBLE not in remark.get("style") and not select(shown, "//svg:path[@class='trouble']")
    (grey,) = select(shown, "//svg:path[@class='left-out']")
    assert sampled(grey.get("d"))[::9] == pytest.approx(frame[:-1])
    assert float(select(shown, "/*/@viewBox")[0].split()[0]) < -100


def test_a_shop_that_works_in_inches_reads_no_millimetres(job, monkeypatch):
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", "in")
    words = " ".join(select(replace(job, notices=()), "//svg:text//text()"))
    assert "44.094 × 15.748 in" in words and whole(job).mark in words
    assert " mm" not in words + job_table(whole(job))


def test_modules_are_drawn_where_they_go(job):
    made = whole(job, leds=True)
    data = "".join(etree.fromstring(preview_svg(made).encode()).xpath("//*[@class='modules']/@d"))
    centres = np.concatenate([letter.centres for letter in made.sign.lighting.letters.values()])
    assert sampled(data).reshape(len(centres), -1).mean(axis=1) == pytest.approx(centres, abs=0.02)


def test_names_stay_text(job):
    name = "</text><script>&\x00\udc80"
    pieces = tuple(replace(piece, name=name) for piece in job.pieces)
    named = replace(job, drawing=replace(job.drawing, name=name), pieces=pieces)
    named = replace(named, notices=(Notice(name),), stock=replace(job.stock, name=name))
    assert not select(named, "//svg:script")
    assert len(select(named, "//svg:text[contains(., '</text><script>&')]")) == 7


def test_a_preview_file_is_not_bent_by_mistake(job, tmp_path):
    (tmp_path / "preview.svg").write_text(preview_svg(whole(job)), encoding="utf-8")
    with pytest.raises(Refusal):
        read_drawing(tmp_path / "preview.svg", Reading())
