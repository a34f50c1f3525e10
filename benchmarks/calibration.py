"""How well letters fit on simulated metal, once a beginner has calibrated with a tape; and how often a slip is found.

Run: python benchmarks/calibration.py [SHOPS_OF_EACH_KIND] [finger]
"""

import os
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling.review import left_out_errors, mistyped, rms
from channel_letter.shop.profiles import load_stock

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests" / "helpers"))
import finger_metal
from lettering import lettering
from metal import ALUMINIUM, STAINLESS, STEEL, Head
from metal_shop import Shop

METALS = {"default": STEEL, "aluminium-0.8x100": ALUMINIUM, "stainless-0.6x80": STAINLESS}
SPANS_MM = (6, 11.4, 18)
TYPEFACES = ("sans", "serif", "geometric")


def calibrated_shop(folder, span_mm, like, seed):
    random = np.random.default_rng([seed, round(span_mm), list(METALS).index(like)])
    head = Head(
        span_mm=span_mm,
        touch_deg=tuple(random.uniform(4, 9) + random.uniform(-0.4, 0.4, 2)),
        play_mm=random.uniform(0.03, 0.2),
        friction=random.uniform(0.05, 0.3),
        cutter_to_pins_mm=random.uniform(294, 306),
    )
    usual = METALS[like]
    metal = replace(usual, yield_mpa=usual.yield_mpa * random.uniform(0.75, 1.3), hardening=random.uniform(0.005, 0.03))
    return Shop(folder, head, metal, like, random).calibrate()


def slip_is_found(random):
    """One of a side's radii is doubled, halved, or out by a factor of ten."""
    side = load_stock("mine").side(random.choice([1, -1]))
    wrong, factor = random.integers(len(side.arcs)), random.choice([2, 0.5, 10, 0.1])
    arcs = tuple((pin, radius * (factor if index == wrong else 1)) for index, (pin, radius) in enumerate(side.arcs))
    return mistyped(replace(side, arcs=arcs, readings=replace(side.readings, arcs=arcs)), load_machine(None)) == [wrong]


def finger_shops(count):
    """Each finger has its axis, its zero, its distance from the cutter and its metal off what the profiles say."""
    errors = []
    kinds = {"default": finger_metal.STEEL, "aluminium-0.8x100": finger_metal.ALUMINIUM}
    for seed, (_shop, (like, usual)) in enumerate(product(range(count), kinds.items())):
        random = np.random.default_rng(seed)
        metal = replace(usual, yield_mpa=usual.yield_mpa * random.uniform(0.75, 1.3))
        head = finger_metal.finger_head(metal=metal, axis_mm=0.8 + random.uniform(-0.4, 0.4))
        touches = tuple(head.touch_deg + random.uniform(-1, 1) * np.array([1, -1]))
        head = replace(head, touch_deg=touches, cutter_to_pins_mm=random.uniform(294, 306))
        with tempfile.TemporaryDirectory() as folder:
            os.environ["CHANNEL_LETTER_HOME"] = folder
            shop, drawing = Shop(folder, head, metal, like, random, "finger").calibrate(), Path(folder) / "letters.svg"
            drawing.write_text(lettering(TYPEFACES[seed % len(TYPEFACES)], 250, "ABDEKMRZ").svg)
            errors += (found := np.abs(shop.fold_errors_deg(drawing)).tolist())
            proof = shop.verdicts[-1].partition(":")[0]
            print(f"{like:18} {np.median(found):.2f}° {max(found):.2f}°  proof: {proof}; {shop.used_mm:.0f} mm used")
    print(f"all {len(errors)} folds: median {np.median(errors):.2f}°, worst {max(errors):.2f}°")


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 3
    if "finger" in sys.argv[2:]:
        return finger_shops(count)
    used, k_errors, verdicts, slips, honest, everything = [], [], [], [], [], []
    print("span  like               median  worst shop's median  worst side")
    for span_mm, like in product(SPANS_MM, METALS):
        shops = []
        for seed in range(count):
            with tempfile.TemporaryDirectory() as folder:
                os.environ["CHANNEL_LETTER_HOME"] = folder
                shop = calibrated_shop(folder, span_mm, like, seed)
                drawing = Path(folder) / "letters.svg"
                drawing.write_text(lettering(TYPEFACES[seed % len(TYPEFACES)], 250, "BCDGORSUaeg2").svg)
                shops.append(shop.worst_sides_mm(drawing))
                used.append(shop.used_mm)
                k_errors.append(abs(load_stock("mine").k_factor - shop.k_factor))
                verdicts.append([verdict.partition(":")[0] for verdict in shop.verdicts])
                slips += [slip_is_found(shop.random) for _slip in range(4)]
                honest.append(max(shops[-1]) / shop.report["fit_mm"])
        misses = np.concatenate(shops)
        everything += shops
        print(
            f"{span_mm:4}  {like:18} {np.median(misses):6.2f} {max(map(np.median, shops)):20.2f} {misses.max():11.2f}"
        )
    misses = np.concatenate(everything)
    print(f"all {len(misses)} pieces: median {np.median(misses):.2f} mm, worst {misses.max():.2f} mm")
    print(f"worst side over fit_mm: median {np.median(honest):.2f}, most {max(honest):.2f}")
    print(f"strip used: median {np.median(used):.0f} mm, most {max(used):.0f} mm")
    print(f"K factor: out by {np.median(k_errors):.3f} in the median, {max(k_errors):.3f} at most")
    first, last = (sum(said[index] == "Good" for said in verdicts) for index in (0, -1))
    print(f"proof good at once in {first} of {len(verdicts)} shops, and in the end in {last}")
    print(f"slips pinned on the right arc: {sum(slips)} of {len(slips)}")
    side = load_stock("default").toward_groove
    errors = left_out_errors(replace(side, arcs=side.readings.arcs), load_machine(None))
    print(f"published steel, leave-one-out: {rms(errors):.1%} RMS, {max(map(abs, errors)):.1%} at worst")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CHANNEL_LETTER_HOME"] = home
        main()
