"""Seeded random jobs: any drawing, on any legal profile, with any choices."""

from pathlib import Path

import numpy as np
import shapely

from bending import drawing_of, points_of, rounded_box
from channel_letter.base.errors import Refusal
from channel_letter.batches import bend
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import build_machine
from channel_letter.program.bender.run import run_program
from channel_letter.shop.profiles import list_stocks, load_stock, share_folder
from channel_letter.shop.toml import read_toml
from lettering import ALPHABET, TYPEFACES, lettering

# Each key that shapes a program, from the least that a profile may state to beyond any known machine.
MACHINE_KEYS = {
    ("feed", "steps_per_mm"): (1, 5000),
    ("feed", "top_speed_mm_s"): (1, 500),
    ("depth", "steps_per_mm"): (1, 5000),
    ("stroke", "steps_per_mm"): (1, 5000),
    ("pins", "steps_per_deg"): (1, 5000),
    ("pins", "high_deg"): (8, 180),
    ("pins", "span_mm"): (3, 30),
    ("pins", "diameter_mm"): (2, 30),
    ("pins", "min_radius_mm"): (1, 100),
    ("cutter", "angle_deg"): (20, 140),
    ("cutter", "spin_up_s"): (0.1, 60),
}
PUNCH = {"output": 1, "sensor": 2, "diameter_mm": 6, "timeout_s": 2, "stroke_s": 1}


def between(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def any_machine(random):
    file = share_folder() / "machines" / "default.toml"
    data = {key: dict(value) if isinstance(value, dict) else value for key, value in read_toml(file).items()}
    for (section, key), bounds in MACHINE_KEYS.items():
        if random.random() < 0.4:
            data[section][key] = between(random, *bounds)
    data["pins"]["low_deg"] = -data["pins"]["high_deg"] * random.uniform(0.8, 1)
    data["cutter_to_bender_mm"] = between(random, 10, 2000)
    data["groove_side"] = str(random.choice(["left", "right"]))
    longer, wider = between(random, 0.4, 2.5), between(random, 0.4, 2.5)
    data["outline_mm"] = [[x * longer, y * wider] for x, y in data["outline_mm"]]
    data["punch"] = PUNCH | {"cutter_to_punch_mm": random.uniform(0, data["cutter_to_bender_mm"])}
    return build_machine(data, "any", Path("any.toml"))


def any_choices(random):
    overlap = float(random.choice([0, 10, random.uniform(0, 100)]))
    return Choices(
        wall=random.choice(["inside", "outside"]),
        tolerance_mm=between(random, 0.02, 5) if random.random() < 0.4 else None,
        overlap_mm=overlap,
        edge_up=random.choice(["face", "back"]),
        split=random.random() < 0.2,
        max_piece_mm=overlap + between(random, 50, 2000) if random.random() < 0.2 else None,
        drains=random.choice(["none", "return"]),
        copies=int(random.integers(1, 3)),
    )


def any_loops(random):
    size, kind = between(random, 30, 900), random.integers(5)
    if kind == 0:
        count = random.integers(3, 14)
        return [size * random.uniform(0.2, 1, count) * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)]
    if kind == 1:
        angle = np.linspace(0, 2 * np.pi, 720, endpoint=False)
        waves = sum(random.uniform(0, 0.2) * np.cos(n * angle + random.uniform(0, 7)) for n in (2, 3, 5, 8))
        return [(size / 2 * (1 + waves) * np.exp(1j * angle))[:: random.choice([1, -1])]]
    if kind == 2:
        return [rounded_box(size, size * random.uniform(1, 2), size * random.uniform(0.01, 0.49))]
    body = lettering(random.choice(list(TYPEFACES)), size, random.choice(list(ALPHABET))).body
    parts = [shapely.geometry.polygon.orient(part) for part in shapely.get_parts(body.simplify(0.003))]
    return [points_of(ring) for ring in shapely.get_rings(parts)]


def outcome(seed):
    """The job, or else the refusal of a profile or of an outline, which must come before any program."""
    random = np.random.default_rng(seed)
    try:
        thin = [name for name in list_stocks() if load_stock(name).thickness_mm < 1.1]  # the rest are for the hand
        machine, stock = any_machine(random), load_stock(random.choice(thin))
        job = bend(drawing_of(*any_loops(random)), machine, stock, any_choices(random))
    except Refusal as refusal:
        assert "virtual bender" not in str(refusal)
        return refusal
    assert not run_program(job.gcode, machine, stock).faults
    return job
