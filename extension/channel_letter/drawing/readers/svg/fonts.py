"""Finds out which fonts are missing."""

import shutil
import subprocess
from collections.abc import Iterable, Mapping

from lxml import etree

from .markup import SVG, Element

GENERIC = {"serif", "sans-serif", "sans", "monospace", "cursive", "fantasy", "system-ui", ""}
FALLBACKS = ("serif", "monospace")
MOST_PROBED = 50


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
