"""The words of the Calibrate tab, besides those of the steps themselves."""

from ..base import lengths
from ..base.language import N_, _
from ..calibration.pieces.planned import proof_in_a_word
from ..calibration.readings.arcs import sign_of
from ..shop.machine import Machine
from ..shop.stock import Stock

WORDS = {
    "cal.stock": N_("Strip in the machine"),
    "cal.units": N_("I measure in"),
    "cal.save": N_("Save"),
    "cal.next": N_("Next: {title}"),
    "cal.sure": N_("Save it all the same"),
    "cal.correct": N_("Go back and correct it"),
    "cal.shipped": N_("This stock comes with Channel Letter, and stays as it is. Name your own coil first."),
    "cal.offline": N_("Connect to the machine to make it move. Readings can be saved without it."),
    "cal.unhomed": N_("Home the machine to make it move."),
    "cal.toward": N_("Toward the strip"),
    "cal.back": N_("Back"),
    "cal.arc": N_("Arc {number} of {count}"),
    "cal.enough": N_("This side has enough arcs"),
    "cal.sketch": N_("The test piece, and where to measure it"),
    "cal.repeat": N_("Take this step once more"),
    "cal.by.u": N_("Opening and depth"),
    "cal.by.chord": N_("Chord and height"),
    "cal.by.radius": N_("Radius"),
    "cal.by.diameter": N_("Outside diameter"),
    "cal.method": N_("Measured as"),
    "cal.pin": N_("Pin angle, °"),
    "cal.radius": N_("Radius, {unit}"),
    "cal.fitted": N_("Fitted, {unit}"),
    "cal.leftOut": N_("Left out, %"),
    "cal.remove": N_("Remove"),
    "cal.chart": N_("The fitted curves, with the test arcs"),
    "cal.import": N_("Take the arcs from a CSV file"),
    "cal.import.help": N_("Head its columns side, angle and radius; or diameter; or chord and height."),
    "cal.import.side": N_("Side, if the file names none"),
    "cal.import.sign": N_("By the angle's sign"),
    "cal.import.touch": N_("Its angles count from the first touch"),
    "cal.import.choose": N_("Choose the file…"),
    "cal.import.large": N_("{file} is too large for a table of arcs. Check that it is the right file."),
}


def present_values(machine: Machine, stock: Stock) -> dict[str, str]:
    """For each step, the figure that it would change."""
    left, right = (stock.side(sign_of(machine, hand)) for hand in ("left", "right"))
    return {
        "coil": stock.name,
        "cutter-zero": _("home at {home}").format(home=lengths.length(machine.depth_home_mm)),
        "feed": _("{steps:.2f} steps/mm").format(steps=machine.feed.steps_per_unit),
        "distance": lengths.length(machine.cutter_to_bender_mm),
        "touch": f"{left.first_touch_deg:g}° | {right.first_touch_deg:g}°",
        "arcs": f"{len(left.arcs)} | {len(right.arcs)}",
        "lag": "" if stock.lag_mm is None else lengths.length(stock.lag_mm, 1),
        "fold": f"{stock.k_factor:g}",
        "proof": proof_in_a_word(machine, stock),
    }
