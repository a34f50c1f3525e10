"""Notices a drawing that is made to a scale: its dimensions disagree with what they measure, or a note says so."""

import re
import statistics
from contextlib import suppress
from itertools import islice
from typing import Any

from ....base.language import _
from ...findings import Findings
from .entities import Entity

MOST_READ = 200
LINEAR, ALIGNED, DIAMETER, RADIUS = 0, 1, 3, 4
WRITTEN = re.compile(r"\D{0,4}?(\d+(?:[.,]\d+)?)\s*(mm|cm|m|in|\")?\s*")
UNITS_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, '"': 25.4}
SCALE_NOTE = re.compile(r"\b(?:scale|esc(?:ala)?)\W{0,3}1\s*[:/]\s*(\d+(?:\.\d+)?)\b", re.IGNORECASE)


def suggest_scale(layout: Any, unit_mm: float, scale: float, findings: Findings) -> None:
    """Warns if the drawing seems to be at another scale than the one given."""
    pairs = []
    for dimension in islice((entity for entity in layout if entity.dxftype() == "DIMENSION"), MOST_READ):
        with suppress(Exception):  # a damaged dimension suggests nothing
            if pair := _stated_and_measured(dimension, unit_mm):
                pairs.append(pair)
    if not pairs:
        _suggest_from_note(layout, scale, findings)
        return
    ratio = statistics.median_low(read / measured for read, measured in pairs)
    read, measured = next(pair for pair in pairs if pair[0] / pair[1] == ratio)
    # Dimensions in inches on a drawing in mm, or the other way round, agree with it.
    if all(abs(ratio * units / scale - 1) > 0.05 for units in (1, 25.4, 1 / 25.4)) and 0.001 <= ratio <= 1000:
        message = _(
            "A dimension reads {read:g}, but what it spans measures {measured:g}. "
            "If the drawing is at 1:{scale:g}, use --scale {scale:g}."
        )
        findings.say(message.format(read=round(read, 3), measured=round(measured, 3), scale=float(f"{ratio:.3g}")))


def _stated_and_measured(dimension: Entity, unit_mm: float) -> tuple[float, float] | None:
    """The length that a dimension's text gives, and the length that it spans, in drawing units."""
    if dimension.dimtype not in (LINEAR, ALIGNED, DIAMETER, RADIUS):
        return None
    dxf = dimension.dxf
    measured = float(
        dxf.defpoint2.distance(dxf.defpoint3) if dimension.dimtype == ALIGNED else dimension.get_measurement()
    )
    text = re.sub(r"\\[A-Za-z][^;\\]*;|[{}]|%%[cC]", "", dxf.text[:200]).strip()
    if not text or "<>" in text:
        read = measured * abs(dimension.override().get("dimlfac", 1) or 1)
    elif written := WRITTEN.fullmatch(text.lower()):
        number = re.sub(r",(?=\d{3}$)", "", written[1]).replace(",", ".")
        read = float(number) * UNITS_MM.get(written[2], unit_mm) / unit_mm
    else:
        return None
    return (read, measured) if 1e-9 < measured < 1e12 and 1e-9 < read < 1e12 else None


def _suggest_from_note(layout: Any, scale: float, findings: Findings) -> None:
    for text in islice((entity for entity in layout if entity.dxftype() in ("TEXT", "MTEXT")), MOST_READ):
        note = SCALE_NOTE.search(str(text.text if text.dxftype() == "MTEXT" else text.dxf.text)[:500])
        if note and scale == 1 and 1 < float(note[1]) <= 1000:
            message = _(
                "A note says that the scale is 1:{scale:g}. If the letters are too small, use --scale {scale:g}."
            )
            findings.say(message.format(scale=float(note[1])))
            return
