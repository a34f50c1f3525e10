"""How long reading and welding take, and how that grows: python benchmarks/reading.py

Times are CPU seconds, the median of five rounds, with imports done. Memory is the peak that Python and numpy allocate.
"""

import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from drawings import dxf_bytes, new_dxf, svg
from lettering import lettering

WORDS = "TheQuickBrownFoxJumpsOverADog8"
PAGE = b'<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100">'


def letters(times: int) -> bytes:
    return lettering("serif", 300, WORDS * times, per_row=30).svg.encode()


def script(times: int) -> bytes:
    return lettering("script", 300, WORDS * times, joined=True, per_row=30).svg.encode()


def as_pdf(times: int) -> bytes:
    """Written by Inkscape."""
    with tempfile.TemporaryDirectory() as folder:
        page = re.sub(rb"<svg[^>]*>", PAGE, letters(times), count=1)
        Path(folder, "sign.svg").write_bytes(page)
        subprocess.run(["inkscape", "sign.svg", "-D", "-o", "sign.pdf"], cwd=folder, check=True, capture_output=True)
        return Path(folder, "sign.pdf").read_bytes()


def _flower(count: int) -> np.ndarray:
    angle = np.arange(count) * 2 * np.pi / count
    return (300 + 40 * np.cos(7 * angle)) * np.exp(1j * angle)


def nodes(times: int) -> bytes:
    points = " ".join(f"{point.real:.4f},{point.imag:.4f}" for point in _flower(10_000 * times))
    return svg(f'<polygon points="{points}"/>').encode()


def loose_lines(times: int) -> bytes:
    document, space = new_dxf()
    points = _flower(1000 * times)
    for start, end in zip(points, np.roll(points, 1), strict=True):
        space.add_line((start.real, start.imag), (end.real, end.imag))
    return dxf_bytes(document)


def seconds_each(path: Path, reads: int) -> float:
    start = time.process_time()
    for _read in range(reads):
        read_drawing(path, Reading())
    return (time.process_time() - start) / reads


def measure(small: bytes, large: bytes) -> tuple[float, float, float]:
    """Ten reads of the small file take turns with one of the large, so that both meet the same disturbances."""
    with tempfile.TemporaryDirectory() as folder:
        small_path, large_path = Path(folder, "small"), Path(folder, "large")
        small_path.write_bytes(small)
        large_path.write_bytes(large)
        rounds = [(seconds_each(small_path, 10), seconds_each(large_path, 1)) for _round in range(5)]
        tracemalloc.start()
        read_drawing(large_path, Reading())
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    small_s, large_s = np.median(rounds, axis=0)
    return small_s, large_s, peak / 1e6


def main() -> None:
    cases = {
        "30 serif letters, 300 mm high": letters,
        "the same, from PDF": as_pdf,
        "30 letters of joined script": script,
        "one outline of 10,000 nodes": nodes,
        "one outline of 1,000 loose DXF lines": loose_lines,
    }
    print("| Drawing | Time | Ten times as much | Ratio | Its memory |\n|---|---|---|---|---|")
    for name, make in cases.items():
        small, large, memory = measure(make(1), make(10))
        print(f"| {name} | {small:.3f} s | {large:.2f} s | {large / small:.1f} | {memory:.0f} MB |")


if __name__ == "__main__":
    main()
