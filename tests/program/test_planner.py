"""The G-code, read by regular expressions and by LinuxCNC."""

import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from bending import arc, bent, box, circle, distances, drawing_of, formed_faces, moves, path_of, rounded_box
from channel_letter.batches import bend
from channel_letter.drawing.model import Drawing, Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.machine.punch import DrainPunch
from channel_letter.program.bender.run import run_program
from channel_letter.program.gcode.remake import remake
from channel_letter.shop.profiles import load_stock
from lettering import lettering

DEE = np.concatenate([[0], arc(60 + 125j, 125, -90, 90), [250j]])
FLAG = np.array([0, 200, 200 + 50j, 50 + 50j, 50 + 120j, 120j])


def cuts(gcode):
    return [(before, after, comment) for before, after, comment in moves(gcode) if comment]


@pytest.fixture(scope="module")
def sign(tmp_path_factory):
    drawing = read_drawing(lettering("serif", 250, "Bag7&").save(tmp_path_factory.mktemp("sign")), Reading())
    machine = replace(load_machine(), punch=DrainPunch(0, 0, 150, 6, 2, 1))
    return bend(drawing, machine, load_stock(), Choices(drains="return"))


def test_linuxcnc_takes_the_program_and_ends_where_it_does(sign, tmp_path):
    assert "M66" in sign.gcode
    (tmp_path / "sign.ngc").write_text(sign.gcode)
    done = subprocess.run(["rs274", "-g", "sign.ngc"], cwd=tmp_path, capture_output=True, text=True, input="")
    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    assert "PROGRAM_END" in done.stdout
    feeds = re.findall(r"STRAIGHT_FEED\(([^,]*),", done.stdout)
    assert len(feeds) == sign.gcode.count("\nG1 ")
    assert float(feeds[-1]) == pytest.approx(sum(piece.length_mm for piece in sign.run.pieces) + 300, abs=0.001)


def test_the_cutter_cuts_both_ways_over_the_strip_and_never_drags(sign):
    strokes = cuts(sign.gcode)
    assert [after["Z"] for _before, after, _comment in strokes] == ([153, -3] * len(strokes))[: len(strokes)]
    for before, after, comment in strokes:
        assert before["Y"] == after["Y"] == (sign.stock.score_depth_mm if "score" in comment else 0.4)
    for before, after, _comment in moves(sign.gcode):
        assert after["X"] >= before["X"]
        assert after["X"] == before["X"] or before["Z"] == after["Z"] in (-3, 153)


def test_each_piece_ends_with_a_score_and_a_pause_and_no_strip_is_wasted():
    job = bent(FLAG, DEE + 300, copies=2)
    scores = [after["X"] for _before, after, comment in cuts(job.gcode) if "score" in comment]
    assert scores == pytest.approx(np.cumsum([strip.developed_mm + 10 for strip in job.strips] * 2), abs=0.003)
    parts = job.gcode.split("\nM5\nM0 ")
    assert len(parts) == 5
    for count, score in enumerate(scores, 1):
        _before, last, _comment = list(moves("\n(".join(parts[:count])))[-1]
        assert (last["X"], last["A"]) == pytest.approx((score + 300, 0), abs=0.001)


def test_the_feed_stops_for_a_notch_in_the_middle_of_an_arc_with_the_pins_held():
    job = bent(DEE)
    angles = [after["A"] for _before, after, _comment in cuts(job.gcode)]
    assert max(angles) == pytest.approx(7.13 + (124.6 / 1192) ** (-1 / 1.95), abs=0.12)


