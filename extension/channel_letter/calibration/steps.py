"""The procedure, in its order: each step relies on those before it."""

from dataclasses import replace

from ..base.errors import Refusal
from ..base.language import N_, _
from ..machine.machine import Machine
from . import hooks, sketches
from .pieces import moves, programs
from .readings import arc_results, coil_results, fold_results, machine_results
from .readings.arcs import AIMS_MM, SIZES, next_pin_deg
from .step import Field, Move, Nudge, Series, Stage, Step

_SIDE, _PIN = Field("side", N_("Side"), "side"), Field("pin", N_("Pin angle"), "angle")
_OPENING = Field("opening", N_("Opening"), letter="A")
_RADIUS, _DIAMETER, _CHORD, _HEIGHT = (
    Field(key, label, letter={"chord": "A", "height": "B"}.get(key, "")) for key, (label, _range) in SIZES.items()
)
_MEASURE_A_U = N_(
    "{part} Stand it on its edge, with both tips against something straight. Measure over the outside: across the"
    " tips, and from the straight edge to the top of the bend."
)


def _making(text: str, label: str) -> Stage:
    return Stage(text, Move(label, moves.make_piece, is_test=True, cuts=True))


COIL = Step(
    "coil",
    N_("New coil"),
    N_("Every coil springs back in its own way, so each gets a profile of its own. Start from the nearest stock."),
    "nothing",
    (Stage(N_("Take the strip's thickness from a micrometer or the coil's label, and measure its height.")),),
    (Field("name", N_("Name"), "text"), Field("thickness", N_("Thickness")), Field("height", N_("Strip height"))),
    coil_results.corrected_coil,
)
CUTTER_ZERO = Step(
    "cutter-zero",
    N_("Cutter zero"),
    N_("Finds the strip roughly, after a change of cutter. The guard stays shut, and the spindle stays off."),
    "machine",
    (
        Stage(
            N_("Close the guard, and look through it from above."),
            Move(N_("Bring the strip and the cutter face to face"), moves.face_the_strip),
        ),
        Stage(
            N_(
                "Bring the cutter in, by smaller and smaller steps. Stop while a hair of light still shows between its"
                " tip and the strip: the next step finds the rest. Past its zero it takes only the smallest step."
            ),
            nudge=Nudge("depth", "position"),
        ),
    ),
    (
        Field("position", N_("Cutter's position")),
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
            N_("The machine makes a row of strokes, each a little deeper, and feeds them out."),
            Move(N_("Cut the lines"), moves.cut_from_here, is_test=True, cuts=True),
        ),
        Stage(N_("Count the lines on the strip, the faintest too. The first strokes miss it, and leave none.")),
    ),
    (Field("lines", N_("Lines"), "text"),),
    machine_results.groove_depth,
    sketches.LADDER,
    programs.ladder_trial,
)
FEED = Step(
    "feed",
    N_("Feed scale"),
    N_("Sets the length of every letter. Repeat it for each coil, since the rollers grip each one differently."),
    "machine",
    (
        Stage(N_("Close the guard."), Move(N_("Feed the strip out of the machine"), moves.reach_the_head)),
        Stage(
            N_("Draw a fine line on the strip, against the edge where it comes out. Leave {metre} free beyond it."),
            Move(N_("Feed {metre}"), moves.feed_a_metre, is_test=True),
        ),
        Stage(
            N_("Draw a second line against the same edge, and measure between the two. The strip can be used again."),
            Move(N_("Pull the strip back by {metre}"), moves.pull_back),
        ),
    ),
    (Field("measured", N_("Between the lines"), letter="A"),),
    machine_results.feed_scale,
    sketches.METRE,
    programs.feed_trial,
)
DISTANCE = Step(
    "distance",
    N_("Cutter to bender"),
    N_("Tells where the head stands. Once for each machine."),
    "machine",
    (
        Stage(
            N_("The machine cuts a score, and feeds it to about {past} beyond the head."),
            Move(N_("Score and feed"), moves.cut_from_here, is_test=True, cuts=True),
        ),
        Stage(
            N_(
                "Measure along the strip from the middle of a pin, as it stands when it touches: forward to the score,"
                " and back to the mouth. If the score falls short of the pin, give it a minus sign. Then take the end"
                " off at the score."
            )
        ),
    ),
    (
        Field("measured", N_("From the pin to the score"), letter="A"),
        Field("span", N_("From the mouth to the pin"), letter="B", is_optional=True),
    ),
    machine_results.distance,
    sketches.DISTANCE,
    programs.distance_trial,
)
_DISTANCE_TO_END = replace(
    DISTANCE,
    stages=(
        _making(N_("The machine feeds the strip's end to about {past} beyond the head."), N_("Feed the end out")),
        Stage(
            N_(
                "Measure along the strip from the middle of a pin, as it stands when it touches: forward to the end,"
                " and back to the mouth. If the end falls short of the pin, give it a minus sign."
            )
        ),
    ),
    fields=(Field("measured", N_("From the pin to the end"), letter="A"), DISTANCE.fields[1]),
    trial=programs.end_distance_trial,
)
SET = Step(
    "set",
    N_("Coil set"),
    N_("Finds the bow that the coil has left in the strip, which would falsify the pieces that follow."),
    "coil",
    (
        _making(N_("The machine feeds out a piece that it does not bend."), N_("Make a plain piece")),
        Stage(
            N_(
                "Look along the feed, and note to which side it bows. {part} Stand it on its edge, with both tips"
                " against something straight, and measure the gap at its middle. If there is none, type 0."
            )
        ),
    ),
    (replace(_SIDE, label=N_("It bows to the"), is_optional=True), Field("gap", N_("Gap at the middle"), letter="A")),
    coil_results.coil_set,
    sketches.BOW,
    programs.bow_trial,
)
TOUCH = Step(
    "touch",
    N_("First touch"),
    N_("Finds the angle at which the pin meets the strip, on each side. Left and right are seen along the feed."),
    "coil",
    (
        Stage(
            N_("Turn the head as if to curl the strip to the left, until no light shows between pin and strip."),
            Move(N_("Feed the strip out, and set the head for the left"), moves.beside_the_strip("left")),
            Nudge("bend", "left", "left"),
        ),
        Stage(
            N_("Now the same to the right."),
            Move(N_("Set the head for the right"), moves.beside_the_strip("right")),
            Nudge("bend", "right", "right"),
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
        _making(
            N_("The machine rolls a U. Stay by the Hold button: a new coil may curl more than expected."),
            N_("Roll the test arc"),
        ),
        Stage(_MEASURE_A_U),
    ),
    (_SIDE, _PIN, _OPENING, Field("depth", N_("Depth of the U"), letter="B")),
    arc_results.one_arc,
    sketches.U,
    arc_results.u_trial,
    ((_CHORD, _HEIGHT), (_RADIUS,), (_DIAMETER,)),
    Series("u", len(AIMS_MM), next_pin_deg, N_("Save, and roll the next arc")),
)
LAG = Step(
    "lag",
    N_("Lag"),
    N_("Finds how far before the head a curve really starts, so that curves fall in their place between the folds."),
    "coil",
    (
        _making(N_("The machine rolls a hook, with one leg longer than the other."), N_("Roll the hook")),
        Stage(
            N_(
                "{part} Push it into a square corner with its long leg flat along one side. Measure from the corner to"
                " that leg's tip. Turn it over, and do the same with the short leg."
            )
        ),
    ),
    (Field("long", N_("Along the long leg"), letter="A"), Field("short", N_("Along the short leg"), letter="B")),
    hooks.lag,
    sketches.HOOK,
    hooks.lag_trial,
)
FOLDS = Step(
    "folds",
    N_("Test folds"),
    N_("Finds how far the finger must swing for every fold. Three pieces a side cover it."),
    "coil",
    (
        _making(
            N_("The machine folds a V. Stand clear of the head: the strip swings round."), N_("Make the test fold")
        ),
        Stage(_MEASURE_A_U),
    ),
    (_SIDE, _PIN, _OPENING, Field("depth", N_("Depth of the V"), letter="B")),
    fold_results.one_fold,
    sketches.V,
    fold_results.fold_trial,
    ((Field("fold", N_("Angle turned from straight"), "angle"),),),
    Series("v", fold_results.FOLDS_A_SIDE, fold_results.next_fold_deg, N_("Save, and make the next fold")),
)
FOLD = Step(
    "fold",
    N_("K factor"),
    N_("Finds how much strip each corner takes, from many folds at once."),
    "coil",
    (
        _making(N_("The machine cuts {count} short pieces, each with two notches."), N_("Cut the test pieces")),
        Stage(
            N_(
                "{part} Separate the pieces at every third groove. Fold the other grooves shut, a hair past square."
                " Stand the {count} channels in a row, pressed together so that only their corners touch, and measure"
                " the row."
            )
        ),
    ),
    (Field("row", N_("Length of the row"), letter="A"),),
    coil_results.k_factor,
    sketches.ROW,
    programs.channels_trial,
    (
        (
            Field("flat", N_("Flat length")),
            Field("first_leg", N_("First leg")),
            Field("base", N_("Base")),
            Field("second_leg", N_("Second leg")),
        ),
    ),
)
PROOF = Step(
    "proof",
    N_("Proof"),
    N_("Makes a piece just as a letter is made, and says whether the coil is ready."),
    "coil",
    (
        _making(N_("The machine rolls an S, with a groove at its middle."), N_("Roll the proof")),
        Stage(
            N_(
                "{part} Stand it on its edge, and do not fold the groove. Lay the tape over the top edge, and measure"
                " straight from the groove to each tip."
            )
        ),
    ),
    (Field("small", N_("Across the small hook"), letter="A"), Field("large", N_("Across the large hook"), letter="B")),
    hooks.proof,
    sketches.S,
    hooks.proof_trial,
)
_PROOF_UNGROOVED = replace(
    PROOF,
    stages=(
        _making(N_("The machine rolls an S."), N_("Roll the proof")),
        Stage(
            N_(
                "{part} Mark the middle of the straight part between its hooks. Stand it on its edge, and measure"
                " straight from that mark to each tip."
            )
        ),
    ),
)
# The coil comes first because the cutting steps take their depth and height from it.
STEPS = {
    step.key: step for step in (COIL, CUTTER_ZERO, DEPTH, FEED, DISTANCE, SET, TOUCH, ARCS, LAG, FOLDS, FOLD, PROOF)
}


def steps_for(machine: Machine) -> dict[str, Step]:
    """The steps that its head and its cutter need, in their order."""
    steps = STEPS if machine.cutter.max_rpm else STEPS | {"distance": _DISTANCE_TO_END, "proof": _PROOF_UNGROOVED}
    drawn = sketches.at_the_head(machine.head.PIN_COUNT, bool(machine.cutter.max_rpm))
    steps = steps | {key: replace(steps[key], sketch=sketch) for key, sketch in drawn.items()}
    return {key: step for key, step in steps.items() if key in machine.calibration_steps}


def step_for(machine: Machine, key: str) -> Step:
    if key not in (steps := steps_for(machine)):
        message = _('The machine "{machine}" has no step "{step}". Its steps are: {steps}.')
        raise Refusal(message.format(machine=machine.name, step=key, steps=", ".join(steps)))
    return steps[key]
