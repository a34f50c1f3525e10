import json
from pathlib import Path

import inkex
import pytest
from lxml import etree

from channel_letter import cli
from channel_letter.base.errors import Refusal
from channel_letter.console import launch
from channel_letter.inkscape.dialog import in_dialog_words
from channel_letter.shop.profiles import share_folder
from menu import SHAPES, find, run, words


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "sign.svg").write_text(SHAPES)
    return tmp_path / "sign.svg"


@pytest.fixture
def consoles(monkeypatch):
    opened = []
    monkeypatch.setattr(launch, "open_console", lambda *arguments: opened.append(arguments))
    return opened


def program(drawing):
    return drawing.with_suffix(".gcode").read_text()


def test_bend_writes_what_the_command_line_does(drawing, tmp_path, consoles):
    assert cli.main(["bend", str(drawing), "-o", str(tmp_path / "cli.gcode"), "--wall=outside", "--copies=2"]) == 0
    run("bend", drawing, wall="outside", copies=2)
    assert program(drawing) == (tmp_path / "cli.gcode").read_text()
    assert str(drawing.with_suffix(".gcode")) in words(drawing, "status").replace(" ", "")
    assert not consoles


@pytest.mark.parametrize("sign_height_mm", [0, 500])
def test_the_wall_lies_on_the_selected_letter(drawing, sign_height_mm):
    run("bend", drawing, "--id=L", sign_height_mm=sign_height_mm)
    [wall] = inkex.load_svg(str(drawing)).getroot().xpath("//svg:path[@class='wall']")
    box = wall.path.transform(wall.composed_transform()).bounding_box()
    inset = 0.4 * 400 / (sign_height_mm or 200)  # half the thickness, in user units
    expected = (100 + inset, 340 - inset, 60 + inset, 460 - inset)
    assert (box.left, box.right, box.top, box.bottom) == pytest.approx(expected, abs=0.03)


def test_the_preview_is_replaced_and_is_never_artwork(drawing):
    run("bend", drawing)
    first = program(drawing)
    tree = etree.parse(drawing)
    etree.SubElement(tree.getroot()[-1], "{http://www.w3.org/2000/svg}rect", id="note", width="90", height="90")
    tree.write(drawing)
    run("bend", drawing)
    assert program(drawing) == first
    assert len(find(drawing, "//*[@inkscape:groupmode='layer']")) == 1
    assert len(find(drawing, "//svg:path[@class='wall']")) == 2
    assert find(drawing, "//*[@id='note']"), "what the user left on the layer is not ours to delete"
    artwork = [etree.tostring(element, with_tail=False) for element in etree.parse(drawing).getroot()[:2]]
    assert artwork == [etree.tostring(element, with_tail=False) for element in etree.fromstring(SHAPES)]


def test_preview_writes_nothing_and_puts_warnings_on_the_canvas(drawing, consoles, capfd, own_home):
    run("preview", drawing, stock="aluminium-0.8x100", send="true", output=drawing.with_suffix(".gcode"))
    assert "estimate" in words(drawing, "warning")
    assert [*drawing.parent.iterdir(), *own_home.iterdir(), *consoles] == [drawing]
    assert capfd.readouterr() == ("", "")


def test_preview_shows_a_refusal_in_place_of_the_last_picture(drawing):
    run("preview", drawing)
    run("preview", drawing, stock="unobtainium")
    assert "unobtainium" in words(drawing, "refusal")
    assert not find(drawing, "//svg:path[@class='wall']")


def test_preview_shows_drains_that_only_flat_returns_can_have_and_says_so(drawing):
    run("preview", drawing, "--id=box", drains="return")
    assert not words(drawing, "refusal") and "has no punch" in words(drawing, "status")
    assert "--" not in words(drawing, "status")
    with pytest.raises(Refusal, match="has no punch"):
        run("bend", drawing, "--id=box", drains="return")


def test_bend_takes_over_the_previews_settings_or_says_that_they_differ(drawing):
    settings = {"wall": "outside", "overlap_mm": 25, "stock": "galvanised-0.6x100"}
    run("bend", drawing, **settings)
    wanted = program(drawing)
    run("preview", drawing, **settings)
    run("bend", drawing, as_previewed="true")
    assert program(drawing) == wanted
    assert "differ" not in words(drawing, "warning")

    run("preview", drawing, **settings)
    run("bend", drawing, wall="outside")
    assert "Stock; Overlap at the seam (mm)." in words(drawing, "warning")


@pytest.mark.parametrize(
    "record", ["{", "[]", '{"version": 2}', json.dumps({"version": 1, "program": None, "settings": {"copies": 1e9}})]
)
def test_a_damaged_record_counts_as_no_preview(drawing, record):
    run("preview", drawing)
    tree = etree.parse(drawing)
    tree.getroot()[-1][0].set("{urn:channel-letter}record", record)
    tree.write(drawing)
    with pytest.raises(Refusal, match="no preview"):
        run("bend", drawing, as_previewed="true")