@pytest.mark.parametrize("edge_up", ["face", "back"])
@pytest.mark.parametrize("groove_side", ["left", "right"])
def test_the_groove_lands_on_the_hidden_face_of_a_letter_that_is_not_mirrored(groove_side, edge_up):
    """Lays the strip on the table, as it leaves along +x, and folds it toward its grooves as seen from above."""
    job = bent(FLAG, machine={"groove_side": groove_side}, edge_up=edge_up, overlap_mm=20)
    folds = [
        (after["X"], float(comment.split()[-1])) for _before, after, comment in cuts(job.gcode) if "fold" in comment
    ]
    toward_groove = 1 if groove_side == "left" else -1
    place, heading, at, corners = 0j, 0.0, folds[-1][0], []
    for x, angle in reversed([(0.0, 0.0), *folds[:-1]]):  # from the machine out to the leading end
        place += (at - x) * np.exp(1j * heading)
        corners.append(place)
        heading, at = heading + toward_groove * np.radians(angle), x
    corners = np.array(corners) if edge_up == "face" else np.conj(corners)  # turned face up
    is_anticlockwise = (corners.conj() * np.roll(corners, -1)).imag.sum() > 0
    assert is_anticlockwise == ((groove_side == "left") == (edge_up == "face"))  # so the grooves face inward
    sides = np.abs(np.diff(np.append(corners, corners[0])))[:: 1 if is_anticlockwise else -1]
    assert np.roll(sides, -sides.argmax()) == pytest.approx([200, 50, 150, 70, 50, 120], abs=1.5)


@pytest.mark.parametrize("fold_deg", [100, 120, 150])
def test_a_fold_sharper_than_the_cutter_gets_a_wider_groove(fold_deg):
    tip = 100 * np.exp(1j * np.radians(90 - fold_deg / 2))
    job = bent([0, tip.conjugate(), tip])
    xs = [after["X"] for _before, after, comment in cuts(job.gcode) if comment.endswith(f"+{fold_deg}.00000")]
    xs = [x for x in xs if x < xs[0] + 10]
    needed = min(0.8 * np.tan(np.radians(fold_deg / 2)), 0.8 * np.radians(fold_deg))
    assert xs[-1] - xs[0] + 0.8 == pytest.approx(needed, abs=0.002)
    assert np.diff(xs).max() <= 0.401


def test_a_fold_away_from_the_groove_needs_one_cut():
    job = bent(np.array([0, 100, 30j])[::-1])
    assert len(cuts(job.gcode)) == 3 + 1


@pytest.mark.parametrize("loop", [circle(700), rounded_box(3000, 1500, 333)], ids=["ring", "box"])
def test_the_arcs_that_a_program_means_make_a_large_letter(loop):
    job = bent(loop)
    ((_name, face),) = formed_faces(job.gcode, job.machine, job.stock, -0.4, step_mm=2)
    assert distances(face, path_of(np.append(loop, loop[0]))).max() < 0.05


@pytest.mark.parametrize("radius", [450, 700, 1100])
def test_a_loose_tolerance_does_not_loosen_the_seam(radius):
    assert bent(rounded_box(3 * radius, 4 * radius, radius), tolerance_mm=5).run.pieces[0].gap_mm < 0.1


def test_a_name_stays_text():
    name = "Ñ) G0 X98765 (MSG,?!~%;\nM3 " + "long " * 9
    drawing = Drawing("test", (replace(drawing_of(box(50, 50)).outlines[0], name=name),))
    job = bend(drawing, load_machine(), load_stock(), Choices())
    for line in job.gcode.splitlines():
        assert len(line) <= 70
        assert re.fullmatch(r"([GM][A-Z0-9 .-]*)?(\([a-z][A-Za-z0-9 =/._+-]*\))?", line)
    assert job.run.pieces[0].name == name.replace("\n", " ")


def test_a_remake_of_every_piece_is_the_same_program(sign):
    numbers = [piece.number for piece in sign.run.pieces]
    assert remake(sign.gcode, numbers, sign.machine, sign.stock) == sign.gcode


def test_a_remake_forms_the_same_pieces_from_a_fresh_strip(sign):
    again = run_program(remake(sign.gcode, [2, 4], sign.machine, sign.stock), sign.machine, sign.stock)
    assert not again.faults
    assert [(piece.number, piece.from_mm) for piece in again.pieces] == [(2, 0), (4, again.pieces[0].length_mm)]
    for piece in again.pieces:
        first = sign.run.pieces[piece.number - 1]
        assert piece.length_mm == pytest.approx(first.length_mm, abs=1e-6)
        assert [fold.place for fold in piece.folds] == pytest.approx([fold.place for fold in first.folds], abs=1e-5)
