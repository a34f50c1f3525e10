"""Alphabets, from SVG to G-code, formed by an independent oracle and measured by Shapely."""

import numpy as np
import pytest
import shapely

from bending import formed_faces, path_of, points_of
from channel_letter.batches import bend
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from lettering import ALPHABET, TYPEFACES, lettering

# A tolerance of None is the default, which allows 0.5 mm.
SIZES = [("sans", 300, None), ("serif", 300, None), *((typeface, 200, None) for typeface in TYPEFACES)]
SIZES += [(typeface, 600, 0.1) for typeface in TYPEFACES] + [("old style", 200, 0.1)]


def strays(face, ring, is_counter, tolerance_mm):
    """The points of a face that no outline within the tolerance of the ring explains, once folds have rounded it.

    The default stock's folds leave a radius of 1.2 mm round a point of the body, and 0.4 mm in a nook of it.
    """
    point_mm, nook_mm = (0.4, 1.2) if is_counter else (1.2, 0.4)
    shape = shapely.Polygon(ring).simplify(0.001)
    least = shape.buffer(-tolerance_mm - point_mm).buffer(point_mm)
    most = shape.buffer(tolerance_mm + nook_mm).buffer(-nook_mm)
    assert shapely.contains_xy(shapely.Polygon(path_of(face).coords), *least.representative_point().coords[0])
    # Shapely's wide buffers are good to 0.01 mm only, so they decide only where the narrow one does not.
    far = face[~shapely.contains_xy(shape.exterior.buffer(tolerance_mm), face.real, face.imag)]
    return far[shapely.contains_xy(least, far.real, far.imag) | ~shapely.contains_xy(most, far.real, far.imag)]


@pytest.mark.parametrize(("typeface", "height_mm", "given_mm"), SIZES)
def test_every_letter_closes_within_the_tolerance_or_is_warned_of(typeface, height_mm, given_mm, tmp_path):
    # Two whole alphabets, and of the others a quarter, which differs from case to case.
    quarter = ALPHABET[SIZES.index((typeface, height_mm, given_mm)) % 4 :: 4]
    sign = lettering(typeface, height_mm, ALPHABET if height_mm == 300 else quarter)
    machine, stock = load_machine(), load_stock()
    job = bend(read_drawing(sign.save(tmp_path), Reading()), machine, stock, Choices(tolerance_mm=given_mm))
    rings = [
        (ring, index > 0)
        for body in shapely.get_parts(sign.body)
        for index, ring in enumerate([body.exterior, *body.interiors])
        if shapely.Polygon(ring).area > 20
    ]
    faces = list(formed_faces(job.gcode, machine, stock, -stock.thickness_mm / 2, step_mm=1.0))
    assert len(faces) == len(rings) == len(job.strips)
    bounds = np.array([ring.bounds for ring, _is_counter in rings])
    warned = 0
    for (name, face), deviation in zip(faces, job.deviations_mm, strict=True):
        assert abs(face[-1] - face[0]) <= 0.1, name
        if deviation > (given_mm or 0.5):
            assert any(abs(face - place).min() < 5 for notice in job.notices for place in notice.places), name
            warned += 1
            continue
        box = [face.real.min(), face.imag.min(), face.real.max(), face.imag.max()]
        ring, is_counter = rings[np.abs(bounds - box).sum(axis=1).argmin()]
        assert not len(strays(face, ring, is_counter, given_mm or 0.5)), name
    assert warned <= (0 if height_mm == 300 else len(faces) // 12)
    if height_mm == 300:
        assert job.run.seconds <= 1.09 * (job.gcode.count("G1 Z") * 150 / 12.5 + job.run.strip_mm / 27.6)


def test_the_oracle_sees_a_wall_just_beyond_the_tolerance():
    ring = shapely.box(0, 0, 50, 80).exterior
    for shift_mm, is_seen in ((0.09, False), (0.12, True)):
        face = points_of(shapely.box(1.2, 1.2, 48.8, 78.8).buffer(1.2).exterior.segmentize(1)) + shift_mm
        assert bool(len(strays(face, ring, False, 0.1))) == is_seen
