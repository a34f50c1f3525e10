"""PDF's four types of function, which give the colours of spot inks and gradients, and a mask's transfer."""

import math
import operator
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ... import limits
from .document import Document, Object, floats, get, items

DEEPEST_STACK = 100  # the format's own limit
_UNARY: dict[str, Callable[[Any], Any]] = {
    "abs": abs,
    "neg": operator.neg,
    "ceiling": math.ceil,
    "floor": math.floor,
    "round": lambda x: math.floor(x + 0.5),
    "truncate": math.trunc,
    "cvi": math.trunc,
    "cvr": float,
    "sqrt": math.sqrt,
    "ln": math.log,
    "log": math.log10,
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "not": lambda x: not x if isinstance(x, bool) else ~int(x),
}
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    **{name: getattr(operator, name) for name in ("add", "sub", "eq", "ne", "gt", "ge", "lt", "le")},
    "mul": lambda x, y: float(x) * y,
    "div": operator.truediv,
    "idiv": lambda x, y: math.trunc(x / y),
    "mod": math.fmod,
    "exp": math.pow,
    "atan": lambda x, y: math.degrees(math.atan2(x, y)) % 360,
    "and": lambda x, y: x & y if isinstance(x, bool) else int(x) & int(y),
    "or": lambda x, y: x | y if isinstance(x, bool) else int(x) | int(y),
    "xor": lambda x, y: x ^ y if isinstance(x, bool) else int(x) ^ int(y),
    "bitshift": lambda x, y: math.floor(math.ldexp(x, int(y))) % 2**32,
}


class Functions:
    def __init__(self, document: Document, tally: limits.Tally) -> None:
        self._document, self._tally = document, tally

    def evaluate(self, function: Object, inputs: Sequence[float], depth: int = 0) -> list[float]:
        """The outputs of one function, or of an array of them side by side."""
        limits.check_nesting(depth)
        self._tally.add(words=10)
        if isinstance(function, list):
            return [value for part in items(function) for value in self.evaluate(part, inputs, depth + 1)]
        domain = pairs(get(function, "/Domain")) or [(0.0, 1.0)] * len(inputs)
        inputs = _clamped(inputs, domain)
        match get(function, "/FunctionType"):
            case 0:
                outputs = self._sampled(function, inputs, domain)
            case 2:
                share = math.pow(inputs[0], float(get(function, "/N", default=1)))
                ends = zip(*(floats(get(function, f"/C{end}", default=end)) for end in (0, 1)), strict=False)
                outputs = [low + share * (high - low) for low, high in ends]
            case 3:
                bounds = floats(get(function, "/Bounds"))
                self._tally.add(words=len(bounds))
                at, edges = bisect_right(bounds, inputs[0]), [domain[0][0], *bounds, domain[0][1]]
                inner = _rescaled(inputs[0], (edges[at], edges[at + 1]), pairs(get(function, "/Encode"))[at])
                outputs = self.evaluate(items(get(function, "/Functions"))[at], [inner], depth + 1)
            case 4:
                program = self._document.data(function).decode("latin-1")
                self._tally.add(words=len(program) // 2)
                stack = list(inputs)
                _calculate(_block(iter(re.findall(r"[{}]|[^\s{}]+", re.sub(r"%[^\r\n]*", "", program))))[0], stack)
                outputs = [float(value) for value in stack[-len(pairs(get(function, "/Range"))) :]]
            case other:
                raise ValueError(other)
        return _clamped(outputs, ranges) if (ranges := pairs(get(function, "/Range"))) else outputs

    def _sampled(self, function: Object, inputs: list[float], domain: list[tuple[float, float]]) -> list[float]:
        """Interpolates between the samples round the inputs."""
        sizes = [int(size) for size in items(get(function, "/Size"))]
        encode = pairs(get(function, "/Encode")) or [(0, size - 1) for size in sizes]
        weights, stride = {0: 1.0}, 1  # by the sample's number
        for value, span, encoded, size in zip(inputs, domain, encode, sizes, strict=True):
            low, share = divmod(min(max(_rescaled(value, span, encoded), 0), size - 1), 1)
            steps = [(int(low), 1 - share), (int(low) + 1, share)]
            weights = {at + step * stride: old * new for at, old in weights.items() for step, new in steps if new}
            stride *= size
            self._tally.add(words=10 * len(weights))
        data, bits = self._document.data(function), int(get(function, "/BitsPerSample"))
        decode = pairs(get(function, "/Decode") or get(function, "/Range"))
        return [
            sum(
                weight * unpacked(data, (at * len(decode) + output) * bits, bits, span)
                for at, weight in weights.items()
            )
            for output, span in enumerate(decode)
        ]


def pairs(array: Object) -> list[tuple[float, float]]:
    """The (low, high) pairs in an array such as a Domain."""
    numbers = floats(array)
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def unpacked(data: bytes, first_bit: int, bits: int, span: tuple[float, float]) -> float:
    """The value of a sample whose bits run through the span."""
    if not 0 < bits <= 32:
        raise ValueError(bits)
    window = int.from_bytes(data[first_bit // 8 : first_bit // 8 + 5].ljust(5, b"\0"), "big")
    return _rescaled((window >> (40 - first_bit % 8 - bits)) % 2**bits, (0, 2**bits - 1), span)


def _rescaled(value: float, old: tuple[float, float], new: tuple[float, float]) -> float:
    return new[0] + (value - old[0]) * (new[1] - new[0]) / (old[1] - old[0] or 1)


def _clamped(values: Sequence[float], spans: list[tuple[float, float]]) -> list[float]:
    return [min(max(value, low), high) for value, (low, high) in zip(values, spans, strict=False)]


def _block(words: Iterator[str], depth: int = 0) -> list[Any]:
    """The words up to the closing brace, with inner blocks as lists."""
    limits.check_nesting(depth)
    block: list[Any] = []
    while (word := next(words, "}")) != "}":
        block.append(_block(words, depth + 1) if word == "{" else word)
    return block


def _calculate(block: list[Any], stack: list[Any]) -> None:
    """Runs a block of the PostScript calculator, which has no loops."""
    for word in block:
        if isinstance(word, list):
            stack.append(word)
        elif word in _UNARY:
            stack.append(_UNARY[word](stack.pop()))
        elif word in _BINARY:
            stack[-2:] = [_BINARY[word](*stack[-2:])]
        elif word in ("if", "ifelse"):
            otherwise, then = stack.pop() if word == "ifelse" else [], stack.pop()
            _calculate(then if stack.pop() else otherwise, stack)
        elif word == "pop":
            stack.pop()
        elif word == "exch":
            stack[-2:] = stack[-1], stack[-2]
        elif word in ("dup", "index"):
            stack.append(stack[-1 - (int(stack.pop()) if word == "index" else 0)])
        elif word == "copy":
            count = int(stack.pop())
            stack += stack[len(stack) - count :]
        elif word == "roll":
            shift, count = int(stack.pop()), int(stack.pop())
            if count and (shift := shift % count):
                stack[-count:] = stack[-shift:] + stack[-count:-shift]
        else:
            stack.append(word == "true" if word in ("true", "false") else float(word))
        if len(stack) > DEEPEST_STACK or any(isinstance(top, list) for top in stack[:-2]):
            raise ValueError("stack")
