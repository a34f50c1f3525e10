"""A drawing, the menu entry in real Inkscape, the console in Chromium, Start, and the real ELF in simavr.

The STEP and DIR pins then drive simulated metal, and its sides are held against the drawing, with the sums of the trade
and none of the product's code.
"""

import json
import math
import os
import re
import signal
from itertools import pairwise

import numpy as np
import pytest

import finger_metal
import metal
from benches import LOW_STRIP_MM
from consoles import browser_page, get_ready, until, wait_for_phase
from exact_coil import stock_text
from metal_judge import side_misses_mm
from real_inkscape import Inkscape
from rig import STEPS_PER_UNIT, Rig
from step_oracle import SCORE_DEPTH_MM, path_between

LENGTH_MM, FIT_MM = 0.01, 0.7
OVERLAP_MM = 10
HEAD = metal.Head()
# A D with a foot, which adds an inside corner, and its counter, which curls the other way.
DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" width="300mm" height="300mm" viewBox="0 0 300 300">
<path id="D" fill-rule="evenodd" d="M30 20h40a80 80 0 0 1 0 160h-60v-30h20z M55 50v100h15a50 50 0 0 0 0-100z"/>
<path id="unselected" d="M200 200h50v50h-50z"/>
</svg>"""
# From a drawn square corner to the middle of its fold, for 0.8 mm strip inside the outline and a fold radius of 0.4.
ROUNDED_MM = 0.8 * (1 - math.pi / 4)
OUTSIDE, INSIDE = -0.4 - ROUNDED_MM, 0.4 - ROUNDED_MM
# Each side, from groove to groove: a straight, the radius of a half circle or None, and another straight.
OUTER = [
    (40 + OUTSIDE, 79.6, 60 + OUTSIDE),
    (30, None, 2 * OUTSIDE),
    (20 + OUTSIDE, None, INSIDE),
    (130, None, INSIDE + OUTSIDE),
]
COUNTER = [(15 + INSIDE, -50.4, 15 + INSIDE), (100, None, 2 * INSIDE)]


def misses_mm(formed, grooves_mm, sides):
    """The worst error in a side's length, and in its shape. The strip may start at any corner, and run either way."""
    ways = [sides, [side[::-1] for side in sides[::-1]]]
    tries = []
    for order in (way[shift:] + way[:shift] for way in ways for shift in range(len(sides))):
        lengths, shapes = [], []
        for (start, end), (lead, radius, tail) in zip(pairwise(grooves_mm), order, strict=True):
            curved = math.pi * abs(radius or 0)
            lengths.append(abs(end - start - lead - curved - tail))
            shapes += side_misses_mm(formed, start, end - start, [], [(lead, lead + curved, radius)] if radius else [])
        tries.append((max(lengths), max(shapes)))
    return min(tries)


def judged(moves):
    formed = metal.form(moves, HEAD, metal.STEEL)
    for (start, end), sides in zip(pairwise([0, *moves.ends]), (OUTER, COUNTER), strict=True):
        grooves = [start, *(at for at, _depth in moves.cuts if start < at < end)]
        assert abs(end - grooves[-1] - OVERLAP_MM) < 0.002
        yield misses_mm(formed, grooves, sides)


def make(rig, drawing_text, stock, pieces, tmp_path, home, **choices):
    """Returns the moment of the Start."""
    (home / "stock").mkdir()
    (home / "stock" / "simulated.toml").write_text(stock)
    drawing = tmp_path / "letter.svg"
    drawing.write_text(drawing_text)
    dialog = {"output": tmp_path / "letter.gcode", "send": True, "port": rig.port, "stock_file": "simulated", **choices}
    dialog["stock"] = ":file"  # the list's entry for a typed name
    # This returns only when Inkscape is free again.
    Inkscape(tmp_path).run("bend", drawing, select=["D"], parameters=dialog, environment={"BROWSER": "true"})
    console = json.loads((home / "console.json").read_text())
    try:
        with browser_page(console["address"]) as page:
            if "machine" in choices:  # a new board is set up for the default one
                wait_for_phase(page, "settings")
                page.click("#offer-write_settings")
            wait_for_phase(page, "unhomed")
            assert rig.state()["pulses"] == [0, 0, 0, 0]
            get_ready(page)
            started_at = rig.seconds()
            page.click("#start")
            for number in range(1, pieces + 1):
                page.wait_for_selector(f"#headline:has-text('Snap off piece {number}')")
                page.click("#resume")
            wait_for_phase(page, "finished")
    finally:
        os.kill(console["pid"], signal.SIGTERM)
    until(lambda: not (home / "console.json").exists())
    return started_at


