"""A developed strip. Positions are mm from its leading end, on the neutral axis.

A fold or a radius is positive where it turns toward the grooved face.
"""

from dataclasses import dataclass

from ..drawing.model import Kind
from ..machine.plan import Arc, Notch

__all__ = ["Arc", "Notch", "Piece", "Strip"]


@dataclass(frozen=True)
class Piece:
    """One length of metal, as the machine makes it. Positions count from its own leading end.

    A notch at 0 or at `length_mm` is a corner on a joint: it is not cut, and half of its fold lies in the piece.
    """

    name: str
    from_mm: float  # where it starts on its strip
    length_mm: float  # with the overlap
    overlap_mm: float
    notches: tuple[Notch, ...]
    arcs: tuple[Arc, ...]
    holes_mm: tuple[float, ...]  # drain holes to punch
    # Where it goes in the drawing: the middle of the metal at its leading end, and which way it sets off.
    start: complex
    heading_deg: float
    groove_left: bool  # in the drawing, looking along the strip
    end: complex = 0j  # where it must arrive, before the overlap


@dataclass(frozen=True)
class Strip:
    """One closed outline, once round. A seam on a corner is a notch at 0."""

    name: str
    kind: Kind
    outline: int  # its index in the drawing
    perimeter_mm: float
    developed_mm: float
    notches: tuple[Notch, ...]
    arcs: tuple[Arc, ...]
    pieces: tuple[Piece, ...]
