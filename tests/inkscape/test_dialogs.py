from dataclasses import fields
from pathlib import Path

import inkex
import pytest
from lxml import etree

from channel_letter.base.errors import Refusal
from channel_letter.drawing.model import Reading
from channel_letter.forming.choices import Choices
from channel_letter.inkscape.dialog import hidden_defaults, parameters, read_call
from channel_letter.installation.layout import INX, menu_folder
from channel_letter.outputs.extras import Extras
from channel_letter.shop.style import Style
from tools.dialogs import dialogs

DIALOGS = sorted(menu_folder().glob("*.inx"))
# Inkscape 1.2's copy of the schema lacks translationdomain and savecopyonly, though the program reads both.
SCHEMA = Path(inkex.__file__).parent / "tester" / "inkscape.extension.rng"


@pytest.mark.parametrize("dialog", DIALOGS, ids=lambda dialog: dialog.stem)
def test_dialog_is_valid_translated_and_explained(dialog):
    tree = etree.parse(dialog)
    etree.RelaxNG(file=str(SCHEMA)).assertValid(tree)
    assert tree.getroot().get("translationdomain") == "channel-letter"
    assert tree.findtext(f"{INX}script/{INX}command") == f"{dialog.stem}_entry.py"
    assert (menu_folder() / f"{dialog.stem}_entry.py").is_file()
    for name, param in parameters(dialog.stem).items():
        assert param.get("gui-text") and param.get("gui-description"), name


def test_the_ids_and_parameter_that_scripts_rely_on():
    ids = {etree.parse(dialog).findtext(f"{INX}id") for dialog in DIALOGS}
    assert ids == {
        f"org.channelletter.{name}"
        for name in ("bend", "preview", "gcode", "mark", "style", "machine", "flash", "units", "shop", "customer")
    }
    assert parameters("bend")["output"].get("mode") == "file_new"


def test_only_the_entry_that_can_neither_write_nor_send_has_live_preview():
    effects = {dialog.stem: etree.parse(dialog).find(f"{INX}effect") for dialog in DIALOGS}
    live = [
        name for name, effect in effects.items() if effect is not None and effect.get("needs-live-preview") != "false"
    ]
    assert live == ["preview"]
    assert not {"output", "send", "job_sheet", "faces"} & set(parameters("preview"))


def test_copied_tabs_and_lists_of_profiles_are_up_to_date():
    for name, text in dialogs().items():
        assert (menu_folder() / name).read_bytes() == text, "run `make dialogs`"


@pytest.mark.parametrize("kind", [Reading, Choices, Style, Extras])
def test_every_choice_is_in_a_dialog_with_the_same_default(kind):
    bend, style = (read_call(entry, []).values for entry in ("bend", "style"))
    for field in fields(kind):
        if field.name not in ("ids", "proof_wall"):  # in Inkscape, the selection and the drawing give these
            shown = [values[field.name] for values in (bend, style) if values.get(field.name) not in (None, "default")]
            assert field.name in bend or (kind is Style and field.name in style), field.name
            default = Choices.drains if field.name == "drains" else field.default  # a style's falls back on the job's
            assert all((value or None) == (default or None) for value in shown), field.name


def test_bend_shows_few_fields_and_still_takes_all_those_of_the_last_release():
    released = """stock machine wall output send as_previewed tolerance_mm overlap_mm edge_up drains copies max_piece_mm
        split sign_height_mm scale units layers page frame keep_details strokes join_mm auto_smooth smooth_mm faces
        trim_cap_mm backs back_clearance_mm drain_diameter_mm mounting mounting_diameter_mm wire_diameter_mm leds
        led_module mirror cut_format job_sheet csv templates paper decimal_comma output_units rates stock_file
        machine_file thickness_mm port"""
    assert parameters("bend").keys() >= set(released.split())
    assert len(parameters("bend").keys() - hidden_defaults("bend").keys()) <= 35


def test_inkscapes_words_are_read(monkeypatch):
    monkeypatch.setenv("DOCUMENT_PATH", "/signs/café.svg")
    words = ["--id=a", "--id=b=c", "--tab=job", "--send=true", "--copies=3", "--tolerance_mm=0.29999999999999999"]
    call = read_call("bend", [*words, "--units=:none", "--from_a_later_version=1", "/tmp/copy.svg"])
    assert (call.ids, call.document, call.saved_as) == (("a", "b=c"), Path("/tmp/copy.svg"), Path("/signs/café.svg"))
    assert [call.values[name] for name in ("send", "copies", "tolerance_mm", "units")] == [True, 3, 0.3, None]


@pytest.mark.parametrize("typed", ["", "jobs/a.gcode", "~/a.gcode"])
def test_a_relative_path_is_not_left_in_the_extensions_folder(typed):
    assert read_call("bend", [f"--output={menu_folder()}/{typed}"]).values["output"] == (typed or None)


@pytest.mark.parametrize(
    ("word", "named"),
    [("--copies=0", "Copies"), ("--tolerance_mm=nan", "Tolerance"), ("--join_mm=x", "gaps"), ("--wall=up", "Return")],
)
def test_a_bad_value_is_refused_by_its_label(word, named):
    with pytest.raises(Refusal, match=named):
        read_call("bend", [word])
