"""Tapes are rendered by poppler, cut apart, joined at their arrowheads, and measured in pixels."""

import math
import re
import subprocess
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from shapely import Point, box

from hand_shop import by_hand, drawn

PIXEL_MM = 0.1
EE = box(0, 0, 310, 520) - box(70, 80, 310, 220) - box(70, 300, 310, 440)


def words_of(file):
    return subprocess.run(["pdftotext", "-raw", file, "-"], capture_output=True, check=True).stdout.decode()


def tapes_in(file):
    """Each tape's pixels, in reading order: 0 for white and 1 for black."""
    done = subprocess.run(["pdftoppm", "-gray", "-r", f"{25.4 / PIXEL_MM}", file, file.parent / "page"], check=True)
    assert not done.stderr
    for page in sorted(file.parent.glob("page*.pgm")):
        ink = 1 - np.array(Image.open(page), np.float32) / 255
        parts = ndimage.find_objects(ndimage.label(ink > 0.1)[0])
        yield from (ink[part] for part in parts if part[0].stop - part[0].start > 30 / PIXEL_MM)


def middles(darkness, least):
    labels, count = ndimage.label(darkness > least)
    found = ndimage.center_of_mass(darkness, labels, range(1, count + 1))
    return [(x + 0.5) * PIXEL_MM for (x,) in found]


@pytest.mark.parametrize("flags", [[], ["--paper", "Letter", "--output-units", "in"]])
def test_joined_tapes_are_true_to_three_tenths_over_two_metres(tmp_path, flags):
    [strip] = by_hand(drawn(tmp_path, E=EE), "--tapes", "--flange", "12.7", *flags)["strips"]
    start_mm, folds, solid, vees = 0.0, [], [], []
    for tape in tapes_in(tmp_path / "sign-tapes.pdf"):
        heads = middles(ndimage.minimum_filter1d(tape[22:25].min(axis=0), 15), 0.9)
        first, last = heads[0], heads[-1]
        band = tape[round(19 / PIXEL_MM) : round(25 / PIXEL_MM)].mean(axis=0)  # between the folds' words and the rule
        lines = [x for x in middles(band, 0.3) if first + 0.5 < x < last - 0.5]
        folds += [start_mm + x - first for x in lines]
        solid += [band[int(x / PIXEL_MM)] > 0.8 for x in lines]
        grey = ndimage.minimum_filter1d(tape[-20], 150)  # only a V is so wide, near the edge
        vees += [start_mm + x - first for x in middles(grey, 0.2) if first + 8 < x < last - 8]
        start_mm += last - first

    # A side is as drawn, less the setback to each fold's round, plus half of each round.
    shift = {90: math.pi / 4 * 2.4 - 3.2, -90: math.pi / 4 * 2.4 - 1.6}
    corners = np.array(EE.exterior.coords) @ (1, 1j)
    notches = strip["notches"]
    places = [notch["at_mm"] for notch in notches] + [strip["developed_mm"]]
    turns = [round(notch["fold_deg"]) for notch in [*notches, notches[0]]]
    sides = [
        high - low - shift[one] - shift[other]
        for (low, high), (one, other) in zip(pairwise(places), pairwise(turns), strict=True)
    ]
    assert sorted(sides) == pytest.approx(sorted(np.abs(np.diff(corners))), abs=0.01)

    assert start_mm > 2500 and start_mm == pytest.approx(strip["developed_mm"] + 10, abs=0.3)
    assert folds == pytest.approx(places[1:], abs=0.3)
    assert solid == [turn > 0 for turn in turns[1:]]
    toward = [place for place, turn in zip(places, turns, strict=True) if turn > 0]
    assert len(vees) >= 6
    assert [min(toward, key=lambda place: abs(place - x)) for x in vees] == pytest.approx(vees, abs=0.3)


def test_a_tape_says_all_that_the_bench_needs(tmp_path):
    dee = box(0, 0, 100, 200) | (Point(100, 100).buffer(100, 256) & box(100, 0, 200, 200))
    report = by_hand(drawn(tmp_path, D=dee - Point(90, 100).buffer(40, 256)))
    words = words_of(tmp_path / "sign-tapes.pdf")
    assert words.count("\f") == 1 and f"Job {report['job']}" in words
    assert re.findall(r"Piece (\d), (.*): tape (\d) of", words) == [
        *(("1", "D", n) for n in "123"),
        ("2", "D counter", "1"),
    ]
    assert len(re.findall(r"90°\s?up", words)) == 2 and words.count("overlap") == 2
    assert "R99 up" in words and "R41 down" in words  # to the middle of the metal
    assert all(re.search(rf"\b{figure} mm", words) for figure in (0, 250, 500))


def test_a_roll_takes_each_piece_whole(tmp_path):
    by_hand(drawn(tmp_path, E=EE, O=Point(600, 200).buffer(200, 256)), "--paper", "610")
    words = words_of(tmp_path / "sign-tapes.pdf")
    assert words.count("\f") == 1 and words.count("tape 1 of 1") == 2
