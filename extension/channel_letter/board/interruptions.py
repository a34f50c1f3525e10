"""Why the machine did not finish what it was asked to do."""

from ..base.errors import Refusal


class Interruption(Refusal):
    """The machine has been brought to rest, and the link still works."""


class Stopped(Interruption):
    """The operator asked for it."""


class LinkLost(Refusal):
    """Nothing more is known of the machine. The port must be opened again."""
