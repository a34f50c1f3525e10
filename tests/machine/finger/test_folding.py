"""The finger's programs on simulated metal, with Shapely following each piece through every fold."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from bending import arc, box, drawing_of, points_of
from channel_letter.batches import bend
from channel_letter.drawing.model import Mark
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from finger_metal import (
    ALUMINIUM,
    STEEL,
    Made,
    collisions,
    finger_head,
    finger_profiles,
    made_pieces,
    worst_sides_mm,
)
from lettering import lettering
from metal import CELL_MM

ELL = np.array([0, 185, 185 + 55j, 65 + 55j, 65 + 300j, 300j])


def loops_of(typeface, height_mm, text):
    shapes = [shapely.orient_polygons(shape.simplify(0.01)) for shape in lettering(typeface, height_mm, text).shapes]
    return [points_of(ring) for ring in shapely.get_rings(shapely.get_parts(shapes))]


def on_metal(loops, orbit_mm=12.0, metal=STEEL, marks=(), choices=None, **stated):
    head = finger_head(orbit_mm, metal)
    job = bend(drawing_of(*loops, marks=marks), *finger_profiles(head, metal, **stated), choices or Choices())
    return job, made_pieces(job.gcode, head, metal)


def worst_fold_deg(pieces):
    return max(abs(piece.fold_deg(number) - piece.told.get(number, 0)) for piece in pieces for number in piece.notches)


def hits(job, pieces):
    pairs = zip(pieces, job.pieces, strict=True)
    return [hit for made, planned in pairs for hit in collisions(made, job.machine.outline, not planned.contacts)]


def ideal(length_mm, folds):
    """Straight strip with those folds made exactly: places and degrees."""
    curvature = np.zeros(round(length_mm / CELL_MM))
    for at, degrees in folds:
        curvature[int(at / CELL_MM)] = math.radians(degrees) / CELL_MM
    return Made(curvature, dict(enumerate(folds)), {number: deg for number, (_at, deg) in enumerate(folds) if deg})


@pytest.mark.parametrize(
    ("typeface", "text", "orbit_mm", "metal", "wrong"),
    [("sans", "EKRS", 12.0, STEEL, 0), ("serif", "Ga", 9.0, STEEL, 1), ("slab", "Z5e", 16.0, ALUMINIUM, -1)],
)
def test_letters_come_out_folded_as_told_and_hit_nothing(typeface, text, orbit_mm, metal, wrong):
    stated = {"span_off_mm": 0.4 * wrong, "yield_share": 1 + 0.25 * wrong}
    job, pieces = on_metal(loops_of(typeface, 300, text), orbit_mm, metal, **stated)
    assert not hits(job, pieces)
    assert worst_fold_deg(pieces) < (3 if wrong else 2)
    sides = worst_sides_mm(job, pieces)
    assert np.median(sides) < (1.3 if wrong else 0.7) and max(sides) < (4 if wrong else 2)
    folds = [(piece.told.get(number, 0), drawn) for piece in pieces for number, (_at, drawn) in piece.notches.items()]
    assert all(0 <= told / drawn <= 1 for told, drawn in folds)
    assert sum(abs(told) for told, _drawn in folds) > 0.6 * sum(abs(drawn) for _told, drawn in folds)


def test_the_follower_sees_a_letter_that_is_folded_whole_close_round_the_machine():
    whole = ideal(610, [(100, 90), (300, 90), (400, 90), (600, 90)])
    outline = load_machine("finger").outline
    assert {hit.split(" at")[0] for hit in collisions(whole, outline, while_fed=False)} == {"fold 2", "fold 3"}


@pytest.mark.parametrize("loop", [box(100, 200), ELL], ids=["box", "L"])
def test_no_corner_seam_leaves_fewer_folds_for_the_hand(loop):
    job, pieces = on_metal([loop])
    left = [fold for fold in job.pieces[0].notched().values() if fold.hand_deg]
    assert left and not hits(job, pieces) and any(fold.machine_deg for fold in left)
    sides = np.roll(loop, -1) - loop
    lengths, turns = np.abs(sides), np.degrees(np.angle(np.roll(sides, -1) / sides))
    for seam, open_folds in itertools.product(
        range(len(loop)), itertools.combinations(range(len(loop)), len(left) - 1)
    ):
        at, degrees = np.roll(lengths, -seam).cumsum(), np.roll(turns, -seam)
        degrees[list(open_folds)] = 0
        assert collisions(ideal(at[-1] + 10, list(zip(at, degrees, strict=True))), job.machine.outline, False)


@pytest.mark.parametrize("radius_mm", [20, 40, -25])
def test_it_allows_for_a_curved_leg(radius_mm):
    """The leg's curve runs right up to the corner, which a straight leg's angle would miss by 5° or more."""
    sign, size = math.copysign(1, radius_mm), abs(radius_mm)
    curve = arc(150 + 1j * radius_mm, size, -90 * sign, -30 * sign)
    loop = np.array([0, *curve, curve[-1] + 150 * np.exp(1j * math.radians(60 * sign + 80)), 260j - 40])
    job, pieces = on_metal([loop[::-1].conj()], marks=[Mark("seam", 0j)])  # the strip runs clockwise
    (piece,) = job.strips[0].pieces
    numbers = [n for n, (at, _deg) in pieces[0].notches.items() if any(0 < at - a.to_mm < 2 for a in piece.arcs)]
    assert len(numbers) == 1 and pieces[0].told[numbers[0]] > 60
    assert worst_fold_deg(pieces) < 2


@pytest.mark.parametrize("step_mm", [4, 8, 11, 16])
def test_it_folds_beside_another_fold_only_where_that_one_keeps_its_angle(step_mm):
    up = 1j * step_mm
    loop = np.array([0, 80, 80 + up, 160 + up, 160, 240, 240 + up, 200 + up, 200 + 150j, 150j])
    job, pieces = on_metal([loop], marks=[Mark("seam", 0j)])
    assert worst_fold_deg(pieces) < 2 and not hits(job, pieces)
    places = [at for at, _deg in pieces[0].notches.values()]
    short = [n for n, (at, _deg) in pieces[0].notches.items() if any(0 < at - other < 17 for other in places)]
    assert len(short) == 3 and any(number in pieces[0].told for number in short) == (step_mm > 8)


def test_a_curve_that_the_feed_cannot_push_is_tapped():
    loop = np.array([0, 100, *arc(100 + 60j, 60, -90, 0)[1:], 160 + 160j, 160j])
    rolled, tapped = (on_metal([loop], feed_force_n=force) for force in (400.0, 50.0))
    # 1.6 * 230 MPa * 80 mm * (0.8 mm)² / 6 is 3,140 N mm, and a radius of 60 mm alone takes 52 N of that.
    swings = [job.gcode.count("\nG1 A") for job, _pieces in (rolled, tapped)]
    assert swings[1] - swings[0] > 30
    assert max(worst_sides_mm(*tapped)) < 2


def test_a_curve_that_is_too_tight_to_roll_is_tapped_and_saves_its_notches():
    loop = np.array([0, 100, *arc(100 + 7.5j, 7.5, -90, 0)[1:], 107.5 + 100j, 100j])
    job, pieces = on_metal([loop], min_radius_mm=6.0)
    assert len(job.strips[0].notches) == 3 and max(worst_sides_mm(job, pieces)) < 1.0
    assert len(on_metal([loop], min_radius_mm=10.0)[0].strips[0].notches) > 3


@pytest.mark.parametrize("choices", [Choices(max_piece_mm=400), Choices(overlap_mm=0), Choices(overlap_mm=80)], ids=str)
def test_pieces_and_overlaps_of_any_length_are_folded_too(choices):
    job, pieces = on_metal([ELL], choices=choices)
    assert worst_fold_deg(pieces) < 2 and not hits(job, pieces)
    assert sum(len(piece.told) for piece in pieces) >= 4


def test_a_wider_machine_leaves_more_for_the_hand():
    machine = load_machine("finger")
    wide = replace(machine, outline=(-6 + 3j, -20 + 300j, -600 + 300j, -600 - 300j, -20 - 300j, -6 - 3j))
    jobs = [bend(drawing_of(ELL), one, load_stock(), Choices()) for one in (machine, wide)]
    narrow_deg, wide_deg = (sum(abs(fold.machine_deg) for fold in job.pieces[0].folds) for job in jobs)
    assert 0 < wide_deg < narrow_deg
    piece = jobs[1].pieces[0]
    folds = [(fold.at_mm, fold.machine_deg) for fold in piece.notched().values()]
    assert not collisions(ideal(piece.length_mm, folds), wide.outline)


def test_a_leg_that_hooks_back_near_the_finger_is_not_folded():
    job, pieces = on_metal(loops_of("script", 300, "ae2"), 12.0, ALUMINIUM, span_off_mm=-0.4, yield_share=0.75)
    assert worst_fold_deg(pieces) < 3 and not hits(job, pieces)
