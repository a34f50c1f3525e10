"""From the bytes of an SVG file to its tree, without opening anything else."""

import re
from typing import Any

from lxml import etree

from ....base.errors import Refusal
from ....base.language import _
from ... import limits
from ...findings import Findings, plain
from ..formats import marked_encoding

Element = Any  # lxml's element, whose stubs leave out too much

SVG = "{http://www.w3.org/2000/svg}"
XLINK = "{http://www.w3.org/1999/xlink}"
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
SODIPODI = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}"
OURS = "{urn:channel-letter}"

DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]{0,999}(?:\[(.*?)\]\s*)?>", re.DOTALL)
ENTITY = re.compile(r"""<!ENTITY\s+([\w.:-]+)\s+(?:"([^"<]*)"|'([^'<]*)'|(SYSTEM|PUBLIC))""")
REFERENCE = re.compile(r"&([\w.:-]+);")


def parse(content: bytes, findings: Findings) -> Element:
    text = _decoded(content, findings).lstrip("\ufeff").rstrip("\0\x1a \t\r\n")
    text = _with_entities_filled(re.sub(r"\A(\s*)<\?xml\s[^>]*>", r"\1", text))
    limits.check_items(3 * text.count("<") + text.count("=") + text.count("&"))
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True, huge_tree=True)
    try:
        root = etree.fromstring(text.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in str(error.msg):
            limits.check_nesting(limits.NESTING + 1)
        message = _("The file is damaged or incomplete at line {line}: {reason}. Save it again, or ask for a new copy.")
        reason = re.sub(r"[^ -~]", "?", re.sub(r", line \d+, column \d+", "", str(error.msg)))[:100]
        raise Refusal(message.format(line=error.lineno, reason=reason)) from error
    if tag_of(root) != "svg":
        message = _("This is not an SVG drawing: it begins with <{tag}>. Export it as SVG or DXF.")
        raise Refusal(message.format(tag=plain(root.tag.rpartition("}")[2])))
    return root


def tag_of(element: Element) -> str:
    """The element's name in SVG; empty for comments and for other programs' elements."""
    tag = element.tag
    if not isinstance(tag, str):
        return ""
    return tag[len(SVG) :] if tag.startswith(SVG) else "" if tag.startswith("{") else tag


def href_of(element: Element) -> str:
    return str(element.get("href") or element.get(XLINK + "href") or "").strip()


def damaged(element: Element, value: str) -> Refusal:
    message = _('Line {line}: <{tag}> holds "{value}", which cannot be read as numbers. Redraw it, or delete it.')
    return Refusal(message.format(line=element.sourceline, tag=plain(tag_of(element)), value=plain(value)))


def _decoded(content: bytes, findings: Findings) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", content)
    marked = marked_encoding(content)
    if marked:
        return content.decode(marked, "replace")
    # Text in a code page is hardly ever valid UTF-8, while editors do save UTF-8 under an old declaration.
    for encoding in ("utf-8", declared[1].decode() if declared else "utf-8"):
        try:
            if b"<".decode(encoding) == "<":
                return content.decode(encoding)
        except (ValueError, LookupError):
            continue
    findings.say(_("The file does not name its code page, so Western European was assumed. Check accented letters."))
    return content.decode("cp1252", "replace")


def _with_entities_filled(text: str) -> str:
    """Drops the DOCTYPE, and fills in the plain entities that Illustrator declares there."""
    start = text.find("<!DOCTYPE", 0, 100_000)
    doctype = DOCTYPE.match(text, start) if start >= 0 else None
    if not doctype:
        if "<!ENTITY" in text:
            raise Refusal(_("The file's DOCTYPE is damaged. Save it again as plain SVG."))
        return text
    entities: dict[str, str] = {}
    size = len(text)

    def filled(reference: re.Match[str]) -> str:
        nonlocal size
        value = entities.get(reference[1], reference[0])
        size += len(value)
        limits.check_bytes(size)
        return value

    limits.check_items(text.count("&"))
    for name, double_quoted, single_quoted, external in ENTITY.findall(doctype[1] or ""):
        if external:
            message = _('The entity "{name}" refers to another file, which is never opened. Save it as plain SVG.')
            raise Refusal(message.format(name=plain(name)))
        value = (double_quoted or single_quoted).replace('"', "&#34;").replace("'", "&#39;")
        size += 20 * value.count("&")  # references cost time even when they fill in nothing
        entities.setdefault(name, REFERENCE.sub(filled, value))
    rest = text[doctype.end() :]
    if "<!ENTITY" in rest:
        raise Refusal(_("The file's DOCTYPE is damaged. Save it again as plain SVG."))
    return text[:start] + "\n" * doctype[0].count("\n") + (REFERENCE.sub(filled, rest) if entities else rest)
