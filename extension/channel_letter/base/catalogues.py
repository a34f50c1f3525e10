"""Loading a gettext catalogue, built or not: a checkout has only the .po, and Python reads only the .mo."""

import gettext
import io
import json
import re
import struct
from collections.abc import Iterator
from pathlib import Path

_FIELD = re.compile(r'^(msg\w+)(?:\[\d+\])? +(".*"(?:\n".*")*)', re.MULTILINE)
_MO_MAGIC = 0x950412DE


def load(built: Path) -> gettext.NullTranslations | None:
    """The catalogue in this .mo file, or in the .po beside it if that is newer. None if neither can be read."""
    source = built.with_suffix(".po")
    try:
        if source.exists() and (not built.exists() or source.stat().st_mtime > built.stat().st_mtime):
            content = compiled(source.read_text(encoding="utf-8-sig"))
        else:
            content = built.read_bytes()
        return gettext.GNUTranslations(io.BytesIO(content))
    except (OSError, ValueError, LookupError, struct.error):
        return None


def compiled(po_text: str) -> bytes:
    """The .mo file of a .po file, without its fuzzy and untranslated entries."""
    entries = sorted((key.encode(), value.encode()) for key, value in _entries(po_text))
    strings = [entry[side] for side in (0, 1) for entry in entries]
    header_size, slot_size = 28, 8
    position = header_size + slot_size * len(strings)
    parts = [struct.pack("<7I", _MO_MAGIC, 0, len(entries), header_size, header_size + slot_size * len(entries), 0, 0)]
    for string in strings:
        parts.append(struct.pack("<2I", len(string), position))
        position += len(string) + 1
    return b"".join([*parts, *(string + b"\0" for string in strings)])


def _entries(po_text: str) -> Iterator[tuple[str, str]]:
    for block in re.split(r"\n\s*\n", po_text):
        fields: dict[str, list[str]] = {}
        for keyword, quoted in _FIELD.findall(block):
            # The escapes that .po files use are JSON's too.
            fields.setdefault(keyword, []).append(json.loads(quoted.replace('"\n"', ""), strict=False))
        key = "\0".join(fields.get("msgid", []) + fields.get("msgid_plural", []))
        fuzzy = key and re.search(r"^#,.*\bfuzzy\b", block, re.MULTILINE)
        if all(fields.get("msgstr", [""])) and not fuzzy:
            yield "\x04".join([*fields.get("msgctxt", []), key]), "\0".join(fields["msgstr"])
