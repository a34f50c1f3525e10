"""`bend` and `check`, as a user or a script meets them."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import redirect_stderr

import pytest

from bending import LETTERS
from channel_letter.base.errors import Notice
from channel_letter.cli import main
from channel_letter.commands.arguments import print_notices
from channel_letter.shop.profiles import share_folder

OPEN = '<svg xmlns="http://www.w3.org/2000/svg" width="500mm" height="500mm" viewBox="0 0 500 500">{}</svg>'.format(
    '<path d="M0 0h100v100" fill="none" stroke="black" stroke-width="0.1"/>'
)


@pytest.fixture(autouse=True)
def in_a_folder_with_a_drawing(tmp_path, monkeypatch):
    shutil.copy(LETTERS / "D.svg", tmp_path)
    monkeypatch.chdir(tmp_path)


def test_bend_writes_a_program_and_a_preview_that_check_accepts(capsys, tmp_path):
    assert main(["bend", "D.svg", "--thickness", "0,75"]) == 0
    printed = capsys.readouterr()
    assert "759.38" in printed.out
    assert "550.49" in printed.out
    assert "Warning: " in printed.err
    assert sorted(file.name for file in tmp_path.iterdir()) == ["D-preview.svg", "D.gcode", "D.svg"]
    assert main(["check", "D.gcode", "--json"]) == 0
    pieces = json.loads(capsys.readouterr().out)["pieces"]
    assert [piece["length_mm"] for piece in pieces] == pytest.approx([769.377, 560.486], abs=0.005)


def test_a_routine_remark_is_no_warning_and_comes_below_them(capsys):
    print_notices([Notice("A frame was left out.", routine=True), Notice("It is not calibrated.")])
    assert capsys.readouterr() == ("Note: A frame was left out.\n", "Warning: It is not calibrated.\n")
    with redirect_stderr(sys.stdout):
        print_notices([Notice("a", routine=True), Notice("b")])
    assert capsys.readouterr().out == "Warning: b\nNote: a\n"


def test_the_json_keeps_its_keys(capsys):
    assert main(["bend", "D.svg", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result.keys() >= {"width_mm", "height_mm", "seconds", "strip_mm", "deviation_mm", "warnings", "files"}
    strip = result["strips"][1]
    assert strip.keys() >= {"name", "kind", "perimeter_mm", "developed_mm", "deviation_mm"}
    assert strip["notches"][0] == {"at_mm": 0, "fold_deg": -90, "machine_deg": 0}
    assert strip["arcs"][0].keys() >= {"from_mm", "to_mm", "radius_mm"}
    assert strip["pieces"][0].keys() >= {"from_mm", "length_mm", "by_hand"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.svg"], "missing.svg"),
        (["open.svg"], "open"),
        (["D.svg", "--stock", "gold"], "gold"),
        (["D.svg", "--thickness", "2"], "thick"),
        (["D.svg", "--tolerance", "0"], "tolerance"),
        (["D.svg", "--overlap", "-1"], "overlap"),
        (["D.svg", "--max-piece", "5"], "longest piece"),
        (["D.svg", "--copies", "0"], "copies"),
        (["D.svg", "--sign-height", "1"], "small"),
        (["D.svg", "-o", "nowhere/out.gcode"], "nowhere"),
        (["D.svg", "-o", "."], "folder"),
        (["D.svg", "-o", "D.svg"], "the drawing itself"),
    ],
)
def test_a_refusal_is_one_message_and_leaves_the_files_whole(words, message, capsys, tmp_path):
    (tmp_path / "open.svg").write_text(OPEN)
    (tmp_path / "out.gcode").write_text("yesterday's job")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert main(["bend", "-o", "out.gcode", *words]) == 1
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("height", ["nan", "inf", "1,200", "tall"])
def test_a_doubtful_number_is_wrong_usage(height):
    with pytest.raises(SystemExit) as stopped:
        main(["bend", "D.svg", "--sign-height", height])
    assert stopped.value.code == 2


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("ascii", "\r")])
def test_check_reads_a_program_saved_by_an_editor(encoding, line_end, tmp_path):
    main(["bend", "D.svg"])
    program = tmp_path / "D.gcode"
    program.write_bytes(program.read_text().replace("\n", line_end).encode(encoding))
    assert main(["check", "D.gcode"]) == 0


def test_check_refuses_a_program_for_another_stock(capsys):
    main(["bend", "D.svg"])
    capsys.readouterr()
    assert main(["check", "D.gcode", "--stock", "aluminium-1.0x127"]) == 1
    assert "not the one that this program was bent with" in capsys.readouterr().err


def test_bend_works_with_its_output_closed(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdout", None)
    monkeypatch.setattr("sys.stderr", None)
    assert main(["bend", "D.svg"]) == 0
    assert (tmp_path / "D.gcode").read_text().endswith("M30\n")


@pytest.mark.parametrize("name", ["Alu\u00a00,8", "ورق\u200cها", "soft\u00adhyphen"])
def test_a_stocks_name_survives_the_program_whatever_unseen_letters_it_has(name, own_home, capsys):
    (own_home / "stock").mkdir()
    profile = shutil.copy(share_folder() / "stock" / "default.toml", own_home / "stock" / f"{name}.toml")
    assert main(["bend", "D.svg", "--stock", name]) == main(["check", "D.gcode"]) == 0
    os.remove(profile)
    capsys.readouterr()
    assert main(["check", "D.gcode"]) == 1
    assert capsys.readouterr().err.strip().isprintable()


@pytest.mark.parametrize(("unbuffered", "words"), [("", ["bend", "D.svg"]), ("1", ["units"]), ("", ["--help"])])
def test_a_full_standard_output_gets_one_message(unbuffered, words, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    with open("/dev/full", "w") as full:
        done = subprocess.run([sys.executable, "-m", "channel_letter", *words], stdout=full, stderr=subprocess.PIPE)
    [said] = [line for line in done.stderr.decode().splitlines() if not line.startswith("Warning: ")]
    assert done.returncode == 1 and "what it printed is lost: No space left" in said
    assert os.path.exists("D.gcode") == ("bend" in words)


def test_a_reader_that_has_gone_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "channel_letter", "units"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
