"""Profiles of machines that people might build, put together from the shipped ones as docs/building.md says."""

import re

from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import user_folder
from profile_copies import shipped_text

SCREW = "[screw]\ndepth_mm = 0.4\n"
SPINDLE = "[cutter]\nangle_deg = 90\ndiameter_mm = 6\nmax_rpm = 10000\nspin_up_s = 2\n"
CYLINDER = "[cylinder]\noutput = 0\nsensor = 0\nstroke_s = 0.8\ntimeout_s = 2\n" + SPINDLE
SNIPS = "[snips]\nfold_radius_mm = 1\n"
# The shipped profile, the sections that go, and those that come.
KINDS = {
    "screw": ("default", "depth", SCREW),
    "air": ("default", "stroke|cutter", CYLINDER),
    "air-screw": ("finger", "depth|stroke|cutter", CYLINDER + SCREW),
    "snips": ("finger", "depth|stroke|cutter", SNIPS),
    "pen": ("default", "depth|stroke|cutter", SNIPS + "[pen]\noutput = 2\nstroke_s = 0.2\n"),
    "groover": ("default", "pins", "[hand_curves]\nmin_radius_mm = 5\n"),
    "feed-only": ("default", "pins|depth|stroke|cutter", CYLINDER + SCREW + "[hand_curves]\nmin_radius_mm = 5\n"),
    "finger": ("finger", "", ""),
    "uno": ("uno", "", ""),
}


def built(kind, *changes):
    """Installs it under the kind's name. `changes` are pairs of old text and new."""
    shipped, gone, added = KINDS[kind]
    text = re.sub(rf"(?ms)^\[({gone})\].*?\n\n", "", shipped_text("machines", shipped)) + added
    text = text.replace("version = 2", "version = 3")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    folder = user_folder() / "machines"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{kind}.toml").write_text(text, encoding="utf-8")
    return load_machine(kind)
