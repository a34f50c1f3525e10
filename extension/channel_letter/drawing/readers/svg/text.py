"""Outlines live text: in the file's own fonts, or else by having Inkscape convert a copy of the document."""

import re
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy

from lxml import etree

from ....base.errors import Cost, Refusal
from ....base.language import _
from ... import limits
from ...findings import Findings
from ..inkscape import InkscapeError, run_actions
from .context import Context, Source
from .fonts import Characters, Fonts
from .markup import INKSCAPE, SODIPODI, SVG, XLINK, Element, href_of, parse, tag_of
from .own_fonts import OwnFonts
from .paths import SHAPES
from .setting import set_text

MOST_CHARACTERS = 5_000
MOST_TEXTS = 500
TEXT_PARTS = {
    "text",
    "tspan",
    "textPath",
    "tref",
    "a",
    "flowRoot",
    "flowRegion",
    "flowPara",
    "flowDiv",
    "flowSpan",
    "flowLine",
}
KEPT = TEXT_PARTS | SHAPES | {"svg", "g", "defs", "symbol", "switch", "clipPath", "mask", "use"}
KEPT_FOREIGN = {
    SODIPODI + "role",
    INKSCAPE + "version",
    "{http://www.w3.org/XML/1998/namespace}space",
    "{http://www.w3.org/XML/1998/namespace}lang",
}
LEADS_OUT = re.compile(r"""\\|@|url\s*\((?!\s*["']?#)""", re.IGNORECASE)


def outline_text(source: Source, texts: Mapping[Element, Context], findings: Findings) -> dict[Element, Element]:
    """For each text, a group of its glyphs in the text's own coordinates."""
    if len(texts) > MOST_TEXTS or sum(len(_words(text)) for text in texts) > MOST_CHARACTERS:
        message = _("There are more than {texts} texts or {characters} characters. Choose just the letters to bend.")
        raise Refusal(message.format(texts=MOST_TEXTS, characters=MOST_CHARACTERS))
    glyphs = _in_own_fonts(source, texts)
    others = {text: context for text, context in texts.items() if text not in glyphs}
    return glyphs | (_by_inkscape(source, others, findings) if others else {})


def _in_own_fonts(source: Source, texts: Mapping[Element, Context]) -> dict[Element, Element]:
    with limits.bounded_effort():
        fonts, tally = OwnFonts(source.root), limits.Tally()
        groups = {text: set_text(text, context, source, fonts, tally) for text, context in texts.items() if fonts}
    return {text: group for text, group in groups.items() if group is not None}


def _by_inkscape(source: Source, texts: Mapping[Element, Context], findings: Findings) -> dict[Element, Element]:
    ids = {text: f"live-text-{number}" for number, text in enumerate(texts)}
    copy = _safe_copy(source, ids)
    fonts = Fonts({family: None for text in texts for family in _families(text, source)})
    characters = Characters("".join(map(_words, texts)))
    probes = [*fonts.add_probes(copy), *characters.add_probes(copy)]
    try:
        actions = f"select-by-id:{','.join([*ids.values(), *probes])};object-to-path"
        converted = parse(run_actions(etree.tostring(copy), actions), Findings())
    except InkscapeError:
        converted = copy
    results = {element.get("id"): element for element in converted.iterfind(".//*[@id]")}

    glyphs = {}
    for text, context in texts.items():
        result, words, place = results.get(ids[text]), _words(text), _place(text, context)
        missing = characters.missing(words, results) if converted is not copy else []
        for character in missing:
            message = _(
                "No installed font has these characters, so they are missing from the sign: {things}. "
                "Install a font that has them, or ask for the text as curves."
            )
            findings.add(message, character if character.isprintable() else f"U+{ord(character):04X}", place, Cost.SIGN)
        if result is None or tag_of(result) not in ("g", "path"):
            if set(missing) == set(words) - {" "}:
                continue
            message = _(
                "Live text needs Inkscape to outline it, and was left out: {things}. "
                "Install Inkscape, or convert the text to curves."
            )
            findings.add(message, words, place)
            continue
        glyphs[text] = _as_group(result, "".join(one for one in words if one not in missing))
        for family in _families(text, source):
            if fonts.is_missing(family, results):
                message = _(
                    "Fonts are missing, so others stand in for them: {things}. "
                    "Install them, or ask for the text as curves."
                )
                findings.add(message, family, place, Cost.SIGN)
    return glyphs


