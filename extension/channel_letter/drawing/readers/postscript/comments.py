"""What a PostScript file says of itself in its comments. A file that is placed in it has comments of its own."""

import re

from ...artwork import Box

END_OF_HEADER = re.compile(rb"%%EndComments|%%Begin(?:Document|Prolog|Setup|Resource|ProcSet)|[\r\n][ \t]{0,99}[^%\s]")
LONGEST_HEADER = 400_000  # Illustrator's holds a thumbnail


def header(content: bytes) -> bytes:
    """The comments at the top of the file."""
    end = END_OF_HEADER.search(content, 0, LONGEST_HEADER)
    return content[: end.start() if end else LONGEST_HEADER]


def own_box(content: bytes, comment: bytes) -> Box | None:
    """The box that the file's header states, or leaves to its trailer."""
    head = header(content)
    if re.search(re.escape(comment) + rb":\s*\(atend\)", head):
        return stated_box(content[max(content.rfind(comment), 0) :], comment)
    return stated_box(head, comment)


def stated_box(text: bytes, comment: bytes) -> Box | None:
    """The box after the first such comment, in points."""
    found = re.search(re.escape(comment) + b":" + rb"[ \t]*(-?\d{1,9}(?:\.\d{1,20})?)(?![\d.])" * 4, text)
    if not found:
        return None
    left, bottom, right, top = map(float, found.groups())
    return Box(complex(left, bottom), complex(right, top)) if left < right and bottom < top else None