@pytest.mark.parametrize(
    ("typed", "written"), [("other", "other.gcode"), ("jobs", "jobs/sign.gcode"), ("jobs/a.nc", "jobs/a.nc")]
)
def test_a_relative_output_is_beside_the_drawing(drawing, typed, written):
    (drawing.parent / "jobs").mkdir()
    run("bend", drawing, output=typed)
    assert "G21" in (drawing.parent / written).read_text()


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"output": "sign.svg"}, "name of a drawing"),
        ({"output": "missing/sign.gcode"}, "cannot be written"),
        ({"stock": ":file"}, "Stock file"),
        ({"thickness_mm": 3}, "thick"),
        ({"job_sheet": "true", "rates": "missing.toml"}, "missing.toml"),
    ],
)
def test_a_refusal_changes_nothing_and_sends_nothing(drawing, consoles, values, said):
    drawing.with_suffix(".gcode").write_text("the last job")
    with pytest.raises(Refusal, match=said):
        run("bend", drawing, send="true", **values)
    assert (program(drawing), drawing.read_text(), consoles) == ("the last job", SHAPES, [])


def test_messages_name_the_dialogs_fields_and_no_flags(drawing):
    drawing.write_text(SHAPES.replace('H80V0Z"', 'H80V0H4" fill="none" stroke="black"'))
    with pytest.raises(Refusal, match=r'"Close gaps up to \(mm\)" = 2'):
        run("bend", drawing, "--id=L")
    run("bend", drawing)
    assert "Close gaps" in words(drawing, "warning") and "--" not in words(drawing, "warning")
    run("bend", drawing, "--id=L", join_mm=2.5)
    assert "1 piece" in words(drawing, "summary")


def test_an_unsaved_drawing_needs_an_output_file(drawing, monkeypatch):
    monkeypatch.setenv("DOCUMENT_PATH", "")
    with pytest.raises(Refusal, match="Save the drawing"):
        run("bend", drawing)
    run("bend", drawing, output=drawing.with_suffix(".gcode"))
    assert "G21" in program(drawing)


def test_the_further_files_go_beside_the_program(drawing):
    run("bend", drawing, faces="true", backs="true", job_sheet="true", cut_format="svg")
    written = {file.name for file in drawing.parent.iterdir()} - {"sign.svg", "sign.gcode"}
    assert written == {"sign-faces.svg", "sign-backs.svg", "sign-job.html"}


def test_send_opens_the_console_with_the_chosen_profiles(drawing, consoles):
    coil = drawing.parent / "coil.toml"
    coil.write_bytes((share_folder() / "stock" / "galvanised-0.6x100.toml").read_bytes())
    run("bend", drawing, send="true", port="COM7", stock=":file", stock_file="coil.toml")
    assert consoles == [(drawing.with_suffix(".gcode"), None, str(coil), "COM7")]
    assert "0.6 × 100 mm" in words(drawing, "status")


def test_a_busy_machine_loses_neither_the_program_nor_the_preview(drawing, monkeypatch, capsys):
    def busy(*arguments):
        raise Refusal("It is busy.")

    monkeypatch.setattr(launch, "open_console", busy)
    run("bend", drawing, send="true")
    assert "not sent. It is busy." in capsys.readouterr().err
    assert "G21" in program(drawing) and find(drawing, "//svg:path[@class='wall']")


def test_machine_loads_the_program_last_written_for_the_drawing(drawing, consoles):
    run("machine", drawing)
    run("bend", drawing, output="job.gcode")
    run("machine", drawing)
    run("machine", drawing, program="other.gcode", stock="default")
    assert consoles == [
        (None, None, None, None),
        (drawing.parent / "job.gcode", None, None, None),
        (drawing.parent / "other.gcode", None, "default", None),
    ]


def test_save_a_copy_returns_the_program_and_says_its_warnings(drawing, capsys):
    saved = run("save_copy", drawing, stock="aluminium-0.8x100")
    assert "estimate" in capsys.readouterr().err
    run("bend", drawing, stock="aluminium-0.8x100")
    assert saved.decode() == program(drawing)


def test_the_firmware_is_not_replaced_unasked(drawing):
    with pytest.raises(Refusal, match="Nothing was changed"):
        run("flash", drawing, port=drawing.parent / "port")


def test_a_preview_of_the_first_release_is_bent_with_its_own_settings(drawing):
    """The drawing was previewed by release 0.1.0."""
    drawing.write_bytes((Path(__file__).parent / "previewed-by-0.1.0.svg").read_bytes())
    [before] = [json.loads(record)["settings"] for record in find(drawing, "//@ours:record")]
    run("bend", drawing, as_previewed="true", scale=3, frame="drop")
    [after] = [json.loads(record)["settings"] for record in find(drawing, "//@ours:record")]
    assert (before["wall"], before["overlap_mm"], before["tolerance_mm"]) == ("outside", 25, 0.1)
    assert after.items() >= before.items()
    assert (after["scale"], after["frame"], after["auto_smooth"]) == (1, "keep", False)


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("Turn that off with --smooth 0.", 'Turn that off with "Smooth traces and faceted curves automatically".'),
        ("Try --smooth 0.5.", 'Try "Smoothing (mm)" = 0.5.'),
        ("Try --join 0.1in, or", 'Try "Close gaps up to (mm)" = 2.54, or'),
        ("(--frame keep)", '("Frames and backgrounds" = "Bend them too")'),
        ("Give --scale or a--page", 'Give "Drawn at a scale of 1 to" or a--page'),
    ],
)
def test_flags_become_fields(said, shown):
    assert in_dialog_words(said) == shown
