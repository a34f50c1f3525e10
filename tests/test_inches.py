"""A shop that works in inches reads no millimetres, and gets the same metal."""

import re
import shutil

import pytest
from lxml import etree

from channel_letter.base import lengths
from channel_letter.base.errors import Refusal
from channel_letter.cli import main
from channel_letter.inkscape import dialog
from channel_letter.installation import layout
from channel_letter.installation.profile_lists import refresh
from channel_letter.machine.limits import check_stock
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from menu import SHAPES, find, run, words

METRIC = re.compile(r".{0,40}(?:\bmm\b|\d\s?m\b).{0,20}")


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "sign.svg").write_text(SHAPES.replace("</svg>", '<circle cx="300" cy="520" r="50"/></svg>'))
    return tmp_path / "sign.svg"


@pytest.fixture
def dialogs(tmp_path, monkeypatch):
    """Installed ones, which follow the shop."""
    folder = tmp_path / "installed"
    (folder / layout.LIBRARIES).mkdir(parents=True)
    for file in layout.menu_folder().glob("*.inx"):
        shutil.copy(file, folder)
    monkeypatch.setattr(dialog, "menu_folder", lambda: folder)
    lengths.choose("in")
    refresh(folder)
    return folder


@pytest.mark.parametrize("thickness", ["0.032", "0.040"])
@pytest.mark.parametrize("height", ["3", "3.5", "4", "5"])
def test_the_default_machine_takes_the_usual_coils(thickness, height):
    stock = load_stock(f"aluminium-{thickness}x{height}in")
    assert (stock.thickness_mm, stock.height_mm) == pytest.approx((float(thickness) * 25.4, float(height) * 25.4))
    check_stock(load_machine(), stock)


def test_the_next_gauge_up_is_refused_in_inches():
    lengths.choose("in")
    with pytest.raises(Refusal, match=r"is 0\.050 in thick.* takes 0\.0118 to 0\.0394 in"):
        check_stock(load_machine(), load_stock("aluminium-0.040x3in", 0.05 * 25.4))


def test_the_command_says_inches_and_writes_the_same_program(drawing, capsys):
    flags = ["--stock", "aluminium-0.040x3.5in", "--job-sheet", "--csv", "--faces", "--mounting", "--leds"]
    assert main(["bend", str(drawing), *flags, "--overlap", "12.7"]) == 0
    program = drawing.with_suffix(".gcode").read_text()
    lengths.choose("in")
    capsys.readouterr()
    assert main(["bend", str(drawing), *flags, "--overlap", "1/2in"]) == 0
    assert main(["check", str(drawing.with_suffix(".gcode"))]) == 0
    assert drawing.with_suffix(".gcode").read_text() == program
    said = [*capsys.readouterr(), *find(drawing.with_name("sign-preview.svg"), "//svg:text//text()")]
    said += etree.HTML(drawing.with_name("sign-job.html").read_text()).xpath("//body//text()")
    assert not METRIC.findall("\n".join(said))


@pytest.mark.parametrize("flag", ["--tolerance", "--overlap", "--sign-height", "--join", "--trim-cap", "--thickness"])
def test_refusals_are_in_inches(drawing, capsys, flag):
    lengths.choose("in")
    assert main(["bend", str(drawing), flag, "9999in"]) == 1
    assert not METRIC.findall(capsys.readouterr().err)


def test_the_dialogs_show_only_inches_and_go_back_as_they_were(dialogs):
    for file in dialogs.glob("*.inx"):
        assert not METRIC.findall("\n".join(find(file, "//*[not(@gui-hidden)]/@gui-text")))
    lengths.choose("mm")
    refresh(dialogs)
    for file in dialogs.glob("*.inx"):
        assert file.read_bytes() == (layout.menu_folder() / file.name).read_bytes()


def test_untouched_inch_fields_mean_the_same_and_typed_ones_win(dialogs):
    twins = find(dialogs / "bend.inx", "//*[@type='float'][contains(@name, '_in')]")
    untouched = [f"--{twin.get('name')}={twin.text}" for twin in twins]
    assert len(untouched) > 10
    assert dialog.read_call("bend", untouched).values == dialog.read_call("bend", []).values
    for limit in ("min", "max"):
        at_limits = dialog.read_call("bend", [f"--{twin.get('name')}={twin.get(limit)}" for twin in twins]).values
        assert at_limits["drain_diameter_mm"] == {"min": 1, "max": 25}[limit]
    assert dialog.read_call("bend", ["--overlap_in=1", "--overlap_mm=3"]).values["overlap_mm"] == 25.4


def test_advice_names_the_inch_field_with_a_value_that_works(dialogs, drawing):
    drawing.write_text(SHAPES.replace('H80V0Z"', 'H80V0H4" fill="none" stroke="black"'))  # a gap of 2 mm
    with pytest.raises(Refusal) as refusal:
        run("bend", drawing, "--id=L")
    [advised] = re.findall(r'"Close gaps up to \(in\)" = (0\.\d+)', str(refusal.value))
    assert 2 / 25.4 <= float(advised) < 3 / 25.4
    run("bend", drawing, "--id=L", join_in=advised)
    assert "1 piece" in words(drawing, "summary")
