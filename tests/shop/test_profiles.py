import random
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.machine.limits import check_stock
from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling import fitted
from channel_letter.shop import toml
from channel_letter.shop.profiles import list_stocks, load_stock
from profile_copies import edited, shipped_text

LOAD = {"machines": load_machine, "stock": load_stock}
DOCS = Path(__file__).resolve().parents[2] / "docs" / "profiles.md"


def anonymous(profile):
    return replace(profile, name="", file=None)


def test_the_default_machine_is_the_prototype():
    machine = load_machine(None)
    assert [axis.steps_per_unit for axis in machine.axes.values()] == [1157.49, 200, 200, 1425]
    assert [axis.top_speed for axis in machine.axes.values()] == [27.6, 12.5, 12.5, 14]
    assert (machine.name, machine.cutter_to_bender_mm, machine.punch) == ("default", 300, None)
    assert set(machine.outline) == {point.conjugate() for point in machine.outline}


def test_the_examples_in_the_manual_load(tmp_path):
    punch, stock = re.findall(r"```toml\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.DOTALL)
    assert load_machine(edited(tmp_path, "machines", "[strip]", punch + "[strip]")).punch.cutter_to_punch_mm == 120
    (tmp_path / "coil.toml").write_text(stock, encoding="utf-8")
    assert check_stock(load_machine(None), load_stock(str(tmp_path / "coil.toml"))) == ()


def test_a_name_identifies_its_profile(own_home, tmp_path):
    elsewhere = tmp_path / "default.toml"
    elsewhere.write_text(shipped_text("stock").replace("height_mm = 150", "height_mm = 60"))
    (own_home / "stock").mkdir()
    (own_home / "stock" / "Año 7.toml.txt").write_text(shipped_text("stock").replace("= 150", "= 70"))
    (own_home / "stock" / "broken.toml").write_text("=")
    assert list_stocks()[:3] == ["default", "Año 7", "broken"]
    assert load_stock("AÑO 7").name == load_stock(str(own_home / "stock" / "Año 7.toml.txt")).name == "Año 7"
    assert load_stock(str(elsewhere)).name == "default.toml"
    assert load_stock("default").height_mm == 150
    assert len({load_stock(name).fingerprint for name in ("default", "Año 7", str(elsewhere))}) == 3


def test_the_users_own_goes_before_the_shipped_one(own_home):
    (own_home / "machines").mkdir()
    (own_home / "machines" / "Default.TOML").write_text(shipped_text("machines").replace("= 300.0", "= 280"))
    assert load_machine(None).cutter_to_bender_mm == 280


def test_a_wrong_name_or_kind_is_refused():
    with pytest.raises(Refusal, match=r"one of these: aluminium-0\.8x100"):
        load_stock("aluminum-0.8x100")
    with pytest.raises(Refusal, match="describes a machine"):
        load_stock(str(load_machine(None).file))
    with pytest.raises(Refusal, match="describes a stock"):
        load_machine(str(load_stock(None).file))


@pytest.mark.parametrize("kind", LOAD)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
def test_notepad_changes_nothing(tmp_path, kind, encoding):
    text = f"# Dobladora de Muñoz, 90°\n{shipped_text(kind)}".replace("\n", "\r\n")
    text = text.replace("= 1157.49", "= 1157,49").replace("\nthickness_mm = 0.8", "\nthickness_mm\xa0= 0,8")
    (tmp_path / "p.toml").write_bytes(text.replace('"left"', "“left”").encode(encoding))
    assert anonymous(LOAD[kind](str(tmp_path / "p.toml"))) == anonymous(LOAD[kind](None))


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("stock", "height_mm", "hieght_mm", r"hieght_mm is not a known key\. Did you mean height_mm\?"),
        ("stock", "k_factor", "K-Factor", "Did you mean k_factor"),
        ("stock", "[metal]", "[metals]", "Did you mean metal"),
        ("stock", "[metal]", "[metal]\nnotch_depth_mm = 0.3", "notch_depth_mm, which goes above every"),
        ("machines", "groove_side", "spin_up_s = 1\ngroove_side", r"spin_up_s, which goes under \[cutter\]"),
        ("machines", "steps_per_deg", "steps_per_mm", r"pins\.steps_per_mm is not a known key"),
        ("machines", "= 1425", "= 1,425", r"line \d+ cannot be read: steps_per_deg = 1,425"),
        ("machines", "= 300.0", "= 300 mm", "line 7 cannot be read"),
        ("machines", "= 300.0", "= nan", "cutter_to_bender_mm is nan. Give a number from 10 to 5000"),
        ("machines", "= 300.0", "= true", "cutter_to_bender_mm is True"),
        ("machines", "= 300.0", '= "300"', "without quotes"),
        ("machines", "= 300.0", "= " + "[" * 5000, "cannot be read"),
        ("machines", "= 300.0", "= 0x" + "f" * 9000, "Give a number"),
        ("machines", "lever_mm = 5", "lever_mm = 5\nlever_mm = 6", "given twice"),
        ("machines", "lever_mm = 5", "", r"pins\.lever_mm is missing"),
        ("machines", '"left"', '"up"', 'Give one of "left", "right"'),
        ("machines", "clearance_mm = 3", "clearance_mm = 0.5", "parked cutter would touch"),
        ("machines", "clearance_mm = 3", "clearance_mm = 30", r"stroke\.low_mm allows only 20"),
        ("stock", "version = 1", "version = 4\nnovelty = 1", "newer Channel Letter"),
        ("stock", "version = 1", "", "version is missing"),
        ("stock", "# score_depth_mm = 0.6", "score_depth_mm = 0.8", "never goes through"),
        ("stock", "[9.625, 210]", "[9,625, 210]", r"arcs\[2\] is \[9, 625, 210\]"),
        ("stock", "[9.625, 210]", "[2.5, 210]", "not beyond the first touch"),
        ("stock", "version = 1", "version = 1\n" + "#" * 300_000, "larger than 256 kB"),
    ],
    ids=lambda value: value[:24],
)
def test_a_slip_is_named_with_its_file(tmp_path, kind, old, new, words):
    with pytest.raises(Refusal, match=rf"(?s)edited\.toml.*{words}"):
        LOAD[kind](edited(tmp_path, kind, old, new))


