"""A PDF's layers: their names, and which of them show."""

from .document import Object, get, items


class Layers:
    def __init__(self, catalogue: Object) -> None:
        every = items(get(catalogue, "/OCProperties", "/OCGs"))
        view = get(catalogue, "/OCProperties", "/D")
        self.names = [str(get(group, "/Name", default="")) for group in every]
        self._off = {id(group) for group in items(get(view, "/OFF"))}
        if get(view, "/BaseState") == "/OFF":
            self._off |= set(map(id, every)) - set(map(id, items(get(view, "/ON"))))

    def of(self, properties: Object) -> tuple[str, bool]:
        """The name of the layer that marked content is on, and whether it shows."""
        if get(properties, "/Type") == "/OCMD":
            groups = items(get(properties, "/OCGs"))
            shown = [id(group) not in self._off for group in groups]
            policies = {"/AllOn": all(shown), "/AnyOff": not all(shown), "/AllOff": not any(shown)}
            name = str(get(groups[0], "/Name", default="")) if groups else ""
            return name, not groups or policies.get(get(properties, "/P"), any(shown))
        # Illustrator marks its own layers even in a PDF that has none.
        name = get(properties, "/Name") or get(properties, "/Title", default="")
        shows = id(properties) not in self._off and bool(get(properties, "/Visible", default=True))
        return name.decode("latin-1") if isinstance(name, bytes) else str(name), shows
