"""Sets plain lines of text in the fonts that the SVG itself carries."""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from ....base.errors import Refusal
from ....geometry.curves.drawn import Affine, Curves, Pencil
from ... import limits
from .context import Context, Source
from .markup import SVG, Element, tag_of
from .own_fonts import LONGEST_LIGATURE, OwnFonts

LISTS = ("x", "y", "dx", "dy", "rotate")
PAINT = ("fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "visibility")
ANCHORS = {"middle": 0.5, "end": 1.0}


class _NotPlainError(Exception):
    """Inkscape must set it."""


@dataclass
class _Character:
    text: str
    context: Context
    given: dict[str, float] = field(default_factory=dict)  # its own x, y, dx, dy and rotate


def set_text(text: Element, context: Context, source: Source, fonts: OwnFonts, tally: limits.Tally) -> Element | None:
    """A group of the text's glyphs, in its own coordinates. None if it needs another font, flows, or is on a path."""
    try:
        characters = _characters(text, context, source, [])
        while characters and characters[-1].text == " ":
            characters.pop()
        group = etree.Element(SVG + "g")
        for character, curves in _placed(characters, fonts):
            own = {
                name: value for name in PAINT if (value := character.context.style.get(name)) != context.style.get(name)
            }
            style = ";".join(f"{name}:{value}" for name, value in own.items() if value)
            glyph = etree.SubElement(group, SVG + "path", {"aria-label": character.text}, style=style)
            source.glyph_curves[glyph] = curves
            tally.add(nodes=len(curves.rows))
        return group
    except (Refusal, MemoryError):
        raise
    except Exception:  # from a damaged font too, in fontTools
        return None


def _characters(part: Element, context: Context, source: Source, found: list[_Character]) -> list[_Character]:
    limits.check_nesting(len(context.trail))
    is_flowed = any(context.style.get(name, "none") not in ("none", "0") for name in ("shape-inside", "inline-size"))
    if tag_of(part) not in ("text", "tspan", "a") or is_flowed or part.get("textLength"):
        raise _NotPlainError
    first = len(found)

    def add(words: str | None) -> None:
        keeps_spaces = part.xpath("string(ancestor-or-self::*[@xml:space][1]/@xml:space)") == "preserve"
        for letter in re.sub(r"[\t\r\n]", " ", words or ""):
            if letter != " " or keeps_spaces or (found and found[-1].text != " "):
                found.append(_Character(letter, context))

    add(part.text)
    for child in part:
        if tag_of(child) not in ("", "title", "desc"):
            inner = source.enter(child, context)
            if inner.style.get("display") != "none":
                _characters(child, inner, source, found)
        add(child.tail)
    for name in LISTS:
        values = part.get(name, "").replace(",", " ").split()
        values += values[-1:] * len(found) if name == "rotate" else []
        for character, value in zip(found[first:], values, strict=False):
            character.given.setdefault(name, context.length(value, name[-1]))
    return found


def _placed(characters: list[_Character], fonts: OwnFonts) -> Iterator[tuple[_Character, Curves]]:
    chunk: list[tuple[_Character, Curves]] = []
    pen, start, at, previous, anchor = 0j, 0.0, 0, "", 0.0

    def anchored() -> list[tuple[_Character, Curves]]:
        shift = Affine(shift=(start - pen.real) * anchor)
        return [(character, curves.mapped(shift)) for character, curves in chunk if len(curves.rows)]

    while at < len(characters):
        character = characters[at]
        context, given, size = character.context, character.given, character.context.font_px
        face = fonts.face(context.style)
        if face is None:
            raise _NotPlainError
        run = "".join(
            one.text if not one.given or one is character else "\0" for one in characters[at : at + LONGEST_LIGATURE]
        )
        glyph = next(filter(None, (face.glyph(run[:count]) for count in range(len(run), 0, -1))), None)
        if glyph is None and character.text != " ":
            raise _NotPlainError
        if "x" in given or "y" in given or not at:
            yield from anchored()
            pen = complex(given.get("x", pen.real), given.get("y", pen.imag))
            chunk, start, previous, anchor = [], pen.real, "", ANCHORS.get(context.style.get("text-anchor", ""), 0)
        pen += complex(given.get("dx", 0), given.get("dy", 0)) + (
            face.kerning(previous, character.text) * size if previous else 0
        )
        turn = cmath.rect(size, math.radians(given.get("rotate", 0)))
        previous = glyph.text if glyph else " "
        curves = glyph.curves.mapped(Affine(turn, turn * -1j, pen)) if glyph else Pencil().curves()
        chunk.append((_Character(previous, context), curves))
        spacing = context.style.get("letter-spacing", "normal")
        pen += (glyph.advance if glyph else 0.25) * size + (0 if spacing == "normal" else context.length(spacing))
        at += len(previous)
    yield from anchored()
