"""Has Inkscape outline live text, and open CorelDRAW files."""

import os
import shutil
import subprocess

from ...base.errors import Refusal
from ...base.language import _
from .converters import run_converter

PATIENCE_S = 60
USUAL_PLACES = ("/Applications/Inkscape.app/Contents/MacOS/inkscape", r"C:\Program Files\Inkscape\bin\inkscape.exe")


class InkscapeError(Exception):
    """Inkscape is not installed, or gave no result."""


def run_actions(svg: bytes, actions: str) -> bytes:
    """The SVG after Inkscape has run those actions on it."""
    return _run(svg, "svg", f"--actions={actions};export-filename:{{out}};export-do")


def convert(content: bytes, kind: str) -> bytes:
    """The file as SVG."""
    try:
        return _run(content, kind, "--export-filename={out}")
    except InkscapeError as error:
        if _program() is None:
            message = _(
                "Inkscape is needed to open {kind} files, and was not found. "
                "Install it, or export the drawing as SVG or DXF, with text converted to curves."
            )
        else:
            message = _(
                "Inkscape could not open this {kind} file. "
                "Export the drawing as SVG or DXF, with text converted to curves."
            )
        raise Refusal(message.format(kind=kind.upper())) from error


def _program() -> str | None:
    """Inkscape's path, if it is installed. It tells its extensions where it is."""
    names = (os.environ.get("INKSCAPE_COMMAND"), "inkscape", *USUAL_PLACES)
    return next((found for name in names if name and (found := shutil.which(name))), None)


def _run(content: bytes, suffix: str, option: str) -> bytes:
    program = _program()
    if program is None:
        raise InkscapeError
    try:
        return run_converter([program, "{in}", option], content, suffix, "svg", PATIENCE_S, may_fail=True)[0]
    except (OSError, subprocess.SubprocessError) as error:
        raise InkscapeError from error
