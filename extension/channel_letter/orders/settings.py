"""A job's settings. Flags and dialogs both give them in one flat table, under the names of the fields that they set."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from ..base import lengths
from ..base.errors import Cost, Notice, Refusal
from ..base.language import _
from ..drawing import limits
from ..drawing.model import Drawing, Reading
from ..forming.choices import Choices
from ..job import Need, Order
from ..letters.lines import lines_of
from ..machine.profile import load_any_machine
from ..outputs.extras import check_size
from ..outputs.options import Extras
from ..shop.rates import Rates, load_rates, own_file
from ..shop.rates_editing import leave_blank_form
from ..shop.sale import Sale, read_stored
from ..shop.style import Style
from ..shop.style_text import read_part
from .record import JobRecord, Sizing
from .revisions import is_repair, raceways_built

_CLOSE_ENOUGH_MM = 0.01
_Kind = TypeVar("_Kind", Reading, Choices, Style, Extras)

Reader = Callable[[Reading], Drawing]


@dataclass(frozen=True)
class Settings:
    reading: Reading
    order: Order
    extras: Extras
    rates: Rates
    sale: Sale
    cap_height_mm: float | None = None  # of the tallest line
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        if self.cap_height_mm is None:
            return
        if self.reading.sign_height_mm is not None:
            raise Refusal(_("Give --sign-height or --cap-height, but not both."))
        if not 1 <= self.cap_height_mm <= limits.SIGN_MM:
            message = _("The capitals' height must be from {least} to {most}.")
            raise Refusal(message.format(least=lengths.length(1), most=lengths.length(limits.SIGN_MM)))

    @property
    def is_costed(self) -> bool:
        return _is_costed(self.extras, self.rates)

    @property
    def sizing(self) -> Sizing:
        selection = [*sorted(self.reading.ids), *sorted(self.reading.layers)]
        return Sizing(self.reading.sign_height_mm, self.cap_height_mm, tuple(selection))


def settings_of(values: Mapping[str, Any]) -> Settings:
    """A value that is missing, or None, is the field's default."""
    choices, reading, extras = _filled(Choices, values), _filled(Reading, values), _filled(Extras, values)
    machine = load_any_machine(values.get("machine"))
    if not (machine.has("feed") or extras.returns):  # or there would be nothing to make the letters from
        extras = replace(extras, tapes=True)
    if sheet := extras.returns_sheet:
        choices = replace(choices, max_piece_mm=min(choices.max_piece_mm or math.inf, sheet.longest_piece_mm))
    rates, notices = _rates(extras)
    least: Need = "measured" if _is_costed(extras, rates) else "no"
    order = Order(
        machine,
        _filled(Style, {**values, "thickness_mm": None}),  # the job's is that of its own stock alone
        tuple(map(read_part, values.get("parts") or ())),
        choices,
        values.get("thickness_mm"),
        least if extras.faces_need == "no" else extras.faces_need,
        least if extras.backs_need == "no" else extras.backs_need,
        extras.cut_options,
        extras.returns or extras.tapes,
    )
    sale = read_stored(values.get("kept_sale")).overruled(values.get("customer"), values.get("extra_lines"))
    return Settings(reading, order, extras, rates, sale, values.get("cap_height_mm"), notices)


def _rates(extras: Extras) -> tuple[Rates, tuple[Notice, ...]]:
    """A job whose papers show no money does not wait for its rates to be mended."""
    if extras.is_quoted and not extras.rates:
        leave_blank_form()
    try:
        return load_rates(extras.rates), ()
    except Refusal as refusal:
        if extras.is_quoted:
            raise
        return Rates(own_file()), (Notice(_("There is no price. {reason}").format(reason=refusal), cost=Cost.WORK),)


def _is_costed(extras: Extras, rates: Rates) -> bool:
    return extras.job_sheet or extras.csv or rates.markup_percent is not None


def _filled(kind: type[_Kind], values: Mapping[str, Any]) -> _Kind:
    given = {field.name: values[field.name] for field in fields(kind) if values.get(field.name) is not None}
    frozen: dict[str, Any] = {name: tuple(value) if isinstance(value, list) else value for name, value in given.items()}
    return kind(**frozen)


def read_to_size(read: Reader, settings: Settings, earlier: JobRecord | None, scale: float | None = None) -> Drawing:
    """The drawing at the size asked for, or at this `scale`. Letters repeated from the `earlier` job keep its scale."""
    drawing = _scaled(read, settings, earlier, scale)
    check_size(drawing, settings.extras)
    return drawing


def order_for(drawing: Drawing, settings: Settings, earlier: JobRecord | None) -> Order:
    if earlier and is_repair(drawing, settings.sizing, earlier):
        return replace(settings.order, built_raceways=raceways_built(drawing, earlier))
    return settings.order


def _scaled(read: Reader, settings: Settings, earlier: JobRecord | None, scale: float | None) -> Drawing:
    reading, asked = settings.reading, settings.sizing
    if scale and asked.heights_mm != (None, None):
        return read(replace(reading, sign_height_mm=None, scale=scale))
    if earlier and asked.heights_mm == earlier.sizing.heights_mm != (None, None) and asked != earlier.sizing:
        drawing = read(replace(reading, sign_height_mm=None, scale=earlier.scale))
        if is_repair(drawing, asked, earlier):
            message = _("The height given is that of job {mark}, so these letters keep the size that they have there.")
            return replace(drawing, notices=(*drawing.notices, Notice(message.format(mark=earlier.mark), routine=True)))
    drawing = read(reading)
    if wanted_mm := settings.cap_height_mm:
        for _round in range(3):  # what is too small to be a letter depends on the size
            found_mm = max(line.height_mm for line in lines_of(drawing.outlines))
            if abs(found_mm - wanted_mm) < _CLOSE_ENOUGH_MM:
                break
            drawing = read(replace(reading, scale=drawing.ruler.scale * wanted_mm / found_mm))
    return drawing
