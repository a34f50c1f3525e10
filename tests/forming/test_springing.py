"""Glancing contact is allowed, and a blow is not."""

from dataclasses import replace
from math import inf, pi

import numpy as np
import pytest

from bending import arc, bent, circle, warnings
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.strip import Arc
from channel_letter.machine.collision import Obstacles, Rolled
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from elastic import strain, touching, worst_strain
from lettering import lettering


def ring(radius):
    return [Arc(0, 2 * pi * abs(radius), radius)]


def passage(arcs, grooves=(), tail_mm=0.0, machine=None, **stock):
    profiles = replace(load_machine(), **machine or {}), replace(load_stock(), **stock)
    return Obstacles(*profiles).follow(Rolled.of(arcs, arcs[-1].to_mm + tail_mm), grooves)


def by_hand(job):
    return [one for strip in job.strips for piece in strip.pieces for one in piece.arcs if one.by_hand]


@pytest.mark.parametrize("radius", [70, -100, 250])
def test_a_ring_slides_over_the_nose_with_the_strain_of_a_split_ring(radius):
    """A force across the gap of a split ring opens it by F·πR³/EI. Friction of 0.3 adds to the moment."""
    found = passage(ring(radius))
    assert found.free_mm == inf
    bending = 10 / (pi * radius**2) * (np.hypot(1, 0.3) + 0.3)
    worst = max(found.contacts, key=lambda contact: round(contact.strain, 9))  # the first of equals
    assert worst.strain == pytest.approx(bending / (2 * 230 / 200e3 / 0.8), rel=0.2)
    assert worst.against == "machine"
    assert worst.at_mm < 15
    assert abs(worst.point - complex(-5, np.copysign(10, radius))) < 35
    assert found.contacts[0].out_mm == pytest.approx(
        touching(ring(radius), 2 * pi * abs(radius), load_machine())[0], abs=20
    )


@pytest.mark.parametrize("radius", [65, 150, -500])
def test_the_strain_is_no_less_than_that_of_the_shape_of_least_energy(radius):
    for contact in passage(ring(radius)).contacts[2::4]:
        least = strain(ring(radius), (), contact.out_mm, load_stock())
        assert 0.95 * least <= contact.strain <= 2 * least + 0.005


def test_with_no_machine_a_ring_slides_past_itself():
    found = passage([Arc(0, 650, 100)], machine={"outline": ()})
    assert found.free_mm == inf
    assert {contact.against for contact in found.contacts} == {"itself"}


def test_a_ring_that_the_nose_would_yield_collides():
    assert strain(ring(30), (), 2 * pi * 30 - 5, load_stock()) > 1
    assert passage(ring(30)).free_mm < 2 * pi * 30 - 10


def test_a_springier_metal_passes_where_steel_does_not():
    assert passage(ring(45)).free_mm < inf
    assert passage(ring(45), elastic_modulus_gpa=72).free_mm == inf


def test_contact_that_would_fold_a_groove_collides():
    """The moment is greatest a quarter of the way round, and next to nothing beside what touches."""
    quarter, end = pi * 70 / 2, 2 * pi * 70
    assert strain(ring(70), [quarter], end - 5, load_stock()) > 0.8
    assert passage(ring(70), [quarter]).free_mm < end
    assert passage(ring(70), [8]).free_mm == inf


@pytest.mark.parametrize(("height_mm", "is_stub"), [(200, True), (30, False)])
def test_a_head_on_stub_collides_however_strong_the_metal(height_mm, is_stub):
    """A ring of radius R comes down on a deck of height h at an angle of acos(1 - h/R): 78° and 28°."""
    deck = tuple(x + 1j * y * height_mm for x, y in ((-100, 1), (-900, 1), (-900, -1), (-100, -1)))
    reached = 250 * (2 * pi - np.arccos(1 - height_mm / 250))
    found = passage([Arc(0, reached + 5, 250)], machine={"outline": deck}, yield_strength_mpa=1e5)
    assert (found.free_mm < reached, bool(found.contacts)) == (is_stub, not is_stub)


def test_an_end_that_meets_a_step_in_the_flank_collides():
    """The end slides along a deck at 20°, and runs into a step 6 mm high between two looks."""
    upper = [-5 + 21j, -40 + 21j, -40 + 15j, -900 + 15j]
    for outline, is_free in ((upper, False), ([-5 + 15j, -900 + 15j], True)):
        machine = {"outline": (*outline, *np.conj(outline[::-1]).tolist())}
        assert (passage(ring(250), machine=machine).free_mm == inf) == is_free


def test_an_o_comes_out_whole():
    job = bent(circle(150), circle(90)[::-1])
    assert not by_hand(job)
    assert "by hand" not in warnings(job)
    assert all(piece.contacts for piece in job.run.pieces)
    assert 0.02 < worst_strain(job) < 0.5


@pytest.mark.parametrize("radius", [15, 40])
@pytest.mark.parametrize("way", [1, -1])
def test_of_a_small_ring_a_stretch_is_left_for_the_hand(radius, way):
    job = bent(circle(radius)[::way])
    assert "curved by hand" in warnings(job)
    assert 10 < sum(one.to_mm - one.from_mm for one in by_hand(job)) < 0.4 * 2 * pi * radius
    assert worst_strain(job) < 0.5
    assert job.deviations_mm[0] < 0.1


def test_a_spiral_is_opened_where_it_is_tight():
    """Two half turns of 25 mm and 200 mm radius follow each other twice. No seam helps, and the tight ones give way."""
    side = np.concatenate([arc(0, 200, 0, 180), arc(-175, 25, 180, 360), arc(0, 150, 180, 0), arc(175, 25, 180, 360)])
    job = bent(side)
    assert all(abs(one.radius_mm) < 30 for one in by_hand(job))
    assert worst_strain(job) < 0.5


@pytest.mark.parametrize("typeface", ["sans", "script"])
def test_no_round_letter_is_strained_beyond_half_its_limit(typeface, tmp_path):
    drawing = read_drawing(lettering(typeface, 200, "CGae6").save(tmp_path), Reading())
    assert 0 < worst_strain(bent(*(outline.points for outline in drawing.outlines)), looks=2) < 0.5
