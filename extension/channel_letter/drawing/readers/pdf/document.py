"""A PDF's objects, through pypdf, and within the limits."""

import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import pypdf
from pypdf.errors import DependencyError, FileNotDecryptedError, LimitReachedError
from pypdf.generic import BooleanObject, NullObject, StreamObject

from ....base.errors import Refusal
from ....base.language import _
from ....geometry.curves.drawn import Affine
from ... import limits
from ...artwork import Box
from ..formats import damaged
from . import aes

Object = Any  # pypdf's dictionaries, arrays, names, numbers and streams
# What a value of the wrong type, or out of its range, raises in the code that uses it.
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, struct.error)

aes.lend_to_pypdf()
for _library in ("pypdf", "fontTools"):
    logging.getLogger(_library).addHandler(logging.NullHandler())  # Inkscape shows anything on stderr in a dialog

SLOW_PACKING = 16  # what zlib cannot unpack alone is unpacked in Python, so its bytes count so many times
_UNPACKERS = ("zlib", "lzw", "run_length", "brotli", "ascii85")


class Document(pypdf.PdfReader):
    def __init__(self, content: bytes) -> None:
        self._unpacked: dict[int, tuple[Object, bytes]] = {}
        self._unpacked_bytes = 0
        # pypdf would look for the end line by line, through the whole of a file that has none.
        end = content.find(b"%%EOF", max(last := content.rfind(b"startxref"), 0), last + 100)
        if last < 0 or end < 0:
            raise damaged()
        super().__init__(BytesIO(content[max(content.find(b"%PDF-", 0, 1100), 0) : end + 5]))

    def data(self, stream: Object) -> bytes:
        """Unpacks a stream. All streams together count towards the file's size."""
        if id(stream) not in self._unpacked:
            is_plain = items(get(stream, "/Filter")) in ([], ["/FlateDecode"]) and not get(stream, "/DecodeParms")
            weight = 1 if is_plain else SLOW_PACKING
            most = {f"{name}_maximum_output_length": limits.FILE_BYTES // weight + 1 for name in _UNPACKERS}
            with pypdf.apply_configuration(None, **most):
                self._unpacked[id(stream)] = stream, stream.get_data()
            self._unpacked_bytes += weight * len(self._unpacked[id(stream)][1])
            limits.check_bytes(self._unpacked_bytes)
        return self._unpacked[id(stream)][1]

    def cache_indirect_object(self, generation: int, idnum: int, obj: Object) -> Object:
        """pypdf unpacks the streams that hold the file's own structure, so they are counted as it meets them."""
        if isinstance(obj, StreamObject) and get(obj, "/Type") in ("/XRef", "/ObjStm"):
            self.data(obj)
        return super().cache_indirect_object(generation, idnum, obj)


@contextmanager
def guarded() -> Iterator[None]:
    """Turns all that can go wrong in a PDF into a refusal."""
    try:
        with pypdf.apply_configuration(None, jbig2dec_binary=None), limits.bounded_effort():
            yield
    except (Refusal, MemoryError):
        raise
    except (FileNotDecryptedError, DependencyError) as error:
        raise Refusal(_("The PDF is protected or encrypted. Ask for a copy that is not.")) from error
    except LimitReachedError as error:
        if "decompress" in str(error):
            limits.check_bytes(limits.FILE_BYTES + 1)
        raise damaged() from error
    except Exception as error:  # pypdf meets a damaged file with errors of every kind
        raise damaged() from error


def resolved(value: Object) -> Object:
    value = value.get_object() if hasattr(value, "get_object") else value
    return None if isinstance(value, NullObject) else value.value if isinstance(value, BooleanObject) else value


def get(holder: Object, *keys: str, default: Object = None) -> Object:
    """Follows the keys through nested dictionaries."""
    for key in keys:
        holder = resolved(holder.get(key)) if isinstance(holder, dict) else None
    return default if holder is None else holder


def items(value: Object) -> list[Object]:
    """Returns a list, where the format allows one thing or an array of them."""
    return [] if value is None else list(map(resolved, value)) if isinstance(value, list) else [value]


def floats(value: Object) -> list[float]:
    return [float(number) for number in items(value)]


def matrix(values: Object) -> Affine:
    a, b, c, d, e, f = floats(values) or (1, 0, 0, 1, 0, 0)
    return Affine(complex(a, b), complex(c, d), complex(e, f))


def rectangle(values: Object) -> Box:
    left, bottom, right, top = floats(values)
    return Box(complex(min(left, right), min(bottom, top)), complex(max(left, right), max(bottom, top)))
