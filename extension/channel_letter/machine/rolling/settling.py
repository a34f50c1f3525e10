"""Skipping the cells of a long, unchanging stretch: once the head has settled, each comes out like the last."""

from collections.abc import Sequence

import numpy as np

from .contact import CELLS
from .law import Floats


class Settling:
    def __init__(self, drive: Floats, grooves: Floats, lengths: Sequence[int], settled_after: int) -> None:
        """`drive` is what the head does at each cell of several strips, end to end; 0 where it leaves them alone."""
        cells = np.arange(len(drive))
        self._bounds = np.cumsum(lengths)
        strips = np.repeat(np.arange(len(lengths)), lengths)
        changes = np.ones(len(drive) + 1, bool)
        changes[1:-1] = (drive[1:] != drive[:-1]) | (strips[1:] != strips[:-1])
        changes[:-1] |= (grooves > 0) & (drive != 0)
        since = cells - np.maximum.accumulate(np.where(changes[:-1], cells, 0))
        until = np.minimum.accumulate(np.where(changes[1:], cells, len(drive))[::-1])[::-1] - cells
        # A load reaches a whole window ahead of the slot, and straight strip settles as soon as the window is clear.
        is_idle = np.bincount(strips, drive != 0)[strips] == 0
        self._kept = ~is_idle & ((since <= np.where(drive != 0, settled_after, CELLS)) | (until < CELLS))
        self._is_idle = is_idle
        self.lengths = [int(count) for count in np.bincount(strips[self._kept]) if count]

    def keep(self, values: Floats) -> Floats:
        return np.asarray(values[self._kept])

    def restore(self, values: Floats) -> list[Floats]:
        """For each strip. A strip that the head never touches has zeros."""
        whole = np.concatenate(([0.0], values))[np.cumsum(self._kept) * ~self._is_idle]
        return np.split(whole, self._bounds[:-1])
