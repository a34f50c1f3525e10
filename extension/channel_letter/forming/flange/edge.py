"""A flange's cut edge, as points from left to right that start and end on the fold line."""

from itertools import pairwise

from .roots import NARROWEST_TAB_MM

Tab = tuple[complex, ...]  # its edge

_LEAST_REACH_MM = 2.5  # less cannot be gripped to be turned in
_NICK_MM, _SPIKE_MM = 0.2, 2.0  # a corner that stands out less, or is thinner, is not worth cutting round


def lowered(edge: list[complex], start: complex, end: complex) -> list[complex]:
    """The edge, cut down to a line from left to right wherever it stands above that. Else the same list."""
    slope = (end.imag - start.imag) / (end.real - start.real)
    kept, is_cut = edge[:1], False
    for left, right in pairwise(edge):
        low, high = max(left.real, start.real), min(right.real, end.real)
        if high > low:
            rise = (right.imag - left.imag) / (right.real - left.real)
            own = (
                complex(low, left.imag + rise * (low - left.real)),
                complex(high, left.imag + rise * (high - left.real)),
            )
            first, last = (point.imag - start.imag - slope * (point.real - start.real) for point in own)
            if max(first, last) > 1e-6:
                crossing = [own[0] + (own[1] - own[0]) * first / (first - last)] if first * last < 0 else []
                kept += [own[0], own[0] - 1j * max(first, 0.0), *crossing, own[1] - 1j * max(last, 0.0), own[1]]
                is_cut = True
        kept.append(right)
    return _without_repeats(kept) if is_cut else edge


def tabs_under(edge: list[complex], is_ragged: bool) -> list[Tab]:
    """The tabs that are large enough to be turned in."""
    if is_ragged:
        edge = _smoothed(_without_repeats(edge))
    tabs, run = [], list[complex]()
    for left, right in [*pairwise(edge), (0j, 0j)]:
        if max(left.imag, right.imag) >= _LEAST_REACH_MM:
            run += [right] if run else [left, right]
        elif run:
            if run[-1].real - run[0].real > NARROWEST_TAB_MM - 1:
                tabs.append(tuple(_without_repeats([complex(run[0].real), *run, complex(run[-1].real)])))
            run = []
    return tabs


def _without_repeats(edge: list[complex]) -> list[complex]:
    """Less each point that is in line with its neighbours, even where the edge doubles back."""
    kept = edge[:1]
    for point in edge[1:]:
        while len(kept) > 1 and abs(((point - kept[-2]).conjugate() * (kept[-1] - kept[-2])).imag) < 1e-6:
            kept.pop()
        kept.append(point)
    return kept


def _smoothed(edge: list[complex]) -> list[complex]:
    """Less its slightest corners. This only ever takes metal away."""
    kept = edge[:1]
    for point in edge[1:]:
        while len(kept) > 1 and abs(chord := point - kept[-2]) > 1e-9:
            out_mm = ((kept[-1] - kept[-2]) / chord).imag * abs(chord)
            if out_mm < 0 or (out_mm > _NICK_MM and chord.real > _SPIKE_MM):
                break
            kept.pop()
        kept.append(point)
    return kept
