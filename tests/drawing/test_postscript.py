"""EPS through Ghostscript, and Illustrator 8 without it."""

import struct

import pytest
from shapely import box

from channel_letter.base.errors import Refusal
from channel_letter.drawing.findings import Findings
from channel_letter.drawing.model import Reading
from channel_letter.drawing.readers.formats import EPS_WITH_PREVIEW
from channel_letter.drawing.readers.postscript import ghostscript
from channel_letter.drawing.readers.postscript.reader import read_postscript
from drawings import assert_same, kinds, names, read_file, region, said, size
from pages import ai_box, eps, illustrator

INCH = 25.4
PROCEDURES = "/m {moveto} def /L {lineto} def /f {closepath fill} def /cm {concat} def\n"
SQUARE = ai_box(0, 0, 72, 72)


@pytest.fixture
def no_ghostscript(monkeypatch):
    monkeypatch.setattr(ghostscript, "GHOSTSCRIPTS", ())


def test_an_eps_keeps_its_size_and_what_lies_off_its_page():
    program = eps("-360 -72 288 720 rectfill 0 0 720 720 rectfill 792 0 288 720 rectfill")
    wrapped = EPS_WITH_PREVIEW + struct.pack("<II", 30, len(program)).ljust(26, b"\0") + program + b"II*\0"
    drawing = read_file(wrapped, "sign.eps")
    assert size(drawing) == pytest.approx((20 * INCH, 11 * INCH), abs=0.005)
    assert size(read_file(program, "sign.eps", page=1)) == pytest.approx((10 * INCH, 10 * INCH), abs=0.005)


def test_postscript_text_and_its_pages():
    page = "/NoSuchFont findfont 400 scalefont setfont 9 9 moveto (Bo) show showpage\n"
    drawing = read_file(b"%!PS\n" + page.encode() * 2, "sign.ps")
    assert [name[0] for name in names(drawing)] == list("BBBoo")
    assert "2 pages" in said(drawing)
    assert '"NoSuchFont"' in said(drawing)


@pytest.mark.parametrize(
    ("creator", "program"),
    [
        ("Adobe Illustrator 27.0", f"{PROCEDURES}%%EndProlog\n[10 0 0 10 0 0] cm {SQUARE}"),
        ("Adobe Illustrator(R) 8.0", f"{PROCEDURES}%%EndProlog\n[10 0 0 10 0 0] cm {SQUARE}"),
        ("Adobe Illustrator(R) 8.0", f"{PROCEDURES}%%BeginSetup\n10 10 scale\n%%EndSetup\n{SQUARE}"),
        ("Adobe Illustrator(R) 8.0", f"{PROCEDURES}/T {{dup scale}} def\n%%EndProlog\n10 T {SQUARE}"),
        ("Adobe Illustrator(R) 8.0", f"{PROCEDURES}/L {{rlineto}} def\n%%EndProlog\n0 0 m 720 0 L 0 720 L -720 0 L f"),
        (
            "A page layout program",
            "10 10 scale\n%%BeginDocument: logo.eps\n%%Creator: Adobe Illustrator(R) 8.0\n%AI5_FileFormat 4.0\n"
            f"{PROCEDURES}%%EndSetup\n{SQUARE}%%Trailer\n%%EndDocument",
        ),
    ],
    ids=["late version", "unknown operator", "scale in setup", "own procedure", "own meaning", "placed file"],
)
def test_postscript_that_mentions_illustrator_keeps_its_transforms(creator, program):
    content = eps(program).replace(b"%%Bound", f"%%Creator: {creator}\n%%Bound".encode()) + b"%%EOF\n"
    assert size(read_file(content, "sign.eps")) == pytest.approx((10 * INCH, 10 * INCH), abs=0.005)


def test_the_page_is_the_outer_files_even_if_stated_at_its_end():
    placed = "%%BeginDocument: logo.eps\n%%BoundingBox: 0 0 9 9\n%%EndDocument\n"
    content = eps(placed + "72 72 288 576 rectfill 900 72 288 576 rectfill", "(atend)")
    drawing = read_file(content + b"%%Trailer\n%%BoundingBox: 0 0 720 720\n", "sign.eps", page=1)
    assert size(drawing) == pytest.approx((4 * INCH, 8 * INCH), abs=0.005)


