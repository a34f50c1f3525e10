"""Changing the shop's rates.toml, and keeping all else in it, comments too."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from ..base.errors import Refusal
from ..base.files import make_folder, write_atomically
from ..base.language import _
from .rates import VERSION, Bench, Handling, own_file, rates_of
from .toml import parse_toml, read_toml, read_toml_text

Key = tuple[str, ...]  # its sections, and its name
Values = Mapping[Key, float | str | None]


def stored_rates() -> Values:
    """All that is in the file, as it is written there."""

    def flattened(table: Mapping[str, Any], section: Key) -> Iterator[tuple[Key, Any]]:
        for name, value in table.items():
            yield from flattened(value, (*section, name)) if isinstance(value, dict) else [((*section, name), value)]

    return dict(flattened(read_toml(own_file()), ())) if own_file().exists() else {}


def changed_rates(changes: Values) -> str:
    """The file's text with those changes, checked. None removes a key."""
    import tomlkit

    path = own_file()
    text = read_toml_text(path) if path.exists() else _blank_form()
    wanted = parse_toml(text, path)
    rates_of(wanted, path)
    changes = {**changes, ("version",): VERSION}
    for key, value in changes.items():
        _put(wanted, key, value)
    rates_of(wanted, path)
    with suppress(Exception):  # tomlkit misplaces a key in some layouts; the values matter more than the comments
        document = tomlkit.parse(text)
        for key, value in changes.items():
            _put(document, key, value)
        if parse_toml(text := tomlkit.dumps(document), path) == wanted:
            return text
    return tomlkit.dumps(wanted)


def save_rates(text: str) -> None:
    make_folder(own_file().parent)
    write_atomically(own_file(), text)


def leave_blank_form() -> None:
    """For a shop that has no rates yet, to fill in."""
    with suppress(OSError, Refusal):  # the job sheet is still of use without it
        if not own_file().exists():
            save_rates(_blank_form())


def _blank_form() -> str:
    times = "\n".join(f"# {key} = {seconds:g}" for key, seconds in (asdict(Handling()) | asdict(Bench())).items())
    return f"""\
# {_("The shop's rates, for the job sheet. To give one, delete the # before it and write its number after the =.")}
version = {VERSION}
# currency = "USD"

[price]  # {_("The markup on the costs is used unless every build in the sign has a rate by size.")}
# markup_percent =
# tax_percent =

[price.per_inch]  # {_("Of each letter's greater dimension. For centimetres, call this section price.per_cm.")}
# face-lit =
# halo =
# flat =

[metal]  # {_("One price for any strip: per_kg, per_pound, per_metre or per_foot.")}
# per_kg =

[stock.default]  # {_("A price for just this stock, in place of that one. Add such a section for each stock.")}
# per_metre =

[labour]
# per_hour =

[power]  # {_("The price of a kilowatt-hour, and the kilowatts that the machine draws while it runs.")}
# per_kwh =
# machine_kw =

[face]  # {_("For this and the next four: per_square_metre or per_square_foot, with your usual offcuts included.")}
# per_square_metre =

[back]
# per_square_metre =

[halo_face]
# per_square_metre =

[halo_back]
# per_square_metre =

[flat]
# per_square_metre =

[trim_cap]  # {_("Either per_metre or per_foot.")}
# per_metre =

[raceway]
# per_metre =

[lighting]
# per_module =
# per_supply =

[fixings]
# per_stud =

[scrap]  # {_("Strip to allow for each job, such as a trimmed end, and a share for spoilt pieces.")}
# per_job_mm =
# percent =

[handling]  # {_("The operator's seconds. These are assumed, until you have timed your own.")}
{times}
"""


def _put(table: Any, key: Key, value: float | str | None) -> None:
    *sections, name = key
    for section in sections:
        if section not in table:
            if value is None:
                return
            table[section] = {}
        table = table[section]
    if value is None and name in table:
        del table[name]
    elif value != table.get(name):
        table[name] = value
