"""Making a user's text safe to show."""


def printable(text: str, keep: str = "") -> str:
    """The text with a space for each letter that a terminal or a parser might obey, except those in `keep`."""
    return "".join(letter if letter.isprintable() or letter in keep else " " for letter in text)
