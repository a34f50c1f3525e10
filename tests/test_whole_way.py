"""A drawing, the menu entry in real Inkscape, the console in Chromium, Start, and the real ELF in simavr.

The letter is then rebuilt from the STEP and DIR pins, with the sums of the trade and none of the product's code.
"""

import json
import math
import os
import signal

import numpy as np
import shapely
from scipy.optimize import minimize

from benches import LOW_STRIP_MM, pieces_made
from consoles import browser_page, get_ready, until, wait_for_phase
from real_inkscape import Inkscape
from rig import Rig
from step_oracle import THICKNESS_MM

TOLERANCE_MM = 0.1
OVERLAP_MM = 10
FOLD_RADIUS_MM = THICKNESS_MM / 2
# A D with a foot, which adds an inside corner, and its counter, which curls the other way.
DRAWING = """<svg xmlns="http://www.w3.org/2000/svg" width="300mm" height="300mm" viewBox="0 0 300 300">
<path id="D" fill-rule="evenodd" d="M30 20h40a80 80 0 0 1 0 160h-60v-30h20z M55 50v100h15a50 50 0 0 0 0-100z"/>
<path id="unselected" d="M200 200h50v50h-50z"/>
</svg>"""
# A coil whose curve is a plain formula, so that the test can turn a pin angle back into a radius by itself.
# Two arcs pin a power law down exactly. More would be smoothed, as readings with scatter should be.
FIRST_TOUCH_DEG = 7.13
STOCK = f"""version = 1
thickness_mm = {THICKNESS_MM}
height_mm = {LOW_STRIP_MM}
k_factor = 0.5
spindle_rpm = 8000
[metal]
density_kg_m3 = 7850
tensile_strength_mpa = 345
yield_strength_mpa = 230
elastic_modulus_gpa = 200
[toward_groove]
first_touch_deg = {FIRST_TOUCH_DEG}
arcs = [{", ".join(f"[{FIRST_TOUCH_DEG + past}, {1192 * past**-1.95}]" for past in (3, 6))}]
"""


def radius_mm(pin_deg):
    return 1192 * (abs(pin_deg) - FIRST_TOUCH_DEG) ** -1.95


def half_circle(x, y, radius):
    """From its top, round its right side. As in the drawing, y is down."""
    return [(x + radius * math.sin(turn), y - radius * math.cos(turn)) for turn in np.linspace(0, math.pi, 721)]


def drawn_outlines():
    outer = shapely.Polygon([(30, 20), *half_circle(70, 100, 80), (10, 180), (10, 150), (30, 150)])
    return outer, shapely.Polygon([(55, 50), *half_circle(70, 100, 50), (55, 150)])


def formed(metal, folds_deg):
    """The middle of the wall, once round, turning left toward the groove. A groove's fold is the operator's work."""
    joint = metal.length_mm - OVERLAP_MM
    along = np.linspace(0, joint, 40001)
    heading = np.zeros_like(along)
    for start, end, pin_deg in metal.rolls:
        heading += (np.clip(along, start, end) - start) * math.copysign(1, pin_deg) / radius_mm(pin_deg)
    for at, angle in folds_deg:
        allowance = abs(math.radians(angle)) * (FOLD_RADIUS_MM + THICKNESS_MM / 2)
        heading += math.radians(angle) * np.clip((along - at) / allowance + 0.5, 0, 1)
    steps = np.exp(0.5j * (heading[1:] + heading[:-1])) * np.diff(along)
    return np.append(0, np.cumsum(steps))[::20]


