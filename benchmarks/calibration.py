"""How well six test arcs calibrate a simulated coil, and how often a mistyped one is found.

Run: python benchmarks/calibration.py [COILS_OF_EACH_KIND]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from channel_letter.calibration.arcs import next_pin_deg
from channel_letter.shop.curve import fit_curve
from channel_letter.shop.profiles import load_machine, load_stock, share_folder
from channel_letter.shop.review import left_out_errors, mistyped, rms
from channel_letter.shop.stock import Side

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests" / "helpers"))
from coils import KINDS, hidden_coil, radius_error, read_arc


def trial(kind: str, seed: int) -> tuple[float, bool, bool]:
    """The radius error; whether a good arc was ever doubted; whether a slip in one arc was pinned on that arc."""
    random = np.random.default_rng(seed)
    coil = hidden_coil(kind, random)
    machine = load_machine(str(share_folder() / "machines" / "default.toml"))
    stock = load_stock(str(share_folder() / "stock" / f"{coil.like}.toml"))
    side, doubted = Side(coil.touch_deg, stock.toward_groove.curve), False
    while pin := next_pin_deg(machine, replace(stock, toward_groove=side), 1):
        arcs = (*side.arcs, read_arc(coil, pin, random))
        curve = fit_curve([pin - coil.touch_deg for pin, _radius in arcs], [radius for _pin, radius in arcs])
        side = Side(coil.touch_deg, curve, arcs)
        doubted |= bool(mistyped(side))
    wrong, factor = random.integers(len(side.arcs)), random.choice([2, 0.5, 10, 0.1])
    slipped = tuple((pin, radius * (factor if i == wrong else 1)) for i, (pin, radius) in enumerate(side.arcs))
    found = mistyped(replace(side, arcs=slipped)) == [wrong]
    return radius_error(coil, replace(stock, toward_groove=side), 1), doubted, found


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 500
    print("kind        median  worst  under 3 %  false doubts  slips found")
    for kind in KINDS:
        errors, doubted, found = np.array([trial(kind, seed) for seed in range(count)]).T
        shares = f"{np.mean(errors < 0.03):10.1%} {doubted.mean():13.1%} {found.mean():12.1%}"
        print(f"{kind:10} {np.median(errors):7.1%} {errors.max():6.1%} {shares}")
    errors = left_out_errors(load_stock(str(share_folder() / "stock" / "default.toml")).toward_groove)
    print(f"measured steel, leave-one-out: {rms(errors):.1%} RMS, {max(map(abs, errors)):.1%} at worst")


if __name__ == "__main__":
    main()
