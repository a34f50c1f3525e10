"""Customer: keep in the drawing whom the job is for, and the extra lines of its price."""

from ..base.text import one_line
from ..shop.sale import ATTRIBUTE, Sale, line_of, stored_text
from . import canvas
from .dialog import Call


def run(call: Call) -> bytes:
    root, values = canvas.load(call.document), {name: value or "" for name, value in call.values.items()}
    typed = [(values[name], values[name.replace("line", "amount")]) for name in values if name.startswith("line")]
    sale = Sale(one_line(values["customer"]), tuple(line_of(*line) for line in typed if any(line)))
    canvas.keep(root, ATTRIBUTE, None if sale == Sale() else stored_text(sale))
    return canvas.dump(root)
