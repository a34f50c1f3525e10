"""The comments in which a program says what it makes, and with which profiles. docs/gcode.md gives the format."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from urllib.parse import quote, unquote

from ...base.errors import Cost, Notice, Refusal
from ...base.language import _
from ...base.text import printable
from ...forming.strip import Arc
from ...machine.machine import Machine
from ...machine.operations import Groove
from ...machine.plan import Label, Plan
from ...machine.profile import load_machine
from ...shop.profiles import list_machines, list_stocks, load_stock, share_folder
from ...shop.stock import Stock

VERSION = 3
_FIRST_DEFAULT_MACHINE = "2c75ec0b"  # its fingerprint in version 1: the same machine, less well described
_TEXT_WIDTH = 44
_LONGEST_NAME = 80
_NUMBER = r"[-+]?\d{1,9}(?:\.\d{1,12})?"
_CUT = re.compile(rf"piece (\d{{1,9}}) (?:score|fold (\d{{1,9}}) ({_NUMBER}))")
_MARK = re.compile(r"^\(job ([0-9A-F]{6})\)", re.MULTILINE)
_PAUSE = re.compile(r"piece (\d{1,9}) done")
_COMMENT_LINE = re.compile(r"^[ \t]*\(([^()\n]*)\)[ \t]*\r?$", re.MULTILINE)
_PIECE_FACTS = {"overlap": 1, "start": 3, "end": 2, "lead-fold": 1, "tail-fold": 1, "by-hand": 3, "arc": 3, "miss": 1}


@dataclass(frozen=True)
class Header:
    version: int
    profiles: dict[str, str]  # "machine name", "stock thickness" and so on
    labels: dict[int, Label]


def header_lines(plans: Sequence[Plan], machine: Machine, stock: Stock, version: int) -> list[str]:
    facts = [f"channel-letter {version}"]
    facts += [*escaped("machine name", machine.name), f"machine fingerprint {machine.fingerprint}"]
    facts += [*escaped("stock name", stock.name), f"stock fingerprint {stock.fingerprint}"]
    facts += [f"stock thickness {stock.thickness_mm!r}", f"stock height {stock.height_mm:g}"]
    for plan in plans:
        label = plan.label
        lines = [
            f"overlap {label.overlap_mm:.4f}",
            f"start {label.start.real:.4f} {label.start.imag:.4f} {label.heading_deg:.5f}",
            f"end {label.end.real:.4f} {label.end.imag:.4f}",
            f"groove {'left' if label.groove_left else 'right'}",
        ]
        folds = (("lead-fold", label.lead_fold_deg), ("tail-fold", label.tail_fold_deg))
        lines += [f"{key} {angle:+.5f}" for key, angle in folds if angle is not None]
        for key, arcs in (("by-hand", label.by_hand), ("arc", label.arcs)):
            lines += [f"{key} {arc.from_mm:.4f} {arc.to_mm:.4f} {arc.radius_mm:+.5f}" for arc in arcs]
        facts += [f"piece {label.number} {line}" for line in (*escaped("name", label.name[:_LONGEST_NAME]), *lines)]
    return [f"({fact})" for fact in facts]


def with_misses(text: str, misses_mm: Mapping[int, float | None]) -> str:
    """Notes, before the program's end, how far each piece missed on the model. A later check is held to that."""
    notes = [f"(piece {number} miss {miss:.2f})\n" for number, miss in misses_mm.items() if miss is not None]
    return "".join([text.removesuffix("M30\n"), *notes, "M30\n"])


def job_mark(text: str) -> str | None:
    """The mark that a program shares with its papers. Early programs have none."""
    found = _MARK.search(text, 0, 400)
    return found[1] if found else None


def with_mark(text: str, mark: str | None = None) -> str:
    """A new mark is a digest of the program, so bending the same job again gives the same one."""
    first, _end, rest = text.partition("\n")
    return f"{first}\n(job {mark or hashlib.sha256(text.encode()).hexdigest()[:6].upper()})\n{rest}"


def cut_comment(piece: int, cut: Groove) -> str:
    return f"(piece {piece} fold {cut.fold} {cut.fold_deg:+.5f})" if cut.fold else f"(piece {piece} score)"


def pause_comment(piece: int) -> str:
    return f"(piece {piece} done)"


def read_cut_comment(comment: str) -> tuple[int, int, float] | None:
    """The piece, the fold's number (0 for the score) and its angle."""
    found = _CUT.fullmatch(comment)
    return (int(found[1]), int(found[2] or 0), float(found[3] or 0)) if found else None


def read_pause_comment(comment: str) -> int | None:
    found = _PAUSE.fullmatch(comment)
    return int(found[1]) if found else None


def escaped(key: str, text: str) -> list[str]:
    """A user's text, escaped so that no controller takes any of it for a command, over as many lines as it needs."""
    safe = quote(text, safe="/", errors="replace").replace("~", "%7E").replace("%", "=")
    return [f"{key} {safe[at : at + _TEXT_WIDTH]}" for at in range(0, len(safe), _TEXT_WIDTH)]


def unescaped(parts: Iterable[str]) -> str:
    """Exactly as it was, since a profile is found by its name. It is not yet safe to show."""
    return unquote("".join(parts).replace("=", "%"), errors="replace")


