"""The kinds of cutter, a machine with no head, and a profile's own letters and outputs: as programs."""

import math
import re
import subprocess
from itertools import pairwise

import pytest

from bending import box, drawing_of
from built_machines import KINDS, SCREW, built
from channel_letter.base.errors import Refusal
from channel_letter.batches import bend
from channel_letter.board.script import checked_script
from channel_letter.calibration.pieces.programs import distance_trial
from channel_letter.calibration.step_io import StepInput
from channel_letter.calibration.steps import steps_for
from channel_letter.cli import main
from channel_letter.drawing.model import Mark
from channel_letter.forming.choices import Choices
from channel_letter.program.gcode.remake import remake
from channel_letter.shop.profiles import load_stock

STOCK = "aluminium-0.8x100"
PUNCH = "[punch]\noutput = {}\nsensor = {}\ncutter_to_punch_mm = {}\ndiameter_mm = 6\ntimeout_s = 2\nstroke_s = 1\n"
D = """<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="200mm" viewBox="0 0 200 200">
<path id="D" d="M10 10h50a60 60 0 0 1 0 120h-50z"/></svg>"""


def code_of(gcode):
    return re.sub(r"\(.*\)", "", gcode)


@pytest.mark.parametrize(
    ("kind", "letters", "switches"),
    [
        ("screw", "XZA", {"M3", "M5"}),
        ("air", "XYA", {"M3", "M5", "M64 P0", "M65 P0", "M66 P0"}),
        ("air-screw", "XA", {"M3", "M5", "M64 P0", "M65 P0", "M66 P0", "M64 P1", "M65 P1"}),
        ("snips", "XA", {"M64 P1", "M65 P1"}),
        ("pen", "XA", {"M64 P2", "M65 P2"}),
        ("groover", "XYZ", {"M3", "M5"}),
        ("feed-only", "X", {"M3", "M5", "M64 P0", "M65 P0", "M66 P0"}),
        ("uno", "XYZ", {"M3", "M5", "M8", "M9"}),
    ],
)
def test_each_kind_bends_checks_and_remakes_with_only_its_own_words(kind, letters, switches, tmp_path):
    machine, drawing, program = built(kind), tmp_path / "d.svg", tmp_path / "d.gcode"
    drawing.write_text(D)
    assert main(["bend", str(drawing), "-o", str(program), "--machine", kind, "--stock", STOCK]) == 0
    assert main(["check", str(program)]) == 0
    gcode = program.read_text()
    assert set(re.findall("[XYZA]", code_of(gcode))) == set(letters)
    assert set(re.findall(r"M\d+(?: P\d)?", code_of(gcode))) - {"M0", "M30"} == switches
    assert remake(gcode, [1], machine, load_stock(STOCK)) == gcode
    assert subprocess.run(["rs274", "-g", program], capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize(
    ("kind", "radius_mm"), [("screw", 0.4), ("air", 0.4), ("groover", 0.4), ("snips", 1), ("pen", 1)]
)
def test_a_box_gets_its_folds_where_the_sums_put_them(kind, radius_mm):
    stock = load_stock(STOCK)
    drawing = drawing_of(box(100, 200), marks=[Mark("seam", 0j)])
    gcode = bend(drawing, built(kind), stock, Choices(overlap_mm=0)).gcode
    x, places = 0.0, [0.0]
    for line in gcode.splitlines():
        x = float(found[1]) if (found := re.search(r"X([\d.]+)", code_of(line))) else x
        places += [x] * bool(re.search(r"^G.*\(piece 1 (fold|score)", line))
    short_mm = 2 * (radius_mm + 0.8) - math.pi / 2 * (radius_mm + stock.k_factor * 0.8)
    sides = sorted(end - start for start, end in pairwise(places))
    assert sides == pytest.approx([100 - short_mm] * 2 + [200 - short_mm] * 2, abs=0.002)


@pytest.mark.parametrize(
    ("kind", "program", "fault"),
    [
        ("screw", "M3 S900\nG1 Z103 F600\nG1 X5", "Line 3 feeds the strip with the cutter in it"),
        ("screw", "G1 Z50 F600", "Line 1 cuts with the spindle stopped"),
        ("screw", "M3 S900\nG0 Z50", "Line 2 cuts in a rapid move"),
        ("air", "G0 Y0.4\nM64 P0", "Line 2 cuts with the spindle stopped"),
        ("air", "M3 S900\nG0 Y0.8\nM64 P0", "Line 3 cuts right through"),
        ("air", "M3 S900\nM64 P0\nG0 Y0.3", "Line 3 sets the cutter deeper in mid-stroke"),
        ("air-screw", "M3 S900\nM64 P0\nG1 X5 F600", "Line 3 feeds the strip with the cutter in it"),
        ("air-screw", "M3 S900\nM64 P0\nM65 P0\nG1 X5 F600", "Line 4 feeds"),
        ("air-screw", "M3 S900\nM64 P0\nM65 P0\nM66 P0 L3 Q2\nM66 P1 L4 Q2\nG1 X5 F600", "Line 6 feeds"),
        ("pen", "M64 P2\nG1 X5 F600", "Line 2 feeds the strip with the pen on it"),
        ("uno", "G0 Y0\nM8", "Line 2 raises the finger under the strip"),
        ("uno", "G20 G0 Y6", "Y152.4 is beyond the machine's travel"),
        ("uno", "G0 A1", "not G-code that the bender takes"),
        ("finger", "M8", "not G-code that the bender takes"),
    ],
)
def test_what_would_break_a_kind_is_never_sent(kind, program, fault):
    with pytest.raises(Refusal, match=fault):
        checked_script(program, "mine", built(kind), load_stock(STOCK))


def test_a_stroke_that_is_not_given_its_time_is_no_whole_groove():
    machine, stock = built("air"), load_stock(STOCK)
    gcode = bend(drawing_of(box(100, 200)), machine, stock, Choices()).gcode
    with pytest.raises(Refusal, match="over all the strip's 100 mm"):
        checked_script(gcode.replace("G4 P0.8", "G4 P0.5", 1), "mine", machine, stock)


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("uno", 'axis = "Y"', 'axis = "z"', "stroke.axis and pins.axis are the same"),
        ("screw", "[feed]", '[feed]\naxis = "A"', "feed.axis and pins.axis are the same"),
        ("uno", 'axis = "Y"', 'axis = "B"', 'pins.axis is "B"'),
        ("uno", '"coolant"', '"mist"', 'finger.output is "mist". Give a whole number from 0 to 3, or "coolant"'),
        ("uno", '"coolant"', "8", "finger.output is 8"),
        ("uno", "depth_mm = 0.4", "depth_mm = 0.9", "screw.depth_mm is 0.9, but strip.max_thickness_mm"),
        ("air-screw", "output = 1", "output = 0", "cylinder.output and finger.output are the same"),
        ("air", "timeout_s = 2", "timeout_s = 0.5", "cylinder.stroke_s is 0.8, but cylinder.timeout_s"),
        ("air", "[cylinder]", SCREW + "[cylinder]", r"from \[depth\] or from \[screw\]"),
        ("air-screw", SCREW, "", r"from \[depth\] or from \[screw\]"),
        ("air", "[cylinder]", PUNCH.format(1, 0, 120) + "[cylinder]", "cylinder.sensor and punch.sensor are the same"),
        ("air", "[cylinder]", PUNCH.format(1, 1, 320) + "[cylinder]", "punch.cutter_to_punch_mm is 320"),
        ("screw", SCREW, "", "depth is missing"),
        ("snips", "[snips]", "[brake]", r"takes \[snips\]"),
    ],
)
def test_a_wrong_profile_is_refused_by_its_key_as_it_is_loaded(kind, old, new, words):
    with pytest.raises(Refusal, match=words):
        built(kind, old, new)


@pytest.mark.parametrize(
    ("kind", "changes", "stock", "words"),
    [
        ("screw", (), "galvanised-0.5x80", "Set it to 0.25 mm, and give that as screw.depth_mm"),
        ("air", ("high_mm = 3.0", "high_mm = 0.5"), STOCK, "Correct depth.high_mm"),
    ],
)
def test_a_strip_that_the_cutter_cannot_groove_is_refused_by_the_key(kind, changes, stock, words):
    with pytest.raises(Refusal, match=words):
        bend(drawing_of(box(100, 200)), built(kind, *changes), load_stock(stock), Choices())


@pytest.mark.parametrize("kind", KINDS)
def test_only_a_machine_with_the_axis_is_asked_to_calibrate_it(kind):
    machine = built(kind)
    steps = steps_for(machine)
    assert ("cutter-zero" in steps, "arcs" in steps) == (machine.has("depth"), machine.has("bend"))
    stock = load_stock(STOCK)
    checked_script(distance_trial(StepInput(machine, stock, {}, {})).gcode, "test", machine, stock)
