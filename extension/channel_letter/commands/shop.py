"""`channel-letter shop`: the shop's name, contact and logo, for the papers that a customer sees."""

import argparse

from ..base.language import _
from ..shop.details import change_details, shop_details


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--name", metavar="TEXT", help=_('the shop\'s name; "" removes this or any other'))
    parser.add_argument("--contact", metavar="TEXT", help=_("its address or telephone number"))
    parser.add_argument("--logo", metavar="FILE", help=_("a PNG or JPEG picture, of which a copy is kept"))


def run(arguments: argparse.Namespace) -> int:
    change_details(arguments.name, arguments.contact, arguments.logo)
    print_details()
    return 0


def print_details() -> None:
    for label, value in zip((_("Name"), _("Contact"), _("Logo")), shop_details(), strict=True):
        print(f"{label}: {value or '-'}")
