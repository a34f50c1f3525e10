"""What a Python that is too old is told. This file must run on any, 2.7 included."""

import gettext
import os
import sys


def complaint():  # type: () -> str
    folder = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "locale")
    _ = gettext.translation("channel-letter", folder, fallback=True).gettext
    message = _(
        "Channel Letter needs Python 3.10 or later, and {python} is {version}. On Windows and macOS, install the"
        " current Inkscape from inkscape.org, which brings its own. On Linux, use your distribution's Inkscape or the"
        " Flatpak instead of the AppImage. For the command alone, get Python from python.org."
    )
    return message.format(python=sys.executable, version=sys.version.split()[0])
