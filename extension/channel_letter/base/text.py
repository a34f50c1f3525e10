"""Making a user's text safe to show."""

_LONGEST_LINE = 120


def printable(text: str, keep: str = "") -> str:
    """The text with a space for each letter that a terminal or a parser might obey, except those in `keep`."""
    return "".join(letter if letter.isprintable() or letter in keep else " " for letter in text)


def one_line(text: str) -> str:
    """A name or a phrase as it was typed, fit for a line of a paper."""
    return " ".join(printable(text, keep="\u200c\u200d").split())[:_LONGEST_LINE]  # Persian needs the joiners
