"""How an outline is placed, directed or noded does not change its strip."""

import numpy as np
import pytest
from fontTools.misc.bezierTools import splitCubicAtT
from fontTools.pens.basePen import BasePen

from bending import arc, bent, circle, points_of, rounded_box
from channel_letter.batches import bend
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from lettering import lettering


def shape(random, kind):
    if kind == "polygon":
        return random.uniform(60, 200, 9) * np.exp(2j * np.pi * (np.arange(9) + random.uniform(0, 0.7, 9)) / 9)
    if kind == "arcs":
        radius = random.uniform(40, 120)
        return np.concatenate([[0], arc(random.uniform(30, 90) + 1j * radius, radius, -90, 90), [2j * radius]])
    if kind == "notch rows":
        return rounded_box(*random.uniform(100, 300, 2), random.uniform(3, 9))
    glyph = lettering("serif", 300, str(random.choice(list("CGSJU235")))).shapes[0]
    return points_of(glyph.exterior.simplify(0.002))


def changed(loop, random, change):
    if change == "move":
        return loop + complex(*random.uniform(-3000, 3000, 2))
    if change == "turn":
        return loop * np.exp(1j * random.uniform(0, 7))
    if change == "reverse":
        return loop[::-1]
    at = np.sort(np.concatenate([np.arange(len(loop)), random.uniform(0, len(loop), 150)]))
    return np.roll(np.interp(at, np.arange(len(loop) + 1), np.append(loop, loop[0])), random.integers(1, 100))


def strip_of(loop, folder):
    points = " ".join(f"{point.real:.7f},{-point.imag:.7f}" for point in loop)
    return strip_from(f'<polygon points="{points}"/>', folder)


def strip_from(element, folder):
    path = folder / "shape.svg"
    page = 'xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100"'
    path.write_text(f"<svg {page}>{element}</svg>")
    return bend(read_drawing(path, Reading()), load_machine(), load_stock(), Choices()).strips[0]


def profile(strip, first):
    """The folds, and the turn rolled up to every millimetre, counted from one notch: the seam may be anywhere."""
    origin, lap = strip.notches[first].at_mm, strip.developed_mm
    folds = [((notch.at_mm - origin) % lap, notch.fold_deg) for notch in strip.notches[first:] + strip.notches[:first]]
    at = origin + np.arange(0, int(lap) - 1)
    rolled = np.zeros(len(at))
    for one in strip.arcs:
        for shift in (0, lap):
            rolled += (at.clip(one.from_mm + shift, one.to_mm + shift) - one.from_mm - shift) / one.radius_mm
    return np.array(folds), np.degrees(rolled - rolled[0])


@pytest.mark.parametrize("change", ["move", "turn", "reverse", "renode"])
@pytest.mark.parametrize("kind", ["polygon", "arcs", "notch rows", "letter"])
@pytest.mark.parametrize("seed", range(4))
def test_the_strip_stays_the_same(seed, kind, change, tmp_path):
    random = np.random.default_rng(seed)
    loop = shape(random, kind)
    one, other = strip_of(loop, tmp_path), strip_of(changed(loop, random, change), tmp_path)
    assert other.developed_mm == pytest.approx(one.developed_mm, abs=0.01)
    assert len(other.notches) == len(one.notches)
    folds, rolled = profile(one, 0)
    candidates = [profile(other, first) for first in range(len(other.notches))]
    other_folds, other_rolled = min(candidates, key=lambda candidate: np.abs(candidate[0] - folds).max())
    assert other_folds == pytest.approx(folds, abs=0.02)
    assert other_rolled[: len(rolled) - 1] == pytest.approx(rolled[:-1], abs=0.05)


class SplittingPen(BasePen):
    """Writes path data, with a new node somewhere in each curve if it is given a source of chance."""

    def __init__(self, random):
        super().__init__()
        self.random, self.data = random, ""

    def _moveTo(self, point):  # noqa: N802
        self.data += "M{} {}".format(*point)

    def _lineTo(self, point):  # noqa: N802
        self.data += "L{} {}".format(*point)

    def _curveToOne(self, *points):  # noqa: N802
        shares = [self.random.uniform(0.2, 0.8)] if self.random else []
        for _start, *controls in splitCubicAtT(self._getCurrentPoint(), *points, *shares):
            self.data += "C" + " ".join(f"{x:.6f} {y:.6f}" for x, y in controls)


@pytest.mark.parametrize("character", "CGJSUf25")
def test_new_nodes_in_a_letters_curves_keep_its_folds_and_length(character, tmp_path):
    """The curves are then sampled elsewhere, so the arcs differ, within the tolerance."""
    strips = []
    for random in (None, np.random.default_rng(ord(character))):
        pen = SplittingPen(random)
        lettering("sans", 300, character).placed[0][1].replay(pen)
        strips.append(strip_from(f'<path d="{pen.data}z"/>', tmp_path))
    one, other = strips
    assert other.developed_mm == pytest.approx(one.developed_mm, abs=0.1)
    assert len(other.notches) == len(one.notches)


def test_a_moved_letter_keeps_even_its_seam():
    loop = shape(np.random.default_rng(0), "notch rows")
    one, other = bent(loop).strips[0], bent(loop + 1234.5 - 678.9j).strips[0]
    assert [notch.at_mm for notch in other.notches] == pytest.approx([notch.at_mm for notch in one.notches], abs=1e-4)


def metal(strip):
    """All of a strip but its name and its place in the drawing."""
    pieces = [(piece.from_mm, piece.length_mm, piece.notches, piece.arcs) for piece in strip.pieces]
    return strip.developed_mm, strip.notches, strip.arcs, pieces


@pytest.mark.parametrize(("typeface", "character"), [("script", "g"), ("old style", "O"), ("serif", "S")])
def test_a_letter_gets_the_very_same_strip_wherever_it_stands_and_whatever_is_beside_it(typeface, character):
    loop = np.round(points_of(lettering(typeface, 200, character).shapes[0].exterior.simplify(0.003))[::-1], 3)
    alone = bent(loop).strips[0]
    assert metal(bent(circle(40) - 500, np.roll(loop, 17) + 4321.987 - 765.4j).strips[1]) == metal(alone)
    # A file rounds each copy's coordinates its own way.
    assert metal(bent(loop, np.round(np.roll(loop, 5) + 700.0004 + 0.0007j, 3)).strips[1]) == metal(alone)


def test_the_rounding_of_a_file_does_not_choose_where_a_round_dot_begins():
    dot, random = circle(22).real + 1.1j * circle(22).imag, np.random.default_rng(1)
    dot = np.concatenate([dot[dot.imag > 0], -dot[dot.imag > 0]])
    seams = [bent(dot + random.normal(0, 1e-5, len(dot))).strips[0].arcs for _copy in range(6)]
    assert np.ptp([[arc.to_mm for arc in arcs] for arcs in seams], axis=0).max() < 0.02
