import random

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.base.typed import Range, read_number
from channel_letter.calibration.readings.arc_table import TableChoices, read_arc_table
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from channel_letter.shop.text import decode

METRE = Range(500, 2000)


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        *((text, 1002.5) for text in ("1002.5", " 1002,5 mm", "1,002.5", "1.002,5", "1 002,5", "100,25cm", "1,0025 m")),
        *((text, 1002) for text in ("1,002", "1.002", "1,002 m", "1'002", "1.002E+03")),
        *((text, 1000.125) for text in ('39 3/8"', "39-3/8 in", "39⅜″", "39,375 pulg.", "39.375 Inches", "39 3/8”")),
    ],
)
def test_lengths_as_people_type_them(text, mm):
    assert read_number(text, "Fed", METRE) == pytest.approx(mm)


@pytest.mark.parametrize(
    "text", ["", "abc", "nan", "inf", "1e99", "39.4", "1000°", "1000 ft", "10 00", "3/0", "1,0,0", "-1000"]
)
def test_what_is_not_a_metre_is_refused(text):
    with pytest.raises(Refusal, match=r"^Fed: "):
        read_number(text, "Fed", METRE)


def test_angles_and_default_units():
    assert [read_number(text, "A", Range(-45, 45, True), "in") for text in ("9,375", "−9.5º", "9 deg")] == [
        9.375,
        -9.5,
        9,
    ]
    assert read_number("40", "Fed", METRE, "in") == 1016
    assert read_number("1000 mm", "Fed", METRE, "in") == 1000


def read(text, **choices):
    arcs = read_arc_table(text, "arcs.csv", load_machine(None), load_stock(None), TableChoices(**choices))
    return [(arc.sign * arc.pin_deg, arc.radius_mm) for arc in arcs]


@pytest.mark.parametrize(
    "text",
    [
        "side,angle,radius\nleft,9.375,254\nright,11.5,63.5\n",
        "Pin angle, radius\n\nside,angle,radius\nL,9.375,254\n\n,,\nR,-11.5,63.5\nMeasured by Ana\n",
        "Bobina 7;;\nsep=;\nLado;Ángulo (°);Radio (mm);Notas\nizquierda;9,375;254,000;\nderecha;11,5;63,5;otra vez\n",
        'Angle,"Radius, in"\n"9,375",10\n-11.5,2 1/2\n',
        "Radius in mm\tA\n254\t9.375\n63.5\t-11.5\n",
        "angle   radius (cm)\n9.375  25.4\n-11.5  6.35\n",
        'angle,radius\n9.375°,10"\n-11.5°,6.35 cm\n',
        'angle,"radius\n(in)",note\n9.375,10,"two\nlines"\n# 3 spoilt\n-11.5,2.5,\n',
        'angle,radius,note\n9.375,254,"unclosed\n-11.5,63.5,\n',
        "Pin angle, radius\nangle;radius\n9,375;254\n-11,5;63,5\n",
        "Angle and radius for coil B\nangle,radius\n9.375,254\n-11.5,63.5\n",
        "angle from touch,radius\n2.245,254\n-4.37,63.5\n",
        # Outside diameters, then inside chords: the neutral axis is 0.4 mm from each face.
        "pin_deg,diameter_mm\n9.375,508.8\n-11.5,127.8\n",
        "Strip height,Angle,Chord,Height\n150,9.375,304.32,50.72\n150,-11.5,126.2,63.1\n",
    ],
)
def test_tables_as_people_save_them(text):
    assert read(text) == [(9.375, 254), (-11.5, 63.5)]


def test_choices_hold_where_the_file_is_silent():
    assert read("angle,radius\n2,10\n", direction="right", units="in", from_touch=True) == [(-9.13, 254)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("9.5,200\n10,150\n", "no row of headings"),
        ("angle,radius\n", "no arcs"),
        ("angle,radius\n9,5,200\n", "line 2: There are more values than headings"),
        ("angle,radius,notes\n9,5,200\n", "line 2: .*not between"),
        ("angle,radius\n9.5,200\n10,1S0\n", 'line 3: Radius: "1S0" is not a length'),
        ("angle,radius\n9.5,200\nl0,150\n", "line 3: Pin angle"),
        ("angle,radius\n#DIV/0!,200\n10,150\n", "line 2: Pin angle"),
        ("angle,radius\n9.5,\n", "line 2: The arc's size is missing"),
        ("angle,radius\n9.5,1.200\n", "line 2: .* is 1.2 mm"),
        ("angle,radius\n2,55\n", "line 2: .*angle from touch"),
        ("side,angle,radius\nup,9.5,200\n", "line 2: .*Write left or right"),
        ("side,angle,radius\nleft,-9.5,200\n", "line 2: The angle is negative"),
        ("angle,radius,diameter\n9.5,200,200\n", "different radii"),
        ("angle,chord,height\n9.5,12,140\n", "swap them"),
        ("angle,radius left,radius right\n9.5,200,210\n", "line 1: two columns"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, words):
    with pytest.raises(Refusal, match=rf"arcs\.csv.*{words}"):
        read(text)


def test_a_mutated_table_is_read_or_refused():
    chance, machine, stock, accepted = random.Random(3), load_machine(None), load_stock(None), 0
    for _trial in range(600):
        content = bytearray(b'Coil 7\nside;angle;chord;height (in)\nleft;9,5;140;"1/2"\nright;11;90,5;0,7\n')
        for _edit in range(chance.randint(1, 3)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 2)] = [chance.choice([chance.randrange(256), *b'0;,."/e-\n'])]
        try:
            arcs = read_arc_table(decode(bytes(content), "t.csv"), "t.csv", machine, stock, TableChoices())
            assert all(7.13 < arc.pin_deg <= 45 and 5 < arc.radius_mm <= 5000 for arc in arcs)
            accepted += 1
        except Refusal as refusal:
            assert "t.csv" in str(refusal)
    assert 50 < accepted < 550