def test_a_white_spot_colour_cuts():
    white = "[/Separation (Opal White) /DeviceCMYK {pop 0 0 0 0}] setcolorspace 1 setcolor"
    drawing = read_file(eps(f"1 0 0 setrgbcolor 0 0 600 700 rectfill {white} 144 144 200 400 rectfill"), "sign.eps")
    assert kinds(drawing) == ["outer", "counter"]


def test_a_damaged_or_endless_eps_is_refused(monkeypatch):
    with pytest.raises(Refusal, match="could not open"):
        read_file(eps("0 0 720 720 rectfill damaged here"), "sign.eps")
    monkeypatch.setattr(ghostscript, "PATIENCE_S", 0.2)
    with pytest.raises(Refusal, match="did not finish"):
        read_file(eps("{} loop"), "sign.eps")


@pytest.mark.usefixtures("no_ghostscript")
def test_without_ghostscript_the_way_out_is_given_and_windows_is_searched(tmp_path, monkeypatch):
    monkeypatch.setenv("ProgramFiles", str(tmp_path))
    with pytest.raises(Refusal, match=r"Windows.*ghostscript\.com.*PDF or SVG"):
        read_file(eps("0 0 9 9 rectfill"), "sign.eps")
    program = tmp_path / "gs" / "gs10.04.0" / "bin" / "gswin64c.exe"
    program.parent.mkdir(parents=True)
    program.touch(0o755)
    assert ghostscript.find_program() == str(program)


