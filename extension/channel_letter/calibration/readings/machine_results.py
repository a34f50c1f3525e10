"""The readings of the machine. Each corrects the figure with which its test was made."""

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range
from ..notebook import Effect
from ..pieces.programs import FEED_MM, FIRST_RUNG, PAST_HEAD_MM, RUNG_MM, rungs_mm
from ..step_io import Background, Finding, StepInput


def cutter_zero(given: StepInput, background: Background) -> Finding:
    depth, home = given.machine.axis("depth"), background.test["before"]
    position = given.number("position", Range(depth.low + home - depth.home - 0.001, depth.high))
    touch = position + given.number("gap", Range(0, 40))
    summary = _("The tip meets the strip at {axis} = {touch}. That place becomes {axis} = 0 at the next homing.")
    warning = _("This moves the cutter's zero by {shift}, which is usual only on a new machine or cutter.")
    return Finding(
        Effect({"depth.home_mm": round(home - touch, 3)}),
        summary.format(axis=depth.letter, touch=lengths.length(touch, 2)),
        (warning.format(shift=lengths.length(abs(touch), 2)),) * (abs(touch) > 1),
    )


def groove_depth(given: StepInput, background: Background) -> Finding:
    rungs, typed = int(background.test.get("rungs", len(rungs_mm(given.stock)))), given.entries.get("lines", "")
    if not (typed.isdecimal() and len(typed) < 4 and int(typed) <= rungs):
        message = _("{what}: type how many you count, from 0 to {most}.")
        raise Refusal(message.format(what=given.labels["lines"], most=rungs))
    lines = int(typed)
    face = (FIRST_RUNG + rungs - lines - 0.5) * RUNG_MM  # between the last stroke that missed and the first that marked
    if lines == 0:
        summary = _("No stroke reached the strip, so the zero moves in by {shift}. Cut the lines again.")
    elif lines == rungs:
        summary = _("Every stroke reached the strip, so the zero moves back by {shift}. Cut the lines again.")
    elif face > 0:
        summary = _("Grooves were {shift} too shallow. That is put right at the next homing.")
    else:
        summary = _("Grooves were {shift} too deep. That is put right at the next homing.")
    effect = Effect({"depth.home_mm": round(background.test["before"] - face, 3)})
    return Finding(effect, summary.format(shift=lengths.length(abs(face), 2)), is_done=0 < lines < rungs)


def feed_scale(given: StepInput, background: Background) -> Finding:
    fed, before = given.number("measured", Range(FEED_MM / 2, FEED_MM * 2)), background.test["before"]
    after = round(before * FEED_MM / fed, 3)
    summary = _("The feed ran {error:+.2f} % off. Its scale goes from {before:.3f} to {after:.3f} steps per mm.")
    warning = _("{fed} is far from {asked}. Check the reading, and that the rollers did not slip.")
    return Finding(
        Effect({"feed.steps_per_mm": after}),
        summary.format(error=100 * (fed / FEED_MM - 1), before=before, after=after),
        (warning.format(fed=lengths.length(fed), asked=lengths.length(FEED_MM)),) * (abs(fed / FEED_MM - 1) > 0.02),
    )


def distance(given: StepInput, background: Background) -> Finding:
    before = background.test["before"]
    error = PAST_HEAD_MM - given.number("measured", Range(-2000, before + PAST_HEAD_MM - 10))
    sets = {"cutter_to_bender_mm": round(before + error, 2)}
    summary = _("The distance from the cutter to the head goes from {before} to {after}.")
    said = [summary.format(before=lengths.length(before), after=lengths.length(before + error, 1))]
    if given.has("span"):
        sets["pins.span_mm"] = round(given.number("span", Range(2, 1.5 * given.machine.head.geometry.orbit_mm)), 2)
        said.append(_("The span is {span}.").format(span=lengths.length(sets["pins.span_mm"])))
    warning = _("This changes the distance by {change}, which is usual only on a new machine.")
    warnings = (warning.format(change=lengths.length(abs(error), 0)),) * (abs(error) > 10)
    return Finding(Effect(sets), " ".join(said), warnings)
