"""Seams, collisions, splits, marks and drain holes."""

from dataclasses import replace

import numpy as np
import pytest

from bending import arc, bent, box, circle, moves, rounded_box, warnings
from channel_letter.base.errors import Refusal
from channel_letter.drawing.model import Mark
from channel_letter.machine.punch import DrainPunch
from channel_letter.program.bender.run import run_program
from elastic import worst_strain

ELL = np.array([0, 200, 200 + 50j, 50 + 50j, 50 + 250j, 250j])
# Most of a disc, with a bite whose inside corner is the seam that shows least.
PIE = np.concatenate([arc(0, 50, 40, 320), [25]])
PUNCH = DrainPunch(output=1, sensor=2, cutter_to_punch_mm=120, diameter_mm=6, timeout_s=2, stroke_s=1)


def collides(job):
    return worst_strain(job) > 0.5


def by_hand_mm(job):
    return sum(one.to_mm - one.from_mm for piece in job.strips[0].pieces for one in piece.arcs if one.by_hand)


def test_the_seam_goes_on_an_inside_corner():
    strip = bent(ELL).strips[0]
    assert (strip.notches[0].at_mm, strip.notches[0].fold_deg) == pytest.approx((0, -90))
    assert abs(strip.pieces[0].start - (50 + 50j)) < 1


def test_with_no_corner_the_seam_goes_out_of_sight_from_the_street():
    machine = {"outline": ()}
    assert bent(rounded_box(300, 200, 40), machine=machine).strips[0].pieces[0].start.imag == pytest.approx(199.6)
    assert bent(circle(100)[::-1], machine=machine).strips[0].pieces[0].start.imag < -99


@pytest.mark.parametrize("overlap", [0, 0.5, 12, 60])
def test_the_overlap_is_added_at_the_tail(overlap):
    job = bent(ELL, overlap_mm=overlap)
    scores = [after["X"] for _before, after, comment in moves(job.gcode) if comment.endswith("score")]
    assert scores == pytest.approx([900 - 4 * 0.8 - 6 * (2 - np.pi / 2) * 0.8 + overlap], abs=0.001)
    assert job.deviations_mm[0] < 0.01


def test_a_seam_that_collides_is_replaced_by_one_that_does_not():
    free = bent(PIE, machine={"outline": ()})
    assert abs(free.strips[0].pieces[0].start - 25) < 1
    assert collides(replace(free, machine=bent(ELL).machine))
    job = bent(PIE)
    assert abs(job.strips[0].pieces[0].start - 25) > 20
    assert not collides(job)
    assert by_hand_mm(job) == 0


def test_the_virtual_bender_sees_a_collision():
    free = bent(PIE, machine={"outline": ()})
    assert "would hit the machine" in run_program(free.gcode, bent(ELL).machine, free.stock).faults[0]


def test_on_request_a_ring_is_split_instead():
    job = bent(circle(40), split=True)
    assert [piece.length_mm for piece in job.strips[0].pieces] == pytest.approx([np.pi * 39.6 + 10] * 2, abs=25)
    assert by_hand_mm(job) == 0
    assert not collides(job)


@pytest.mark.parametrize("loop", [ELL, PIE, circle(200)], ids=["L", "pie", "ring"])
def test_pieces_keep_to_a_set_length(loop):
    job = bent(loop, max_piece_mm=250)
    strip = job.strips[0]
    assert len(strip.pieces) <= np.ceil(strip.developed_mm / 240) + 1
    assert max(piece.length_mm for piece in job.run.pieces) <= 250.001
    assert sum(piece.length_mm - 10 for piece in job.run.pieces) == pytest.approx(strip.developed_mm, abs=0.01)
    assert job.deviations_mm[0] < 0.1


def test_a_machine_outline_across_the_strip_is_refused():
    with pytest.raises(Refusal, match="in the way of a straight strip"):
        bent(ELL, machine={"outline": tuple(box(50, 50) + 100 - 25j)})


@pytest.mark.parametrize(("mark", "seam"), [(120 - 3j, 120 + 0.4j), (198 - 1j, 199.4 + 0.6j)])
def test_a_seam_mark_overrules_the_choice(mark, seam):
    assert abs(bent(ELL, marks=[Mark("seam", mark)]).strips[0].pieces[0].start - seam) < 0.3


def test_a_seam_mark_that_collides_is_kept_with_a_stretch_for_the_hand():
    job = bent(PIE, marks=[Mark("seam", 25)])
    assert abs(job.strips[0].pieces[0].start - 25) < 1
    assert by_hand_mm(job) > 0
    assert not collides(job)


@pytest.mark.parametrize(("loop", "place"), [(ELL, 120), (PIE, -50)], ids=["straight", "arc"])
def test_a_notch_mark_forces_a_notch(loop, place):
    job = bent(loop, marks=[Mark("notch", place)])
    assert len(job.strips[0].notches) == len(bent(loop).strips[0].notches) + 1
    assert min(abs(fold.place - place) for fold in job.run.pieces[0].folds) < 0.6
    assert job.deviations_mm[0] < 0.1


def test_a_no_notch_mark_rolls_the_corner():
    job = bent([0, 600, 600 + 100j, 300 + 220j, 100j], marks=[Mark("no-notch", 301 + 221j)])
    assert len(job.strips[0].notches) == 4
    assert sum(np.degrees((one.to_mm - one.from_mm) / one.radius_mm) for one in job.strips[0].arcs) == pytest.approx(
        2 * np.degrees(np.arctan(120 / 300))
    )
    assert "misses the drawing" in warnings(job)


def test_a_no_notch_mark_on_a_corner_that_is_rolled_anyway_is_no_trouble():
    assert not warnings(bent([0, 600, 600 + 100j, 300 + 120j, 100j], marks=[Mark("no-notch", 301 + 121j)]))


def test_marks_that_cannot_be_followed_are_reported():
    assert "not followed" in warnings(bent(box(12, 100), marks=[Mark("no-notch", 0)]))
    assert "on no outline" in warnings(bent(ELL, marks=[Mark("notch", 100 - 20j)]))
    assert "more than one seam" in warnings(bent(ELL, marks=[Mark("seam", 100), Mark("seam", 150)]))


@pytest.mark.parametrize("edge_up", ["face", "back"])
def test_each_foot_gets_a_punched_drain_hole(edge_up):
    arch = [0, 40, 40 + 200j, 160 + 200j, 160, 200, 200 + 250j, 250j]
    job = bent(arch, drains="return", machine={"punch": PUNCH}, edge_up=edge_up)
    lines, x, holes = job.gcode.splitlines(), 0.0, []
    for number, line in enumerate(lines):
        x = float(line.split()[1][1:]) if line.startswith("G1 X") else x
        if line == "M64 P1":
            assert lines[number + 1 : number + 4] == ["M66 P2 L3 Q2", "M65 P1", "M66 P2 L4 Q2"]
            holes.append(job.run.pieces[0].place_at(x - 120))
    assert sorted(holes, key=abs) == pytest.approx([20 + 0.4j, 180 + 0.4j], abs=1)


def test_a_hole_keeps_clear_of_a_low_corner():
    job = bent([0, 100 + 150j, -100 + 150j], drains="return", machine={"punch": PUNCH})
    (hole,) = job.strips[0].pieces[0].holes_mm
    assert 3 < min(abs(hole - notch.at_mm) for notch in job.strips[0].notches) < 8


def test_holes_in_the_return_need_a_punch():
    with pytest.raises(Refusal, match="has no punch"):
        bent(ELL, drains="return")
