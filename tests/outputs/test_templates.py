"""Templates are rendered by poppler, and measured in pixels."""

import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image
from scipy import ndimage
from shapely import Point, box

from channel_letter.base.errors import Refusal
from channel_letter.outputs.canvas import lettering
from lit_backs import lit_backs
from signs import made, shapes, whole

PIXEL_MM = 0.1
ELL = box(0, 0, 150, 250) - box(40, 40, 150, 250)


@pytest.fixture
def printed(tmp_path):
    class Printed:
        def __init__(self, job, **options):
            files, self.notices = made(job, templates=True, **options)
            self.file = tmp_path / "templates.pdf"
            self.file.write_bytes(files["templates.pdf"])
            self.pages = self.run("pdftotext", self.file, "-").decode().split("\f")[:-1]

        def run(self, *command):
            done = subprocess.run(command, capture_output=True, check=True)
            assert not done.stderr
            return done.stdout

        def sheets(self, title):
            """Page numbers, by the names on the sheets. A neighbour's name is in smaller type, and comes later."""
            own = [number for number, words in enumerate(self.pages, 1) if title in words.splitlines()]
            raw = (self.run("pdftotext", "-raw", "-f", f"{n}", "-l", f"{n}", self.file, "-").decode() for n in own)
            return {re.search(r"\b[A-Z]\d\d?\b", words)[0]: n for words, n in zip(raw, own, strict=True)}

        def grey(self, page, pixel_mm=PIXEL_MM):
            where = ["-f", f"{page}", "-l", f"{page}", "-singlefile", self.file, tmp_path / "page"]
            self.run("pdftoppm", "-gray", "-r", f"{25.4 / pixel_mm}", *where)
            return np.array(Image.open(tmp_path / "page.pgm"))

    return Printed


def match_marks(grey):
    """The centres of the diamonds, each of which has two solid quarters: x + iy in mm, with y down."""
    labels, _count = ndimage.label(ndimage.maximum_filter(ndimage.minimum_filter((grey > 98) & (grey < 106), 5), 5))
    quarters = []
    for number, part in enumerate(ndimage.find_objects(labels), 1):
        ys, xs = np.nonzero(labels[part] == number)
        if 600 < len(xs) < 1800:
            quarters.append(complex(xs.mean() + part[1].start + 0.5, ys.mean() + part[0].start + 0.5) * PIXEL_MM)
    return [np.mean([other for other in quarters if abs(other - one) < 6]) for one in quarters]


def test_sheets_taped_together_at_their_marks_give_the_letter_within_two_tenths(printed):
    letter = box(0, 0, 310, 420) - Point(155, 210).buffer(90, 256)
    book = printed(shapes(letter))
    sheets = book.sheets("Wall pattern")
    assert sorted(sheets) == ["A1", "A2", "B1", "B2"]
    greys = {name: book.grey(page) for name, page in sheets.items()}
    marks = {name: match_marks(grey) for name, grey in greys.items()}

    def mark(name, way):
        return max(marks[name], key=lambda centre: (centre * np.conj(way)).real)

    origins = {
        "A1": 0j,
        "A2": mark("A1", 50 - 1j) - mark("A2", -50 - 1j),
        "B1": mark("A1", -1 + 50j) - mark("B1", -1 - 50j),
    }
    origins["B2"] = origins["B1"] + mark("B1", 50 + 1j) - mark("B2", -50 + 1j)
    ink = []
    for name, grey in greys.items():
        ys, xs = np.nonzero(grey[: -round(37 / PIXEL_MM), round(15 / PIXEL_MM) :] < 60)
        ink.append(origins[name] + 15 + (xs + 0.5 + 1j * (ys + 0.5)) * PIXEL_MM)
    ink = np.concatenate(ink).conj()
    # The longest lines give the top and the left; the rest of the letter must then fall where it was drawn.
    top = np.median(ink.imag[ink.imag > ink.imag.max() - 1])
    upper = ink[(ink.imag > top - 100) & (ink.imag < top - 5)]
    ink -= complex(np.median(upper.real[upper.real < upper.real.min() + 1]), top - 420)
    rim = shapely.get_coordinates(letter.boundary.segmentize(4))
    tree = shapely.STRtree(shapely.points(ink.real, ink.imag))
    apart = tree.query_nearest(shapely.points(rim), return_distance=True, all_matches=False)[1]
    assert np.quantile(apart, 0.97) < 0.12  # the rest is under the marks and the cutting lines
    near = shapely.distance(shapely.points(ink.real, ink.imag), letter.boundary)
    assert np.quantile(near[near < 1], 0.99) < 0.2

    bar = np.flatnonzero(greys["A1"][-round(15.5 / PIXEL_MM), : round(130 / PIXEL_MM)] < 128)
    assert np.ptp(bar) * PIXEL_MM == pytest.approx(100, abs=0.2)


