"""Keeps track of the layers and objects that the user has chosen."""

import difflib
from collections.abc import Iterable

from ...base.errors import Refusal
from ...base.language import _
from ..findings import plain
from ..model import Reading


class Choice:
    """Which objects to read: those on a chosen layer or with a chosen id, or all if nothing is chosen."""

    def __init__(self, reading: Reading) -> None:
        self.is_everything = not reading.layers and not reading.ids
        self._reading = reading
        self._layers = {layer.strip().casefold() for layer in reading.layers}
        self._ids = set(reading.ids)

    def has_layer(self, name: str) -> bool:
        return name.strip().casefold() in self._layers

    def has_id(self, name: str | None) -> bool:
        return name in self._ids

    def check(self, layers: Iterable[str], ids: Iterable[str]) -> None:
        """Refuses a name that the drawing does not have."""
        known = {layer.strip().casefold(): layer for layer in layers}
        for layer in self._reading.layers:
            if not known:
                raise Refusal(_('There is no layer "{name}": the drawing has no layers.').format(name=plain(layer)))
            if layer.strip().casefold() not in known:
                nearest = difflib.get_close_matches(layer.casefold(), known, n=10, cutoff=0)
                listed = ", ".join(f'"{plain(known[name])}"' for name in nearest)
                message = _('There is no layer "{name}". Choose from {layers}.')
                raise Refusal(message.format(name=plain(layer), layers=listed))
        for missing in sorted(self._ids.difference(ids)):
            message = _('No object has the id "{name}". Look it up in the properties of the object.')
            raise Refusal(message.format(name=plain(missing)))
