"""Keeps account of what is taken to be no letter."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...base.errors import Cost
from ...geometry.edges import Points
from ..artwork import Box
from ..findings import Findings
from ..model import Reading
from .figures import Figure


class Sieve:
    """For a drawing at its final size."""

    def __init__(self, reading: Reading, pages: Sequence[Box], findings: Findings) -> None:
        self.reading, self.pages, self.findings = reading, pages, findings
        self.left_out: list[Points] = []  # polylines, for the preview
        self.dropped: set[Figure] = set()

    def drop(self, figures: Iterable[Figure]) -> None:
        for figure in figures:
            if figure not in self.dropped:
                self.dropped.add(figure)
                self.left_out.append(np.append(figure.points, figure.points[0]))

    def say(self, message: str, figure: Figure, cost: Cost = Cost.SIGN) -> None:
        self.findings.add(message, figure.name, complex(figure.points[0]), cost)
