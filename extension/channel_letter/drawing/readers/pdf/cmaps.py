"""A PDF's CMaps, which split a string into codes and give each code's CID or characters."""

from collections.abc import Iterator
from contextlib import suppress

from ... import limits
from .document import DAMAGE, Document, Object, get
from .tokens import operations

ENTRY_SIZES = {"endcidchar": 2, "endcidrange": 3, "endbfchar": 2, "endbfrange": 3}


class CMap:
    """Of the predefined maps, only Identity is known: the Asian ones are large tables that the PDF does not hold."""

    def __init__(self, source: Object, document: Document, tally: limits.Tally) -> None:
        self.is_vertical = get(source, "/WMode") == 1 or (isinstance(source, str) and source.endswith(("-V", "/V")))
        self._is_identity = any(_is_identity(name) for name in (source, get(source, "/UseCMap")))
        self._spaces: list[tuple[bytes, bytes]] = []
        self._ranges: list[tuple[int, int, Object]] = []  # the first and last code, and what the first stands for
        self._usual_size, self._tally = 2, tally
        if hasattr(source, "get_data"):
            with suppress(*DAMAGE):  # what comes before the damage still holds
                for operator, operands in operations(document.data(source), tally):
                    self._take(operator, operands)

    def _take(self, operator: str, operands: list[Object]) -> None:
        if operator == "usecmap":
            self._is_identity = _is_identity(operands[-1])
        elif operator == "def" and operands[-2:] == ["/WMode", 1]:
            self.is_vertical = True
        elif operator == "endcodespacerange":
            spaces = zip(operands[::2], operands[1::2], strict=False)
            self._spaces = [*self._spaces, *((low, high) for low, high in spaces if 0 < len(low) <= 4)][:20]
        elif size := ENTRY_SIZES.get(operator):
            for at in range(0, len(operands) - size + 1, size):
                first, last = (int.from_bytes(operands[index][:4], "big") for index in (at, at + size - 2))
                self._ranges.append((first, last, operands[at + size - 1]))
                self._usual_size = min(len(operands[at]), 4) or 2

    def codes(self, text: bytes) -> Iterator[bytes]:
        """Splits a string into codes, which may differ in length."""
        at, is_mixed = 0, len({len(low) for low, _high in self._spaces}) > 1
        while at < len(text):
            size = self._size(text[at : at + 4]) if is_mixed else self._usual_size
            yield text[at : at + size]
            at += size

    def _size(self, ahead: bytes) -> int:
        for lows, highs in self._spaces:
            if all(low <= byte <= high for low, byte, high in zip(lows, ahead, highs, strict=False)):
                return len(lows)
        return 1

    def cid(self, code: int) -> int:
        """0 if the code has none."""
        target, step = self._find(code)
        if target is None:
            return code if self._is_identity else 0
        return (int.from_bytes(target[:4], "big") if isinstance(target, bytes) else int(target)) + step

    def characters(self, code: int) -> str:
        """Empty if the code has none."""
        target, step = self._find(code)
        with suppress(*DAMAGE):
            text = (target[step] if isinstance(target, list) else target)[:20].decode("utf-16-be", "ignore")
            return str(text if isinstance(target, list) else text[:-1] + chr(ord(text[-1]) + step))
        return ""

    def _find(self, code: int) -> tuple[Object, int]:
        """What the range that holds the code begins with, and how far into it the code lies. Later ranges win."""
        self._tally.add(words=len(self._ranges) // 20)
        for first, last, target in reversed(self._ranges):
            if first <= code <= last:
                return target, code - first
        return None, 0


def _is_identity(name: Object) -> bool:
    return isinstance(name, str) and name.startswith("/Identity")
