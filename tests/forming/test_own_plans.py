"""The planner's own programs pass the virtual bender, and what it cannot plan is refused by name."""

import re
from pathlib import Path

import numpy as np
import pytest

from any_job import outcome
from bending import bent, box, circle, distances, drawing_of, formed_faces, path_of, warnings
from channel_letter.base.errors import Refusal
from channel_letter.batches import bend
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming import make
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.program.bender import run
from channel_letter.shop.profiles import load_stock
from elastic import worst_strain
from lettering import lettering
from profile_copies import edited

TRIANGLE = np.array([0, 300, 130 + 300j])


def machine_with(folder, old, new):
    return load_machine(edited(folder, "machines", old, new))


def test_no_plan_is_rejected():
    """benchmarks/own_plans.py tries many more. The last seeds have a feed of 1 step a mm, and pins that kink."""
    refused = [seed for seed in (*range(24), 156, 168, 297) if isinstance(outcome(seed), Refusal)]
    assert len(refused) < 5


def test_a_coarse_feed_cuts_wide_grooves_and_a_narrowed_one_is_still_found(tmp_path):
    machine = machine_with(tmp_path, "steps_per_mm = 1157.49", "steps_per_mm = 25")
    job = bend(drawing_of(TRIANGLE), machine, load_stock(), Choices())
    assert len(job.strips[0].notches) == 3
    narrowed = re.sub(r" \+1[01]\d\.\d+\)", " +150.00000)", job.gcode)
    assert "not as wide" in run.run_program(narrowed, machine, job.stock).faults[0]


def test_a_cutter_too_coarse_for_the_strip_is_refused(tmp_path):
    machine = machine_with(tmp_path, "steps_per_mm = 200", "steps_per_mm = 1")
    with pytest.raises(Refusal, match=r"depth\.steps_per_mm"):
        bend(drawing_of(TRIANGLE), machine, load_stock(), Choices())


@pytest.mark.parametrize("travel", [("low_deg = -45.0", "low_deg = -5"), ("high_deg = 45.0", "high_deg = 5")])
def test_pins_that_cannot_reach_the_strip_refuse_curves_alone(travel, tmp_path):
    machine = machine_with(tmp_path, *travel)
    with pytest.raises(Refusal, match=r"pins\.low_deg and pins\.high_deg"):
        bend(drawing_of(circle(150)), machine, load_stock(), Choices())
    assert len(bend(drawing_of(TRIANGLE), machine, load_stock(), Choices()).strips[0].notches) == 3


def test_pins_that_barely_reach_it_say_what_they_roll(tmp_path):
    """The published arcs have a radius of 140 mm at 10.125°, and of 114 at 10.375°."""
    job = bend(
        drawing_of(circle(60)), machine_with(tmp_path, "high_deg = 45.0", "high_deg = 10.6"), load_stock(), Choices()
    )
    assert 110 < float(re.search(r"no less than (\d+) mm, so tighter curves become", warnings(job))[1]) < 140
    assert "no less than" not in warnings(bent(circle(60)))


def test_a_loose_tolerance_holds_at_a_sharp_corner():
    drawing = read_drawing(Path(__file__).with_name("script-B.svg"), Reading(sign_height_mm=242))
    job = bend(drawing, load_machine(), load_stock(), Choices(tolerance_mm=5))
    faces = formed_faces(job.gcode, job.machine, job.stock, -0.4, step_mm=1.0)
    for outline, (_name, face) in zip(drawing.outlines, faces, strict=True):
        assert distances(outline.points, path_of(face)).max() < 5
        assert distances(face, path_of(np.append(outline.points, outline.points[0]))).max() < 5


def test_a_loose_tolerance_loses_no_outline(tmp_path):
    """Fitted so loosely, this figure's corners leave no room for their folds."""
    drawing = read_drawing(lettering("script", 242, "2").save(tmp_path), Reading())
    assert bent(drawing.outlines[0].points, tolerance_mm=5).deviations_mm[0] < 5


def test_a_joined_word_of_20_m_comes_out(tmp_path):
    drawing = read_drawing(lettering("script", 1400, "guesas", joined=True).save(tmp_path), Reading())
    job = bend(drawing, load_machine(), load_stock(), Choices())
    assert max(strip.developed_mm for strip in job.strips) > 20_000
    assert not run.run_program(job.gcode, job.machine, job.stock).faults


def test_the_planner_and_the_virtual_bender_follow_one_shape(tmp_path):
    """Beside the grooves of a serif S, the pins roll far less than is drawn."""
    job = bent(read_drawing(lettering("serif", 150, "S").save(tmp_path), Reading()).outlines[0].points)
    (piece,), (formed,) = job.strips[0].pieces, job.run.pieces
    notches = [notch for notch in piece.notches if 0 < notch.at_mm < piece.length_mm]
    planned = job.machine.head.as_rolled(piece.arcs, notches, piece.length_mm, job.machine, job.stock)
    places = np.arange(0, piece.length_mm, 5)

    def turned_deg(arcs):
        rolled = [arc for arc in arcs if not arc.by_hand]
        return np.degrees(sum((places.clip(arc.from_mm, arc.to_mm) - arc.from_mm) / arc.radius_mm for arc in rolled))

    assert np.abs(turned_deg(planned) - turned_deg(formed.rolled)).max() < 1.5
    assert np.abs(turned_deg(piece.arcs) - turned_deg(formed.rolled)).max() > 5


def test_only_the_outline_that_still_collides_is_planned_again_and_then_split(monkeypatch):
    """The planner is told that the head rolls nothing, so it foresees no collision."""
    fitted, fit_course = [], make.fit_course
    monkeypatch.setattr(type(load_machine().head), "as_rolled", lambda *_given: ())
    monkeypatch.setattr(
        make, "fit_course", lambda loop, *rest, **more: fitted.append(len(loop)) or fit_course(loop, *rest, **more)
    )
    job = bent(box(100, 50) + 200, circle(30), copies=2)
    assert [len(strip.pieces) > 1 for strip in job.strips] == [False, True]
    assert fitted.count(4) == 1
    assert '"shape 2" would collide with the machine in one piece' in warnings(job)
    assert worst_strain(job) < 0.5


def test_a_repeated_piece_is_formed_once_unless_its_moves_differ(monkeypatch):
    formed, roll = [], run.roll
    monkeypatch.setattr(run, "roll", lambda plans, *rest: formed.append(len(plans)) or roll(plans, *rest))
    job = bent(circle(100), TRIANGLE + 500, circle(100) + 1000j)
    assert formed == [2]
    assert job.run.pieces[2].wall[0].start - job.run.pieces[0].wall[0].start == pytest.approx(1000j, abs=1e-3)
    before, pause, last = job.gcode.partition("(piece 2 done)")
    tighter = re.sub(r" A(1\d\.\d+)", lambda found: f" A{float(found[1]) + 0.2:.3f}", last)
    assert run.run_program(before + pause + tighter, job.machine, job.stock).faults[0].startswith("Piece 3")


@pytest.mark.parametrize(
    ("count", "copies", "words"),
    [(6, 1, "take 2160 m of strip, and the limit is 2000 m"), (1, 30, "Make 27 at a time")],
)
def test_too_much_strip_is_refused_before_any_planning(count, copies, words):
    drawing, planned = drawing_of(*[box(90_000, 90_000)] * count), []
    with pytest.raises(Refusal, match=words):
        bend(drawing, load_machine(), load_stock(), Choices(copies=copies), lambda: planned.append(1))
    assert not planned
