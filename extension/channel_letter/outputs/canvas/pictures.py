"""JPEG and PNG files, checked and made ready for a PDF. Their pixels are never worked out: a PDF reader does that."""

import re
import struct
import zlib
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...base.errors import Refusal
from ...base.language import _
from ...geometry.curves.drawn import Affine

MOST_BYTES = 20_000_000  # more would not go by e-mail
_MOST_PIXELS = 52_000_000
_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_SPACES = {1: "/DeviceGray", 3: "/DeviceRGB", 4: "/DeviceCMYK"}
_PNG_KINDS = {0: (1, (1, 2, 4, 8, 16)), 2: (3, (8, 16)), 3: (1, (1, 2, 4, 8)), 4: (2, (8, 16)), 6: (4, (8, 16))}
_FRAME, _SCAN, _EXIF, _ADOBE = range(0xC0, 0xC3), 0xDA, 0xE1, 0xEE
_MARKER = re.compile(rb"\xff+([^\x00\xff])")
_AFTER_SCAN = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")
# For each of Exif's orientations, where the unit square of the stored picture goes in that of the one shown.
_TURNS = {
    2: Affine(-1, 1j, 1),
    3: Affine(-1, -1j, 1 + 1j),
    4: Affine(1, -1j, 1j),
    5: Affine(-1j, -1, 1 + 1j),
    6: Affine(-1j, 1, 1j),
    7: Affine(1j, 1, 0),
    8: Affine(1j, -1, 1),
}


class Raster(NamedTuple):
    """As a PDF's image holds it."""

    data: bytes
    entries: dict[str, object]


class PictureFile(NamedTuple):
    size: complex  # in pixels, as it is shown
    colours: Raster
    opacity: Raster | None = None
    turn: Affine = Affine()


def read_picture(content: bytes) -> PictureFile:
    """A refusal gives only the reason, for a caller that names the file."""
    if len(content) > MOST_BYTES:
        raise _too_large()
    if not content.startswith((_PNG, _JPEG)):
        raise Refusal(_("It is neither a JPEG nor a PNG picture."))
    try:
        return _png(content) if content.startswith(_PNG) else _jpeg(content)
    except (ValueError, LookupError, struct.error, zlib.error):
        raise Refusal(_("It is damaged, or saved in an unusual way. Save it again as an ordinary JPEG.")) from None


def _too_large() -> Refusal:
    message = _("It is over {megabytes} MB or {megapixels} megapixels. Make it smaller.")
    return Refusal(message.format(megabytes=MOST_BYTES // 10**6, megapixels=_MOST_PIXELS // 10**6))


def _entries(width: int, height: int, bits: int, colours: int) -> dict[str, object]:
    if width * height > _MOST_PIXELS:
        raise _too_large()
    if not width * height:
        raise ValueError
    return {"Width": width, "Height": height, "BitsPerComponent": bits, "ColorSpace": _SPACES[colours]}


def _jpeg(content: bytes) -> PictureFile:
    """Without its notes, which may say where and by whom it was taken."""
    kept: dict[int, bytes] = {}
    parts, turn, at = [content[:2]], Affine(), 2
    while (marker := _MARKER.match(content, at)) and (kind := marker[1][0]) != 0xD9:
        at = marker.end() + struct.unpack_from(">H", content, marker.end())[0]
        body = content[marker.end() + 2 : at]
        if kind == _SCAN:
            at = after.start() if (after := _AFTER_SCAN.search(content, at)) else len(content)
        if kind == _EXIF and body.startswith(b"Exif\0\0"):
            turn = _orientation(body[6:])
        elif kind in (0xE0, _ADOBE) or kind < 0xE0:
            parts.append(content[marker.start() : at])
            kept[_FRAME[0] if kind in _FRAME else kind] = body
    bits, height, width, colours = struct.unpack_from(">BHHB", kept[_FRAME[0]])
    if not marker or bits != 8 or not {0xDB, _SCAN} <= kept.keys():
        raise ValueError
    entries = _entries(width, height, bits, colours) | {"Filter": "/DCTDecode"}
    if colours == 4 and _ADOBE in kept:
        entries["Decode"] = "[1 0 1 0 1 0 1 0]"
    size = complex(width, height) if turn.x.real else complex(height, width)
    return PictureFile(size, Raster(b"".join([*parts, b"\xff\xd9"]), entries), turn=turn)


def _orientation(exif: bytes) -> Affine:
    order = "<" if exif.startswith(b"II") else ">"
    with suppress(struct.error):
        (start,) = struct.unpack_from(order + "I", exif, 4)
        for index in range(struct.unpack_from(order + "H", exif, start)[0]):
            tag, value = struct.unpack_from(order + "H6xH", exif, start + 2 + 12 * index)
            if tag == 0x112:
                return _TURNS.get(value, Affine())
    return Affine()


def _chunks(content: bytes) -> dict[bytes, bytes]:
    """Those of one kind are joined."""
    found: dict[bytes, list[bytes]] = {}
    at = len(_PNG)
    while b"IEND" not in found:
        end = at + 8 + struct.unpack_from(">I", content, at)[0]
        if zlib.crc32(content[at + 4 : end]) != struct.unpack_from(">I", content, end)[0]:
            raise ValueError
        found.setdefault(content[at + 4 : at + 8], []).append(content[at + 8 : end])
        at = end + 4
    return {kind: b"".join(parts) for kind, parts in found.items()}


def _png(content: bytes) -> PictureFile:
    chunks = _chunks(content)
    width, height, bits, kind, interlaced = struct.unpack(">IIBBxxB", chunks[b"IHDR"])
    channels, depths = _PNG_KINDS[kind]
    if interlaced or bits not in depths:
        raise ValueError

    def raster(data: bytes, colours: int, bits: int) -> Raster:
        layout = f"<< /Predictor 15 /Colors {colours} /BitsPerComponent {bits} /Columns {width} >>"
        return Raster(data, _entries(width, height, bits, colours) | {"Filter": "/FlateDecode", "DecodeParms": layout})

    count = 3 if channels > 2 else 1
    colours, opacity = raster(chunks[b"IDAT"], count, bits), None
    row_bytes = 1 + (width * channels * bits + 7) // 8
    rows = np.frombuffer(zlib.decompressobj().decompress(colours.data, row_bytes * height), np.uint8)
    rows = rows.reshape(height, row_bytes)
    if rows[:, 0].max() > 4:
        raise ValueError
    if channels > count:
        # A row's filter relates each byte only to the same byte of other pixels, so channels part as they are.
        samples = rows[:, 1:].reshape(height, width, channels, -1)[..., 0]
        colours, opacity = (
            raster(zlib.compress(np.hstack([rows[:, :1], part.reshape(height, -1)]).tobytes(), 3), part.shape[2], 8)
            for part in (samples[..., :count], samples[..., count:])
        )
    elif kind == 3:
        palette = chunks[b"PLTE"]
        colours.entries["ColorSpace"] = f"[/Indexed /DeviceRGB {len(palette) // 3 - 1} <{palette.hex()}>]"
        if clear := re.search(rb"[\x00-\x7f]+", chunks.get(b"tRNS", b"")):
            colours.entries["Mask"] = f"[{clear.start()} {clear.end() - 1}]"
    elif key := chunks.get(b"tRNS"):
        colours.entries["Mask"] = f"[{' '.join(f'{one} {one}' for one in struct.unpack(f'>{count}H', key))}]"
    return PictureFile(complex(width, height), colours, opacity)
