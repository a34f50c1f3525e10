"""The Shop and Customer dialogs."""

import shutil
from pathlib import Path

import pytest
from PIL import Image

from channel_letter.base.errors import Refusal
from channel_letter.cli import main
from channel_letter.inkscape.dialog import parameters
from channel_letter.shop.details import shop_details
from channel_letter.shop.profiles import load_stock
from channel_letter.shop.rates import Rate, load_rates
from channel_letter.shop.rates_editing import stored_rates
from menu import SHAPES, run, words
from orders import bend
from real_inkscape import Inkscape

RELEASED = Path(__file__).parents[1] / "pricing/released/rates.toml"


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "sign.svg").write_text(SHAPES)
    return tmp_path / "sign.svg"


def test_every_rate_has_a_place_of_its_own_in_the_file(drawing):
    names = [name for name, param in parameters("shop").items() if param.get("type") == "string"]
    names = [name for name in names if name not in ("sheet", "max_piece")]
    typed = {name: number for number, name in enumerate(names[3:], 3)}
    run("shop", drawing, **typed, currency="€", size_per="per_cm", metal_per="per_metre", stock="aluminium-0.6x80")
    assert {*stored_rates().values()} == {"€", 2, *typed.values()}
    rates = load_rates()
    assert (rates.by_size["halo"], rates.tax_percent) == (Rate(typed["halo_letters"], "per_cm"), typed["tax_percent"])
    metals = [rates.metal_per_metre(load_stock(name)) for name in ("default", "aluminium-0.6x80")]
    assert metals == [typed["metal"], typed["stock_metal"]] and not rates.handling_assumed


def test_an_old_file_keeps_its_comments_and_all_that_is_left_blank(drawing, own_home, capsys):
    file = Path(shutil.copy(RELEASED, own_home))
    run("shop", drawing, shop_name="Letras")
    assert file.read_bytes() == RELEASED.read_bytes()
    before = stored_rates()
    run("shop", drawing, metal="1,5", metal_per="per_foot", per_supply="-", face_lit_letters="5")
    changed = {("version",): 2, ("metal", "per_foot"): 1.5, ("price", "per_inch", "face-lit"): 5}
    gone = [("metal", "per_kg"), ("lighting", "per_supply")]
    assert stored_rates() == {key: value for key, value in before.items() if key not in gone} | changed
    assert "# One price for any strip" in file.read_text()
    said = capsys.readouterr().out
    assert "Any strip: 1.5 per foot (it was 4.4 per kilogram)" in said and "Labour now counts" in said


def test_dotted_keys_and_inline_tables_take_a_change(drawing, own_home):
    (own_home / "rates.toml").write_text("version = 2\nprice.tax_percent = 1\npower = { per_kwh = 2 }\n[labour]\n")
    run("shop", drawing, halo_letters="9", machine_kw="3", per_hour="4", face="5")
    assert sorted(stored_rates().values()) == [1, 2, 2, 3, 4, 5, 9]


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ({"face": "1,200"}, "Acrylic faces"),
        ({"tax_percent": "150"}, "tax_percent"),
        ({"logo": __file__}, "PNG or JPEG"),
    ],
)
def test_one_bad_field_changes_nothing(drawing, own_home, typed, named):
    with pytest.raises(Refusal, match=named):
        run("shop", drawing, shop_name="Letras", per_hour="18", **typed)
    assert not stored_rates() and not shop_details().name


def test_the_logo_outlives_its_file(drawing, tmp_path):
    Image.new("RGB", (4, 4)).save(logo := tmp_path / "mine.png")
    content = logo.read_bytes()
    assert main(["shop", "--name", "Letras\nÑ", "--contact", "555", "--logo", str(logo)]) == 0
    logo.unlink()
    run("shop", drawing, logo=logo, contact="-")
    assert (*shop_details()[:2], shop_details().logo.read_bytes()) == ("Letras Ñ", "", content)
    run("shop", drawing, no_logo="true")
    assert shop_details().logo is None


def test_the_command_takes_the_drawings_lines_unless_it_is_given_others(drawing, capsys):
    run("shop", drawing, flat_letters="1", size_per="per_cm")
    run("customer", drawing, customer='"Ana" <&>', line_2="Permit", amount_2="12,5")
    for flags, total in [([], 52.5), (["--extra", "Crane=100"], 140), (["--extra", ""], 40)]:
        assert bend(drawing, None, "--build", "flat", *flags)["price"]["total"] == total
    kept = drawing.read_text()
    for old, new, message in [("&quot;: 1", "&quot;: 2", "newer"), ("lines", "lanes", "damaged")]:
        drawing.write_text(kept.replace(old, new))
        assert main(["bend", str(drawing)]) == 1 and message in capsys.readouterr().err
    run("customer", drawing)
    assert bend(drawing, None, "--build", "flat")["price"]["total"] == 40


def test_in_real_inkscape_the_two_dialogs_price_a_job(drawing, tmp_path):
    inkscape, rates = Inkscape(tmp_path), {"flat_letters": "1,5", "size_per": "per_cm", "tax_percent": "10"}
    inkscape.run("shop", drawing, parameters={"shop_name": "Letras Ñ", "currency": "€", **rates}, expect_message=True)
    assert "Letras Ñ" in inkscape.messages and "Flat letters: 1.5 per centimetre" in inkscape.messages
    sale = {"customer": "José", "line_1": "Permit", "amount_1": "40"}
    shutil.copy(inkscape.run("customer", drawing, parameters=sale), drawing)
    run("bend", drawing, build="flat")
    assert "For José Price: 110.00 €, with tax." in words(drawing, "status").replace("\xa0", " ")
