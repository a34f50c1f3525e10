"""The command line, as a shop with no bender uses it."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout

import shapely

from channel_letter.cli import main

THIN, THICK = "aluminium-0.040x5in", "aluminium-0.063x5in"


def drawn(folder, **shapes):
    """Each shape under its name, in sign.svg."""
    paths = ""
    for name, shape in shapes.items():
        rings = ("M" + " ".join(f"{x:.4f},{-y:.4f}" for x, y in ring.coords) + "Z" for ring in shapely.get_rings(shape))
        paths += f'<path aria-label="{name}" fill-rule="evenodd" d="{"".join(rings)}"/>'
    page = '<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 1000 1000">{}</svg>'
    (folder / "sign.svg").write_text(page.format(paths), encoding="utf-8")
    return folder / "sign.svg"


def command(*words):
    """Its exit status, and all that it prints."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
        return main([str(word) for word in words]), printed.getvalue()


def by_hand(drawing, *flags, stock=THICK, machine="hand"):
    """The job's JSON."""
    status, printed = command("bend", drawing, "--machine", machine, "--stock", stock, "--json", *flags)
    assert status == 0, printed
    return json.loads(printed)


def refusal(drawing, *flags):
    status, printed = command("bend", drawing, *flags)
    assert status == 1 and list(drawing.parent.glob(f"{drawing.stem}?*.*")) == []
    return printed
