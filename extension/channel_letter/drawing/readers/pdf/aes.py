"""AES (FIPS 197) for pypdf, which has it only with a compiled library, and the zip can carry none.

It only opens files that any viewer opens with no password, so it has no secret to keep.
"""

import struct
from functools import cache
from typing import Any

import numpy as np
from pypdf import _crypt_providers, _encryption

BLOCK = 16
FEW_BLOCKS = 16  # up to so many are quicker one by one than as arrays
CHUNK = 8192 * BLOCK  # the arrays of so many bytes stay in the processor's cache


def lend_to_pypdf() -> None:
    """Does nothing where pypdf has found a compiled library."""
    if _crypt_providers.crypt_provider[0] == "local_crypt_fallback":
        vars(_encryption).update(
            CryptAES=_Decrypter,
            aes_cbc_encrypt=encrypt_chained,
            aes_cbc_decrypt=decrypt_chained,
            aes_ecb_decrypt=_decrypt_blocks,
        )


class _Decrypter:
    """Decrypts a PDF's strings and streams, which begin with their vector and end in padding."""

    def __init__(self, key: bytes) -> None:
        self._key = key

    def decrypt(self, data: bytes, **_options: object) -> bytes:
        plain = decrypt_chained(self._key, data[:BLOCK], data[BLOCK : len(data) // BLOCK * BLOCK])
        return plain[: -plain[-1]] if plain and 0 < plain[-1] <= BLOCK else plain


def encrypt_chained(key: bytes, vector: bytes, data: bytes) -> bytes:
    """CBC. AES-256 files need it to check the empty password."""
    keys, tables, last = _round_keys(key), _tables(inverse=False), struct.unpack(">4I", vector)
    blocks = []
    for a, b, c, d in struct.iter_unpack(">4I", data):
        last = _rounds((a ^ last[0], b ^ last[1], c ^ last[2], d ^ last[3]), keys, tables)
        blocks.append(struct.pack(">4I", *last))
    return b"".join(blocks)


def decrypt_chained(key: bytes, vector: bytes, data: bytes) -> bytes:
    """CBC."""
    plain = np.frombuffer(_decrypt_blocks(key, data), np.uint8)
    return (plain ^ np.frombuffer(vector + data, np.uint8, len(data))).tobytes()


def _decrypt_blocks(key: bytes, data: bytes) -> bytes:
    """By the standard's equivalent inverse cipher. With columns 1 and 3 swapped, it has the cipher's own rounds."""
    box, tables, keys = _box(), _tables(inverse=True), _round_keys(key)[::-1]
    for at in range(1, len(keys) - 1):
        keys[at] = [
            tables[0][box[w >> 24]]
            ^ tables[1][box[w >> 16 & 255]]
            ^ tables[2][box[w >> 8 & 255]]
            ^ tables[3][box[w & 255]]
            for w in keys[at]
        ]
    keys = [[a, d, c, b] for a, b, c, d in keys]
    blocks = np.frombuffer(data, ">u4").reshape(-1, 4)[:, [0, 3, 2, 1]]
    if len(blocks) <= FEW_BLOCKS:
        blocks[:] = np.reshape([_rounds(block, keys, tables) for block in blocks.tolist()], (-1, 4))
    else:
        arrays = list(np.array(tables, np.int64))
        for chunk in np.array_split(blocks, len(data) // CHUNK + 1):
            chunk[:] = np.transpose(_rounds(chunk.T.astype(np.int64, order="C"), keys, arrays))
    return blocks[:, [0, 3, 2, 1]].tobytes()


def _rounds(columns: Any, keys: list[list[int]], tables: list[Any]) -> tuple[Any, ...]:
    """Enciphers the four columns of one block, or arrays of them."""
    a, b, c, d = columns[0] ^ keys[0][0], columns[1] ^ keys[0][1], columns[2] ^ keys[0][2], columns[3] ^ keys[0][3]
    for key in keys[1:]:
        p, q, r, s = tables[4:] if key is keys[-1] else tables[:4]
        a, b, c, d = (
            p[a >> 24] ^ q[b >> 16 & 255] ^ r[c >> 8 & 255] ^ s[d & 255] ^ key[0],
            p[b >> 24] ^ q[c >> 16 & 255] ^ r[d >> 8 & 255] ^ s[a & 255] ^ key[1],
            p[c >> 24] ^ q[d >> 16 & 255] ^ r[a >> 8 & 255] ^ s[b & 255] ^ key[2],
            p[d >> 24] ^ q[a >> 16 & 255] ^ r[b >> 8 & 255] ^ s[c & 255] ^ key[3],
        )
    return a, b, c, d


def _round_keys(key: bytes) -> list[list[int]]:
    size, box, constant = len(key) // 4, _box(), 1
    words = list(struct.unpack(f">{size}I", key))
    for at in range(size, 4 * (size + 7)):
        last = words[-1].to_bytes(4, "big")
        if at % size == 0:
            word = int.from_bytes((last[1:] + last[:1]).translate(box), "big") ^ constant << 24
            constant = _product(constant, 2)
        else:
            word = int.from_bytes(last.translate(box), "big") if size == 8 and at % size == 4 else words[-1]
        words.append(words[-size] ^ word)
    return [words[at : at + 4] for at in range(0, len(words), 4)]


@cache
def _tables(inverse: bool) -> list[list[int]]:
    """What a byte in each of the four rows adds to its column: in a full round, and then in the last."""
    box = [_box().index(byte) for byte in range(256)] if inverse else _box()
    tables = []
    for factors in ((14, 9, 13, 11) if inverse else (2, 1, 1, 3), (1, 0, 0, 0)):
        columns = [bytes(_product(byte, factor) for factor in factors) for byte in box]
        tables += [[int.from_bytes(column[-row:] + column[:-row], "big") for column in columns] for row in range(4)]
    return tables


@cache
def _box() -> bytes:
    """The S-box: each byte's inverse in the field, through an affine map."""
    powers = [1]
    while len(powers) < 255:
        powers.append(_product(powers[-1], 3))
    inverses = [0] + [powers[-powers.index(byte)] for byte in range(1, 256)]
    spread = [byte ^ byte << 1 ^ byte << 2 ^ byte << 3 ^ byte << 4 for byte in inverses]
    return bytes((bits ^ bits >> 8 ^ 0x63) & 255 for bits in spread)


def _product(first: int, second: int) -> int:
    """Multiplies in AES's field of 256 elements."""
    total = 0
    while second:
        total ^= first * (second & 1)
        first, second = first << 1 ^ 0x11B * (first >> 7), second >> 1
    return total
