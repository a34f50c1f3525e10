"""Plotter files, at 40 units to the millimetre."""

import math

import pytest
from shapely import Polygon, affinity, box

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, kinds, read_file, region, said, size

L = Polygon([(0, 0), (200, 0), (200, 60), (60, 60), (60, 300), (0, 300)])
PLOT = "IN;SP1;PU0,0;PD8000,0,8000,2400,2400,2400,2400,12000,0,12000,0,0;PU;SP0;"
L_IN_MM = "PU0,0;PD200,0,200,60,60,60,60,300,0,300,0,0;PU;"
L_IN_TENTHS = "PU0,0;PD2000,0,2000,600,600,600,600,3000,0,3000,0,0;PU;"
RING = box(0, 0, 200, 300) - box(60, 60, 140, 240)
OUTER, INNER = "8000,0,8000,12000,0,12000", "5600,2400,5600,9600,2400,9600"


@pytest.mark.parametrize(
    "plot",
    [
        PLOT,
        PLOT.replace(",", " ").replace(";", ";\r\n"),
        PLOT.replace(";", ""),
        PLOT.lower(),
        PLOT.encode("utf-16"),
        "\x1b%-12345X@PJL ENTER LANGUAGE=HPGL2\r\n\x1bE\x1b%0B" + PLOT + "\x1b%0A\x1bE",
        "\x1b.(;\x1b.I81;;17:\x1b.N;19:" + PLOT,
        "IN;PU0,0;PD;PR8000,0,0,2400-5600,0,0,9600,-2400,0,0,-12000;",
        "IN;IP0,0,4000,4000;SC0,100,0,100;PU0,0;PD200,0,200,60,60,60,60,300,0,300,0,0;",
        PLOT.replace("0,0;PU", "0,0,80,0;PU"),
        PLOT + "LT2;PU0,0;EA8000,12000;LBPD9,9;\3",
        'CO"in; pd9,9";CO Concentric circles;DT#;LBPD9,9;#' + PLOT + "LB#;CI99;\3",
    ],
    ids=[
        *["plain", "spaces", "bare", "lower", "utf-16", "printer", "serial", "relative", "scaled", "overcut"],
        *["dashes and a label", "comments and terminators"],
    ],
)
def test_a_letter_however_it_is_plotted(plot):
    assert_same(region(read_file(plot, "sign.plt")), L, 1e-4)


def test_a_cutters_lead_in_is_routine():
    drawing = read_file(PLOT.replace("PU0,0;PD", "PU-40,0;PD0,0,"), "sign.plt")
    assert_same(region(drawing), L, 1e-4)
    assert [notice.routine for notice in drawing.notices] == [True]
    assert [line.tolist() for line in drawing.left_out] == [[-1, 0]]


def test_arcs_are_true_whatever_chords_the_file_asks_for():
    drawing = read_file("IN;PU4000,4000;CI4000,30;PU6000,4000;PD;AA4000,4000,360,30;", "sign.txt")
    assert_same(region(drawing), disc(100, 100, 100) - disc(100, 100, 50))
    assert not drawing.notices


def test_filled_polygons_pens_and_pages():
    ring = "SP2;PU0,0;PM0;PD4000,0,4000,4000,0,4000,0,0;PM1;PU800,800;PD3200,800,3200,3200,800,3200,800,800;PM2;FP;"
    plot = f"IN;{ring}SP1;PU8000,0;RR800,4000;PG;{PLOT}"
    assert_same(region(read_file(plot, "a.plt", layers=("2",))), box(0, 0, 100, 100) - box(20, 20, 80, 80), 1e-4)
    first = read_file(plot, "a.plt")
    assert (kinds(first), "2 pages" in said(first)) == (["outer", "counter", "outer"], True)
    assert_same(region(read_file(plot, "a.plt", page=2)), L, 1e-4)


@pytest.mark.parametrize("setting", ["PW", "PC", "PC1", "IP", "IP0,0", "IR", "SC", "LT", "FT", "NP", "PS", "CR", "PE"])
def test_a_command_may_leave_out_its_numbers(setting):
    drawing = read_file(PLOT.replace("IN;", f"IN;{setting};"), "a.plt")
    assert_same(region(drawing), L, 1e-4)
    assert not drawing.notices


