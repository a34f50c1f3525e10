"""With tests/inkscape/test_in_inkscape.py, every menu entry. `make test-platforms` runs both in Debian 13."""

import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import channel_letter
from menu import SHAPES, words
from real_inkscape import Inkscape, bundle


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "sign.svg").write_text(SHAPES)
    return tmp_path / "sign.svg"


def test_this_is_the_bundle_on_todays_inkscape_python_and_numpy():
    assert subprocess.check_output(["inkscape", "--version"], text=True).startswith("Inkscape 1.4")
    assert sys.version_info[:2] == (3, 13) and np.__version__.startswith("2.")
    assert channel_letter.__file__.startswith(os.environ["CHANNEL_LETTER_PLATFORMS"] + "/bundle/")


def test_install_firmware_changes_nothing_unasked(drawing, tmp_path):
    inkscape = Inkscape(tmp_path)
    inkscape.run("flash", drawing, parameters={"port": tmp_path / "port"}, expect_message=True)
    assert inkscape.messages.startswith("Nothing was changed.")


def test_whichever_of_two_copies_runs_warns_of_the_other(drawing, tmp_path):
    inkscape = Inkscape(tmp_path)
    with zipfile.ZipFile(bundle()) as archive:
        archive.extractall(inkscape.profile / "extensions" / "channel-letter-0.1.0")
    assert "installed more than once" in words(inkscape.run("bend", drawing), "warning")
