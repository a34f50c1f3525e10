import ctypes
import gettext
import io
import os
import plistlib
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from channel_letter.base import language
from channel_letter.base.catalogues import compiled
from menu import SHAPES, words
from real_inkscape import TIMEOUT_S, Inkscape, plain_environment

PO = r"""msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"

#: a.py
msgid "notch"
msgstr "muesca"

msgid ""
"a \"long\" "
"line\n"
msgstr "una línea\t"
"«larga» \\\n"

msgid "{n} piece"
msgid_plural "{n} pieces"
msgstr[0] "{n} pieza"
msgstr[1] "{n} piezas"

msgctxt "letter"
msgid "Back"
msgstr "Fondo"

#, fuzzy, python-brace-format
msgid "unchecked"
msgstr "sin revisar"

msgid "untranslated"
msgstr ""

#~ msgid "gone"
#~ msgstr "ido"
"""


def msgfmt(text):
    return subprocess.run(["msgfmt", "-o", "-", "-"], input=text.encode(), capture_output=True, check=True).stdout


def put(folder, ending, content):
    path = folder / "es" / "LC_MESSAGES" / f"channel-letter.{ending}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


@pytest.fixture
def folders(tmp_path, monkeypatch):
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(language, "FOLDERS", (tmp_path / "inside", tmp_path / "beside"))
    put(tmp_path / "beside", "po", PO.encode())
    language.forget()
    yield language.FOLDERS
    language.forget()


def test_a_po_file_compiles_to_what_msgfmt_makes_of_it():
    ours, theirs = (gettext.GNUTranslations(io.BytesIO(mo))._catalog for mo in (compiled(PO), msgfmt(PO)))
    assert ours == theirs
    assert len(ours) == 6


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, "en"),
        ({"LANG": "es_EC.UTF-8"}, "es"),
        ({"LANG": "es_ES@euro"}, "es"),
        ({"LANG": "de_DE.UTF-8"}, "en"),
        ({"LANG": "es_MX", "LC_ALL": "C"}, "en"),
        ({"LANG": "en_US", "LC_MESSAGES": "es_AR"}, "es"),
        ({"LANG": "en_US", "LANGUAGE": "es_MX"}, "es"),
        ({"LANG": "es_ES", "LANGUAGE": "en"}, "en"),
        ({"LANG": "es_ES", "LANGUAGE": ""}, "es"),
        ({"LANGUAGE": "ca:es:en"}, "es"),
        ({"LANGUAGE": "en_GB:es"}, "en"),
        ({"LANGUAGE": "../beside/es"}, "en"),
    ],
)
def test_the_environment_chooses(folders, monkeypatch, variables, expected):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert language.code() == expected
    assert language._("notch") == {"es": "muesca", "en": "notch"}[expected]
    assert language.ngettext("{n} piece", "{n} pieces", 2) == {"es": "{n} piezas", "en": "{n} pieces"}[expected]
    assert language._("") == ""


@pytest.mark.parametrize(("identifier", "expected"), [(0x300A, "es"), (0x580A, "es"), (0x0409, "en"), (0, "en")])
def test_the_display_language_of_a_mock_windows(folders, monkeypatch, identifier, expected):
    kernel32 = SimpleNamespace(GetUserDefaultUILanguage=lambda: identifier)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="win32"))
    assert language.code() == expected


@pytest.mark.parametrize(("wishes", "expected"), [(["es-419", "en"], "es"), (["en-US", "es-US"], "en"), (None, "en")])
def test_the_preferred_languages_of_a_mock_macos(folders, monkeypatch, tmp_path, wishes, expected):
    path = tmp_path / "Library/Preferences/.GlobalPreferences.plist"
    path.parent.mkdir(parents=True)
    path.write_bytes(plistlib.dumps({"AppleLanguages": wishes}, fmt=plistlib.FMT_BINARY) if wishes else b"damaged")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="darwin"))
    assert language.code() == expected


