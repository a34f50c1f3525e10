"""Finds out which fonts are missing, and which characters no font has."""

import shutil
import subprocess
import unicodedata
from collections.abc import Iterable, Mapping

from lxml import etree

from .markup import SVG, Element

GENERIC = {"serif", "sans-serif", "sans", "monospace", "cursive", "fantasy", "system-ui", ""}
FALLBACKS = ("serif", "monospace")
MOST_PROBED = 50
MOST_CHARACTERS = 300
IN_EVERY_FONT = "\xff"  # and all before it
IN_NO_FONT = "\U0005fff0"  # Unicode has not assigned it


class Fonts:
    """Asks fontconfig. Where that has no command, as on Windows, it has Inkscape draw a letter in each family with
    two different fallbacks: if they come out different, the family is missing."""

    def __init__(self, families: Iterable[str]) -> None:
        self._families = [family for family in families if family.lower() not in GENERIC]
        self._installed = _installed() if self._families else None

    def add_probes(self, root: Element) -> list[str]:
        """Adds the texts that Inkscape must outline, and gives their ids."""
        ids = []
        for number, family in enumerate(self._families[:MOST_PROBED] if self._installed is None else ()):
            name = "".join(letter for letter in family if letter.isalnum() or letter in " -.")
            for fallback in FALLBACKS:
                ids.append(f"probe-{number}-{fallback}")
                style = f"font-size:100px;font-family:'{name}',{fallback}"
                etree.SubElement(root, SVG + "text", id=ids[-1], style=style).text = "R"
        return ids

    def is_missing(self, family: str, converted: Mapping[str, Element]) -> bool:
        if family not in self._families:
            return False
        if self._installed is not None:
            return _key(family) not in self._installed
        probes = [converted.get(f"probe-{self._families.index(family)}-{fallback}") for fallback in FALLBACKS]
        return len({tuple(probe.xpath("descendant-or-self::*/@d")) for probe in probes if probe is not None}) > 1


class Characters:
    """Has Inkscape draw each uncommon character by itself. One that no font has comes out as nothing, or as a box."""

    def __init__(self, text: str) -> None:
        rare = [one for one in dict.fromkeys(text) if one > IN_EVERY_FONT and _has_ink(one)]
        self._probed = [*rare[:MOST_CHARACTERS], IN_NO_FONT] if rare else []

    def add_probes(self, root: Element) -> list[str]:
        """Adds the texts that Inkscape must outline, and gives their ids."""
        for character in self._probed:
            etree.SubElement(root, SVG + "text", id=_probe_id(character), style="font-size:100px").text = character
        return [_probe_id(character) for character in self._probed]

    def missing(self, text: str, converted: Mapping[str, Element]) -> list[str]:
        def drawn(character: str) -> str:
            probe = converted.get(_probe_id(character))
            return "" if probe is None else "".join(probe.xpath("descendant-or-self::*/@d"))

        return [one for one in self._probed if one in text and drawn(one) in ("", drawn(IN_NO_FONT))]


def _probe_id(character: str) -> str:
    return f"probe-character-{ord(character)}"


def _has_ink(character: str) -> bool:
    """By itself: spaces, joiners and combining accents have none."""
    return not unicodedata.category(character).startswith(("Z", "M", "Cf", "Cc"))


def _key(family: str) -> str:
    return family.replace(" ", "").replace("\\", "").casefold()


def _installed() -> set[str] | None:
    program = shutil.which("fc-list")
    if not program:
        return None
    try:
        listing = subprocess.run([program, ":", "family"], capture_output=True, timeout=30, check=True).stdout
    except (OSError, subprocess.SubprocessError):
        return None
    return {_key(name) for name in listing.decode(errors="replace").replace("\n", ",").split(",")}
