"""The figures on the job sheet and in its CSV, against sums done here."""

import csv
import io
import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import lxml.html
import pytest
from shapely import Point, Polygon, box
from shapely.affinity import translate

from channel_letter.base.errors import Notice
from channel_letter.cli import main
from channel_letter.machine.profile import load_machine
from channel_letter.machine.punch import DrainPunch
from channel_letter.outputs.figures.flat_strip import spread
from channel_letter.outputs.measures import Measures, clock, on_a_tape
from signs import made, serif, shapes, whole

ELL = box(0, 0, 150, 250) - box(40, 40, 150, 250)
# Each square fold takes π/2 · 0.75 mm of strip. It replaces 2 · 1.125 mm of outline, or 2 · 0.375 mm in the crook.
ELL_MM = 800 + 6 * math.pi / 2 * 0.75 - 5 * 2.25 - 0.75 + 10
RATES = """version = 1
currency = "EUR"
metal.per_metre = 4
labour.per_hour = 36
power = { per_kwh = 0.5, machine_kw = 3 }
scrap = { per_job_mm = 50, percent = 10 }
handling = { setup_s = 100, piece_s = 20, fold_s = 5, hand_curve_s = 30 }
"""


def sheet(job, **options):
    return lxml.html.fromstring(made(job, job_sheet=True, **options)[0]["job.html"].replace("\xa0", " "))


def rows(element, style):
    found = element.xpath(f".//table[@class='{style}']/tbody/tr")
    return [[cell.text_content() for cell in row] for row in found]


def dimensions(element):
    """On the flat strips: each balloon's text, and the figure in line with it, which is turned to read upward."""
    found = {}
    for row in element.xpath(".//figure"):
        figures, balloons = (
            row.xpath(f".//text[@class='{kind}']/descendant-or-self::*[@x]") for kind in ("dimensions", "balloons")
        )
        for balloon in balloons:
            found[balloon.text] = min(
                figures, key=lambda one: abs(float(one.get("y")) - 1 - float(balloon.get("x")))
            ).text
    return found


def records(content, delimiter=","):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter))


def test_metal_time_and_cost_of_three_copies(own_home):
    (own_home / "rates.toml").write_text(RATES)
    job = shapes(ELL, translate(ELL, 200), copies=3)
    first, second, overhead, total = records(made(job, csv=True)[0]["job.csv"])
    machine_s, handling_s = job.run.seconds, 100 + 6 * (20 + 6 * 5)
    strip_mm = 6 * ELL_MM * 1.1 + 50
    metal, labour, power = 4 * strip_mm / 1000, (machine_s + handling_s) / 100, 1.5 * machine_s / 3600
    assert (first["quantity"], first["folds"], total["quantity"]) == ("3", "6", "6")
    assert float(first["length_mm"]) == pytest.approx(ELL_MM, abs=0.01)
    assert float(overhead["strip_mm"]) == pytest.approx(strip_mm - 6 * ELL_MM, abs=0.05)
    expected = {"strip_mm": strip_mm, "machine_s": machine_s, "handling_s": handling_s}
    expected |= {"metal_cost": metal, "labour_cost": labour, "power_cost": power, "cost": metal + labour + power}
    for column, value in expected.items():
        last_digit = 0.01 if "cost" in column else 0.1
        assert float(total[column]) == pytest.approx(value, abs=1.5 * last_digit)
        added = sum(float(row[column]) for row in (first, second, overhead))
        assert added == pytest.approx(float(total[column]), abs=1e-9 if "cost" in column else 2 * last_digit)

    page = sheet(job)
    facts = dict(rows(page, "facts"))
    assert facts["Total, incomplete"] == f"{total['cost']} EUR"
    assert facts["Each copy"] == f"{float(total['cost']) / 3:.2f} EUR"
    assert facts["Metal 4.00/m"] == f"{metal:.2f} EUR"
    assert facts["Making up the returns"] == "0:06:40"
    assert 0 <= float(rows(page, "materials")[0][-1].removesuffix(" m")) - strip_mm / 1000 < 0.01
    assert "assumed" not in page.text_content()
    assert len(page.xpath("//section[starts-with(@id, 'piece-')]")) == 1
    assert "make 6" in page.text_content()


