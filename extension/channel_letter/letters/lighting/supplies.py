"""Sharing the strings among power supplies. Their outputs are never joined, so each string is on just one."""

from collections.abc import Sequence


def assign_supplies(letters: Sequence[Sequence[int]], most: int) -> list[list[int]]:
    """From the modules on each string of each letter, each string's supply, counted from 1.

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
    supplies = iter(next(found for found in map(dealt, limits) if found[-1] == fewest))
    return [
        [next(supplies)] * len(strings) if sum(strings) <= most else [next(supplies) for _string in strings]
        for strings in letters
    ]
