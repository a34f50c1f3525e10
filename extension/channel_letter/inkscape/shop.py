"""Shop: the shop's details, practice and rates. A dialog cannot show what is stored, so its answer lists that."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

from ..base.language import _
from ..base.preferences import choose, chosen
from ..base.text import one_line
from ..commands.shop import print_details
from ..shop.details import change_details, shop_details
from ..shop.money import read_amount
from ..shop.practice import KEYS, change_practice, check_practice, stored_practice
from ..shop.rates import AREAS, COUNTED, LENGTHS, MEASURED, SIZES_MM, WEIGHTS, Bench, Handling, load_rates, own_file
from ..shop.rates_editing import Key, Values, changed_rates, save_rates, stored_rates
from .dialog import Call, beside_drawing, label_of, option_text, parameters

REMOVE = "-"
_Keys = Mapping[str | None, Key]  # where a field goes in the file, by the unit of its price; None if it has one place


def run(call: Call) -> None:
    values, known, before = call.values, parameters("shop"), stored_rates()
    changes: dict[Key, float | str | None] = {}
    for name, keys, unit in _fields(values):
        if (typed := values[name]) is not None:
            changes |= dict.fromkeys(keys.values())
            if typed != REMOVE:
                label = label_of(known[name])
                changes[keys[unit]] = one_line(typed) if name == "currency" else read_amount(typed, label)
    practice = {key: "" if values[key] == REMOVE else values[key] for key in KEYS if values[key]}
    check_practice(practice)
    had_bench = load_rates().bench
    text = changed_rates(changes) if any(before.get(key) != value for key, value in changes.items()) else None
    name, contact = ("" if values[name] == REMOVE else values[name] for name in ("shop_name", "contact"))
    change_details(name, contact, _logo(call))
    if text:
        save_rates(text)
    change_practice(practice)
    if values["remembered"]:
        choose("remembered", values["remembered"].strip(REMOVE))

    print_details()
    for name, value in [*stored_practice().items(), ("remembered", chosen("remembered"))]:
        if value:
            print(f"{label_of(known[name])}: {option_text(known[name], value)}")
    after = stored_rates()
    for name, keys, _unit in _fields(values):
        now, was = _shown(after, keys), _shown(before, keys)
        if now or was:
            change = " " + _("(it was {value})").format(value=was) if was and was != now else ""
            label = values["stock"] if name == "stock_metal" else label_of(known[name])
            print(f"{label}: {now or REMOVE}{change}")
    if load_rates().bench and not had_bench:
        print("\n" + _("Labour now counts cutting, trimming, assembly and wiring too. Check them on the Times tab."))
    if after:
        print("\n" + _("The rates are kept in {file}.").format(file=own_file()))


def _fields(values: Mapping[str, Any]) -> Iterator[tuple[str, _Keys, str | None]]:
    """Each rate's parameter, its keys, and the unit that is chosen for it."""
    yield "currency", {None: ("currency",)}, None
    for build in ("face-lit", "halo", "flat"):
        yield f"{build.replace('-', '_')}_letters", {per: ("price", per, build) for per in SIZES_MM}, values["size_per"]
    for name in ("markup_percent", "tax_percent"):
        yield name, {None: ("price", name)}, None
    for name, section in (("metal", ("metal",)), ("stock_metal", ("stock", values["stock"]))):
        yield name, {per: (*section, per) for per in (*WEIGHTS, *LENGTHS)}, values["metal_per"]
    for part, units in MEASURED.items():
        yield part, {per: (part, per) for per in units}, values["area_per" if units is AREAS else "length_per"]
    plain = [(section, f"per_{part}") for part, section in COUNTED.items()]
    plain += [("labour", "per_hour"), ("power", "per_kwh"), ("power", "machine_kw")]
    plain += [("scrap", "percent"), ("scrap", "per_job_mm")]
    plain += [("handling", time.name) for kind in (Handling, Bench) for time in fields(kind)]
    for key in plain:
        yield key[1], {None: key}, None


def _logo(call: Call) -> str | None:
    typed = call.values["logo"]
    if call.values["no_logo"] or not typed:
        return "" if call.values["no_logo"] else None
    file = beside_drawing(call, typed) or typed
    return None if shop_details().logo and not os.path.exists(file) else str(file)  # the dialog remembers a moved one


def _shown(stored: Values, keys: _Keys) -> str:
    options = {option.get("value"): option.text for param in parameters("shop").values() for option in param}
    for unit, key in keys.items():
        if key in stored:
            value = f"{stored[key]:.10g}" if isinstance(stored[key], float) else one_line(str(stored[key]))
            return f"{value} {_(options[unit] or '')}" if unit else value
    return ""
