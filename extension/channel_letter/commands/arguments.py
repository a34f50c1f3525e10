"""What several commands take, and say."""

import argparse
import math
import sys
from collections.abc import Sequence

from ..base.errors import Notice
from ..base.language import _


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


def add_profiles(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--machine", metavar="NAME|FILE", help=_("the machine's profile"))
    parser.add_argument("--stock", metavar="NAME|FILE", help=_("the strip's profile"))


def print_notices(notices: Sequence[Notice]) -> None:
    """The warnings, on standard error. Below them, on standard output, the remarks that ask for nothing."""
    sys.stdout.flush()
    for notice in sorted(notices, key=lambda notice: notice.routine):
        message = _("Note: {text}") if notice.routine else _("Warning: {text}")
        print(message.format(text=notice.text), file=sys.stdout if notice.routine else sys.stderr)
