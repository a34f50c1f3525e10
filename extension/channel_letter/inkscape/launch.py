"""Starting up from an entry script. Nothing here may need a library: they are not on the path yet."""

import io
import logging
import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from importlib import import_module

from ..base.errors import Refusal
from ..base.language import _
from ..installation.layout import LIBRARIES, SPARE, menu_folder


def run_entry(name: str) -> int:
    """Runs the module of that name here, whose `run(call)` returns what Inkscape is to have, or None for no change."""
    # Inkscape opens a dialog for anything on stderr, and reads it as UTF-8. Libraries' chatter is not worth one.
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="replace")
    warnings.simplefilter("ignore")
    logging.disable()

    def entry() -> int:
        from ..installation.copies import second_copies
        from ..installation.profile_lists import refresh_own
        from .dialog import read_call

        unlisted = frozenset(refresh_own())
        call = replace(read_call(name, sys.argv[1:]), unlisted=unlisted, warnings=second_copies())
        if name not in ("bend", "preview", "save_copy"):  # those show them with the job's warnings
            sys.stderr.writelines(f"{warning}\n\n" for warning in call.warnings)
        with redirect_stdout(sys.stderr):  # a stray print would spoil the document
            result = import_module(f"{__package__}.{name}").run(call)
        sys.stdout.buffer.write(result or b"")
        return 0

    status = _with_libraries(entry)
    if status and name in ("bend", "save_copy"):  # Inkscape's dialog says that all went well, whatever the status
        print("\n" + _("No G-code was written."), file=sys.stderr)
    return status


def run_command() -> int:
    from ..cli import main

    return _with_libraries(main)


def _with_libraries(program: Callable[[], int]) -> int:
    sys.path.insert(1, str(menu_folder() / LIBRARIES))
    sys.path.append(str(menu_folder() / SPARE))
    try:
        return program()
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
    except ModuleNotFoundError as error:
        if error.name not in ("numpy", "lxml"):
            raise
        message = _(
            "{python} has no {library}, which Channel Letter needs. Install numpy and lxml for it "
            "(on Debian and Ubuntu, python3-numpy and python3-lxml), or use the Python that came with Inkscape."
        )
        print(message.format(python=sys.executable, library=error.name), file=sys.stderr)
    return 1
