"""The job sheet's tables as CSV. Their headings and keywords are never translated, since scripts rely on them."""

import csv
import io
from collections.abc import Sequence
from decimal import Decimal

from ...job import Job
from ...pricing.estimate import Cost, Estimate, Tally
from ...shop.money import sum_given
from ...shop.rates import Part
from ..job_mark import csv_cell
from ..marks import MarkedPiece
from ..markup import printable
from ..measures import Measures


def job_csv(job: Job, pieces: Sequence[MarkedPiece], estimate: Estimate, measures: Measures) -> bytes:
    """`pieces` are in the order of their numbers."""

    def totals(tally: Tally, cost: Cost) -> list[str]:
        return [
            measures.length(tally.strip_mm, 1),
            *(measures.number(seconds, 1) for seconds in (tally.machine_s, tally.handling_s)),
            *(_money(amount, measures) for amount in (*cost, cost.total)),
            _as_text(estimate.rates.currency),
        ]

    unit, copies = measures.units, job.choices.copies
    heading = ["piece", "name", "kind", "quantity", f"length_{unit}", "folds", "curves", f"strip_{unit}"]
    heading += ["machine_s", "handling_s", "metal_cost", "labour_cost", "power_cost", "cost", "currency"]
    rows: list[Sequence[object]] = [heading]
    tallies = [tally for coil in estimate.coils for tally in coil.pieces.values()]
    *costs, overhead = estimate.shared_costs
    for piece, tally, cost in zip(pieces, tallies, costs, strict=True):
        which = [piece.formed.number, _as_text(piece.planned.name), piece.strip.kind, copies]
        each = [measures.length(piece.formed.length_mm, 1), piece.folds_to_make, len(piece.curves)]
        rows.append([*which, *each, *totals(tally, cost)])
    rows.append(["", "", "overhead", "", "", "", "", *totals(estimate.overhead, overhead)])
    rows.append(["", "", "total", len(pieces) * copies, "", "", "", *totals(estimate.whole, estimate.cost)])
    whole_sign = _whole_sign(estimate, measures)
    rows = [
        [*heading, *whole_sign],
        *([*row, *[""] * len(whole_sign)] for row in rows[1:-1]),
        [*rows[-1], *whole_sign.values()],
    ]
    return _encoded(rows, measures, job.mark)


def _whole_sign(estimate: Estimate, measures: Measures) -> dict[str, str]:
    """The columns that only the total has."""
    unit, unit_mm = measures.coil_unit
    columns: dict[str, tuple[str, float, int, tuple[Part, ...]]] = {
        "face": (f"face_{unit}2", measures.area_unit[1], 4, ("face", "halo_face", "flat")),
        "back": (f"back_{unit}2", measures.area_unit[1], 4, ("back", "halo_back")),
        "trim_cap": (f"trim_cap_{unit}", unit_mm / 1000, 3, ("trim_cap",)),
        "module": ("modules", 1.0, 0, ("module",)),
        "supply": ("supplies", 1.0, 0, ("supply",)),
    }
    cells, costs = {}, estimate.part_costs
    for kind, (heading, size, places, parts) in columns.items():
        amount = estimate.amount_of(*parts)
        cells[heading] = measures.number(amount / size, places) if amount else ""
        cells[f"{kind}_cost"] = _money(sum_given(map(costs.get, parts)), measures)
    return cells | {"sign_cost": _money(estimate.total, measures)}


def _money(amount: Decimal | None, measures: Measures) -> str:
    return "" if amount is None else measures.money(amount)


def marks_csv(pieces: Sequence[MarkedPiece], measures: Measures, job_mark: str) -> bytes:
    def length(mm: float) -> str:
        return measures.length(mm, 1)

    unit = measures.units
    rows: list[Sequence[object]] = [
        ["piece", "name", "mark", "label", f"at_{unit}", f"to_{unit}", "fold_deg", f"radius_{unit}"]
    ]
    for piece in pieces:
        marks = [
            (fold.at_mm, "joint" if fold.on_joint else "fold", fold.number, "", measures.number(fold.fold_deg, 2), "")
            for fold in piece.folds
        ]
        curves = [
            (arc.from_mm, "hand-curve" if arc.by_hand else "curve", label, length(arc.to_mm), "", length(arc.radius_mm))
            for label, arc in piece.curves.items()
        ]
        others = [(at_mm, "drain", "", "", "", "") for at_mm in piece.planned.holes_mm]
        end_mm = piece.formed.length_mm
        if piece.formed.overlap_mm:
            others.append((end_mm - piece.formed.overlap_mm, "overlap", "", length(end_mm), "", ""))
        others.append((end_mm, "end", "", "", "", ""))
        for at_mm, mark, label, *rest in sorted([*marks, *curves, *others], key=lambda entry: entry[0]):
            rows.append([piece.formed.number, _as_text(piece.planned.name), mark, label, length(at_mm), *rest])
    return _encoded(rows, measures, job_mark)


def _as_text(text: str) -> str:
    """A spreadsheet would run a name such as =A1 as a formula, and may part it at either kind of separator."""
    cells = printable(text).replace(";", ",").split(",")
    if any(cell.lstrip(' "').startswith(("=", "+", "-", "@")) for cell in cells):
        return "'" + " ".join(cells)
    return printable(text)


def _encoded(rows: Sequence[Sequence[object]], measures: Measures, job_mark: str) -> bytes:
    rows = [[*rows[0], "job"], *([*row, csv_cell(job_mark)] for row in rows[1:])]
    stream = io.StringIO()
    csv.writer(stream, delimiter=";" if measures.decimal_comma else ",").writerows(rows)
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel reads Ñ as two letters
