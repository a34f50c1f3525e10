"""Making a step's test, and noting the figures that made it."""

import time

from ..base.files import make_folder, write_together
from ..machine.axes import AxisJob
from ..operating.controls import Controls
from . import notebook
from .lists import FIGURES, coil_list, files_with, machine_list, note_key
from .notebook import Note
from .pieces import moves
from .readings.arc_results import side_and_angle
from .step import Move, Step
from .step_io import StepInput, Trial


def key_of_test(step: Step, given: StepInput) -> str:
    if not step.series:
        return note_key(step.key, given.machine, given.stock)
    sign, pin = side_and_angle(given)
    return note_key(f"{step.series.name} {'+' if sign > 0 else '-'}{pin:.3f}", given.machine, given.stock)


def take_move(controls: Controls, step: Step, move: Move, given: StepInput) -> None:
    trial = step.trial(given) if step.trial and move.is_test else Trial("")
    move.run(controls, given, trial)
    if move.is_test:
        note_test(step, given, {**trial.note, "score_at_mm": moves.score_at_mm(controls)})


def take_nudge(controls: Controls, step: Step, given: StepInput, job: AxisJob, distance: float) -> float:
    """Returns where the axis then stands."""
    moves.nudge(controls, job, distance)
    if step.key in FIGURES:
        note_test(step, given, {})
    return controls.at(job)


def note_test(step: Step, given: StepInput, note: Note) -> None:
    readings = (machine_list if step.changes == "machine" else coil_list)(given.machine, given.stock)
    note = {**note, "after": readings.count, "time": time.time()}
    note |= {"before": readings.figures[FIGURES[step.key]]} if step.key in FIGURES else {}
    make_folder(notebook.file().parent)
    write_together(files_with(readings, {key_of_test(step, given): note}))
