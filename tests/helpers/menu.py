"""Menu entries run in this process, with the words that Inkscape would pass."""

from importlib import import_module

from lxml import etree

from channel_letter.inkscape.dialog import read_call

NAMES = {
    "svg": "http://www.w3.org/2000/svg",
    "inkscape": "http://www.inkscape.org/namespaces/inkscape",
    "ours": "urn:channel-letter",
}

# An L, 200 mm high, and a box. One user unit is half a millimetre.
SHAPES = """<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="300mm" viewBox="0 0 800 600">
<g transform="translate(100 60)"><path id="L" d="M0 0V400H240V320H80V0Z"/></g>
<rect id="box" x="500" y="60" width="200" height="400"/>
</svg>"""


def run(entry, drawing, *words, **values):
    """Like Inkscape, it takes the result for the drawing from then on."""
    words = [*words, *(f"--{name}={value}" for name, value in values.items()), str(drawing)]
    result = import_module(f"channel_letter.inkscape.{entry}").run(read_call(entry, words))
    if result and entry != "save_copy":
        drawing.write_bytes(result)
    return result


def find(drawing, expression):
    return etree.parse(drawing).xpath(expression, namespaces=NAMES)


def words(drawing, kind):
    """The preview's text of one class: summary, status, warning or refusal."""
    return " ".join(find(drawing, f"//svg:text[@class='{kind}']/text()"))
