"""Signs for the tests of letters' parts, with a style for each letter."""

from channel_letter.letters.letter import letters_of
from channel_letter.letters.sign import make_sign
from channel_letter.shop.style import Style


def built(*batches, drawing=None, style_of=None, **style):
    """The sign with all its parts, and the text of each warning."""
    drawing, notices = drawing or batches[0].drawing, []
    letters = letters_of(drawing, batches, style_of or (lambda _outline: Style(**style)))
    return make_sign(drawing, letters, *[notices.append] * 3), [notice.text for notice in notices]
