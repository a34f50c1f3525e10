"""Left and right, as the operator sees them, and the head's two ways of turning."""

from ..machine.machine import Machine


def sign_of(machine: Machine, direction: str) -> int:
    """The way, +1 or -1, that curls the strip to the "left" or the "right", looking along the feed."""
    return 1 if direction == machine.groove_side else -1


def direction_of(machine: Machine, sign: int) -> str:
    return "left" if sign == sign_of(machine, "left") else "right"


def travel_deg(machine: Machine, sign: int) -> float:
    return machine.axis("bend").high if sign > 0 else -machine.axis("bend").low
