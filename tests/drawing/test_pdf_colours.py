"""The sRGB colour that each of PDF's colour spaces and functions gives a shape."""

import struct
import subprocess

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.drawing.artwork import as_hex
from drawings import kinds, size
from pages import L_PATH, RING, pdf, pdf_artwork, read_pdf, stream

RGB = "/Domain[0 1]/Range[0 1 0 1 0 1]"
RAMP = "<</FunctionType 2/Domain[0 1]/C0[1 1 1]/C1[0 0.2 0.9]/N 2>>"
SPOT = "[/Separation/Ink/DeviceRGB 3 0 R]"
TWO_INKS = "[/DeviceN[/A/B]/DeviceRGB 3 0 R]"
ADOBE_RGB = "0.5767 0.2973 0.0270 0.1856 0.6274 0.0707 0.1882 0.0753 0.9913"


def calculator(program):
    return stream(f"{{{program}}}", f"/FunctionType 4{RGB}")


def channels(colour):
    return list(bytes.fromhex(as_hex(colour)[1:]))


def fill(space, values, *objects):
    parts = {"resources": f"/ColorSpace<</S {space}>>", "objects": objects}
    return pdf_artwork(f"/S cs {values} scn {L_PATH} f", **parts).shapes[0].fill


@pytest.mark.parametrize(
    ("space", "values", "function"),
    [
        ("/DeviceCMYK", "0.7 0.2 0.4 0.1", "null"),
        ("[/Lab<</WhitePoint[0.9505 1 1.089]>>]", "55 30 -20", "null"),
        ("[/Indexed/DeviceCMYK 1<00000000ff40c010>]", "1", "null"),
        (SPOT, "0.7", RAMP),
        (SPOT, "0.7", f"<</FunctionType 3/Domain[0 1]/Bounds[0.4]/Encode[0 1 1 0]/Functions[{RAMP}{RAMP}]>>"),
        (SPOT, "0.7", stream(b"\xff\xf1\x8e\x92\x30", f"/FunctionType 0{RGB}/Size[3]/BitsPerSample 4")),
        (
            TWO_INKS,
            "0.3 0.8",
            stream(
                bytes(range(5, 245, 20)), "/FunctionType 0/Domain[0 1 0 1]/Range[0 1 0 1 0 1]/Size[2 2]/BitsPerSample 8"
            ),
        ),
        (SPOT, "0.7", calculator("dup 0.5 gt {1 exch sub} {2 mul} ifelse dup sqrt 0.1 3 1 roll")),
        (SPOT, "0.7", calculator("dup 90 mul sin 2 copy atan 90 div 2 index 3 exp 4 -1 roll pop")),
        (
            SPOT,
            "0.7",
            calculator("10 mul round cvi dup 2 idiv 9 div exch 4 mod 1 bitshift 9 div true not {1}{0}ifelse"),
        ),
    ],
    ids=["cmyk", "lab", "indexed", "power", "stitched", "sampled", "sampled in two", "choice", "stack", "integers"],
)
def test_colours_are_those_that_poppler_shows(space, values, function):
    file = pdf(f"/S cs {values} scn 0 0 600 300 re f", resources=f"/ColorSpace<</S {space}>>", objects=[function])
    picture = subprocess.run(["pdftoppm", "-r", "1", "-W", "1", "-H", "1"], input=file, capture_output=True, check=True)
    assert channels(fill(space, values, function)) == pytest.approx(
        list(picture.stdout[-3:]), abs=4 if "Lab" in space else 1
    )


def test_process_colours_are_those_that_illustrator_shows():
    assert [fill("/DeviceCMYK", inks) for inks in ("1 0 1 0", "0 1 1 0")] == ["#00a651", "#ed1c24"]


def profile(primaries, curve):
    tags = [b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(65536 * part) for part in xyz)) for xyz in primaries]
    names = (b"rXYZ", b"gXYZ", b"bXYZ", b"rTRC", b"gTRC", b"bTRC")
    table = b"".join(struct.pack(">4sII", name, 204 + 20 * min(at, 3), 20) for at, name in enumerate(names))
    return stream(bytes(128) + struct.pack(">I", 6) + table + b"".join(tags) + curve, "/N 3")


@pytest.mark.parametrize(
    "curve",
    [
        None,
        b"curv" + struct.pack(">IIH", 0, 1, 563),
        b"para" + struct.pack(">IIi", 0, 0, 563 * 256),
        b"curv" + struct.pack(">II256H", 0, 256, *(round(65535 * (at / 255) ** 2.2) for at in range(256))),
    ],
    ids=["calibrated", "gamma", "formula", "table"],
)
def test_adobe_rgb_is_converted(curve):
    """sRGB's pure green is (144, 255, 60) in Adobe RGB (1998), and its red (219, 0, 0)."""
    space = "[/ICCBased 3 0 R]" if curve else f"[/CalRGB<</Gamma[2.2 2.2 2.2]/Matrix[{ADOBE_RGB}]>>]"
    primaries = [(0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457)]
    for adobe, expected in (((144, 255, 60), (0, 255, 0)), ((219, 0, 0), (255, 0, 0))):
        found = fill(space, " ".join(str(part / 255) for part in adobe), profile(primaries, curve or b""))
        assert channels(found) == pytest.approx(expected, abs=2)


def test_srgb_and_an_unknown_profile_leave_a_colour_as_it_is():
    srgb = profile([(0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141)], b"curv" + bytes(8))
    assert {fill("[/ICCBased 3 0 R]", "0 0.2 0.6", one) for one in (srgb, stream("?", "/N 3"))} == {"#003399"}


@pytest.mark.parametrize("program", ["pop pop", "1 0 div", "{}", "nonsense", "dup " + "2 copy " * 99])
def test_an_ink_with_a_damaged_function_is_grey(program):
    assert fill(SPOT, "0.8", calculator(program)) == "#333333"


def test_a_gradient_has_its_mean_colour_and_a_stencil_pattern_its_given_one():
    ramp = "<</FunctionType 2/C0[0.4 0 0]/C1[0 0 0.8]/N 1>>"
    resources = f"""/Pattern<</G<</Shading<</ColorSpace/DeviceRGB/Function{ramp}>>>>/T<</PaintType 2>>>>
        /ColorSpace<</P[/Pattern/DeviceRGB]>>"""
    shapes = pdf_artwork(f"/P cs /G scn {L_PATH} f 0 1 0 /T scn {RING} f", resources=resources).shapes
    assert [shape.fill for shape in shapes] == ["#330066", "#00ff00"]


def test_spot_colours_are_named_and_chosen_as_layers():
    resources = f"""/ColorSpace<</Cut[/Separation/CutContour/DeviceRGB{RAMP}]/K[/Separation/Black/DeviceRGB{RAMP}]
        /Red[/Separation/PANTONE#20185#20C/DeviceRGB{RAMP}]>>"""
    content = f"/Red cs /K CS {L_PATH} B q /Cut CS {RING} S Q 0 g 0 0 9 9 re B"
    inks = [(shape.spot, shape.stroke.spot) for shape in pdf_artwork(content, resources=resources).shapes]
    assert inks == [("PANTONE 185 C", ""), ("", "CutContour"), ("", "")]
    cut = read_pdf(content, resources=resources, choices={"layers": ("cutcontour",)})
    assert (kinds(cut), size(cut)) == (["outer", "counter"], pytest.approx((300, 300)))
    with pytest.raises(Refusal, match='Choose from "CutContour"'):
        read_pdf(content, resources=resources, choices={"layers": ("Cut",)})