@pytest.mark.parametrize(
    "plot",
    [
        "SC0,10000,0,10000;IP0,0,40000,40000;" + L_IN_TENTHS,
        "IP0,0,40000,40000;SC;SC0,1000,0,1000;" + L_IN_MM,
        "IP0,0,40000,40000;DF;SC0,1000,0,1000;" + L_IN_MM,
        "IP400,800,40400,40800;SC0,1000,0,1000;IP0,0;" + L_IN_MM,
        "IP400,800,900,900;SC10,40,20,40,2;" + L_IN_MM,
        "SC0,40,0,40,2;" + L_IN_MM,
        "IP-6000,0,46000,40000;SC0,1000,0,1000,1;" + L_IN_MM,
        "IP0,-3000,40000,49000;SC0,1000,0,1000,1,0,25;" + L_IN_MM,
        "IP40000,0,0,40000;SC1000,0,0,1000;" + L_IN_MM,
        "PS40000,20000;SC0,1000,0,500;" + L_IN_MM,
        "PS80000,40000;IR0,0,50,100;SC0,1000,0,1000;" + L_IN_MM,
        "IP0,0,9,9;SC0,1,0,1;" + PLOT,
    ],
)
def test_scaling_in_any_order(plot):
    drawing = read_file("IN;" + plot, "a.plt")
    assert_same(region(drawing), L, 1e-4)
    assert not drawing.notices


def test_moving_the_corners_moves_what_follows():
    drawing = read_file(f"IN;IP0,0,40000,40000;SC0,10000,0,10000;{L_IN_TENTHS}IP10000,0,50000,40000;{L_IN_TENTHS}", "a")
    assert_same(region(drawing), L | affinity.translate(L, 250), 1e-4)


@pytest.mark.parametrize(
    "scaling", ["SC0,200,0,300,1", "IP;SC0,200,0,300", "IR0,0,50,50;SC0,200,0,300", "IP0,0,9,9;IN;SC0,200,0,300;IP5,5"]
)
def test_a_plot_that_fits_any_paper_asks_for_its_size_and_keeps_its_shape(scaling):
    assert "--sign-height" in said(read_file(f"IN;{scaling};{L_IN_MM}", "a.plt"))
    drawing = read_file(f"IN;{scaling};{L_IN_MM}", "a.plt", sign_height_mm=300)
    assert (size(drawing), said(drawing)) == (pytest.approx((200, 300)), "")


@pytest.mark.parametrize(
    "polygon",
    [
        f"PU0,0;PM0;PD{OUTER},0,0;PU2400,2400;PD{INNER},2400,2400;PM2",
        f"PU0,0;PM;PD{OUTER};PM1;PD2400,2400,{INNER};PM2",
        f"PU9000,900;PM0;PU0,0;PD{OUTER};PM1;PU2400,2400;PD{INNER};PM1;PM2",
    ],
    ids=["pen up between loops", "closed for it", "begun elsewhere"],
)
@pytest.mark.parametrize("paint", ["FP", "EP", "FP;EP"])
def test_a_polygon_with_a_counter(polygon, paint):
    assert_same(region(read_file(f"IN;SP1;{polygon};{paint};", "a.plt")), RING, 1e-4)


def test_a_polygons_fill_has_the_sides_that_the_pen_skipped_and_obeys_its_rule():
    skipped = "IN;PM0;PD8000,0;PU8000,12000;PD0,12000;PM2;FP;"
    assert_same(region(read_file(skipped, "a.plt")), box(0, 0, 200, 300), 1e-4)
    circles = "IN;SP1;PA6000,6000;PM0;CI6000;PM1;CI3600;PM2;FP"
    assert_same(region(read_file(circles, "a.plt")), disc(150, 150, 150) - disc(150, 150, 90))
    assert_same(region(read_file(circles + "1", "a.plt")), disc(150, 150, 150))


def encoded(*numbers, base=64):
    digits = b""
    for number in numbers:
        rest = 2 * abs(number) + (number < 0)
        while rest >= base:
            rest, digit = divmod(rest, base)
            digits += bytes([63 + digit])
        digits += bytes([rest + (191 if base == 64 else 95)])
    return digits


