"""Prices against sums worked by hand, through the command. The L, the T and the I are each 200 mm high."""

import csv
import random
from decimal import Decimal
from pathlib import Path

import lxml.html
import pytest

from channel_letter.cli import main
from channel_letter.shop.money import cents, shares
from orders import THREE, bend, path, said, svg

RELEASED = Path(__file__).parent / "released"
BY_SIZE = """version = 2
currency = "USD"
[price]
tax_percent = 8.25
[price.per_inch]
face-lit = 12.7
[price.per_cm]
flat = 1,25
"""
# A flat bar of 0.01 m² and 0.5 m round.
BAR = svg(path("I", "M0 0V200H50V0Z", 20))
BY_COST = """version = 2
price = { markup_percent = 50, tax_percent = 15 }
labour.per_hour = 36
flat.per_square_metre = 100
fixings.per_stud = 0.25
handling = { cut_metre_s = 100, stud_s = 10 }
"""


@pytest.fixture
def priced(own_home, tmp_path):
    def run(rates, *flags, drawing=THREE):
        (own_home / "rates.toml").write_text(rates)
        return bend(tmp_path / "sign.svg", drawing, *flags)

    return run


def sums(report):
    return [report["price"][key] for key in ("subtotal", "tax", "total")]


def facts(tmp_path):
    page = lxml.html.fromstring((tmp_path / "sign-job.html").read_text(encoding="utf-8").replace("\xa0", " "))
    return {row[0].text_content().strip(): row[1].text_content() for row in page.xpath("//table[@class='facts']//tr")}


def table(file):
    return list(csv.DictReader(file.read_text(encoding="utf-8-sig").splitlines()))


def test_by_size_with_copies_extra_lines_and_tax(priced, tmp_path):
    extras = ["--extra", "Installation=250", "--extra", "a=b discount=-20,5", "--customer", "<b>Ana</b>\n& Co"]
    report = priced(BY_SIZE, "--part", "I:build=flat", "--copies", 2, "--job-sheet", *extras)
    # 2 · 400 mm at 0.50 a millimetre, and 2 · 20 cm at 1.25. The tax is 56.05875.
    assert [line["amount"] for line in report["price"]["lines"]] == [400, 50, 250, -20.5]
    assert sums(report) == [679.5, 56.06, 735.56]
    assert [facts(tmp_path)[row] for row in ("a=b discount", "Price")] == ["-20.50 USD", "735.56 USD"]
    assert "For &lt;b&gt;Ana&lt;/b&gt; &amp; Co" in (tmp_path / "sign-job.html").read_text(encoding="utf-8")


def test_a_wide_letter_counts_its_width_and_one_not_made_counts_nothing(priced):
    drawing = svg(path("dash", "M0 0V50H300V0Z", 20), path("I", "M0 0V200H50V0Z", 400))
    assert sums(priced(BY_SIZE, "--build", "flat", "--part", "I:build=none", drawing=drawing)) == [37.5, 3.09, 40.59]


def test_from_the_costs_whatever_papers_are_asked_for(priced, tmp_path):
    # Sheet 1.00, two studs 0.50, and 50 + 20 seconds at a cent each: 2.20. The tax is 0.495.
    for flags in ([], ["--job-sheet"]):
        report = priced(BY_COST, "--build", "flat", *flags, drawing=BAR)
        assert sums(report) == [3.3, 0.5, 3.8] and "price" not in said(report)
    assert [facts(tmp_path)[row] for row in ("Total", "Price", "Margin 33 %")] == ["2.20", "3.80", "1.10"]


def test_the_labour_of_a_lit_letter(priced, tmp_path):
    times = (
        "setup_s = 1\npiece_s = 2\nfold_s = 3\ncut_metre_s = 100\ntrim_metre_s = 1000\nassembly_s = 50\nwiring_s = 7"
    )
    flags = ["--machine", "hand", "--csv", "--leds"]
    report = priced(f"version = 2\nlabour.per_hour = 36\n[handling]\n{times}", *flags, drawing=BAR)
    total = table(tmp_path / "sign-job.csv")[-1]
    # The face is 504 mm round, less 0.7 at each rounded corner, and the back about 490.
    seconds = 1 + 2 + 3 * int(table(tmp_path / "sign-job.csv")[0]["folds"]) + 99.1 + 501.2 + 50
    seconds += 7 * report["lighting"]["modules"]
    assert float(total["handling_s"]) == pytest.approx(seconds, abs=2)
    assert float(total["labour_cost"]) == pytest.approx(seconds / 100, abs=0.02)


@pytest.mark.parametrize(
    ("rates", "flags", "warning"),
    [
        ("version = 2\nprice.tax_percent = 15\nflat.per_square_metre = 9", [], ""),
        ("version = 2", ["--extra", "Installation=250"], "have no rate: Flat letters"),
        ("version = 2\nprice.per_inch.halo = 9", [], "have no rate: Flat letters"),
        ("version = 2\nprice.markup_percent = 50", [], "There is no price"),
        (BY_SIZE, ["--extra", "Gift=-100"], "the discount is more than the sign"),
        ("version = 2\n[price", [], "There is no price. "),
    ],
)
def test_no_price_is_guessed(priced, rates, flags, warning):
    report = priced(rates, "--build", "flat", *flags, drawing=BAR)
    assert "price" not in report and warning in said(report) and bool(warning) == ("price" in said(report))


def test_a_price_from_some_of_the_costs_names_the_rest(priced):
    report = priced(BY_COST.replace("fixings.per_stud = 0.25", ""), "--build", "flat", drawing=BAR)
    assert sums(report)[0] == 2.55 and "too low: it leaves out Studs." in said(report)


@pytest.mark.parametrize("line", ["Installation", "=250", "Sign=", "Crane=1,200", "Crane=1.200", "Fee=$5", "Fee=nan"])
def test_an_unclear_extra_line_is_refused(tmp_path, capsys, line):
    (tmp_path / "sign.svg").write_text(BAR)
    assert main(["bend", str(tmp_path / "sign.svg"), "--extra", line]) == 1
    assert "such as" in capsys.readouterr().err and not list(tmp_path.glob("*.gcode"))


def test_the_rates_of_the_last_release_give_its_costs_in_its_columns(tmp_path):
    flags = ["--csv", "--leds", "--copies", 2, "--rates", RELEASED / "rates.toml", "-o", tmp_path / "E.gcode"]
    assert "price" not in bend(RELEASED / "E.svg", None, *flags)
    for now, then in zip(table(tmp_path / "E-job.csv"), table(RELEASED / "E-job.csv"), strict=True):
        assert list(now) == list(then)
        assert {key: now[key] for key in now if "cost" in key} == {key: then[key] for key in then if "cost" in key}


def test_shares_add_up_and_each_is_within_a_cent():
    assert [str(cents(amount)) for amount in (1.005, 2.675, -0.001)] == ["1.01", "2.68", "0.00"]
    chance = random.Random(1)
    for _case in range(200):
        mills = [chance.choice([0, 4, 5, chance.randrange(99999)]) for _row in range(chance.randrange(1, 30))]
        parts = shares([amount / 1000 for amount in mills])
        assert sum(parts) == Decimal((sum(mills) + 5) // 10) / 100
        assert all(abs(1000 * part - amount) < 10 for part, amount in zip(parts, mills, strict=True))
