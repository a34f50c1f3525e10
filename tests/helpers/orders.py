"""Small signs bent by the command, as a shop would."""

import contextlib
import io
import json

from channel_letter.cli import main

ALUMINIUM = "aluminium-0.6x80"
ELL = "M0 0V200H120V160H40V0Z"
TEE = "M0 0V40H50V200H90V40H140V0Z"
BAR = "M0 0V200H50V0Z"


def path(name, data, x, fill="#0054a6", more=""):
    return f'<path id="{name}" transform="translate({x} 20)" d="{data}" fill="{fill}" {more}/>'


def svg(*body):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
        f' xmlns:c="urn:channel-letter" width="900mm" height="300mm" viewBox="0 0 900 300">{"".join(body)}</svg>'
    )


# A blue L and T on the layer "Name", and a green I.
THREE = svg(
    f'<g inkscape:groupmode="layer" inkscape:label="Name">{path("L", ELL, 20)}{path("T", TEE, 200)}</g>',
    path("I", BAR, 400, "#00a651"),
)


def bend(drawing, text, *flags):
    """The JSON of `channel-letter bend`, for a drawing of this text; None leaves the file as it is."""
    if text:
        drawing.write_text(text, encoding="utf-8")
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main(["bend", str(drawing), "--json", *map(str, flags)]) == 0
    return json.loads(out.getvalue())


def said(report):
    return " ".join(report["warnings"])
