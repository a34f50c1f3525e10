import pytest

from channel_letter.base.errors import Refusal
from channel_letter.shop.modules import load_module

OWN = """version = 1
length_mm = 40
width_mm = 10
watts = 1.5
lumens = 150
along_mm = [[100, 150], [50, 80]]
"""


@pytest.fixture
def own(own_home):
    def load(text):
        (own_home / "modules").mkdir(exist_ok=True)
        (own_home / "modules" / "Slim.toml").write_text(text)
        return load_module("slim", 100)

    return load


def test_a_shop_adds_its_own_module_with_a_few_figures(own):
    module = own(OWN)
    assert [module.grid_mm(depth) for depth in (20, 99, 100, 300)] == [(80, 80), (80, 80), (150, 150), (150, 150)]
    assert (module.name, module.reach_mm, module.per_supply) == ("Slim", 150, 32)
    assert load_module(None, 100).name == "two-led"


def test_a_short_wire_limits_the_pitch_and_the_supply_can_be_changed(own):
    module = own(OWN + "reach_mm = 120\n[supply]\nwatts = 96\nload_percent = 50")
    assert (module.grid_mm(100), module.per_supply) == ((120, 150), 32)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "newer"),
        ("watts = 1.5", "watts = 50", "would overload the supply"),
        ("watts = 1.5", "wats = 1.5", "Did you mean watts"),
        ("[[100, 150], [50, 80]]", "[]", "along_mm is empty"),
        ("[50, 80]", "[50, 41]", "along_mm leaves no room"),
    ],
)
def test_a_bad_file_is_refused_by_name(own, old, new, message):
    with pytest.raises(Refusal, match=rf"Slim\.toml.*{message}"):
        own(OWN.replace(old, new))


def test_an_unknown_name_is_answered_with_those_that_exist():
    with pytest.raises(Refusal, match=r'no LED module or file "two-leds".*two-led, one-led'):
        load_module("two-leds", 100)