def test_the_wall_pattern_has_every_hole_where_the_back_has_it(printed):
    job = shapes(ELL, drains="back")
    book = printed(job, mounting=True, leds=True, paper="A3")
    grey = book.grey(len(book.pages))[: -round(37 / PIXEL_MM), round(15 / PIXEL_MM) :]
    bottom, left = (
        np.flatnonzero((grey < 60).sum(axis=1) > 380).max(),
        np.flatnonzero((grey < 60).sum(axis=0) > 1500).min(),
    )
    ys, xs = np.nonzero(grey < 200)
    ink = (xs - left + 1j * (bottom - ys)) * PIXEL_MM
    holes = [hole for own in lit_backs(job).holes.values() for hole in own]
    assert len(holes) == 4
    for centre, radius in holes:
        ring = complex(centre.x, centre.y) + radius * np.exp(1j * np.arange(12))
        assert np.abs(ink - ring[:, None]).min(axis=1).max() < 0.2
    mark = whole(job, mounting=True, leds=True).mark
    assert all(word in book.pages[-1] for word in ("LEVEL", "wire", "drain: do not drill", mark))
    assert "supply 1" in book.pages[0] and "supply" not in book.pages[-1]
    assert {f"{number}" for number in job.run.pieces[0].notched()} <= set(book.pages[0].split())


def test_blank_sheets_are_skipped_but_an_island_stays_attached(printed):
    sheets = printed(shapes(box(0, 0, 900, 900) - box(40, 40, 900, 900))).sheets("shape 1")
    rows, columns = (len({name[part] for name in sheets}) for part in (0, 1))
    assert len(sheets) <= rows + columns + max(rows, columns) < rows * columns
    sheets = printed(shapes(box(0, 0, 1200, 1200) - box(570, 570, 630, 630))).sheets("shape 1")
    grid = np.zeros((10, 10), bool)
    for name in sheets:
        grid[ord(name[0]) - ord("A"), int(name[1:])] = True
    assert ndimage.label(grid)[1] == 1
    assert ndimage.binary_fill_holes(grid).sum() > grid.sum() + 8


@pytest.mark.parametrize(
    ("options", "sides_mm"),
    [
        ({}, {210, 297}),
        ({"output_units": "in"}, {216, 279}),
        ({"paper": "tabloid"}, {279, 432}),
        ({"paper": "610"}, {610}),
        ({"paper": "36in"}, {914}),
    ],
)
def test_every_page_is_the_paper_asked_for(printed, options, sides_mm):
    book = printed(shapes(ELL, box(6000, 0, 6100, 250)), **options)
    sizes = re.findall(rb"size: +([\d.]+) x ([\d.]+)", book.run("pdfinfo", "-l", "999", book.file))
    assert len(sizes) == len(book.pages) >= 4
    for size in sizes:
        assert sides_mm <= {round(float(side) / 72 * 25.4) for side in size}
        assert max(map(float, size)) <= 14400


def test_a_long_sign_runs_along_the_roll(printed):
    book = printed(shapes(box(0, 0, 100, 850), box(6400, 0, 6500, 850)), paper="1372")
    assert sum("Wall pattern" in page for page in book.pages) == 2


@pytest.mark.parametrize("paper", ["A5", "24", "nan", "-610"])
def test_unknown_paper_is_refused(paper):
    with pytest.raises(Refusal, match="Give A4, Letter, A3, Tabloid, or the width of a roll"):
        made(shapes(ELL), templates=True, paper=paper)


@pytest.mark.parametrize("name", ["Ñ (a\\", "Жук", "寿司"])
def test_a_name_in_any_script_is_printed_and_can_be_searched_for(printed, name):
    job = shapes(ELL, name=name)
    book = printed(replace(job, drawing=replace(job.drawing, name="sign.svg")), paper="A3")
    assert book.notices == []
    assert f"{name} 1" in book.pages[0]
    title = book.grey(1, 0.2)[-round(34 / 0.2) : -round(28 / 0.2), round(15 / 0.2) : round(23 / 0.2)]
    assert (title < 128).mean() > 0.1


def test_arabic_is_joined_and_runs_from_the_right():
    """Alef is a tall stroke that stands alone at the start of a word; the three letters after it join into one."""
    (shape,) = lettering.outlined(["اسمم"]).values()
    outlines = [[(step[-1].real, step[-1].imag) for step in contour] for contour in shape.contours]
    blots = shapely.union_all([shapely.Polygon(outline).buffer(0.01) for outline in outlines if len(outline) > 2])
    joined, alef = sorted(blots.geoms, key=lambda blot: blot.centroid.x)
    assert shape.exact and alef.bounds[3] > joined.bounds[3]


def test_a_name_with_no_font_is_spelt_out_with_a_warning(printed, monkeypatch):
    monkeypatch.setattr(lettering, "_font_files", list)
    book = printed(shapes(ELL, name="Ж"), paper="A3")
    assert "[U+0416] 1" in book.pages[0]
    assert ["do not print properly" in notice.text for notice in book.notices] == [True]
