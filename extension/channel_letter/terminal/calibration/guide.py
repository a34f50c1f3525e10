"""The steps as a conversation in a terminal."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from textwrap import fill

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range, read_number
from ...board.interruptions import LinkLost, Stopped
from ...calibration.drafts import is_shipped
from ...calibration.entering import Meaning, Result, Unclear, enter, list_for
from ...calibration.making import take_move, take_nudge
from ...calibration.pieces import moves
from ...calibration.progress import Progress, in_words
from ...calibration.readings.arc_results import side_and_angle
from ...calibration.readings.report import DIRECTIONS, report_on
from ...calibration.saving import save_result
from ...calibration.sides import sign_of
from ...calibration.sketches import in_characters
from ...calibration.step import Field, Move, Nudge, Stage, Step, worded
from ...calibration.step_io import StepInput
from ...calibration.steps import ARCS, COIL
from ...machine.machine import Machine
from ...shop.profiles import list_stocks, load_stock
from ...shop.stock import Stock
from ..strip_prompts import lead_to_test
from ..terminal import Terminal
from .text_report import report_text


def say(text: str) -> None:
    print(fill(text, 79, break_long_words=False, break_on_hyphens=False), flush=True)


class Guide:
    """Leads the operator through a step. With no `terminal` there is no machine, and it only takes readings."""

    def __init__(self, machine: Machine, stock: Stock, units: str, terminal: Terminal | None) -> None:
        self.terminal = terminal
        self.machine, self.stock, self.units = machine, stock, units

    def ask(self, question: str, default: str = "") -> str:
        """Asks through the machine's terminal, if there is one, which keeps the link alive meanwhile."""
        prompt = f"{question} [{default}]: " if default else f"{question}: "
        try:
            return (self.terminal.ask(prompt) if self.terminal else input(prompt)).strip() or default
        except EOFError:
            raise Refusal(_("The input ended before the step did. Earlier results are saved.")) from None

    def agrees(self, question: str) -> bool:
        """Asks yes or no. A bare Enter is no answer, so that one pressed twice moves nothing."""
        while True:
            answer = self.ask(_("{question} (y/n)").format(question=question)).lower()
            if answer in ("y", "yes", "s", "si", "sí", "n", "no"):
                return not answer.startswith("n")

    def take(self, step: Step, optional: bool = False) -> None:
        if step.changes == "coil":
            list_for(step, self.machine, self.stock)  # which refuses a coil that cannot take the step
        title = _(step.title)
        print(f"\n{title}\n{'=' * len(title)}")
        say(_(step.purpose))
        if step is COIL:
            return self._choose_coil()
        strip = _('Strip in the machine: "{stock}", {size}.')
        say(strip.format(stock=self.stock.name, size=lengths.size(self.stock.thickness_mm, self.stock.height_mm)))
        progress = Progress(self.machine, self.stock)
        if progress.is_done(step):
            say(_("It has been measured: {figure}.").format(figure=progress.present(step)))
        if optional and not self.agrees(_("Take this step?")):
            return None
        if step.sketch:
            print(f"\n{in_characters(step.sketch)}")
        if step.series:
            return self._take_series(step)
        while True:
            known: dict[str, str] = {}
            for stage in step.stages:
                known |= self._stage(step, stage, {})
            result = self._read(step, known, step.fields)
            if not (result and not result.is_done and self.agrees(_("Take this step once more?"))):
                return None

    def save(self, result: Result, step: Step) -> None:
        to_board = partial(moves.store_on_board, self.terminal.controls) if self.terminal else None
        self.machine, self.stock, said = save_result(result, self._input(step, {}), to_board)
        for sentence in (_("Saved in {file}.").format(file=result.draft.file), *said):
            say(sentence)

    def show_curve(self, direction: str) -> None:
        print(f"\n{report_text(report_on(self.machine, self.stock, direction))}")

    def _choose_coil(self) -> None:
        say(_("Stocks: {names}.").format(names=", ".join(list_stocks())))
        while True:
            name = self.ask(_("Your coil, or the stock that is most like a new one"), self.stock.name)
            try:
                self.stock = self.stock if name == self.stock.name else load_stock(name)
                break
            except Refusal as refusal:
                say(str(refusal))
        if is_shipped(self.stock) or not self.agrees(
            _('Carry on with "{stock}" itself?').format(stock=self.stock.name)
        ):
            self._stage(COIL, COIL.stages[0], {})
            sizes = {
                "thickness": lengths.length(self.stock.thickness_mm),
                "height": lengths.length(self.stock.height_mm),
            }
            self._read(COIL, sizes, COIL.fields)

    def _stage(self, step: Step, stage: Stage, entries: Mapping[str, str]) -> dict[str, str]:
        """Runs one stage of a step. Returns the reading that it took from the machine, if any."""
        print()
        say(worded(stage.text, self.machine))
        while self.terminal and stage.move and self.agrees(_("{move}?").format(move=stage.move.worded(self.machine))):
            try:
                self._move(self.terminal, step, stage.move, self._input(step, entries))
                break
            except (LinkLost, Stopped):
                raise
            except Refusal as refusal:  # an open guard, say: the operator may put it right and try again
                say(str(refusal))
            finally:
                self.terminal.close_bar()
        return self._nudge(self.terminal, step, stage.nudge) if self.terminal and stage.nudge else {}

    def _move(self, terminal: Terminal, step: Step, move: Move, given: StepInput) -> None:
        lead_to_test(terminal, self.stock)
        try:
            take_move(terminal.controls, step, move, given)
        except moves.PieceMayHang as question:
            if not self.agrees(str(question)):
                raise Refusal(_("Nothing has moved.")) from None
            terminal.require("test", self.stock)
            take_move(terminal.controls, step, move, replace(given, is_piece_off=True))

    def _input(self, step: Step, entries: Mapping[str, str]) -> StepInput:
        return step.make_input(self.machine, self.stock, entries, self.units)

    def _prepare(self, terminal: Terminal) -> None:
        if not terminal.readiness().may("jog"):
            terminal.prepare()
        terminal.require("jog")

    def _nudge(self, terminal: Terminal, step: Step, nudge: Nudge) -> dict[str, str]:
        sign, most = sign_of(self.machine, nudge.direction) if nudge.direction else 1, moves.LONGEST_NUDGE[nudge.job]
        axis = self.machine.axis(nudge.job)
        hint = _("Type a step such as {sizes}; a minus sign moves back. Press Enter alone when it is there.")
        say(hint.format(sizes=", ".join(map(nudge.shown, nudge.sizes))))
        while True:
            position = nudge.reading(terminal.controls.at(nudge.job))
            answer = self.ask(_("{axis} = {position}. Move by").format(axis=axis.letter, position=position))
            if not answer:
                return {nudge.field: position} if terminal.controls.homed else {}
            try:
                distance = read_number(answer, _("Step"), Range(-most, most, angle=axis.is_angle), lengths.unit())
                self._prepare(terminal)
                take_nudge(terminal.controls, step, self._input(step, {}), nudge.job, sign * distance)
            except (LinkLost, Stopped):
                raise
            except Refusal as refusal:
                say(str(refusal))

    def _read(self, step: Step, entries: Mapping[str, str], fields: tuple[Field, ...]) -> Result | None:
        """Asks until the readings make sense and are saved, or one is left empty."""
        entries = dict(entries)
        print()
        while True:
            for field in fields:
                entries[field.key] = self.ask(self._label(field), entries.get(field.key, field.default))
                if not entries[field.key] and not field.is_optional:
                    break
            else:
                if result := self._settle(step, entries):
                    return result
                if self.agrees(_("Type the readings again?")):
                    continue
            say(_("Nothing was saved for this step."))
            return None

    def _settle(self, step: Step, entries: Mapping[str, str], meaning: Meaning = "ask") -> Result | None:
        entries = {**entries, "side": self._side(entries["side"])} if entries.get("side") else entries
        try:
            result = enter(step, self._input(step, entries), meaning)
        except Unclear as unclear:
            say(in_words(unclear.earlier))
            if self.agrees(str(unclear)):
                return self._settle(step, unclear.corrected(entries), unclear.earlier.number)
            return self._settle(step, entries, "new") if unclear.may_be_new else None
        except Refusal as refusal:
            say(str(refusal))
            return None
        for sentence in (result.summary, *result.warnings):
            say(sentence)
        if result.warnings and not self.agrees(_("Save it all the same?")):
            return None
        self.save(result, step)
        return result

    def _side(self, answer: str) -> str:
        """In English or in the shop's language, whole or begun."""
        found = (
            key
            for key, name in DIRECTIONS.items()
            for word in (key, _(name))
            if word.lower().startswith(answer.lower())
        )
        return next(found, answer)

    def _label(self, field: Field) -> str:
        unit = {"length": self.units, "angle": "°", "side": "/".join(map(_, DIRECTIONS.values()))}.get(field.kind)
        label = f"{field.letter}. {_(field.label)}" if field.letter else _(field.label)
        return f"{label} ({unit})" if unit else label

    def _take_series(self, step: Step) -> None:
        for direction in DIRECTIONS:
            while entries := self._next_piece(step, direction):
                for stage in step.stages:
                    self._stage(step, stage, entries)
                while (sizes := self._sizes(step)) and not self._settle(step, entries | sizes):
                    pass
            if step is ARCS:
                self.show_curve(direction)

    def _next_piece(self, step: Step, direction: str) -> dict[str, str]:
        """Empty when the side is done."""
        progress = Progress(self.machine, self.stock)
        suggested = progress.next_angle(step, direction)
        if direction == "left":
            question = _("Pin angle for piece {number} to the left, or n if there are enough")
        else:
            question = _("Pin angle for piece {number} to the right, or n if there are enough")
        question = question.format(number=progress.count(step, direction) + 1)
        while True:
            print()
            entries = {"side": direction, "pin": self.ask(question, "n" if suggested is None else f"{suggested:g}")}
            if entries["pin"].lower() in ("n", "no"):
                return {}
            try:
                side_and_angle(self._input(step, entries))
                return entries
            except Refusal as refusal:
                say(str(refusal))

    def _sizes(self, step: Step) -> dict[str, str]:
        """By the first way of measuring that the operator takes up. Empty if they give none."""
        ways = [step.fields[2:], *step.other_ways]
        for first, *others in ways:
            is_last = first is ways[-1][0]
            question = _("{size}, or Enter to drop this piece") if is_last else _("{size}, or Enter for another way")
            if size := self.ask(question.format(size=self._label(first))):
                return {first.key: size} | {field.key: self.ask(self._label(field)) for field in others}
        return {}
