"""PostScript is a programming language. Ghostscript runs it, in its safe mode, and makes a PDF of what it draws."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

from ....base.errors import Cost, Refusal
from ....base.language import _
from ....geometry.loops import bounds
from ...artwork import Box
from ...findings import Findings
from ..converters import run_converter
from .comments import own_box, stated_box

GHOSTSCRIPTS = ("gs", "gswin64c", "gswin32c", "/opt/homebrew/bin/gs", "/usr/local/bin/gs")
PATIENCE_S = 15
MEMORY_KB = 700_000
REACH_PT = 150_000  # each way from the origin: 53 m
SAFELY = ("-dSAFER", "-dBATCH", "-dNOPAUSE", "-dFIXEDMEDIA", f"-K{MEMORY_KB}")


def find_program() -> str | None:
    """Ghostscript's path, if it is installed. Its installer for Windows leaves the PATH alone."""
    folders = [Path(os.environ[name], "gs") for name in ("ProgramFiles", "ProgramFiles(x86)") if name in os.environ]
    installed = sorted((str(file) for folder in folders for file in folder.glob("gs*/bin/gswin*c.exe")), reverse=True)
    return next(filter(None, map(shutil.which, (*GHOSTSCRIPTS, *installed))), None)


def as_pdf(content: bytes, findings: Findings) -> tuple[bytes, Box | None]:
    """The PDF, and where the file's own page lies in it. Ghostscript drops what is off its page, so that is larger."""
    program = find_program()
    if program is None:
        raise Refusal(
            _(
                "Ghostscript is needed to open EPS and PostScript files, and Inkscape for Windows does not bring it. "
                "Install it from ghostscript.com, or ask for the drawing as PDF or SVG."
            )
        )
    page = own_box(content, b"%%HiResBoundingBox") or own_box(content, b"%%BoundingBox")
    content = re.sub(rb"BoundingBox:(?=[ \t]{0,9}\(atend\))", b"BoundingBox ", content)  # Ghostscript 10.0 fails on it
    try:
        sheet = _extent(program, content, page or Box(0j, 612 + 792j))
        options = ["-sDEVICE=pdfwrite", "-dAutoRotatePages=/None", "-dCompatibilityLevel=1.7", "-o", "{out}"]
        start = "<</NeverEmbed []>> setdistillerparams "
        pdf, said = run_converter(
            [program, *SAFELY, *options, *_options_for(sheet, start)], content, "eps", "pdf", PATIENCE_S
        )
    except subprocess.TimeoutExpired as error:
        message = _("Ghostscript did not finish this file in {seconds} s. Ask for the drawing as PDF or SVG.")
        raise Refusal(message.format(seconds=PATIENCE_S)) from error
    except (OSError, subprocess.SubprocessError) as error:
        raise Refusal(_("Ghostscript could not open this file. Ask for the drawing as PDF or SVG.")) from error
    for font in dict.fromkeys(re.findall(r"Substituting font \S+ for (\S+)\.", said)):
        message = _(
            "Fonts are missing, so others stand in for them: {things}. Install them, or ask for the text as curves."
        )
        findings.add(message, font, cost=Cost.SIGN)
    page = page or sheet
    return pdf, Box(page.low - sheet.low, page.high - sheet.low)


def _extent(program: str, content: bytes, page: Box) -> Box:
    """The box round the page and all that is drawn. It is no larger, as Ghostscript writes only six figures."""
    field = Box(0j, 0j).grown(REACH_PT)
    command = [program, *SAFELY, "-sDEVICE=bbox", "-r72", *_options_for(field)]
    _nothing, said = run_converter(command, content, "eps", None, PATIENCE_S)
    corners = [*page]
    for line in said.encode().splitlines():
        drawn = stated_box(line, b"%%BoundingBox")
        if drawn and drawn.long < 2 * REACH_PT - 2:  # or else the file paints whatever page it is given
            corners += drawn.low + field.low, drawn.high + field.low
    whole = Box(*bounds(np.array(corners)))
    return page if page.grown(2).holds(whole) else whole.grown(2)


def _options_for(sheet: Box, start: str = "") -> list[str]:
    """The options that run the file on a sheet."""
    move = f"<</Install {{{-sheet.low.real:f} {-sheet.low.imag:f} translate}}>> setpagedevice"
    size = [f"-dDEVICEWIDTHPOINTS={sheet.size.real:f}", f"-dDEVICEHEIGHTPOINTS={sheet.size.imag:f}"]
    return [*size, "-c", start + move, "-f", "{in}"]