@pytest.mark.parametrize(("base", "places"), [(64, 0), (64, 2), (32, 5), (32, -3)])
def test_encoded_polylines(base, places):
    def units(*mm):
        return encoded(*(round(40 * 2**places * each) for each in mm), base=base)

    start = (b"7" if base == 32 else b"") + b">" + encoded(places, base=base) + b":" + encoded(5, base=base)
    steps = b"<=" + units(0, 0) + units(200, 0, 0, 60) + b"\r\n=" + units(60, 60) + units(0, 240, -60, 0, 0, -300)
    assert_same(region(read_file(b"IN;PU99,99;PE" + start + steps + b";", "a.plt", layers=("5",))), L, 1e-4)


@pytest.mark.parametrize(
    "plot",
    [
        "PU4000,0;PD;AT0,4000,-4000,0;PA4000,0",
        "PU-4000,0;PD;RT4000,4000,8000,0;RT-10,0,-8000,0",
        "PU-4000,0;PD;AR4000,0,-180;PA-4000,0",
        "WG4000,0,180",
        "EW-4000,0,-180",
    ],
)
def test_half_a_disc_however_its_arc_is_given(plot):
    assert_same(region(read_file(f"IN;{plot};", "a.plt")), disc(0, 0, 100) & box(-100, 0, 100, 100))


def test_stretched_units_make_a_circle_an_ellipse():
    drawing = read_file("IN;SC0,80,0,40,2;CI100;", "a.plt")
    assert region(drawing).area == pytest.approx(math.pi * 200 * 100, rel=1e-4)


def test_relative_beziers_count_from_their_own_start():
    drawing = read_file("IN;PD;BR0,4000,4000,4000,4000,0,0,-4000,-4000,-4000,-4000,0;", "a.plt")
    assert region(drawing).area == pytest.approx(2 * 0.6 * 100 * 100, rel=1e-3)


def test_pens_give_their_colours_and_pen_0_fills_with_white():
    pens = ["SP2", "SP12", "PC3,0,166,81;SP3", "CR0,100,0,100,0,100;PC4,100,40,0;SP4", "PC3;SP3"]
    plot = "".join(f"{pen};PU{9000 * at},0;RR8000,12000;" for at, pen in enumerate(pens))
    drawing = read_file(f"IN;{plot}SP0;PU2400,2400;RA5600,9600;", "a.plt")
    colours = [outline.origin.colour for outline in drawing.outlines if outline.kind == "outer"]
    assert colours == ["#ff0000", "#0000ff", "#00a651", "#ff6600", "#00ff00"]
    assert kinds(drawing).count("counter") == 1


@pytest.mark.parametrize("command", ["PD8000,0,8000", "SC0,0,0,100", "SC0,100", "CI", "AA5,5", "BZ1,1,2,2", "PE?g"])
def test_a_broken_command_is_named(command):
    with pytest.raises(Refusal, match=f'damaged at "{command.replace("?", ".")}"'):
        read_file(f"IN;PU0,0;{command};", "a.plt")


@pytest.mark.parametrize("name", ["a.plt", "a.dmp"])
@pytest.mark.parametrize(
    "start", [" ;:H A L0 ECN U P1;", ";:HAEC1 ", "TB26,0,200,200;;:H A L0 ECN U V10 ", "IN "], ids=range(4)
)
def test_dmpl_is_refused_by_name(start, name):
    with pytest.raises(Refusal, match=r"DM/PL.*as HPGL"):
        read_file(start + "U0,0 D8000,0 D8000,2400 D0,0 U @", name)


SQUARE = "PU20000,0;PD28000,0,28000,8000,20000,8000,20000,0;PU;"


@pytest.mark.parametrize(
    ("plot", "is_warned"),
    [
        (PLOT + "SP1;RO90;" + SQUARE, True),
        (PLOT.replace("SP1", "SP1;RO90") + "IN;SP1;" + SQUARE, True),
        (PLOT.replace("SP1", "SP1;RO90") + "SP1;RO90;" + SQUARE + "RO;PU0,0;", False),
        (PLOT + "PG;SP1;RO90;" + SQUARE, False),
    ],
    ids=["turned", "turned back by IN", "turned throughout", "turned on another page"],
)
def test_a_plot_that_turns_midway_is_warned_of(plot, is_warned):
    assert any("(RO)" in notice.text for notice in read_file(plot, "sign.plt").notices) == is_warned
