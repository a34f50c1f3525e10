"""Plotter files, at 40 units to the millimetre."""

import pytest
from shapely import Polygon, box

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, kinds, read_file, region, said

L = Polygon([(0, 0), (200, 0), (200, 60), (60, 60), (60, 300), (0, 300)])
PLOT = "IN;SP1;PU0,0;PD8000,0,8000,2400,2400,2400,2400,12000,0,12000,0,0;PU;SP0;"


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
    ],
    ids=[
        *["plain", "spaces", "bare", "lower", "utf-16", "printer", "serial", "relative", "scaled", "overcut"],
        "dashes and a label",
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


def test_a_broken_command_is_named():
    with pytest.raises(Refusal, match='damaged at "PD8000,0,8000"'):
        read_file("IN;PU0,0;PD8000,0,8000;", "a.plt")
