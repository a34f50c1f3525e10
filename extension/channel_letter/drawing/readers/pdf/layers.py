"""A PDF's layers, or optional content: their names, and which of them show."""

from contextlib import suppress

from pypdf.generic import create_string_object

from ... import limits
from .document import Object, get, items


class Layers:
    def __init__(self, catalogue: Object) -> None:
        every = items(get(catalogue, "/OCProperties", "/OCGs"))
        view = get(catalogue, "/OCProperties", "/D")
        self.names = [_name(group) for group in every]
        self._off = {id(group) for group in items(get(view, "/OFF"))}
        if get(view, "/BaseState") == "/OFF":
            self._off |= set(map(id, every)) - set(map(id, items(get(view, "/ON"))))

    def name_and_visibility(self, properties: Object) -> tuple[str, bool]:
        """The name of the layer that marked content is on, and whether it shows."""
        if get(properties, "/Type") != "/OCMD":
            # Illustrator marks its own layers even in a PDF that has none.
            shows = id(properties) not in self._off and bool(get(properties, "/Visible", default=True))
            return _name(properties), shows
        if expression := get(properties, "/VE"):
            return self._evaluate(expression)
        groups = [group for group in items(get(properties, "/OCGs")) if group is not None]
        shown = [id(group) not in self._off for group in groups]
        policies = {"/AllOn": all(shown), "/AnyOff": not all(shown), "/AllOff": not any(shown)}
        return (_name(groups[0]), policies.get(get(properties, "/P"), any(shown))) if groups else ("", True)

    def _evaluate(self, expression: Object, depth: int = 0) -> tuple[str, bool]:
        """The first layer that a visibility expression names, and the expression's value."""
        limits.check_nesting(depth)
        if not isinstance(expression, list):
            return _name(expression), id(expression) not in self._off
        operator, *operands = items(expression)
        results = [self._evaluate(operand, depth + 1) for operand in operands if operand is not None]
        shown = [shows for _layer, shows in results]
        value = {"/And": all(shown), "/Or": any(shown), "/Not": not any(shown)}.get(operator, True)
        return (results[0][0], value) if results else ("", True)


def _name(layer: Object) -> str:
    """Names come in UTF-16, in PDF's own encoding, and in UTF-8 with or without its mark."""
    name = get(layer, "/Name") or get(layer, "/Title", default="")
    data = getattr(name, "original_bytes", name)
    if not isinstance(data, bytes):
        return str(name)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    text = create_string_object(data)
    return str(text) if isinstance(text, str) else data.decode("latin-1")
