"""The procedure, in its order: each step relies on those before it."""

from ..base.language import N_
from ..machine.machine import Machine
from . import hooks, sketches
from .pieces import moves, programs
from .readings import arc_results, coil_results, machine_results
from .readings.arcs import SIZES
from .step import Field, Move, Nudge, Stage, Step

_AT_THE_HEAD = Stage(
    N_("Close the guard. The strip must stand out through the pins."),
    Move(N_("Clear the cutter, and feed the strip to the pins"), moves.reach_the_head),
)
FRESH_END = Stage(
    N_("Snap off any piece that hangs on the strip, and stand clear. A spoilt end is trimmed, with the cutter."),
    Move(moves.BRING_BACK, moves.bring_back),
)

COIL = Step(
    "coil",
    N_("New coil"),
    N_("Every coil springs back in its own way, so each gets a profile of its own. Start from the nearest stock."),
    "nothing",
    (Stage(N_("Take the strip's thickness from a micrometer or the coil's label, and measure its height.")),),
    (Field("name", N_("Name"), "text"), Field("thickness", N_("Thickness")), Field("height", N_("Strip height"))),
    coil_results.coil,
)
CUTTER_ZERO = Step(
    "cutter-zero",
    N_("Cutter zero"),
    N_("Finds the strip roughly, after a change of cutter. The guard stays shut, and the spindle stays off."),
    "machine",
    (
        Stage(
            N_("Close the guard, and look through it from above."),
            Move(N_("Feed the strip past the cutter, and move the cutter to its middle"), moves.face_the_strip),
        ),
        Stage(
            N_(
                "Bring the cutter in, by smaller and smaller steps. Stop while a hair of light still shows between its"
                " tip and the strip: the next step finds the rest. Past Y = 0 it takes only the smallest step."
            ),
            nudge=Nudge("depth", "position"),
        ),
    ),
    (
        Field("position", N_("Y position")),
        Field("gap", N_("Gap that is left"), default_mm=programs.EYE_GAP_MM, letter="A"),
    ),
    machine_results.cutter_zero,
    sketches.GAP,
)
DEPTH = Step(
    "depth",
    N_("Groove depth"),
    N_("Sets the depth of every groove, from marks that you count outside the guard. It follows each cutter zero."),
    "machine",
    (
        Stage(
            N_("The machine makes a row of strokes, each a little deeper, and feeds them out past the pins."),
            Move(N_("Start the cutter, and cut the lines"), moves.cut_ladder),
        ),
        Stage(N_("Count the lines on the strip, the faintest too. The first strokes miss it, and leave none.")),
    ),
    (Field("lines", N_("Lines"), "text"),),
    machine_results.groove_depth,
    sketches.LADDER,
    moves.ladder_trial,
)
FEED = Step(
    "feed",
    N_("Feed scale"),
    N_("Sets the length of every letter. Repeat it for each coil, since the rollers grip each one differently."),
    "machine",
    (
        _AT_THE_HEAD,
        Stage(
            N_("Draw a fine line on the strip, against the edge of the slot. Leave {metre} free beyond the pins."),
            Move(N_("Feed {metre}"), moves.feed_a_metre),
        ),
        Stage(
            N_("Draw a second line against the same edge, and measure between the two. The strip can be used again."),
            Move(N_("Pull the strip back by {metre}"), moves.pull_back),
        ),
    ),
    (Field("measured", N_("Between the lines"), letter="A"),),
    machine_results.feed_scale,
    sketches.METRE,
    moves.feed_trial,
)
DISTANCE = Step(
    "distance",
    N_("Cutter to bender"),
    N_("Tells where the pins and the slot stand. Once for each machine."),
    "machine",
    (
        Stage(
            N_("The machine cuts a score, and feeds it to about {past} beyond the pins."),
            Move(N_("Start the cutter, score and feed"), moves.score_and_feed),
        ),
        Stage(
            N_(
                "Measure along the strip from the middle of the pins: forward to the score, and back to the mouth of"
                " the slot. If the score has not reached the pins, put a minus sign before its reading. Then snap the"
                " end off at the score."
            )
        ),
    ),
    (
        Field("measured", N_("From the pins to the score"), letter="A"),
        Field("span", N_("From the slot to the pins"), letter="B", is_optional=True),
    ),
    machine_results.distance,
    sketches.DISTANCE,
    moves.distance_trial,
)
TOUCH = Step(
    "touch",
    N_("First touch"),
    N_("Finds the angle at which the pin meets the strip, on each side. Left and right are seen along the feed."),
    "coil",
    (
        _AT_THE_HEAD,
        Stage(
            N_("Turn the pins as if to curl the strip to the left, until no light shows between pin and strip."),
            nudge=Nudge("bend", "left", "left"),
        ),
        Stage(N_("Now the same to the right."), Move(N_("Turn the pins back to 0"), moves.reach_the_head)),
        Stage(
            N_("Turn the pins to the right, until the other pin just meets the strip."),
            nudge=Nudge("bend", "right", "right"),
        ),
    ),
    (Field("left", N_("First touch to the left"), "angle"), Field("right", N_("First touch to the right"), "angle")),
    coil_results.first_touch,
    sketches.TOUCH,
)
ARCS = Step(
    "arcs",
    N_("Test arcs"),
    N_("Finds the pin angle for every radius. Four pieces a side cover it; each is saved as you enter it."),
    "coil",
    (
        FRESH_END,
        Stage(
            N_("The machine rolls a U. Stay by the Hold button: a new coil may curl more than expected."),
            Move(N_("Start the cutter, and roll the test arc"), moves.making(arc_results.u_trial)),
        ),
        Stage(
            N_(
                "Snap it off without bending it, and stand it on its edge with both tips against something straight."
                " Measure over the outside: across the tips, and from the straight edge to the top of the bend."
            )
        ),
    ),
    (
        Field("side", N_("Side"), "text"),
        Field("pin", N_("Pin angle"), "angle"),
        Field("opening", N_("Opening"), letter="A"),
        Field("depth", N_("Depth of the U"), letter="B"),
    ),
    arc_results.one_arc,
    sketches.U,
    arc_results.u_trial,
    tuple(
        Field(key, label, letter={"chord": "A", "height": "B"}.get(key, "")) for key, (label, _range) in SIZES.items()
    ),
)
LAG = Step(
    "lag",
    N_("Lag"),
    N_("Finds how far before the pins a curve really starts, so that curves fall in their place between the folds."),
    "coil",
    (
        FRESH_END,
        Stage(
            N_("The machine rolls a hook, with one leg longer than the other."),
            Move(N_("Start the cutter, and roll the hook"), moves.making(hooks.lag_trial)),
        ),
        Stage(
            N_(
                "Snap it off, and push it into a square corner with its long leg flat along one side. Measure from the"
                " corner to that leg's tip. Turn it over, and do the same with the short leg."
            )
        ),
    ),
    (Field("long", N_("Along the long leg"), letter="A"), Field("short", N_("Along the short leg"), letter="B")),
    hooks.lag,
    sketches.HOOK,
    hooks.lag_trial,
)
FOLD = Step(
    "fold",
    N_("K factor"),
    N_("Finds how much strip each corner takes, from many folds at once."),
    "coil",
    (
        FRESH_END,
        Stage(
            N_("The machine cuts {count} short pieces, each with two notches."),
            Move(N_("Start the cutter, and cut the test pieces"), moves.making(moves.channels_trial)),
        ),
        Stage(
            N_(
                "Snap them apart at the deep scores. Fold every notch shut, a hair past square. Stand the {count}"
                " channels in a row, pressed together so that only their corners touch, and measure the whole row."
            )
        ),
    ),
    (Field("row", N_("Length of the row"), letter="A"),),
    coil_results.k_factor,
    sketches.ROW,
    moves.channels_trial,
    (
        Field("flat", N_("Flat length")),
        Field("first_leg", N_("First leg")),
        Field("base", N_("Base")),
        Field("second_leg", N_("Second leg")),
    ),
)
PROOF = Step(
    "proof",
    N_("Proof"),
    N_("Makes a piece just as a letter is made, and says whether the coil is ready."),
    "coil",
    (
        FRESH_END,
        Stage(
            N_("The machine rolls an S, with a groove at its middle."),
            Move(N_("Start the cutter, and roll the proof"), moves.making(hooks.proof_trial)),
        ),
        Stage(
            N_(
                "Snap it off, and stand it on its edge. Do not fold the groove. Lay the tape over the top edge, and"
                " measure straight from the groove to each tip."
            )
        ),
    ),
    (Field("small", N_("Across the small hook"), letter="A"), Field("large", N_("Across the large hook"), letter="B")),
    hooks.proof,
    sketches.S,
    hooks.proof_trial,
)
# The coil comes first because the cutting steps take their depth and height from it.
STEPS = {step.key: step for step in (COIL, CUTTER_ZERO, DEPTH, FEED, DISTANCE, TOUCH, ARCS, LAG, FOLD, PROOF)}


def steps_for(machine: Machine) -> dict[str, Step]:
    """The steps that its head and its cutter need, in their order."""
    return {key: step for key, step in STEPS.items() if key in machine.calibration_steps}