def _words(text: Element) -> str:
    lines = ["".join(line.itertext()) for line in text if line.get(SODIPODI + "role") or tag_of(line) == "flowPara"]
    return " ".join(
        " ".join(lines or text.xpath(".//text()[not(parent::*[local-name()='title' or local-name()='desc'])]")).split()
    )


def _place(text: Element, context: Context) -> complex:
    """Where the text starts."""
    for part in text.iter("*"):
        with suppress(ValueError, IndexError):
            x, y = (context.length(part.get(name, "").replace(",", " ").split()[0], name) for name in "xy")
            return context.frame.point(complex(x, y))
    return context.frame.shift


def _families(text: Element, source: Source) -> list[str]:
    """The first choice of font of each part that has characters."""
    parts = [part for part in text.iter("*") if any(run.strip() for run in part.xpath("text()"))]
    styles = [source.cascade.in_place(part) for part in parts if tag_of(part) in TEXT_PARTS]
    return list(dict.fromkeys(style.get("font-family", "serif").split(",")[0].strip(" '\"") for style in styles))


def _as_group(result: Element, words: str) -> Element:
    """Inkscape 1.2 gives a group of glyphs, and later versions one path. The text itself still places and paints it."""
    group = etree.Element(SVG + "g", {"aria-label": words})
    if tag_of(result) == "path":
        etree.SubElement(group, SVG + "path", d=result.get("d", ""))
    else:
        group.extend(result)
    for glyph in group.iter("*"):
        glyph.attrib.pop("id", "")
    return group


def _safe_copy(source: Source, ids: Mapping[Element, str]) -> Element:
    """The texts and what they lean on, with styles written out, and nothing that leads to another file."""
    needed = {link for text in ids for link in (*text.iter("*"), *text.iterancestors())}
    for part in list(needed):
        mentions = re.findall(r"#([^\s\"')]+)", href_of(part) + " " + " ".join(source.cascade.declared(part).values()))
        for target in (source.by_id[name] for name in mentions if name in source.by_id):
            if tag_of(target) in SHAPES | {"text"}:
                needed.update((target, *target.iterancestors()))

    copy = deepcopy(source.root)
    for original, element in list(zip(source.root.iter(), copy.iter(), strict=True)):
        if original not in needed or tag_of(original) not in KEPT:
            _remove(element)
            continue
        style = dict(source.cascade.declared(original))
        if style.get("visibility") in ("hidden", "collapse"):
            style |= {"fill": "none", "stroke": "none"}
        for name, value in element.items():
            is_link = name in ("href", XLINK + "href")
            if is_link and value.startswith("#"):
                element.set(XLINK + "href", value)
            elif is_link or LEADS_OUT.search(value) or (name.startswith("{") and name not in KEPT_FOREIGN):
                del element.attrib[name]
        unwanted = ("clip-path", "mask", "filter")
        pairs = [f"{name}:{value}" for name, value in style.items() if name not in unwanted]
        element.set("style", ";".join(pair for pair in pairs if not LEADS_OUT.search(pair)))
        if original in ids:
            element.set("id", ids[original])
    return copy


def _remove(element: Element) -> None:
    """Leaves the characters that follow it."""
    parent, previous = element.getparent(), element.getprevious()
    if previous is not None:
        previous.tail = (previous.tail or "") + (element.tail or "").strip("\n") if _in_text(parent) else previous.tail
    elif _in_text(parent):
        parent.text = (parent.text or "") + (element.tail or "")
    parent.remove(element)


def _in_text(element: Element) -> bool:
    return tag_of(element) in TEXT_PARTS