def test_faces_backs_trim_cap_and_lights_are_priced_only_where_there_is_a_rate(own_home):
    rates = "face.per_square_foot = 9.290304\ntrim_cap.per_metre = 2\nlighting.per_module = 0.5\n"
    (own_home / "rates.toml").write_text(RATES + rates)
    job = shapes(box(0, 0, 100, 400), copies=2)
    total = records(made(job, csv=True, leds=True)[0]["job.csv"])[-1]
    face_m2, back_m2, trim_cap_m = 2 * 0.101 * 0.401, 2 * 0.0975 * 0.3975, 4 * (0.101 + 0.401)
    expected = {"face_m2": face_m2, "back_m2": back_m2, "trim_cap_m": trim_cap_m, "supplies": 2}
    expected |= {"face_cost": 100 * face_m2, "trim_cap_cost": 2 * trim_cap_m, "module_cost": int(total["modules"]) / 2}
    assert {column: float(total[column]) for column in expected} == pytest.approx(expected, rel=0.005)
    assert total["back_cost"] == total["supply_cost"] == ""
    priced = sum(float(total[column]) for column in ("cost", "face_cost", "trim_cap_cost", "module_cost"))
    page = sheet(job, leds=True)
    assert dict(rows(page, "facts"))["Total, incomplete"] == f"{priced:.2f} EUR" == f"{total['sign_cost']} EUR"
    assert "for want of a rate: Metal backs, Power supplies." in page.text_content()
    assert dict(rows(sheet(job, output_units="in"), "facts"))["Acrylic faces 9.29/ft²"] == f"{total['face_cost']} EUR"


def test_every_piece_of_every_copy_has_a_label_with_its_number_in_the_program():
    job = shapes(ELL, translate(ELL, 200), copies=2)
    labels = sheet(job).xpath("//div[@class='label']")
    assert [int(label[0].text) for label in labels] == [piece.number for piece in job.run.pieces]
    assert [label[1][0].text for label in labels] == ["shape 1", "shape 2"] * 2
    assert all(whole(job).mark in label.text_content() for label in labels)


def test_remarks_come_after_the_warnings_and_the_sheet_follows_the_shops_unit(monkeypatch):
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", "in")
    page = sheet(replace(shapes(ELL), notices=(Notice("So be it.", routine=True), Notice("Beware."))))
    found = [(item.getparent().getparent().get("class"), item.text) for item in page.xpath("//section/ul/li[not(*)]")]
    assert found == [("warnings", "Beware."), ("remarks", "So be it.")]
    assert dict(rows(page, "facts"))["Size"] == "5 7/8″ × 9 7/8″"


def test_no_price_is_made_up(own_home):
    job = shapes(ELL)
    page = sheet(job)
    assert (
        f"materials or time. Rates are set in Extensions > Channel Letter > Shop, or in {own_home / 'rates.toml'}"
        in page.text_content()
    )
    assert "Handling time is assumed" in page.text_content()
    assert {row["cost"] for row in records(made(job, csv=True)[0]["job.csv"])} == {""}
    (own_home / "rates.toml").write_text("version = 1\nmetal.per_metre = 10\npower.per_kwh = 1")
    facts = dict(rows(page := sheet(job), "facts"))
    assert "for want of a rate: Labour, Power, " in page.text_content() and "Price" not in facts
    assert facts["Total, incomplete"] == facts["Metal 10.00/m"]


def test_a_strip_marked_from_the_sheet_folds_into_the_letter():
    page = sheet(shapes(ELL, overlap_mm=0))
    marks = [(float(at), float(angle[:-1]), way) for _, at, angle, way in rows(page, "folds")]
    marks.append((ELL_MM - 10 + marks[0][0], *marks[0][1:]))
    sides = []
    for (at, angle, way), (next_at, _, next_way) in pairwise(marks):
        assert angle == 90
        setbacks = [1.125 if "toward" in word else 0.375 for word in (way, next_way)]
        if next_at - at > 1:
            sides.append(next_at - at - math.pi / 2 * 0.75 + sum(setbacks))
    assert sorted(sides) == pytest.approx([40, 40, 110, 150, 210, 250], abs=0.11)


@pytest.mark.parametrize(("units", "unit_mm", "within"), [("mm", 1, 0.051), ("in", 25.4, 0.00051)])
def test_tables_drawings_and_csv_number_the_folds_as_the_program_does(units, unit_mm, within):
    job = serif("RS")
    page, marks = sheet(job, output_units=units), records(made(job, csv=True, output_units=units)[0]["marks.csv"])
    planned = [piece for strip in job.strips for piece in strip.pieces]
    for piece, plan in zip(job.run.pieces, planned, strict=True):
        section = page.get_element_by_id(f"piece-{piece.number}")
        listed = [mark for mark in marks if mark["piece"] == str(piece.number) and mark["fold_deg"]]
        flat = dimensions(section)
        for number, (fold, row, mark) in enumerate(zip(piece.folds, rows(section, "folds"), listed, strict=True), 1):
            assert row[0] == mark["label"] == str(number)
            assert [float(row[1]), float(mark[f"at_{units}"])] == pytest.approx([fold.at_mm / unit_mm] * 2, abs=within)
            assert float(mark["fold_deg"]) == pytest.approx(fold.fold_deg, abs=0.006)
            assert float(row[-2].strip("*°")) == pytest.approx(abs(fold.fold_deg), abs=0.051)
            if mark["mark"] == "fold":
                assert row[-1].endswith("toward" if fold.fold_deg > 0 else "away")
                assert not flat or flat[str(number)] == row[1]
        assert flat or piece.number < 3  # the R shares its page with its counter
        curves = [mark for mark in marks if mark["piece"] == str(piece.number) and mark[f"radius_{units}"]]
        assert len(rows(section, "curves")) == sum(arc.by_hand for arc in plan.arcs)
        for arc, mark in zip(plan.arcs, curves, strict=True):
            expected = [mm / unit_mm for mm in (arc.from_mm, arc.to_mm, arc.radius_mm)]
            assert [float(mark[f"{column}_{units}"]) for column in ("at", "to", "radius")] == pytest.approx(
                expected, abs=within
            )


