"""Chains of short moves: the sender keeps the board's queue so full that the feed never slows."""

import numpy as np
import pytest

from benches import Bench
from channel_letter.shop.profiles import load_stock
from rig import STEPS_PER_UNIT
from sending import add_delay, chain

TOP_FEED_MM_S = 27.6


@pytest.mark.parametrize(
    ("native", "length_mm", "noise"),
    [(True, 1200, 0), (True, 600, 0.001), (False, 120, 0)],
    ids=["core", "noisy", "ELF"],
)
def test_moves_of_1_mm_run_at_top_feed_through_a_slow_usb_adapter(native, length_mm, noise):
    with Bench(native=native) as bench:
        controls = bench.ready(spoil=add_delay)
        bench.command(f"noise {noise} 3")
        controls.run(chain(length_mm), load_stock())
        seconds, steps = bench.steps()
    marks_mm = np.arange(20, length_mm - 19, 5)  # clear of the ramps
    passed_at = seconds[np.searchsorted(steps[:, 0], marks_mm * STEPS_PER_UNIT[0])]
    speeds = 5 / np.diff(passed_at)
    assert speeds.min() > (0.9 if noise else 0.99) * TOP_FEED_MM_S
    assert steps[-1, 0] == round((length_mm + 0.0123) * STEPS_PER_UNIT[0])
