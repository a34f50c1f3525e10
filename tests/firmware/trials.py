"""The runs behind the figures in docs/firmware.md. Tests put limits on them; the benchmark prints them."""

import json
import math
import random
import subprocess
from dataclasses import dataclass

import numpy as np

from channel_letter.machine.profile import load_machine
from channel_letter.program.gcode.timing import chain_seconds
from firmware.frames import exchange, frame, stream_by_the_book
from firmware.pulses import cruise_gaps, ramp_error_steps, step_cycles
from firmware.terminal import FAST_X, steps_for, unlocked
from rig import AXES, BUILD, CPU_HZ, STEPS_PER_UNIT

MOST_STACK_BYTES = 384

# Each input, a move to trip it in, and the place at which it trips.
TRIPS = {
    "estop": ("G1 X60 F1656", "X", 20),
    "z_max": ("G1 Z60 F750", "Z", 20),
    "guard": ("G1 X60 F1656", "X", 20),
    "strip1": ("G1 X60 F1656", "X", 20),
    "strip2": ("G1 X60 F1656", "X", 20),
    "hold": ("G1 X60 F1656", "X", 20),
}


@dataclass
class SpeedRun:
    steps: list
    rate: float
    gaps: np.ndarray
    ramp_error: float
    lines_per_second: float
    reports_per_second: float
    late_compares: int
    stack_bytes: int


def _speed_run(settings, move, rate, acceleration):
    """One long move of X at the front, while the line is kept full of moves that go nowhere."""
    with unlocked(settings) as board:
        started = board.seconds()
        statuses = board.stream([move] * 1500)
        state, cycles = board.state(), step_cycles(board, "X")
    seconds = state["seconds"] - started
    gaps = cruise_gaps(cycles, rate, acceleration)
    return SpeedRun(
        state["steps"],
        CPU_HZ / gaps.mean(),
        gaps,
        ramp_error_steps(cycles, rate, acceleration),
        1500 / seconds,
        len(statuses) / seconds,
        state["late_compares"],
        state["stack_bytes"],
    )


def x_alone():
    per_mm = STEPS_PER_UNIT[0]
    return _speed_run(FAST_X, "G1 X500.000 Y0.000 Z0.000 A0.000 F8400", 140 * per_mm, 280 * per_mm)


def four_axes():
    """All four near the firmware's top rate for several axes, with the default pulse."""
    settings = {20: 0, 21: 0, 121: 1000, 122: 1000} | dict.fromkeys(range(110, 114), 100000)
    return _speed_run(settings, "G1 X130.000 Y700.000 Z600.000 A100.000 F99999", 40000, 55.2 * STEPS_PER_UNIT[0])


@dataclass
class Reaction:
    """Times are in ms from the trip."""

    status: dict
    braking_ms: float
    last_step_ms: float
    overrun_mm: float
    spindle_off_ms: float | None


def trip(board, name):
    """Trip an input at full speed with the spindle on, and wait for the axes to stop."""
    move, axis, place = TRIPS[name]
    board.when(axis, place, f"set {name} 1")
    board.do("M3 S8000", move)
    while not board.state()["fired_at"]:
        board.status()
        board.run(0.1)
    board.run(0.7)
    tripped, cycles = board.state()["fired_at"], step_cycles(board, axis)
    after = (cycles[cycles >= tripped * CPU_HZ - 1] / CPU_HZ - tripped) * 1000
    # Braking shows once 20 steps take half a percent longer than they did.
    spans = after[20:] - after[:-20]
    slower = np.flatnonzero(spans > spans[0] * 1.005) if len(spans) else []
    off = [seconds for seconds, on in board.switchings("spindle") if not on]
    return Reaction(
        board.status(),
        after[slower[0]] if len(slower) else after[-1],
        after[-1],
        board.position()[axis] - place,
        (off[0] - tripped) * 1000 if off else None,
    )


def random_chains(count, *, native, seed=1, settings=None):
    """Runs chains.c, which fails unless every chain ends on its step. Returns its figures."""
    program = "chains-native" if native else "chains"
    subprocess.run(["make", "--silent", "-C", BUILD.parent, f"build/{program}"], check=True)
    given = [f"${number}={value}" for number, value in ({45: 0} | (settings or {})).items()]
    command = [BUILD / program, BUILD / "channel-letter.elf", str(seed), str(count), *given]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def wave(segment_mm, length_mm=120):
    """Rows of X, Y, Z, A: the pins swing by 1° either way in every 40 mm."""
    places = np.arange(0, length_mm + segment_mm / 2, segment_mm)
    return np.column_stack((places, 0 * places, 0 * places, np.sin(places * math.tau / 40)))


