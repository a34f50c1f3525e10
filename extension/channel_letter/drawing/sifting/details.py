"""What is drawn within a letter and is no counter: drill holes, part numbers, LED marks and pinstripes."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from ...base.errors import Cost
from ...base.language import _
from ..artwork import Box
from .figures import Figure, box_round
from .notes import without_notes
from .sieve import Sieve

HOLE_NAME = re.compile(r"\b(drill\w*|holes?|studs?|drains?|taladros?|agujeros?|perforaci\w+)\b", re.IGNORECASE)
MARK_NAME = re.compile(r"\b(leds?|modules?|m[oó]dulos?|etch\w*|engrav\w*|grabado|pinstripes?)\b", re.IGNORECASE)
LARGEST_HOLE_MM = 25.5
LARGEST_LONE_HOLE_MM = 13.0
LARGEST_MARK_MM = 50.0
WIDEST_STRIPE_MM = 4.0
FEWEST_MODULES = 5


class Details:
    def __init__(self, figures: Sequence[Figure], sieve: Sieve) -> None:
        self._figures, self._sieve = figures, sieve

    @cached_property
    def _copies(self) -> Counter[tuple[int, int]]:
        return Counter(map(_likeness, self._figures))

    @cached_property
    def letters_are_unfilled(self) -> bool:
        large = [one for one in self._figures if one.is_wire and one.box.long > 2 * LARGEST_MARK_MM]
        return any(not one.is_box and not _holds_filled_letter(one) for one in large)

    @cached_property
    def _modules_in_letters_pen(self) -> set[tuple[int, int]]:
        """The sizes of boxes that are drawn just as counters are, but lie along the whole of some letter.

        The counters of a Chinese character or a blocky typeface repeat too, but are few, or stay together.
        """
        sizes = set()
        for letter in self._figures:
            alike: dict[tuple[int, int], list[Figure]] = {}
            for child in letter.children if len(letter.children) >= FEWEST_MODULES else ():
                alike.setdefault(_likeness(child), []).append(child)
            for size, boxes in alike.items():
                spread, whole = box_round(box.box for box in boxes).size, letter.box.size
                is_oblong = boxes[0].perimeter > 4.1 * boxes[0].area ** 0.5
                is_spread = spread.real > 0.7 * whole.real - boxes[0].box.long and spread.imag > 0.7 * whole.imag
                if len(boxes) >= FEWEST_MODULES and is_oblong and is_spread:
                    sizes.add(size)
        return sizes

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
        waiting = without_notes(letters, self._sieve)
        while waiting:
            letter = waiting.pop()
            inside, lettering = list(letter.children), lettering_in(letter)
            is_panel = bool(inside) and _is_lettered_panel(letter)
            while inside:
                figure = inside.pop()
                if edges := self._stripe(figure, letter, stripe_pens):
                    self._drop_marks(edges)
                    inside += edges[-1].children
                elif _is_wanted(figure, letter) or (lettering and lettering.touches(figure.box)):
                    waiting += figure.children
                elif self._is_hole(figure, letter) and not (letter.is_meant and not figure.is_wire):
                    message = _("Drill holes were left out: {things}. To bend them as counters, use --keep-details.")
                    self._sieve.findings.add(message, "", figure.box.middle, Cost.SHAPE)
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
        self._sieve.findings.add(message, first.name if first.is_wire or first.is_body else "", first.box.middle)
        self._sieve.drop(figures)

    def _is_hole(self, figure: Figure, letter: Figure) -> bool:
        is_small = figure.box.long <= min(LARGEST_HOLE_MM, 0.1 * _letter_size(letter), 0.45 * letter.box.short)
        if is_small and not figure.is_wire and figure.box.long > LARGEST_LONE_HOLE_MM:
            is_small = self._copies[_likeness(figure)] >= 3  # or it may be the eye of an animal in a logo
        is_named = figure.is_wire and HOLE_NAME.search(figure.labels) and not HOLE_NAME.search(letter.labels)
        return bool(is_small or (is_named and figure.box.long <= 2 * LARGEST_HOLE_MM)) and figure.is_round

    def _is_module(self, figure: Figure, letter: Figure) -> bool:
        if figure.box.long > 0.4 * letter.box.long or not (figure.is_wire or figure.is_body):
            return False
        if MARK_NAME.search(figure.labels) and figure.pen != letter.pen and not MARK_NAME.search(letter.labels):
            return figure.is_convex or figure.box.long < 0.3 * letter.box.short
        if not figure.is_box or self._copies[_likeness(figure)] < 3:
            return False
        if _is_drawn_as_counter(figure, letter):
            return figure.area < 0.025 * letter.area and _likeness(figure) in self._modules_in_letters_pen
        return figure.area < 0.08 * letter.area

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


def _is_wanted(figure: Figure, letter: Figure) -> bool:
    """Selected by itself, and not just as a part of its letter."""
    return figure.is_meant and (figure.is_wire or figure.shapes != letter.shapes)


def _letter_size(letter: Figure) -> float:
    """That of one letter, where a joined word has one outline."""
    return letter.box.long if letter.is_convex else min(letter.box.long, 1.5 * letter.box.short)


def _is_drawn_as_counter(figure: Figure, letter: Figure) -> bool:
    return figure.is_wire and letter.is_wire and figure.pen == letter.pen


def _holds_filled_letter(figure: Figure) -> bool:
    return any(child.is_body and child.box.long > LARGEST_MARK_MM for child in figure.children)


def lettering_in(figure: Figure) -> Box | None:
    """The box round a line of letters that takes up much of the figure, as a part number does not."""
    letters = [child.box for child in figure.children if child.is_letter_like]
    if len(letters) < 3 or figure.solidity < 0.8 or figure.box.size.real < 1.5 * figure.box.size.imag:
        return None
    line, room = box_round(letters), figure.box.size
    is_large = line.size.real > 0.4 * room.real and max(box.size.imag for box in letters) > 0.2 * room.imag
    return line.grown(line.size.imag) if is_large else None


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
    if figure.box.long > min(0.12 * _letter_size(letter), 0.5 * letter.box.short, LARGEST_MARK_MM):
        return False
    if figure.shapes == letter.shapes:
        return False  # a typeface's own small counter, or one that a weld has left
    is_text = bool(figure.name.text) and (figure.is_wire or not letter.name.text)
    if _is_drawn_as_counter(figure, letter) and not is_text and not figure.children:
        return figure.solidity < 0.7 and figure.box.size.imag > figure.box.size.real  # upright, as a numeral is
    return is_text or figure.solidity < 0.8 or bool(figure.children)