def read_header(text: str) -> Header | None:
    """None for a program that some other tool wrote."""
    facts = [(found[1].split(), found.start()) for found in _COMMENT_LINE.finditer(text)]
    versions = [words[1] for words, _at in facts if len(words) == 2 and words[0] == "channel-letter"]
    if not versions:
        return None
    if versions[0] not in map(str, range(1, VERSION + 1)):
        message = _(
            "This program is in format {version}, from a later Channel Letter. Upgrade, or bend the drawing again."
        )
        raise Refusal(message.format(version=versions[0][:20]))
    profiles: dict[str, list[str]] = {}
    pieces: dict[int, dict[str, list[list[str]]]] = {}
    for words, at in facts:
        if len(words) == 3 and words[0] in ("machine", "stock"):
            profiles.setdefault(f"{words[0]} {words[1]}", []).append(words[2])
        elif len(words) > 3 and words[0] == "piece" and re.fullmatch(r"[0-9]{1,9}", words[1]):
            key, values = words[2], words[3:]
            count = _PIECE_FACTS.get(key)
            if count and (len(values) != count or not all(re.fullmatch(_NUMBER, value) for value in values)):
                message = _("Line {line}: this note about a piece is damaged. Bend the drawing again.")
                raise Refusal(message.format(line=text.count("\n", 0, at) + 1))
            pieces.setdefault(int(words[1]), {}).setdefault(key, []).append(values)
    labels = {number: _label(number, piece) for number, piece in pieces.items()}
    return Header(int(versions[0]), {key: unescaped(parts) for key, parts in profiles.items()}, labels)


def _label(number: int, facts: dict[str, list[list[str]]]) -> Label:
    numbers = {key: [[float(value) for value in row] for row in facts[key]] for key in facts.keys() & _PIECE_FACTS}
    by_hand, arcs = numbers.get("by-hand", []), numbers.get("arc", [])
    ends = [place for row in arcs for place in row[:2]]
    is_sound = all(abs(row[2]) >= 1 for row in (*by_hand, *arcs)) and all(a <= b + 1e-3 for a, b in pairwise(ends))
    if not facts.keys() >= {"overlap", "start", "end", "groove"} or not is_sound:
        raise Refusal(_("The notes about piece {piece} are damaged. Bend the drawing again.").format(piece=number))
    x, y, heading = numbers["start"][0]
    return Label(
        number=number,
        name=printable(unescaped(row[0] for row in facts.get("name", []))),
        overlap_mm=numbers["overlap"][0][0],
        start=complex(x, y),
        heading_deg=heading,
        end=complex(*numbers["end"][0]),
        groove_left=facts["groove"][0][0] == "left",
        lead_fold_deg=numbers["lead-fold"][0][0] if "lead-fold" in numbers else None,
        tail_fold_deg=numbers["tail-fold"][0][0] if "tail-fold" in numbers else None,
        by_hand=tuple(Arc(low, high, radius, by_hand=True) for low, high, radius in by_hand),
        arcs=tuple(Arc(low, high, radius) for low, high, radius in arcs),
        miss_mm=numbers["miss"][0][0] if "miss" in numbers else None,
    )


def profiles_for(
    text: str, machine: str | None = None, stock: str | None = None
) -> tuple[Machine, Stock, tuple[Notice, ...]]:
    """The profiles given, or else those that the program names, with a notice for each that is not as it was."""
    header = read_header(text)
    named = header.profiles if header else {}
    thickness = named.get("stock thickness", "")
    found_machine = load_machine(machine or _known(named.get("machine name"), list_machines(), "--machine"))
    stock_name = stock or _known(named.get("stock name"), list_stocks(), "--stock")
    found_stock = load_stock(stock_name)
    is_the_same = found_stock.name.casefold() == named.get("stock name", "").casefold()
    if is_the_same and re.fullmatch(r"\d{1,3}\.\d+", thickness) and float(thickness) != found_stock.thickness_mm:
        found_stock = load_stock(stock_name, float(thickness))
    message = _(
        'The profile "{name}" is not the one that this program was bent with, or has changed. Bend the drawing again.'
    )
    notices = tuple(
        Notice(message.format(name=profile.name), cost=Cost.SIGN)
        for kind, profile in (("machine", found_machine), ("stock", found_stock))
        if named.get(f"{kind} fingerprint", profile.fingerprint) not in _fingerprints(profile)
    )
    if header and header.version == 1:
        message = _(
            "This program is from an earlier Channel Letter, which did not allow for how metal bends in the head."
            " It runs as written, but its curves will fit far better if you bend the drawing again."
        )
        notices += (Notice(message),)
    return found_machine, found_stock, notices


def _fingerprints(profile: Machine | Stock) -> tuple[str, ...]:
    is_shipped = isinstance(profile, Machine) and profile.file == share_folder() / "machines" / "default.toml"
    return (profile.fingerprint, _FIRST_DEFAULT_MACHINE) if is_shipped else (profile.fingerprint,)


def _known(name: str | None, names: Sequence[str], flag: str) -> str | None:
    """A program may name a profile, but never a path."""
    if name is None or name.casefold() in map(str.casefold, names):
        return name
    if re.fullmatch(r"[^/\\:~][^/\\:]{0,200}\.toml", name, re.IGNORECASE) and Path(name).is_file():
        return name
    message = _(
        'This program was bent with the profile "{name}", which is not installed here. Give its file with {flag}.'
    )
    raise Refusal(message.format(name=printable(name[:_LONGEST_NAME]), flag=flag))
