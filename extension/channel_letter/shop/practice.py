"""How the shop works on every job: its cutter's files, its printer's paper, and how its strip is loaded.

Each is kept as text among the preferences, and stands in for the setting of that name where a job gives none.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..base.errors import Refusal
from ..base.language import _
from ..base.preferences import Practice, choose, chosen
from ..base.typed import read_length
from .sheet import read_sheet

_R12 = "-r12"
_TICKS: tuple[Practice, ...] = ("outlines", "csv", "decimal_comma")
_LISTS: dict[Practice, tuple[str, ...]] = {
    "cut_format": ("both", "dxf", "svg", f"both{_R12}", f"dxf{_R12}"),
    "mirror": ("none", "faces", "backs", "both"),
    "output_units": ("mm", "in"),
    "edge_up": ("face", "back"),
    **dict.fromkeys(_TICKS, ("yes", "no")),
}
_TYPED: tuple[Practice, ...] = ("paper", "sheet", "max_piece")
KEYS = (*_LISTS, *_TYPED)


def stored_practice() -> dict[Practice, str]:
    """What a later release may have stored, and this one does not know, counts as not chosen."""
    return {key: text for key in KEYS if (text := chosen(key)) and text in _LISTS.get(key, [text])}


def check_practice(changes: Mapping[Practice, str]) -> None:
    if sheet := changes.get("sheet"):
        read_sheet(sheet)
    if longest := changes.get("max_piece"):
        _longest_mm(longest)


def change_practice(changes: Mapping[Practice, str]) -> None:
    """An empty text removes one. A length is stored with its unit, since the shop's may change."""
    for key, text in changes.items():
        choose(key, f"{_longest_mm(text):g} mm" if key == "max_piece" and text else text)


def usual_settings(with_job_sheet: bool) -> dict[str, Any]:
    """By the settings' names, and only those that the shop has chosen."""
    usual: dict[str, Any] = {key: text == "yes" if key in _TICKS else text for key, text in stored_practice().items()}
    if formats := usual.get("cut_format"):
        usual |= {"cut_format": formats.removesuffix(_R12), "dxf_r12": formats.endswith(_R12)}
    if longest := usual.pop("max_piece", None):
        with suppress(Refusal):
            usual["max_piece_mm"] = _longest_mm(longest)
    if "csv" in usual:
        usual["csv"] &= with_job_sheet
    return usual


def _longest_mm(text: str) -> float:
    return read_length(text, _("The longest piece"), 150, 100_000)