def worst_gap_mm(wall, wanted):
    """After laying the wall on the wanted line, either edge up, as well as it will go."""
    line = shapely.segmentize(wanted.exterior, 5)
    goal = shapely.get_coordinates(
        shapely.line_interpolate_point(line, np.linspace(0, 1, len(wall)), normalized=True)
    ) @ [1, 1j]
    starts = []
    for points in (wall, wall.conj(), wall[::-1], wall[::-1].conj()):
        centred = points - points.mean()
        turns = np.fft.ifft(np.fft.fft(goal - goal.mean()) * np.fft.fft(centred).conj())
        best = turns[np.abs(turns).argmax()]
        starts.append((abs(best), centred * best / abs(best)))
    laid = max(starts, key=lambda start: start[0])[1]

    def placed(x, y, turn):
        points = laid * np.exp(1j * turn / 100) + goal.mean() + x + 1j * y
        return np.column_stack([points.real, points.imag])

    def misfit(pose):
        return np.sum(shapely.distance(shapely.points(placed(*pose)[::10]), line) ** 2)

    return shapely.LineString(placed(*minimize(misfit, [0, 0, 0], method="Powell").x)).hausdorff_distance(line)


def middle_of_wall(outline, into_mm):
    """Half the thickness into the letter's body, with each corner rounded as a fold rounds it."""
    radius = FOLD_RADIUS_MM + THICKNESS_MM / 2
    middle = outline.buffer(into_mm, join_style="mitre")
    return middle.buffer(-radius, join_style="mitre").buffer(2 * radius).buffer(-radius)


def folds_of(metal, turns_deg):
    """One at the seam, which is the groove where the overlap starts, and one at each other groove."""
    *inner, seam = metal.grooves_mm
    assert abs(seam - (metal.length_mm - OVERLAP_MM)) < 0.002
    assert len(inner) + 1 == len(turns_deg)
    return list(zip([0, *inner, seam], [*turns_deg, turns_deg[0]], strict=True))


def best_folding(metal, turns_deg, wanted):
    """The pins do not say which groove is which corner: the operator folds them so that the ends meet."""
    orders = [turns_deg[shift:] + turns_deg[:shift] for shift in range(len(turns_deg))]
    walls = [formed(metal, folds_of(metal, order)) for order in orders]
    wall = min(walls, key=lambda points: abs(points[-1]))
    return abs(wall[-1]), worst_gap_mm(wall, wanted)


def test_the_steps_make_the_letter(tmp_path, own_home):
    (own_home / "stock").mkdir()
    (own_home / "stock" / "formula.toml").write_text(STOCK)
    drawing = tmp_path / "letter.svg"
    drawing.write_text(DRAWING)
    with Rig(start=(0, -48, -19, -1)) as rig:
        dialog = {"output": tmp_path / "letter.gcode", "send": True, "port": rig.port, "stock_file": "formula"}
        dialog["stock"] = ":file"  # the list's entry for a typed name
        # This returns only when Inkscape is free again.
        Inkscape(tmp_path).run("bend", drawing, select=["D"], parameters=dialog, environment={"BROWSER": "true"})
        console = json.loads((own_home / "console.json").read_text())
        try:
            with browser_page(console["address"]) as page:
                wait_for_phase(page, "unhomed")
                assert rig.state()["pulses"] == [0, 0, 0, 0]
                get_ready(page)
                started_at = rig.seconds()
                page.click("#start")
                for number in (1, 2):
                    page.wait_for_selector(f"#headline:has-text('Snap off piece {number}')")
                    page.click("#resume")
                wait_for_phase(page, "finished")
        finally:
            os.kill(console["pid"], signal.SIGTERM)
        until(lambda: not (own_home / "console.json").exists())
        outer, counter = pieces_made(rig, started_at)

    drawn_outer, drawn_counter = drawn_outlines()
    wanted = middle_of_wall(drawn_outer, -THICKNESS_MM / 2)
    misses = [
        *best_folding(outer, [90, 90, -90, 90], wanted),
        *best_folding(counter, [-90, -90], middle_of_wall(drawn_counter, THICKNESS_MM / 2)),
    ]
    print("gap at the seam and worst deviation, outer then counter, mm:", np.round(misses, 4))
    assert max(misses) < TOLERANCE_MM
    # The judge can fail: one groove half a millimetre out.
    shifted = outer._replace(grooves_mm=(outer.grooves_mm[0] + 0.5, *outer.grooves_mm[1:]))
    assert max(best_folding(shifted, [90, 90, -90, 90], wanted)) > TOLERANCE_MM
