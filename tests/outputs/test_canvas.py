"""One canvas is written as SVG and as PDF, and each is rendered by another program and measured in pixels."""

import subprocess

import numpy as np
import pytest
from PIL import Image

from channel_letter.outputs.canvas.pdf import Page, pdf_file
from channel_letter.outputs.canvas.shapes import Box, Canvas, Circle, Font, Pen
from channel_letter.outputs.canvas.svg import svg_file

SIZE, PER_MM = 100 + 60j, 5
RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)


@pytest.fixture(scope="module", params=["svg", "pdf"])
def rendered(request, tmp_path_factory):
    canvas, square = Canvas(), Canvas()
    canvas.loops([Box(5 + 5j, 25 + 25j).corners, Box(10 + 10j, 20 + 20j).corners[::-1]], Pen(fill="#ff0000"))
    canvas.lines([(0j + 7j, 30 + 7j)], Pen("#0000ff", 2, opacity=0.5))
    square.loops([Box(0j, 10 + 10j).corners], Pen(fill="#0000ff"))
    canvas.place(square, 35 + 5j, 2, clip=[Circle(55 + 15j, 8)])
    pixels = np.array([[(*RED, 255), (*RED, 0)], [(*BLUE, 255), (0, 0, 0, 255)]], np.uint8)
    canvas.image(pixels.repeat(8, 0).repeat(8, 1), Box(70 + 5j, 90 + 15j))
    canvas.text(40 + 40j, "1000", 10, Font(anchor="end"))
    canvas.text(80 + 32j, "1000", 10, Font(upward=True))
    folder = tmp_path_factory.mktemp("canvas")
    if request.param == "svg":
        (folder / "a.svg").write_text(svg_file(canvas, Box(0j, SIZE), 1, "a", "ABCDEF"), encoding="utf-8")
        command = ["inkscape", "a.svg", "-b", "white", "-d", f"{25.4 * PER_MM}", "-o", "a.png"]
    else:
        (folder / "a.pdf").write_bytes(pdf_file([Page(canvas, SIZE)], "a", "ABCDEF")[0])
        command = ["pdftoppm", "-png", "-singlefile", "-r", f"{25.4 * PER_MM}", "a.pdf", "a"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return np.array(Image.open(folder / "a.png").convert("RGB"), int)[: 60 * PER_MM][::-1]


def test_fills_holes_opacity_clips_and_images(rendered):
    expected = {7 + 15j: RED, 15 + 15j: WHITE, 15 + 7j: (128, 0, 128), 27 + 7j: (128, 128, 255)}
    expected |= {48 + 15j: BLUE, 46 + 15j: WHITE, 56 + 15j: WHITE, 49 + 22j: WHITE}
    expected |= {75 + 13j: RED, 85 + 13j: WHITE, 75 + 7j: BLUE, 85 + 7j: (0, 0, 0), 75 + 16j: WHITE}
    for place, colour in expected.items():
        assert rendered[int(place.imag) * PER_MM, int(place.real) * PER_MM] == pytest.approx(colour, abs=3), place


def test_text_is_anchored_and_turned(rendered):
    ys, xs = (axis / PER_MM for axis in np.nonzero(rendered.max(axis=2) < 100))
    level, turned = (ys > 30) & (xs < 50), (ys > 30) & (xs > 50)
    assert (xs[level].max(), ys[level].min(), ys[level].max()) == pytest.approx((39.5, 40, 47), abs=0.6)
    assert (xs[turned].min(), xs[turned].max(), ys[turned].min()) == pytest.approx((73, 80, 33), abs=0.6)
