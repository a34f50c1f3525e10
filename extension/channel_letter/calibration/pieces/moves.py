"""What calibration makes the machine do. Each move is one go-ahead from the operator."""

from collections.abc import Callable

from ...base.errors import Refusal
from ...base.language import N_, _
from ...board.script import checked_script
from ...machine.axes import AxisJob, Target
from ...machine.limits import check_stock
from ...machine.machine import Machine
from ...operating.controls import Controls
from ...operating.words import strip_in_words
from .. import notebook
from ..step_io import StepInput, Trial
from . import programs

CALIBRATED_SETTINGS = {100, 131, 141, 151}  # the feed scale, and the cutter's travel and zero
LONGEST_NUDGE = {"depth": 10.0, "bend": 5.0}
FAR_FROM_STRIP_MM = -10.0  # further than a zero that is not yet measured is likely to be out
PAST_MM = 30.0  # how far the strip is fed beyond the cutter or the head, when it must lie before them
BRING_BACK = N_("Bring the strip's end to the cutter")


class ZeroNotKept(Refusal):
    """Unlike a setting, a work offset is not offered to the board again."""


def require_matching_board(controls: Controls) -> None:
    """A reading corrects the profile's figure, so the move must have been made with that figure."""
    if controls.differences():
        raise Refusal(_("The board's settings differ from the machine's profile. Write them to the board first."))


def store_on_board(controls: Controls, before: Machine, machine: Machine) -> None:
    controls.machine = machine
    shift = before.axis("depth").home - machine.axis("depth").home if machine.has("depth") else 0.0
    if shift and not controls.is_ours:
        try:  # other firmware keeps its Y zero as a work offset
            controls.set_position({machine.axis("depth").letter: controls.at("depth") - shift})
        except Refusal as refusal:
            advice = _("This board has kept its old Y zero. Take this step again.")
            raise ZeroNotKept(f"{refusal} {advice}") from refusal
    stale = {each.number: each.profile for each in controls.differences() if each.number in CALIBRATED_SETTINGS}
    if stale:
        controls.write_settings(stale)


def nudge(controls: Controls, given: StepInput, job: AxisJob, distance: float) -> float:
    """Returns where the axis then stands."""
    require_matching_board(controls)
    if not abs(distance) <= LONGEST_NUDGE[job]:
        raise Refusal(_("Move by at most {most:g} at a time.").format(most=LONGEST_NUDGE[job]))
    controls.jog(given.machine.axis(job).letter, distance, feeling=True)
    if job == "depth":
        notebook.write(given.machine_key("cutter-zero"), {"made": 1})
    return controls.at(job)


def face_the_strip(controls: Controls, given: StepInput) -> None:
    _require_strip(controls, given)
    _withdraw(controls, {"depth": FAR_FROM_STRIP_MM})
    _feed_to(controls, PAST_MM)
    _jog(controls, "stroke", given.stock.height_mm / 2 - controls.at("stroke"))


def reach_the_head(controls: Controls, given: StepInput) -> None:
    _require_strip(controls, given)
    _withdraw(controls, controls.machine.cutter.rest)
    _feed_to(controls, given.machine.cutter_to_bender_mm + PAST_MM)


def bring_back(controls: Controls, given: StepInput) -> None:
    """The operator has said that nothing hangs on the strip. An end that is not clean and square is trimmed."""
    _require_strip(controls, given)
    if controls.strip.next_step in ("trim", "square"):
        controls.trim(given.stock)
    elif not is_at_the_cutter(controls):
        controls.bring_back()


def is_at_the_cutter(controls: Controls) -> bool:
    return controls.strip.next_step in ("start", "confirm") and abs(controls.strip.past_mm) < 0.01


def making(trial_of: Callable[[StepInput], Trial]) -> Callable[[Controls, StepInput], None]:
    """The move that makes a test piece from a clean end."""

    def make(controls: Controls, given: StepInput) -> None:
        trial = trial_of(given)
        _require_strip(controls, given)
        if controls.strip.state != "clean":  # a piece that still hangs there must not be dragged into the slot
            advice = _('Take the first move of this step: "{move}".').format(move=_(BRING_BACK))
            raise Refusal(f"{strip_in_words(controls.strip)} {advice}")
        _run(controls, given, trial, controls.pull_back)

    return make


def cut_ladder(controls: Controls, given: StepInput) -> None:
    _cut_from_here(controls, given, ladder_trial(given))


def score_and_feed(controls: Controls, given: StepInput) -> None:
    _cut_from_here(controls, given, distance_trial(given))


def feed_a_metre(controls: Controls, given: StepInput) -> None:
    _run(controls, given, feed_trial(given), lambda: reach_the_head(controls, given))


def pull_back(controls: Controls, given: StepInput) -> None:
    """Undoes the metre, but never takes the end out of the head: it may be worked, and a second press does nothing."""
    reach_the_head(controls, given)
    spare = controls.strip.past_mm - given.machine.cutter_to_bender_mm - PAST_MM
    _jog(controls, "feed", -min(programs.FEED_MM, spare))


def ladder_trial(given: StepInput) -> Trial:
    return Trial(programs.ladder_program(given.machine, given.stock), given.machine_key("depth"))


def feed_trial(given: StepInput) -> Trial:
    return Trial(programs.feed_program(given.machine, given.stock), given.machine_key("feed"))


def distance_trial(given: StepInput) -> Trial:
    return Trial(programs.distance_program(given.machine, given.stock), given.machine_key("distance"))


def channels_trial(given: StepInput) -> Trial:
    return Trial(programs.channels_program(given.machine, given.stock), given.coil_key("fold"))


def _require_strip(controls: Controls, given: StepInput) -> None:
    require_matching_board(controls)
    check_stock(given.machine, given.stock)
    controls.require_coil(given.stock)
    if controls.strip.reach_mm is None:
        advice = _("Jog the end to the cutter, and zero it first.")
        raise Refusal(f"{strip_in_words(controls.strip)} {advice}")


def _jog(controls: Controls, job: AxisJob, distance: float) -> None:
    controls.jog(controls.machine.axis(job).letter, distance)


def _withdraw(controls: Controls, to: Target) -> None:
    for job, position in to.items():
        _jog(controls, job, min(position - controls.at(job), 0))


def _feed_to(controls: Controls, past_cutter_mm: float) -> None:
    for job, rest in controls.machine.head.rest.items():
        _jog(controls, job, rest - controls.at(job))
    _jog(controls, "feed", max(past_cutter_mm - controls.strip.past_mm, 0))


def _cut_from_here(controls: Controls, given: StepInput, trial: Trial) -> None:
    """For the steps that come before a score can be trusted, so that a spoilt end cannot be trimmed yet."""
    _require_strip(controls, given)
    is_clean = controls.strip.state == "clean"
    _run(controls, given, trial, controls.pull_back if is_clean else lambda: _feed_to(controls, 0))


def _run(controls: Controls, given: StepInput, trial: Trial, place_the_strip: Callable[[], None]) -> None:
    script = checked_script(trial.gcode, _("Test program"), given.machine, given.stock)
    place_the_strip()
    controls.stream_from_here(script)
    notebook.write(trial.key, trial.note)
