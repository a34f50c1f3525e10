"""From the bytes of a DXF file to ezdxf's document."""

import io
import logging
import math
import re

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import TYPE_TABLE
from ezdxf.tools.codepage import toencoding

from ....base.errors import Refusal
from ....base.language import _
from ... import limits
from ...findings import Findings, plain
from ..formats import BINARY_DXF, damaged, marked_encoding

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # Inkscape shows anything on stderr in a dialog

DECIMAL_COMMA = re.compile(r"\s*[-+]?\d*,\d+([eE][-+]?\d+)?\s*")


def load(content: bytes, findings: Findings) -> tuple[Document, int]:
    """The document, and its $INSUNITS. Where the file has no header, ezdxf makes one up that says metres."""
    try:
        if content.startswith(BINARY_DXF):
            document, has_units = _load_binary(content), b"$INSUNITS" in content
        else:
            text = _normalised(_decoded(content), findings)
            document, has_units = _load_text(text, findings), "\n$INSUNITS\n" in text
        document.modelspace()
        return document, int(document.header.get("$INSUNITS", 0)) if has_units else 0
    except (Refusal, MemoryError):
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of every kind
        raise damaged() from error


def _load_binary(content: bytes) -> Document:
    if b"EOF\0" not in content[-1000:]:
        raise damaged()
    entities, in_geometry = 0, False
    for count, tag in enumerate(binary_tags_loader(content)):
        entities += tag.code == 0
        if tag.code == 2 and tag.value in ("BLOCKS", "ENTITIES", "OBJECTS"):
            in_geometry = tag.value != "OBJECTS"
        if in_geometry and isinstance(tag.value, float) and not math.isfinite(tag.value):
            raise damaged()
        limits.check_items(count + entities * limits.ITEMS_IN_AN_ENTITY)
    return Document.load(binary_tags_loader(content))


def _load_text(text: str, findings: Findings) -> Document:
    """Loads it strictly, or else has ezdxf repair it."""
    try:
        return Document.read(io.StringIO(text))
    except MemoryError:
        raise
    except Exception:
        # Some programs write sections or coordinates out of order. The numbers have been checked already.
        document, _auditor = recover.read(io.BytesIO(text.encode("ascii", "dxfreplace")), errors="ignore")
        findings.say(_("The file breaks the rules of DXF, and was repaired. Check that no part of it is missing."))
        return document


def _decoded(content: bytes) -> str:
    """The text, as Unicode if it is, and else in the code page that the file states."""
    try:
        return content.decode(marked_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content[:100_000])
        return content.decode(toencoding(page[1].decode()) if page else "cp1252", "replace")


def _normalised(text: str, findings: Findings) -> str:
    """The text up to its EOF, with plain line ends and decimal points. Refuses a line that is not what it must be."""
    text = re.sub(r"\r+\n", "\n", text).replace("\r", "\n")
    limits.check_items(text.count("\n") // 2)
    text = text.lstrip("\ufeff")
    skipped = text[: len(text) - len(text.lstrip())].count("\n")
    lines = text.lstrip().split("\n")
    entities, nodes, in_geometry = 0, 0, False
    for at in range(0, len(lines) - 1, 2):
        try:
            code = int(lines[at])
        except ValueError:
            raise _bad_line(at + skipped, lines[at]) if "EOF" in text[-1000:] else damaged() from None
        value, kind = lines[at + 1], TYPE_TABLE.get(code)
        if code in (0, 2, 5, 8, 9, 100, 102) or 330 <= code < 370:  # names and handles
            lines[at + 1] = value = value.strip(" \t\x1a\0")
            entities += code == 0
            if code == 2 and lines[at - 1] == "SECTION":
                in_geometry = value in ("BLOCKS", "ENTITIES")
            if code == 0 and value == "EOF":
                limits.check_items(at // 2 + entities * limits.ITEMS_IN_AN_ENTITY)
                limits.check_nodes(nodes)
                return "\n".join(lines[: at + 2]) + "\n"
        elif kind in (float, int):
            nodes += code == 10
            if "," in value and DECIMAL_COMMA.fullmatch(value):
                lines[at + 1] = value = value.replace(",", ".")
                findings.say(
                    _("The file writes decimals with commas, and was read so. Check the letters and their size.")
                )
            try:
                number = float(value)
            except ValueError:
                raise _bad_line(at + 1 + skipped, value) if at + 2 < len(lines) else damaged() from None
            if in_geometry and not math.isfinite(number):
                raise _bad_line(at + 1 + skipped, value)
    raise damaged()


def _bad_line(index: int, text: str) -> Refusal:
    message = _('The file is damaged at line {line}: "{value}" is not a number. Save it again, or ask for a new copy.')
    return Refusal(message.format(line=index + 1, value=plain(text)))