@pytest.mark.usefixtures("no_ghostscript")
class TestIllustrator8:
    def test_a_compound_path_has_its_counter(self):
        art = "0 1 1 0 k 1 XR *u " + ai_box(0, 0, 720, 720) + "1 D " + ai_box(144, 144, 432, 432) + "*U"
        drawing = read_file(illustrator(art).replace(b"\n", b"\r"), "a.ai")
        assert_same(region(drawing), box(0, 0, 254, 254) - box(50.8, 50.8, 203.2, 203.2), 1e-6)

    @pytest.mark.parametrize("white", ["1 g", "0 0 0 0 k", "1 1 1 Xa", "0 1 1 0 (Red) 1 x", "1 1 1 (W) 0 1 Xx"])
    def test_white_cuts(self, white):
        art = "0 1 1 0 (Red) 0 x\n" + ai_box(0, 0, 720, 720) + white + "\n" + ai_box(144, 144, 432, 432)
        assert kinds(read_file(illustrator(art), "a.ai")) == ["outer", "counter"]

    def test_curves(self):
        art = "0 0 m 720 0 L 720 360 360 720 v 0 720 0 360 Y 0 240 0 120 0 0 C f"
        # A curve with one handle adds 3/5 of the triangle that the handle makes with its chord.
        expected = 720 * 720 - 360 * 720 / 2 - 360 * 360 / 2 + 0.6 * (360 * 360 / 2) * 2
        assert region(read_file(illustrator(art), "a.ai")).area == pytest.approx(expected * (INCH / 72) ** 2, rel=1e-4)

    def test_layers_clips_guides_bitmaps_and_text(self):
        clipped = "q " + ai_box(0, 0, 720, 720) + ai_box(0, 0, 144, 720, "h W n") + "Q\n"
        raster = "%AI5_BeginRaster\n(\xff\x00[\n%AI5_EndRaster\n"
        text = "0 To 1 0 0 1 72 72 0 Tp TP (OPEN) Tx TO\n"
        art = f"1 1 1 1 0 0 0 79 128 255 Lb (Cara) Ln {clipped}{ai_box(0, 0, 900, 900, '(N) *')}{raster}{text} LB\n"
        art += f"0 1 1 1 0 0 0 79 128 255 Lb (Draft) Ln {ai_box(0, 0, 900, 900)} LB"
        drawing = read_file(illustrator(art), "a.ai")
        assert (names(drawing), size(drawing)) == (["Cara"], pytest.approx((2 * INCH, 10 * INCH), abs=1e-3))
        assert all(words in said(drawing) for words in ('"OPEN"', '"Draft"', "Bitmaps"))

    @pytest.mark.parametrize("group", ["{}", "0 0 0 1 k *u 1 XR {} *U"])
    def test_unpainted_paths_are_the_letters_when_there_is_nothing_else(self, group):
        paths = ai_box(0, 0, 720, 720, "n") + ai_box(144, 144, 432, 432, "n") + ai_box(900, 0, 144, 720, "n")
        content = illustrator(group.format(paths)).replace(b"Illustrator(R) 8.0", b"Photoshop(TM) Pen Path Export 7.0")
        expected = box(0, 0, 254, 254) - box(50.8, 50.8, 203.2, 203.2) | box(317.5, 0, 368.3, 254)
        assert_same(region(read_file(content, "a.ai")), expected, 1e-6)

    def test_an_unpainted_box_round_other_art_is_no_letter(self):
        frame = ai_box(-72, -72, 720, 720, "n")
        drawing = read_file(illustrator(frame + SQUARE), "a.ai")
        assert (size(drawing), "neither fill nor stroke" in said(drawing)) == (pytest.approx((INCH, INCH)), True)
        for art in ("0 To 1 0 0 1 72 72 0 Tp TP (OPEN) Tx TO", "%AI5_BeginRaster\n%AI5_EndRaster"):
            with pytest.raises(Refusal):
                read_file(illustrator(frame + art), "a.ai")

    @pytest.mark.parametrize(
        "change",
        [
            (b"%%BeginSetup", b"%%BeginResource: procset Adobe_cshow 2.0 8\n/a {scale} def\n%%EndResource\n"),
            (b"%%EndSetup", b"0 0 0 0.5 (Grey scale) 0 x Pc\n%%EndSetup"),
            (b"%%PageTrailer", b"gsave annotatepage grestore showpage"),
            (b"%%Creator: Adobe Illustrator(R) 8.0\n%%BoundingBox: 0 0 720 720\n%AI5_FileFormat 4.0", b"%%Creator: X"),
            (b"%!PS", b"\xef\xbb\xbf%!PS"),
        ],
        ids=["Adobe's procedures", "a swatch's name", "no page trailer", "a bare header", "a byte-order mark"],
    )
    def test_its_dialects_need_no_ghostscript(self, change):
        assert size(read_file(illustrator(SQUARE).replace(*change), "a.ai")) == pytest.approx((INCH, INCH))

    def test_a_transform_is_never_skipped(self):
        with pytest.raises(Refusal, match="Ghostscript is needed"):
            read_file(illustrator("10 10 scale " + SQUARE), "a.ai")
        with pytest.raises(Refusal, match="Ghostscript is needed"):
            read_file(illustrator(SQUARE).replace(b"%%EndSetup", b"10 10 scale\n%%EndSetup"), "a.ai")

    def test_letters_have_their_colours_and_layers(self):
        colours = ["0 0.4 1 Xa", "0.2 g", "0 0 0 0 1 0.4 0 (Orange) 0 1 Xx", "0 0 0 0 1 0 0 (Red) 0.6 1 Xk"]
        art = "".join(f"{colour} {ai_box(900 * at, 0, 720, 720)}" for at, colour in enumerate(colours))
        drawing = read_file(illustrator(f"1 1 1 1 0 0 0 79 128 255 Lb (R\xf3tulo) Ln {art} LB"), "a.ai")
        assert [outline.origin.colour for outline in drawing.outlines] == ["#0066ff", "#333333", "#ff6600", "#ff9999"]
        assert all(outline.origin.matches("Rótulo") for outline in drawing.outlines)

    def test_spot_colours_and_outer_layers_keep_their_names(self):
        layer = "1 1 1 1 0 0 0 79 128 255 Lb ({}) Ln {} LB\n"
        cut = "0 1 0 0 (CutContour) 0 X " + ai_box(0, 0, 99, 99, "s")
        art = layer.format("Sign", layer.format("Cut", cut) + "0 G " + ai_box(200, 0, 99, 99, "s"))
        shapes = read_postscript(illustrator(art), Reading(), Findings()).shapes
        found = [(shape.stroke.spot, shape.layers) for shape in shapes]
        assert found == [("CutContour", ("Cut", "Sign")), ("", ("Sign",))]

    def test_a_file_that_breaks_off_is_refused(self):
        with pytest.raises(Refusal, match="damaged or incomplete"):
            read_file(illustrator(ai_box(0, 0, 72, 72) + ai_box(99, 0, 72, 72))[:-50], "a.ai")
