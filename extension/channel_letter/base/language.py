"""Messages in the user's language."""

import gettext
import os
import re
import sys
from functools import cache
from pathlib import Path

DOMAIN = "channel-letter"
_PACKAGE = Path(__file__).parent.parent
# Inside the package in a wheel; beside it in a checkout and in the bundle, where Inkscape reads it too.
FOLDERS = (_PACKAGE / "locale", _PACKAGE.parent / "locale")


def _(message: str) -> str:
    return _chosen()[1].gettext(message) if message else ""  # gettext keeps a catalogue's header under ""


def ngettext(singular: str, plural: str, count: int) -> str:
    return _chosen()[1].ngettext(singular, plural, count)


def N_(message: str) -> str:  # noqa: N802
    """Marks a constant for translation; pass it through `_` when it is shown."""
    return message


def code() -> str:
    """The language that messages come in, as HTML's `lang` spells it."""
    return _chosen()[0].replace("_", "-")


def forget() -> None:
    """Makes the next message look for the user's language again."""
    _chosen.cache_clear()


@cache
def _chosen() -> tuple[str, gettext.NullTranslations]:
    for wish in _wishes():
        # es_EC.UTF-8, es-419 and ca_ES@valencia are all spelled somewhere
        language, *regions = re.split("[-_]", re.split("[.@]", wish)[0])
        language = language.lower()
        if language in ("en", "c", "posix"):  # English has no catalogue, yet it outranks the wishes after it
            break
        for name in [*(f"{language}_{region.upper()}" for region in regions), language]:
            if name.isidentifier() and (catalogue := _catalogue(name)):
                return name, catalogue
    return "en", gettext.NullTranslations()


def _wishes() -> list[str]:
    """The user's languages, best first. Inkscape hands over the one in its preferences as LANGUAGE."""
    listed = [name for name in os.environ.get("LANGUAGE", "").split(":") if name]
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if os.environ.get(variable):
            return [*listed, os.environ[variable]]
    return [*listed, *_desktop_languages()]


def _desktop_languages() -> list[str]:
    """The desktop's languages. Windows sets none of gettext's variables, and macOS does only in a terminal."""
    if sys.platform == "win32":
        import ctypes
        import locale

        identifier = ctypes.windll.kernel32.GetUserDefaultUILanguage()
        main_dialect = identifier & 0x3FF | 0x400  # Python's table lacks some, such as Latin American Spanish
        return [locale.windows_locale.get(identifier) or locale.windows_locale.get(main_dialect, "en")]
    if sys.platform == "darwin":
        import plistlib

        try:
            preferences = plistlib.loads((Path.home() / "Library/Preferences/.GlobalPreferences.plist").read_bytes())
            return [str(name) for name in preferences["AppleLanguages"]]
        except Exception:  # whatever is wrong with the file, English is better than no message
            return []
    return []


def _catalogue(name: str) -> gettext.NullTranslations | None:
    from .catalogues import load

    return next(filter(None, (load(folder / name / "LC_MESSAGES" / f"{DOMAIN}.mo") for folder in FOLDERS)), None)