def test_stretches_for_the_hand_are_shown_and_timed(own_home):
    (own_home / "rates.toml").write_text(RATES)
    job = shapes(Point(0, 0).buffer(40, 64))
    (arc,) = [arc for arc in job.strips[0].pieces[0].arcs if arc.by_hand]
    page = sheet(job)
    assert [row[1] for row in rows(page, "curves")] == [f"{arc.from_mm:.1f}"]
    assert page.xpath("//figure//path[@class='hand-curve']")
    assert page.xpath("//path[@class='by-hand']")
    assert dict(rows(page, "facts"))["Making up the returns"] == "0:02:30"


def test_punched_holes_and_wide_grooves_are_shown():
    machine = replace(load_machine(None), punch=DrainPunch(0, 0, 100, 6, 2, 1))
    job = shapes(Polygon([(0, 0), (200, 0), (0, 200)]), machine=machine, drains="return")
    (at_mm,) = job.strips[0].pieces[0].holes_mm
    page = sheet(job)
    assert dimensions(page)["Ø"] == f"{at_mm:.1f}"
    assert sorted(row[2] for row in rows(page, "folds") if row[3] != "joint") == ["*135.0°", "*135.0°", "90.0°"]
    marks = records(made(job, csv=True)[0]["marks.csv"])
    assert [mark["at_mm"] for mark in marks if mark["mark"] == "drain"] == [f"{at_mm:.2f}"]


def test_names_stay_text():
    name = '=1+1<script>alert("x")</script>\r\n;@A1'
    job = shapes(ELL, name=name)
    job = replace(job, notices=(Notice(name),), stock=replace(job.stock, name=name))
    page = sheet(job)
    assert not page.xpath("//script")
    assert '=1+1<script>alert("x")</script>' in page.xpath("//section[@class='warnings']//li")[0].text
    for content in made(job, csv=True)[0].values():
        for delimiter in ",;":
            cells = [cell for row in csv.reader(io.StringIO(content.decode()), delimiter=delimiter) for cell in row]
            assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_a_decimal_comma_brings_semicolons():
    files, _ = made(shapes(ELL, name="Ñ"), csv=True, decimal_comma=True)
    first = records(files["job.csv"], ";")[0]
    assert (first["name"], first["length_mm"]) == ("Ñ 1", f"{ELL_MM:.2f}".replace(".", ","))


def test_numbers_as_a_shop_reads_them():
    assert [on_a_tape(mm).replace("\xa0", " ") for mm in (0.1, 12.7, 50.6, 313.5)] == ["0″", "1/2″", "2″", "12 11/32″"]
    assert [clock(seconds) for seconds in (59.6, 3725, 90_000)] == ["0:01:00", "1:02:05", "25:00:00"]
    assert (Measures("in").coil(3049), Measures().coil(1000), Measures().length(-0.01)) == (
        "10.01\xa0ft",
        "1.00\xa0m",
        "0.0",
    )


def test_crowded_labels_spread_about_their_marks_and_stay_on_the_page():
    assert spread([0, 1, 50, 50, 50, 80, 99, 100], 5, 0, 100) == [0, 5, 45, 50, 55, 80, 95, 100]


def test_the_command_writes_every_file_beside_the_program(tmp_path):
    drawing = Path(__file__).parents[2] / "share/examples/surf.svg"
    flags = ["--faces", "--backs", "--job-sheet", "--csv", "--drains", "back", "--back-clearance", "0,8"]
    assert main(["bend", str(drawing), "-o", str(tmp_path / "a.b.gcode"), *flags]) == 0
    endings = ["backs.dxf", "backs.svg", "faces.dxf", "faces.svg", "job.csv", "job.html", "marks.csv"]
    assert {path.name for path in tmp_path.iterdir()} >= {f"a.b-{ending}" for ending in endings}
    assert "0.80\xa0mm" in (tmp_path / "a.b-job.html").read_text()