def ragged(seed, shortest_mm, longest_mm, sharpest, count=60):
    """The same, with corners of up to `sharpest` °/mm, and now and then a move of Y or a stroke."""
    chance, rows = random.Random(seed), [np.zeros(4)]
    for _ in range(count):
        length = shortest_mm * (longest_mm / shortest_mm) ** chance.random()
        depth = chance.uniform(-2, 0) if chance.random() < 0.05 else rows[-1][1]
        pins = min(max(rows[-1][3] + length * chance.uniform(-sharpest, sharpest) / 2, -40), 40)
        rows.append(np.array([rows[-1][0] + length, depth, rows[-1][2], pins]))
        if chance.random() < 0.05:
            rows.append(np.array([rows[-1][0], depth, 2 - rows[-1][2], pins]))
    return np.array(rows)


def chain_lines(rows, feed=1656):
    """Each with only the words that change."""
    lines = []
    for before, row in zip(rows.round(4), rows.round(4)[1:], strict=False):
        words = [f"{axis}{new:.4f}" for axis, old, new in zip("XYZA", before, row, strict=True) if new != old]
        lines.append(f"G1 {' '.join(words)}" + ("" if lines else f" F{feed}"))
    return lines


def host_seconds(rows, feed=1656, look_ahead=True):
    distances = np.diff(np.round(rows.round(4) * STEPS_PER_UNIT), axis=0) / STEPS_PER_UNIT
    return chain_seconds(distances, feed / 60, False, list(load_machine().axes.values()), look_ahead=look_ahead).sum()


def framed_seconds(board, lines):
    """Streams in CRC mode, and times the pins from the first step to the last."""
    exchange(board, frame(0, "$CRC=1"))
    assert stream_by_the_book(board, lines) == 0
    seconds = board.steps()[0]
    return seconds[-1] - seconds[1]


def memory_bytes():
    """(flash, static RAM)"""
    table = subprocess.run(["avr-size", BUILD / "channel-letter.elf"], capture_output=True, text=True, check=True)
    text, data, bss = map(int, table.stdout.splitlines()[1].split()[:3])
    return text + data, data + bss


def fifty_metres(board):
    """In 61 absolute moves, at the top speed."""
    chance = random.Random(3)
    places = sorted(round(chance.uniform(0, 50000), 3) for _ in range(60))
    board.stream([f"G1 X{place} F900000" for place in [*places, 50000]])


EVERY_PULSE = {45: 0, 46: 0}  # A rounded corner would spare some.


@dataclass
class RandomRun:
    steps: list  # where the lines end
    pulses: list  # and what they take
    holds: int
    states: set


def random_moves(board, count):
    """Streams them, while holds, resumes and overrides come at random."""
    chance = random.Random(4)
    place, pulses, lines, hold_count = dict.fromkeys(AXES, 0.0), [0] * 4, [], 0
    for _ in range(count):
        words = []
        for axis in chance.sample(AXES, chance.randint(1, 4)):
            reach = chance.choice([0.002, 0.1, 1, 3]) * (3 if axis == "X" else 1)
            target = place[axis] + chance.uniform(-reach, reach)
            target = round(target if axis == "X" else min(max(target, -15), 2), 3)
            pulses[AXES.index(axis)] += abs(steps_for(axis, target) - steps_for(axis, place[axis]))
            place[axis] = target
            words.append(f"{axis}{target:.3f}")
        lines.append(f"G{chance.randint(0, 1)} {' '.join(words)} F{chance.randint(300, 3000)}")

    def interfere():
        nonlocal hold_count
        byte = chance.choice(b"!~~~~~~~\x90\x90\x91\x91\x92\x93\x94\x95\x95\x96\x97")
        hold_count += byte == ord("!")
        board.command(f"after {chance.uniform(0, 0.09):.3f} write {byte:02x}")

    states = {status["state"] for status in board.stream(lines, interfere)}
    return RandomRun([steps_for(axis, place[axis]) for axis in AXES], pulses, hold_count, states)
