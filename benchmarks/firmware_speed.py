"""Step rates, reaction times, chains and memory of the real ELF in simavr. Run `make -C firmware` first.

Every figure is in simulated time, so it is the same on any computer.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.extend(str(Path(__file__).resolve().parent.parent / folder) for folder in ("tests", "tests/helpers"))

from firmware import trials
from firmware.terminal import FAST_X, unlocked
from rig import STEPS_PER_UNIT


def print_speed(name: str, run: trials.SpeedRun) -> None:
    least, low, high, most = np.percentile(run.gaps, [0, 1, 99, 100])
    print(f"{name}: {run.rate / 1000:.2f} kHz, {run.gaps.mean():.2f} cycles a step, steps {run.steps}")
    print(f"  cycles between steps: {least:.0f} to {most:.0f}; 98 % within {low:.0f} to {high:.0f}")
    print(f"  furthest from the ideal ramp: {run.ramp_error:.1f} steps")
    print(f"  meanwhile {run.lines_per_second:.0f} lines and {run.reports_per_second:.1f} reports a second")
    print(f"  deepest stack: {run.stack_bytes} bytes")


def print_chains() -> None:
    print("chain, in CRC mode      seconds  by the host  stopping at every line")
    chains = {f"wave in {mm} mm lines": trials.wave(mm) for mm in (1, 0.3)}
    chains |= {f"corners to {turn} °/mm": trials.ragged(1, 0.3, 30, turn) for turn in (0.3, 6)}
    for name, rows in chains.items():
        with unlocked() as board:
            seconds = trials.framed_seconds(board, trials.chain_lines(rows))
        stopping = trials.host_seconds(rows, look_ahead=False)
        print(f"{name:22} {seconds:8.3f} {trials.host_seconds(rows):12.3f} {stopping:23.3f}", flush=True)

    seen = trials.random_chains(1000, native=False)
    print(f"1000 random chains with {seen['holds']} holds all ended on their steps")
    print(f"  beyond the acceleration of X, Y and A, in 20 ms: {seen['excess_steps']} steps")
    print(f"  beyond the rounding: {seen['aside_steps']} steps; deepest stack: {seen['stack_bytes']} bytes")
    print(f"  longest hold: {seen['longest_stop_ms']} ms, {seen['longest_stop_steps'] / STEPS_PER_UNIT[0]:.1f} mm")


def print_long_runs() -> None:
    with unlocked(FAST_X, record=False) as board:
        trials.fifty_metres(board)
        print(f"50 m of absolute moves: {board.state()['pulses'][0]} pulses of {round(50000 * STEPS_PER_UNIT[0])}")
    with unlocked(trials.EVERY_PULSE, record=False) as board:
        run = trials.random_moves(board, 1000)
        print(f"1000 random moves with {run.holds} holds: {board.state()['pulses']} pulses of {run.pulses}")


def main() -> None:
    print("flash {} bytes, static RAM {} bytes".format(*trials.memory_bytes()))
    print_speed("X alone", trials.x_alone())
    print_speed("four axes", trials.four_axes())
    print("input    braking, ms  last step, ms  overrun, mm  spindle off, ms")
    for name in trials.TRIPS:
        with unlocked() as board:
            seen = trials.trip(board, name)
        spindle = "stays on" if seen.spindle_off_ms is None else f"{seen.spindle_off_ms:.1f}"
        print(f"{name:8} {seen.braking_ms:11.1f} {seen.last_step_ms:14.1f} {seen.overrun_mm:12.2f} {spindle:>16}")
    print_chains()
    print_long_runs()


if __name__ == "__main__":
    main()
