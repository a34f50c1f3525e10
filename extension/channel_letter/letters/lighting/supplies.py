"""Sharing the strings among power supplies. Their outputs are never joined, so each string is on just one."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from .model import LitLetter


def supplied(letters: Sequence[LitLetter]) -> list[LitLetter]:
    """With each string's supply. Letters of any style share one, if their modules are known to take the same kind."""
    kinds: dict[object, list[LitLetter]] = {}
    for letter in letters:
        module = letter.module
        kinds.setdefault((module.volts or module, module.supply_watts, module.load_percent), []).append(letter)
    found, before = [], 0
    for alike in kinds.values():
        milliwatts = [[round(1000 * one.module.watts * string.modules) for string in one.strings] for one in alike]
        numbers = assign_supplies(milliwatts, round(1000 * alike[0].module.most_watts))
        for letter, own in zip(alike, numbers, strict=True):
            strings = (one._replace(supply=before + number) for one, number in zip(letter.strings, own, strict=True))
            found.append(replace(letter, strings=tuple(strings)))
        before += numbers[-1][-1]
    return found


def assign_supplies(letters: Sequence[Sequence[int]], most: int) -> list[list[int]]:
    """From the load on each string of each letter, each string's supply, counted from 1.

    Neighbours go together, and a letter is parted only if it is too much for one supply. There are as few supplies as
    that allows, as evenly loaded as they can be.
    """
    lots = [lot for strings in letters for lot in ([sum(strings)] if sum(strings) <= most else strings)]

    def dealt(limit: int) -> list[int]:
        supplies, number, load = [], 1, 0
        for lot in lots:
            if load + lot > limit:
                number, load = number + 1, 0
            supplies.append(number)
            load += lot
        return supplies

    fewest = dealt(most)[-1]
    limits = range(max(*lots, sum(lots) // fewest), most + 1)
    supplies = iter(dealt(limits[bisect_left(limits, True, key=lambda limit: dealt(limit)[-1] == fewest)]))
    return [
        [next(supplies)] * len(strings) if sum(strings) <= most else [next(supplies) for _string in strings]
        for strings in letters
    ]
