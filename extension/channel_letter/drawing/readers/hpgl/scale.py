"""Where a plot's own units fall on the paper. IP and IR set two corners, P1 and P2, and SC lays the units on them."""

from dataclasses import dataclass, replace

from ....geometry.curves.drawn import Affine

PLOTTER_UNIT_MM = 0.025
ASSUMED_PAPER = (1189 + 841j) / PLOTTER_UNIT_MM  # A0
STRETCHED, SQUARE, BY_FACTOR = range(3)  # SC's types
SC_DEFAULTS: tuple[float, ...] = (STRETCHED, 50, 50)  # its type, and the per cent of spare room to the left and below


@dataclass(frozen=True)
class Scale:
    """The settings as given, in plotter units, so that their order does not matter."""

    paper: complex | None = None  # its size, if the file states it
    p1: complex = 0j
    span: complex | None = None  # from P1 to P2; by default the paper's size
    span_is_assumed: bool = False  # it is a share of a paper that the file does not state
    units: tuple[float, ...] = ()  # SC's numbers

    def with_corners(self, corners: list[complex], in_percent: bool = False) -> "Scale":
        """With one corner, P2 keeps its distance from P1. With none, both go back to the paper's corners."""
        if in_percent:
            paper = (self.paper or ASSUMED_PAPER) / 100
            corners = [complex(corner.real * paper.real, corner.imag * paper.imag) for corner in corners]
        if len(corners) == 1:
            return replace(self, p1=corners[0])
        if not corners:
            return Scale(self.paper, units=self.units)
        return Scale(self.paper, corners[0], corners[1] - corners[0], in_percent and not self.paper, self.units)

    @property
    def is_assumed(self) -> bool:
        """Whether the plot's size depends on a paper that the file does not state."""
        is_fitted = bool(self.units) and self.units[4:5] != (BY_FACTOR,)
        return is_fitted and (self.span_is_assumed or not (self.span or self.paper))

    def frame(self) -> Affine:
        """From the plot's own units to plotter units."""
        if not self.units:
            return Affine()
        if len(self.units) < 4:
            raise ValueError(self.units)
        left, right, bottom, top, kind, *shares = self.units + SC_DEFAULTS[len(self.units) - 4 :]
        span, corner = self.span or self.paper or ASSUMED_PAPER, self.p1
        x, y = (right, top) if kind == BY_FACTOR else (span.real / (right - left), span.imag / (top - bottom))
        if kind == SQUARE or self.is_assumed:  # a paper that is only assumed must not stretch the letters
            least = min(abs(x), abs(y))
            spare = span.real * (1 - least / abs(x)), span.imag * (1 - least / abs(y))
            corner += complex(spare[0] * shares[0], spare[1] * shares[1]) / 100
            x, y = least * x / abs(x), least * y / abs(y)
        return Affine(x, y * 1j, corner - complex(left * x, bottom * y))