@pytest.mark.parametrize(("folder", "age_s", "expected"), [(0, 60, "ranura"), (1, -60, "ranura"), (1, 60, "muesca")])
def test_a_built_catalogue_is_used_unless_its_source_is_newer(folders, monkeypatch, folder, age_s, expected):
    built = put(folders[folder], "mo", msgfmt(PO.replace("muesca", "ranura")))
    os.utime(built, (0, built.stat().st_mtime - age_s))
    monkeypatch.setenv("LANGUAGE", "es")
    assert language._("notch") == expected


def test_a_damaged_catalogue_gives_english(folders, monkeypatch):
    put(folders[1], "mo", msgfmt(PO)[:40]).with_suffix(".po").unlink()
    monkeypatch.setenv("LANGUAGE", "es")
    assert (language.code(), language._("notch")) == ("en", "notch")


def test_the_language_set_in_real_inkscape_outranks_the_desktops(tmp_path):
    (tmp_path / "extensions").mkdir()
    (tmp_path / "preferences.xml").write_text(
        f'<inkscape version="1"><group id="ui" language="es"/>'
        f'<group id="extensions" python-interpreter="{sys.executable}"/></inkscape>'
    )
    (tmp_path / "extensions/probe.inx").write_text(
        '<inkscape-extension xmlns="http://www.inkscape.org/namespace/inkscape/extension"><name>Probe</name>'
        "<id>org.example.probe</id><effect><object-type>all</object-type></effect>"
        '<script><command location="inx" interpreter="python">probe.py</command></script></inkscape-extension>'
    )
    answer = tmp_path / "answer"
    (tmp_path / "extensions/probe.py").write_text(
        f"from channel_letter.base.language import code\nopen({str(answer)!r}, 'w').write(code())\n"
    )
    (tmp_path / "empty.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("LANG", "LC_"))}
    environment |= {"LANG": "C.UTF-8", "INKSCAPE_PROFILE_DIR": str(tmp_path)}
    environment["PYTHONPATH"] = str(Path(language.__file__).parents[2])
    command = ["xvfb-run", "-a", "inkscape", "--batch-process", "empty.svg", "--actions=org.example.probe.noprefs"]
    subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True, timeout=180)
    assert answer.read_text() == "es"


SPANISH = {"LANGUAGE": "es", "LC_ALL": "C.UTF-8"}  # under plain C, Inkscape's gettext ignores LANGUAGE

# Prints the title of a dialog, and ends the Inkscape that it started. Not Bend: Inkscape has its own word for that.
DIALOG_TITLE = f"""
inkscape --with-gui --actions=org.channelletter.flash "$1" >/dev/null 2>&1 &
timeout {TIMEOUT_S} xdotool search --sync --name '^Instal.* firmware$' getwindowname
kill -KILL $!
"""


def test_real_inkscape_shows_the_bundles_dialog_in_spanish(tmp_path):
    (tmp_path / "sign.svg").write_text(SHAPES)
    environment = plain_environment() | SPANISH
    environment |= {"INKSCAPE_PROFILE_DIR": Inkscape(tmp_path).profile, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
    command = ["xvfb-run", "-a", "sh", "-c", DIALOG_TITLE, "sh", tmp_path / "sign.svg"]
    assert subprocess.run(command, env=environment, capture_output=True, text=True).stdout == "Instalar firmware\n"


def test_the_bundle_answers_real_inkscape_in_spanish_and_writes_the_same_program(tmp_path):
    inkscape, drawing, program = Inkscape(tmp_path), tmp_path / "sign.svg", tmp_path / "sign.gcode"
    drawing.write_text(SHAPES)
    inkscape.run("bend", drawing)
    from_english = program.read_bytes()
    program.unlink()

    after = inkscape.run("bend", drawing, parameters={"job_sheet": True}, environment=SPANISH)
    assert "2 piezas" in words(after, "summary")
    sheet = (tmp_path / "sign-job.html").read_text(encoding="utf-8")
    assert 'lang="es"' in sheet and "Hoja de trabajo" in sheet
    assert program.read_bytes() == from_english

    inkscape.run("flash", drawing, parameters={"port": tmp_path / "none"}, environment=SPANISH, expect_message=True)
    assert 'Marque "Reemplazar el programa de la placa"' in inkscape.messages
