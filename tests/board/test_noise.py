"""One byte in a thousand damaged or dropped, each way, from the opening of the port to the last piece."""

import hashlib

import numpy as np

from benches import Bench, work_of
from channel_letter.base.errors import Refusal
from channel_letter.operating.work import Work

# The sign's own lines are too few to be hit often, so each run also streams these.
ZIGZAG = "G21 G90\n" + "".join(f"G1 X{number * 0.25} A{number % 3 * 0.25} F1500\n" for number in range(1, 301))


def run(program, noise, native=True):
    """Every step in order, and how many frames had to be sent again."""
    with Bench(native=native, read_wait_s=0.1) as bench:
        bench.command(f"noise {noise}")
        controls = bench.ready()
        assert controls.is_ours
        assert not controls.differences()
        homed_at = bench.seconds()
        Work("zigzag", ZIGZAG).make(controls)
        if program:
            controls.forget_strip()
            controls.zero()
            work = work_of(program)
            work.mark([1, 2, 3], made=False)
            work.make(controls, "not-last")
            assert bench.snapped == [1, 2]
        seconds, steps = bench.steps()
        frames = [frame.split(b"*")[0] for frame in bytes(bench.link.written).split(b"@")[1:]]
    steps = np.ascontiguousarray(steps[np.searchsorted(seconds, homed_at) - 1 :])
    return (len(steps), hashlib.sha256(steps).hexdigest()), len(frames) - len(set(frames))


def test_twenty_noisy_runs_make_the_steps_of_a_clean_one_or_say_why(program):
    clean, resent = run(program, "0 0")
    assert clean[0] > 1_000_000
    assert resent == 0
    finished = 0
    for seed in range(1, 21):
        try:
            steps, resent = run(program, f"0.001 {seed}")
        except Refusal as refusal:
            print(f"seed {seed}: {refusal}")
            assert "rig" in str(refusal) or "board" in str(refusal)
            continue
        assert steps == clean, f"seed {seed}"
        assert resent, "the noise hit nothing"
        finished += 1
    print(f"{finished} of 20 finished")
    assert finished >= 18


def test_the_real_elf_does_the_same():
    steps, resent = run(None, "0.001 21", native=False)
    assert resent
    assert steps == run(None, "0 0", native=False)[0]


def test_twenty_times_the_noise_is_never_wrong_in_silence():
    for seed in range(1, 7):
        with Bench(record=False) as bench:
            controls = bench.ready()
            bench.command(f"noise 0.02 {seed}")
            try:
                Work("zigzag", ZIGZAG).make(controls)
            except Refusal:
                continue
            assert bench.state()["pulses"][0] == round(75 * 1157.49)