def test_python_3_10_reads_the_same(monkeypatch, tmp_path):
    expected = load_stock(None), load_machine(None)
    monkeypatch.setattr(toml, "sys", type("Sys", (), {"version_info": (3, 10, *sys.version_info[2:])}))
    assert (load_stock(None), load_machine(None)) == expected
    with pytest.raises(Refusal, match="line 7 cannot be read"):
        load_machine(edited(tmp_path, "machines", "= 300.0", "= 300 mm"))
    with pytest.raises(Refusal, match="given twice"):
        load_machine(edited(tmp_path, "machines", "lever_mm = 5", "lever_mm = 5\nlever_mm = 6"))


def mutated(text, chance):
    """One to three edits: a value swapped for an odd one, a line moved or lost, or bytes damaged."""
    odd = ["0", "-1", "1e308", "inf", "0.011", "89", "9.375", "99999", "1", "[]", "{}", '""', "1979-05-27", "[[1,1]]"]
    for _edit in range(chance.randint(1, 3)):
        lines, way = text.split("\n"), chance.random()
        if way < 0.6:
            number = chance.choice(list(re.finditer(r"(?<=[=,\[]) ?-?\d[\d.]*", text)))
            text = text[: number.start()] + chance.choice(odd) + text[number.end() :]
        elif way < 0.8:
            line = lines.pop(chance.randrange(len(lines)))
            lines.insert(chance.randrange(len(lines)), chance.choice([line, ""]))
            text = "\n".join(lines)
        else:
            at = chance.randrange(len(text))
            text = text[:at] + chr(chance.randrange(256)) + text[at + chance.randint(0, 9) :]
    return text.encode("latin-1")


@pytest.mark.parametrize("kind", LOAD)
def test_a_mutated_profile_loads_or_is_refused(tmp_path, kind):
    chance, machine, loaded = random.Random(5), load_machine(None), 0
    for _trial in range(400):
        (tmp_path / "p.toml").write_bytes(mutated(shipped_text(kind), chance))
        try:
            profile = LOAD[kind](str(tmp_path / "p.toml"))
            if kind == "stock":
                check_stock(machine, profile)
                model = fitted(machine, profile)
                assert model.pin_deg(0.1) >= model.pin_deg(1e-5) >= 0 >= model.curvature(-45)
            loaded += 1
        except Refusal as refusal:
            assert "p.toml" in str(refusal)
    assert 20 < loaded < 380
