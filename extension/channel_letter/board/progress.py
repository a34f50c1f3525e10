"""How far the machine has come through a script: what it has done, not what it was sent."""

from collections.abc import Callable
from itertools import accumulate, pairwise

from ..program.bender.formed import FormedPiece
from .script import Script
from .status import Position

NEAR = 0.03  # mm or degrees: a few steps, and a report's rounding


class Progress:
    def __init__(self, script: Script, at_pause: Callable[[], None] = lambda: None) -> None:
        self.script = script
        self._at_pause = at_pause
        self.index = 0  # the block in execution
        self.seconds = 0.0  # of machine time done
        self.paused = False
        self.feed_percent = 100
        self._starts = [0.0, *(block.seconds for block in script.blocks)]
        spans = zip(script.blocks, pairwise(self._starts), strict=True)
        self._at_feed = [0.0, *accumulate((end - start) * block.at_feed for block, (start, end) in spans)]

    @property
    def piece(self) -> FormedPiece | None:
        """The piece that comes out next, or that waits to be snapped off."""
        blocks = self.script.blocks
        line = blocks[min(self.index, len(blocks) - 1)].line
        return next((piece for piece in self.script.run.pieces if piece.pause_line >= line), None)

    @property
    def seconds_left(self) -> float:
        """The machine time left. An override above 100 % is left out: programs already run at top speed."""
        left = self._starts[-1] - self.seconds
        at_feed = min(self._at_feed[-1] - self._at_feed[self.index], left)
        return left + at_feed * max(100 / max(self.feed_percent, 1) - 1, 0)

    def reach(self, index: int) -> None:
        """Notes that all blocks before this one are done."""
        if index > self.index:
            self.index = index
            self.seconds = self._starts[index]
            if index < len(self.script.blocks) and self.script.blocks[index].pauses:
                self._at_pause()

    def locate(self, position: Position, before: int) -> None:
        """Finds the first move, from the present one on, that passes through the position."""
        for index in range(self.index, before):
            share = self._share(index, position)
            if share is not None:
                self.reach(index)
                start, end = self._starts[index : index + 2]
                self.seconds = max(self.seconds, start + share * (end - start))
                return

    def _share(self, index: int, position: Position) -> float | None:
        blocks = self.script.blocks
        if index == 0 or not blocks[index].moves:
            return None
        axes = zip(blocks[index - 1].target, blocks[index].target, position, strict=False)
        known = [(start, end, now) for start, end, now in axes if start is not None and end is not None]
        if not known or not all(min(start, end) - NEAR <= now <= max(start, end) + NEAR for start, end, now in known):
            return None
        start, end, now = max(known, key=lambda axis: abs(axis[1] - axis[0]))
        return None if start == end else min(max((now - start) / (end - start), 0), 1)
