"""What several commands take, and say."""

import argparse
import math
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

from ..base import lengths
from ..base.errors import Notice, Refusal
from ..base.language import _
from ..base.typed import read_length


def number(text: str) -> float:
    """A finite number, with a decimal point or a decimal comma. "1,000" could be either, so it is refused."""
    whole, comma, fraction = text.partition(",")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or (comma and len(fraction) == 3 and whole.strip("+-0")):
        raise argparse.ArgumentTypeError(_('"{text}" is not a plain number, such as 1200 or 0.8').format(text=text))
    return value


def length(text: str) -> float:
    """A length in mm. A number alone is mm in every shop, so that a script means the same everywhere."""
    if not re.match(r"\s*[-+]?[1-9]\d*,\d{3}(?![\d.])", text):  # 1,200 could be 1.2 or 1200
        with suppress(ValueError):
            if math.isfinite(value := float(text.replace(",", "."))):
                if value and lengths.unit() == "in":
                    message = _("Warning: {text} alone is taken as mm. For inches, write {text}in.")
                    print(message.format(text=text.strip()), file=sys.stderr)
                return value
        with suppress(Refusal):
            if re.search(r"[a-zA-Z\"'”″]\.?$", text.strip()):  # 1/2 without its unit is surely not meant in mm
                return read_length(text, "", bare="mm")
    message = _('"{text}" is not a length. Give mm, such as 1200 or 0.8, or add the unit, such as 48in or 1/2in.')
    raise argparse.ArgumentTypeError(message.format(text=text[:40]))


def add_profiles(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--machine", metavar="NAME|FILE", help=_("the machine's profile"))
    parser.add_argument("--stock", metavar="NAME|FILE", help=_("the strip's profile"))


def print_notices(notices: Sequence[Notice]) -> None:
    """The warnings, on standard error. Below them, on standard output, the remarks that ask for nothing."""
    sys.stdout.flush()
    for notice in sorted(notices, key=lambda notice: notice.routine):
        message = _("Note: {text}") if notice.routine else _("Warning: {text}")
        print(message.format(text=notice.text), file=sys.stdout if notice.routine else sys.stderr)