def test_the_steps_make_the_letter(tmp_path, own_home):
    with Rig(start=(0, -48, -19, -1)) as rig:
        (path,) = path_between(
            rig, make(rig, DRAWING, stock_text(HEAD, metal.STEEL, LOW_STRIP_MM), 2, tmp_path, own_home)
        )

    moves = metal.read_steps(path, LOW_STRIP_MM, SCORE_DEPTH_MM)
    found = np.array(list(judged(moves)))
    print("worst length and worst shape of a side, outer then counter, mm:", found.round(3))
    assert (found < (LENGTH_MM, FIT_MM)).all()
    # The judge can fail: with the pins a hundredth further out, or one groove half a millimetre late.
    assert min(shape for _length, shape in judged(moves._replace(path=moves.path * [1, 1.01]))) > FIT_MM
    late = [(moves.cuts[0][0] + 0.5, moves.cuts[0][1]), *moves.cuts[1:]]
    assert next(judged(moves._replace(cuts=late)))[0] > LENGTH_MM


SMALL_D = """<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100">
<path id="D" d="M5 5h50a40 40 0 0 1 0 80h-50z"/></svg>"""
FOLD_DEG, LIFT_S = 2, 0.4


def test_the_steps_and_the_lift_of_a_finger_make_the_letter(tmp_path, own_home):
    head, steel = finger_metal.finger_head(), finger_metal.STEEL
    stock = finger_metal.finger_stock_text(head, steel).replace("height_mm = 80", f"height_mm = {LOW_STRIP_MM}")
    with Rig(start=(0, -48, -19, -1.9)) as rig:
        (path,) = path_between(rig, make(rig, SMALL_D, stock, 1, tmp_path, own_home, machine="finger"))
        (seconds, steps), lifts = rig.steps(), np.array([at for at, _is_up in rig.switchings("aux1")])
    cuts = metal.read_steps(path, LOW_STRIP_MM, SCORE_DEPTH_MM).cuts
    first, second, end = (at for at, _depth in cuts)
    lead, curve = 50 + OUTSIDE, math.pi * 39.6
    assert [first, second - first, end - second] == pytest.approx(
        [2 * lead + curve, 80 + 2 * OUTSIDE, OVERLAP_MM], abs=LENGTH_MM
    )

    after_lifts = seconds.searchsorted(lifts)
    assert (seconds[after_lifts] - lifts >= LIFT_S).all()
    finger = (steps[:, 3] + 2 * STEPS_PER_UNIT[3]) / 160 - 2  # the rig's sensor is at −2°, and its gearing is finer
    rose_at = finger[after_lifts[::2] - 1]
    assert (np.abs(rose_at) > 2 - head.touch_deg[0]).all(), "it rose into the strip"
    ways = np.zeros(len(steps))
    for (rose, dropped), angle in zip(after_lifts.reshape(-1, 2), rose_at, strict=True):
        ways[rose:dropped] = -np.sign(angle)
    rows = np.union1d(np.flatnonzero(np.diff(finger) * ways[1:]) + 1, [0, *(after_lifts - 1), len(steps) - 1])

    def formed_with(off_deg):
        corners = np.column_stack([steps[rows, 0] / STEPS_PER_UNIT[0], finger[rows] + off_deg])
        formed = metal.form(metal.Moves(corners, cuts, [end], list(ways[rows])), head, steel)
        return formed, side_misses_mm(formed, 0, first, [], [(lead, lead + curve, 39.6)])[0]

    formed, miss_mm = formed_with(0)
    told = [float(deg) for deg in re.findall(r"machine-fold \d+ (\S+)", (tmp_path / "letter.gcode").read_text())]
    folds = [formed.turn_deg(at - 1.5, at + 1.5) for at in (first, second)]
    print("miss, mm:", miss_mm, "folds:", folds)
    assert miss_mm < FIT_MM < formed_with(0.5)[1]  # the judge can fail
    assert folds == pytest.approx(told, abs=FOLD_DEG) and max(told) == 90
