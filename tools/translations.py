"""Keeps the catalogues in extension/locale in step with the Python source and the .inx dialogs.

python tools/translations.py            add new strings to every catalogue, and drop those that have gone
python tools/translations.py --check    change nothing; list what is missing, stale or wrong
python tools/translations.py --new pt   start a catalogue for another language
"""

import argparse
import ast
import io
import re
import string
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from channel_letter.base.files import write_atomically
from channel_letter.base.language import DOMAIN
from channel_letter.installation.inch_fields import inch_label

EXTENSION = Path(__file__).resolve().parent.parent / "extension"
MARKERS = {"_": 1, "N_": 1, "ngettext": 2}  # how many of each one's arguments are text
INX_TEXTS = {"name", "description", "label", "option", "item", "menu-tip", "filetypename", "filetypetooltip"}
XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


class Found(NamedTuple):
    text: str | tuple[str, ...]  # a tuple is a singular and its plural
    context: str | None = None


class UntranslatableError(Exception):
    """Text that is put together before it is looked up, and so is in no catalogue."""


def python_strings(path: Path) -> Iterator[Found]:
    calls = [node for node in ast.walk(ast.parse(path.read_bytes(), path)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        marker = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        arguments = call.args[: MARKERS.get(marker, 0)]
        for argument in arguments:
            formatted = isinstance(argument, ast.Call) and getattr(argument.func, "attr", "") == "format"
            if formatted or isinstance(argument, ast.JoinedStr | ast.BinOp):
                raise UntranslatableError(f"{path}:{call.lineno}: give {marker}() plain text, and format its result")
        if len(arguments) == 1:
            yield from map(Found, _literals(arguments[0]))
        elif texts := tuple(text for argument in arguments for text in _literals(argument)):
            yield Found(texts)


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _literals(node.body) + _literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value else []


def dialog_strings(path: Path) -> Iterator[Found]:
    """What Inkscape looks up for this dialog, spelled as it looks it up."""
    for element in ElementTree.parse(path).iter():
        if element.get("translatable") == "no":
            continue
        tag = element.tag.rpartition("}")[2]
        texts = [element.get("gui-text"), element.get("gui-description")]
        if tag == "param" and element.get("name", "").endswith("_mm"):
            texts.append(inch_label(element.get("gui-text", "")))
        if tag == "submenu":
            texts.append(element.get("name"))
        if tag in INX_TEXTS or (tag == "param" and element.get("translatable") == "yes"):
            text = "<br/>".join([element.text or "", *(line_break.tail or "" for line_break in element)])
            preserved = element.get(XML_SPACE) == "preserve"
            texts.append(text if preserved else re.sub(r"\s+", " ", text.strip(), flags=re.ASCII))
        yield from (Found(text, element.get("context")) for text in texts if text)


def extract(extension: Path) -> Catalog:
    """Every string, with the files that use it. Line numbers would change the catalogue with every edit."""
    template = Catalog()
    for pattern, strings in [("*.inx", dialog_strings), ("*.py", python_strings)]:
        for path in sorted(extension.rglob(pattern)):
            for text, context in strings(path):
                template.add(text, locations=[(path.relative_to(extension).as_posix(), 0)], context=context)
    return template


def catalogue_paths(extension: Path) -> list[Path]:
    return sorted(extension.glob(f"locale/*/LC_MESSAGES/{DOMAIN}.po"))


def read(path: Path) -> Catalog:
    language = path.parent.parent.name
    if not path.exists():
        return Catalog(language, project="Channel Letter", fuzzy=False, header_comment="")
    with path.open("rb") as stream:
        return read_po(stream, language, abort_invalid=True)


def update(path: Path, template: Catalog) -> None:
    """A reworded string keeps its old translation, marked fuzzy: that is not shown until someone has checked it."""
    catalogue = read(path)
    catalogue.update(template, update_creation_date=False)
    for message in catalogue:
        message.flags.discard("python-format")  # Babel takes "5 % of" for a printf field
    stream = io.BytesIO()
    write_po(stream, catalogue, width=120, ignore_obsolete=True, include_lineno=False, omit_header=True)
    header = {
        "Project-Id-Version": "Channel Letter",
        "Language": path.parent.parent.name,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=utf-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": catalogue.plural_forms,
    }
    lines = ['msgid ""', 'msgstr ""', *(f'"{name}: {value}\\n"' for name, value in header.items())]
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, "\n".join([*lines, "", stream.getvalue().decode()]).rstrip() + "\n")


def problems(catalogue: Catalog, template: Catalog) -> Iterator[str]:
    for wanted in filter(lambda message: message.id, template):
        message = catalogue.get(wanted.id, wanted.context)
        if message is None or not all(_forms(message.string)):
            yield f"no translation: {wanted.id!r}"
        elif message.fuzzy or _forms(message.id) != _forms(wanted.id):
            yield f"stale, translated from other words: {wanted.id!r}"
        elif not _same_fields(message):
            yield f"different {{fields}}: {wanted.id!r} -> {message.string!r}"
    for message in catalogue:
        if message.id and template.get(message.id, message.context) is None:
            yield f"stale, no longer used: {message.id!r}"


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def _same_fields(message: Message) -> bool:
    """A singular may do without its count, as "one piece" does."""
    english = [_fields(text) for text in _forms(message.id)]
    first, *others = (_fields(text) for text in _forms(message.string))
    return first in english and all(fields == english[-1] for fields in others)


def _fields(text: str) -> set[tuple[str | None, ...]] | None:
    try:
        fields = {tuple(field) for _text, *field in string.Formatter().parse(text) if field[0] is not None}
    except ValueError:  # a lone brace
        return None
    return fields | {(field,) for field in re.findall(r"%\(\w+\)\w|%%", text)}  # argparse fills these in


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--check", action="store_true")
    task.add_argument("--new", metavar="LANGUAGE")
    arguments = parser.parse_args()
    try:
        template = extract(EXTENSION)
    except UntranslatableError as error:
        sys.exit(str(error))
    if arguments.new:
        update(EXTENSION / "locale" / arguments.new / "LC_MESSAGES" / f"{DOMAIN}.po", template)
    failed = False
    for path in catalogue_paths(EXTENSION):
        if not arguments.check:
            update(path, template)
        found = list(problems(read(path), template))
        print(*(found if arguments.check else []), f"{path}: {len(template)} strings, {len(found)} to do", sep="\n")
        failed |= arguments.check and bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
