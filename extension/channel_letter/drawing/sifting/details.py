"""What is drawn within a letter and is no counter: drill holes, part numbers, LED marks and pinstripes."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from ...base.language import _
from .figures import Figure, box_round
from .sieve import Sieve

HOLE_NAME = re.compile(r"\b(drill\w*|holes?|studs?|drains?|taladros?|agujeros?|perforaci\w+)\b", re.IGNORECASE)
MARK_NAME = re.compile(r"\b(leds?|modules?|m[oó]dulos?|etch\w*|engrav\w*|grabado|pinstripes?)\b", re.IGNORECASE)
LARGEST_HOLE_MM = 25.5
LARGEST_LONE_HOLE_MM = 13.0
LARGEST_MARK_MM = 50.0
WIDEST_STRIPE_MM = 4.0
TALLEST_NOTE_MM = 20.0


class Details:
    def __init__(self, figures: Sequence[Figure], sieve: Sieve) -> None:
        self._figures, self._sieve = figures, sieve

    @cached_property
    def _copies(self) -> Counter[tuple[int, int]]:
        return Counter(map(_likeness, self._figures))

    @cached_property
    def letters_are_unfilled(self) -> bool:
        return any(one.is_wire and one.box.long > 2 * LARGEST_MARK_MM and not one.is_box for one in self._figures)

    def is_fitting(self, figure: Figure, letter: Figure) -> bool:
        """A drill hole or an LED mark."""
        return self._is_hole(figure, letter) or self._is_module(figure, letter)

    def sift(self, letters: Sequence[Figure]) -> None:
        if self._sieve.reading.keep_details:
            return
        stripe_pens = {
            child.pen
            for letter in letters
            for child in letter.children
            if child.is_wire and child.pen != letter.pen and _follows(child, letter) and not letter.is_convex
        }
        waiting = self._without_notes(letters)
        while waiting:
            letter = waiting.pop()
            inside = list(letter.children)
            is_panel = bool(inside) and _is_lettered_panel(letter)
            while inside:
                figure = inside.pop()
                if edges := self._stripe(figure, letter, stripe_pens):
                    self._drop_marks(edges)
                    inside += edges[-1].children
                elif figure.is_meant and (figure.is_wire or figure.shapes != letter.shapes):
                    waiting += figure.children
                elif self._is_hole(figure, letter) and not (letter.is_meant and not figure.is_wire):
                    message = _("Drill holes were left out: {things}. To bend them as counters, use --keep-details.")
                    self._sieve.findings.remark(message, "", figure.box.middle)
                    self._sieve.drop(figure.family())
                elif self._is_module(figure, letter) or (not is_panel and _is_mark(figure, letter)):
                    self._drop_marks(list(figure.family()))
                else:
                    waiting += figure.children

    def _drop_marks(self, figures: list[Figure]) -> None:
        message = _(
            "Part numbers, marks and pinstripes within letters were left out: {things}. "
            "To bend them as counters, use --keep-details."
        )
        first = figures[0]
        self._sieve.findings.remark(message, first.name if first.is_wire or first.is_body else "", first.box.middle)
        self._sieve.drop(figures)

    def _without_notes(self, letters: Sequence[Figure]) -> list[Figure]:
        """Small print beside large letters is a note to the shop."""
        limit = min(max((letter.box.size.imag for letter in letters), default=0) / 12, TALLEST_NOTE_MM)
        large = {shape for letter in letters if letter.box.size.imag >= limit for shape in letter.shapes}
        texts = {shape.name.text for shape in large if len(shape.name.text) == 1}  # with their dots and accents
        kept = []
        for letter in letters:
            is_small = not large.intersection(letter.shapes) and not letter.is_meant
            if is_small and letter.name.text and (letter.name.text.isalnum() or not texts or letter.box.long < 3):
                message = _("Small text was taken for a note, and left out: {things}. To bend it, use --keep-details.")
                self._sieve.findings.remark(message, letter.name, letter.box.middle)
                self._sieve.drop(letter.family())
            else:
                kept.append(letter)
        return kept

    def _is_hole(self, figure: Figure, letter: Figure) -> bool:
        is_small = figure.box.long <= min(LARGEST_HOLE_MM, 0.1 * letter.box.long, 0.45 * letter.box.short)
        if is_small and not figure.is_wire and figure.box.long > LARGEST_LONE_HOLE_MM:
            is_small = self._copies[_likeness(figure)] >= 3  # or it may be the eye of an animal in a logo
        is_named = figure.is_wire and HOLE_NAME.search(figure.labels) and not HOLE_NAME.search(letter.labels)
        return bool(is_small or (is_named and figure.box.long <= 2 * LARGEST_HOLE_MM)) and figure.is_round

    def _is_module(self, figure: Figure, letter: Figure) -> bool:
        if figure.box.long > 0.4 * letter.box.long or not (figure.is_wire or figure.is_body):
            return False
        if MARK_NAME.search(figure.labels) and figure.pen != letter.pen and not MARK_NAME.search(letter.labels):
            return figure.is_convex or figure.box.long < 0.3 * letter.box.short
        # The counters of a blocky typeface repeat too, but are larger, and are drawn as their letters are.
        share = 0.025 if figure.pen == letter.pen else 0.08
        return self._copies[_likeness(figure)] >= 3 and figure.area < share * letter.area and figure.is_box

    def _stripe(self, figure: Figure, letter: Figure, pens: set[tuple[str, str | None]]) -> list[Figure]:
        """The line of a pinstripe, or both its edges."""
        if figure.is_wire:
            shows_on_fill = letter.is_body and (figure.colour != letter.colour or _follows(figure, letter))
            by_pen = figure.pen in pens and figure.pen != letter.pen
            is_line = by_pen and (_follows(figure, letter) or any(_follows(one, figure) for one in figure.children))
            is_stripe = is_line or (shows_on_fill and not self._is_hole(figure, letter))
            return [figure] if is_stripe and not figure.is_meant else []
        if len(figure.children) == 1 and not figure.is_body and not figure.is_meant:
            inner = figure.children[0]
            is_thin = figure.gap_to(inner) <= min(WIDEST_STRIPE_MM, 0.015 * letter.box.long)
            return [figure, inner] if is_thin and inner.is_body and figure.box.long > 0.4 * letter.box.long else []
        return []


def _likeness(figure: Figure) -> tuple[int, int]:
    return round(figure.perimeter), round(figure.area**0.5 * 2)


def _follows(inner: Figure, outer: Figure) -> bool:
    return inner.perimeter > 0.75 * outer.perimeter and outer.gap_to(inner) < 0.05 * outer.box.long


def _is_lettered_panel(letter: Figure) -> bool:
    """Letters cut from a filled panel are meant, however small."""
    if not letter.is_body or letter.solidity < 0.9:
        return False
    cut = [child.box for child in letter.children if not child.is_wire and child.solidity < 0.9]
    return len(cut) > 3 or (bool(cut) and box_round(cut).long > 0.25 * letter.box.long)


def _is_mark(figure: Figure, letter: Figure) -> bool:
    if figure.is_body:
        return figure.box.long <= 0.3 * letter.box.long  # filled, within an outline that is no frame
    if figure.box.long > min(0.12 * letter.box.long, 0.5 * letter.box.short, LARGEST_MARK_MM):
        return False
    if figure.shapes == letter.shapes:
        return False  # a typeface's own small counter, or one that a weld has left
    is_text = bool(figure.name.text) and (figure.is_wire or not letter.name.text)
    return is_text or figure.solidity < 0.8 or bool(figure.children)
