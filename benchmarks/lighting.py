"""Lighting, holes and templates over whole alphabets: faults that Shapely finds, evenness, and the time they add.

python benchmarks/lighting.py [judge|holes|light|time|growth]
"""

import sys
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
from shapely import box

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "helpers"))

from built import built, changes, hole_faults
from channel_letter.letters.back_shape import BackShape
from channel_letter.letters.lighting import plan
from lettering import ALPHABET
from lit_backs import lit_backs
from photons import disagreement
from signs import deep, lettered, shapes, with_files

SIGNS = [(typeface, height_mm) for typeface in ("sans", "serif", "script") for height_mm in (300, 900)]
THIRTY = "CHANNELLETTERSfromBenchtoWal30"


def lit(job):
    return built(job, leds=True)[0]


def judge() -> None:
    print("typeface  mm  depth  backs  modules  jumpers  dark  faults  least spread  unevenness before, after")
    for typeface, height_mm in SIGNS:
        for depth_mm in (150, 50) if height_mm == 300 else (150,):
            job = deep(lettered(typeface, height_mm, ALPHABET, drains="back"), depth_mm)
            found = lit_backs(job)
            with patch.object(plan, "even_out", lambda _placed, _cavity, light, *_limits: light):
                before = lit(job).lighting
            after = lit(job).lighting
            unevenness = [np.mean([one.light.unevenness for one in both.letters.values()]) for both in (before, after)]
            jumpers = sum(len(string.jumpers) for letter in after.letters.values() for string in letter.strings)
            dark = sum(found.warned(name, "dark", "not lit") for name in found.names)
            faults = list(found.faults())
            spread = min(found.spread(back) for back in found.backs if len(found.on(back, "MOUNTING")) > 1)
            print(
                f"{typeface:8} {height_mm} {depth_mm:6} {len(found.backs):6} {len(found.modules):8} {jumpers:8}"
                f" {dark:5} {len(faults):7} {spread:13.2f} {unevenness[0]:18.3f} {unevenness[1]:6.3f}",
                *faults,
                flush=True,
            )


def holes() -> None:
    print("Each alphabet, and the same backward in other places: letters whose holes or modules differ by over 0.1 mm")
    print("typeface  mm  backs  faults  holes moved  modules moved  lit  beyond 20 %")
    for typeface in ("sans", "serif", "script"):
        for height_mm in (60, 150, 300, 900):
            (sign, warnings), (other, _warnings) = (
                built(deep(lettered(typeface, height_mm, text, drains="back"), 127), leds=True, mounting=True)
                for text in (ALPHABET, ALPHABET[::-1])
            )
            faults, moved = list(hole_faults(sign, warnings)), list(changes(sign, other))
            counts = [sum(one[column] > 0.1 for one in moved) for column in (1, 2)]
            levels = np.array([letter.brightness for letter in sign.lighting.letters.values()])
            unlike = np.count_nonzero(np.abs(levels / np.median(levels) - 1) > 0.2) if len(levels) else 0
            print(
                f"{typeface:8} {height_mm:3} {len(sign.backs):6} {len(faults):7} {counts[0]:12} {counts[1]:14}"
                f" {len(levels):4} {unlike:12}",
                *faults,
                *(f"{name} ({one:.1f}, {other:.1f})" for name, one, other in moved if max(one, other) > 0.1),
                flush=True,
            )


def growth() -> None:
    print("An L of each height: CPU milliseconds for each module")
    for height_mm in (2500, 5000, 10_000, 20_000):
        job = shapes(box(0, 0, 0.16 * height_mm, height_mm) | box(0, 0, 0.54 * height_mm, 0.16 * height_mm))
        start = time.process_time()
        modules = lit(job).lighting.modules
        print(
            f"{height_mm:6} mm, {modules:5} modules: {1000 * (time.process_time() - start) / modules:.2f}", flush=True
        )


def light() -> None:
    print("The simulated light against traced rays: error of the mean, and RMS error of the pattern")
    for typeface, height_mm in SIGNS:
        for depth_mm in (150, 50):
            sign = lit(deep(lettered(typeface, height_mm, "ERS"), depth_mm))
            errors = [
                disagreement(BackShape(sign.backs[number].loops).loops, letter, sign.lighting.module, depth_mm, 150_000)
                for number, letter in sign.lighting.letters.items()
            ]
            print(f"{typeface:8} {height_mm} {depth_mm:4}", *(f"  {mean:+.0%} {rms:.0%}" for mean, rms in errors))


def timing() -> None:
    print("CPU seconds that --templates --mounting --leds add")
    for typeface, height_mm, times in [*((*sign, 1) for sign in SIGNS), ("sans", 300, 10)]:
        job = lettered(typeface, height_mm, THIRTY * times)
        start = time.process_time()
        with_files(job, templates=True, mounting=True, leds=True)
        print(f"{typeface:8} {height_mm} mm, {30 * times:3} letters: {time.process_time() - start:.2f}", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or ["judge", "holes", "light", "time", "growth"]:
        {"judge": judge, "holes": holes, "light": light, "time": timing, "growth": growth}[name]()
