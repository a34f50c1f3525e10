"""All of a sign's flat parts, in their places."""

from __future__ import annotations

from dataclasses import dataclass

from ..job import Job
from . import panels
from .options import PartChoices
from .part import Panel, Warn
from .walls import Letter, letters


@dataclass(frozen=True)
class Sign:
    letters: tuple[Letter, ...]
    faces: tuple[Panel, ...] = ()  # none, or one for each letter; and likewise the backs
    backs: tuple[Panel, ...] = ()


def make_sign(job: Job, choices: PartChoices, warn: Warn, faces: bool, backs: bool) -> Sign:
    every = letters(job)
    fronts = [panels.face(job, letter, choices.trim_cap_mm, warn) for letter in every] if faces else []
    rears = [panels.back(job, letter, choices.back_clearance_mm, warn) for letter in every] if backs else []
    if job.choices.drains == "back":
        rears = [panels.drained(job, back, choices.drain_diameter_mm, warn) if back.loops else back for back in rears]
    return Sign(tuple(every), tuple(fronts), tuple(rears))
