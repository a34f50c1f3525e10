"""What an operator does at the machine. The console, the terminal and calibration all go through here."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from ..base.errors import Refusal
from ..base.language import _
from ..board import settings
from ..board.board import Board
from ..board.codes import NO_STRIP
from ..board.drive import Drive
from ..board.interruptions import Interruption
from ..board.progress import Progress
from ..board.script import Script, checked_script
from ..board.streaming import Pauses, Stream
from ..board.wire import CANCEL_JOG
from ..forming.strip import Piece
from ..machine.axes import AxisJob
from ..machine.machine import Machine
from ..program.planner import write_program
from ..shop.stock import Stock
from .coil import Coil, read_coil, write_coil
from .journal import Journal
from .recorder import Recorder
from .resumption import Resumption
from .strip import StripEnd, after_run
from .words import strip_questions, strip_refusals, wrong_coil_in_words

LOAD_MM, LOAD_MM_S = 1000.0, 15.0
TRIM_MM = 40.0  # enough to take hold of
CURLS_DEG = 1.0  # past first touch, a head that is jogged may leave a curl
RETRY_S = 2.0  # between tries to write the coil's record


class Controls(Drive):
    """Every move of the strip is followed in the coil's record, and only a step that suits the record is taken."""

    def __init__(self, board: Board, machine: Machine, kept_settings: list[settings.Difference] | None = None) -> None:
        """`kept_settings` lists the differences that the operator has accepted. It may outlive the connection."""
        self._kept_settings = [] if kept_settings is None else kept_settings
        self.has_begun_next = False  # at a pause: whether the strip behind the score is already notched or curled
        self._retry_at = 0.0
        self.progress: Progress | None = None  # while a program runs
        self.is_run_open = False  # from a program's start until its end is heard of, which may be never
        self.coil = self._kept = read_coil()
        self.resumption = Resumption(self)
        self._noted_mm = board.status.machine[machine.feed.index]  # the feed when the record was last updated
        super().__init__(board, machine)
        self._notice_changes()

    @property
    def strip(self) -> StripEnd:
        return self.coil.strip

    @property
    def zeroed(self) -> bool:
        return self.strip.zeroed

    @property
    def _fed_mm(self) -> float:
        """The feed's position as the board counts it, whatever its work offset."""
        return self.board.status.machine[self.machine.feed.index]

    def position(self) -> dict[str, float]:
        position = super().position()
        if self.zeroed and not self.progress:
            position[self.machine.feed.letter] = self.strip.past_mm + self._fed_mm - self._noted_mm
        return position

    def unsettled(self) -> list[settings.Difference]:
        """The board's settings that differ from the profile, less those that the operator has chosen to keep."""
        return [each for each in self.differences() if not (self.may_keep and each in self._kept_settings)]

    @property
    def may_keep(self) -> bool:
        """Whether the machine can work with the board's own settings. A position in inches cannot be checked."""
        return not self.settings.get(settings.INCHES)

    def keep_settings(self) -> None:
        self._kept_settings += self.unsettled()

    def put_coil(self, stock: Stock, length_mm: float | None = None, colour: str = "") -> None:
        """Records that the operator has put in a coil of this stock."""
        self.coil = self.coil.changed(stock, length_mm, colour)
        self._keep()

    def keep_coil(self, stock: Stock, colour: str = "") -> None:
        """Records that the strip never left the machine, and is of this stock, as the operator says."""
        self.coil = self.coil.renamed(stock, colour)
        self._keep()

    def measure_coil(self, left_mm: float) -> None:
        self.coil = replace(self.coil, length_mm=left_mm + self.coil.used_mm)
        self._keep()

    def refresh(self) -> None:
        """Brings the board's status and the coil's record up to date."""
        self.board.refresh()
        self._notice_changes()

    def require_coil(self, stock: Stock) -> None:
        self.refresh()
        if not self.coil.suits(stock):
            raise Refusal(f"{wrong_coil_in_words(self.coil, stock)} {_('Load that coil, and say so first.')}")

    def forget_strip(self) -> None:
        """Forgets where the strip's end is, since it was cut or moved by hand."""
        if self.strip.zeroed_at_mm is not None:  # the Zero that measured this may be the very mistake
            self.coil = replace(self.coil, sensors_to_cutter_mm=None)
        self._note(StripEnd())

    def write_settings(self, values: Mapping[int, float]) -> None:
        self._note(replace(self.strip, exact=False))  # X may be about to count in another scale
        try:
            super().write_settings(values)
        finally:
            self._noted_mm = self._fed_mm

    def home(self) -> None:
        self._note(replace(self.strip, exact=False))
        try:
            super().home()
        finally:
            if self._fed_mm != self._noted_mm:  # a board that homes X does not say how far it fed
                self._noted_mm = self._fed_mm
                self._note(self.strip.lost())

    def zero(self, sure: bool = False) -> None:
        """Takes the strip's leading end to be at the cutter now. `sure` overrules a record that doubts it."""
        self._require(moving=False)
        if not self.sees_strip:
            raise Refusal(_(NO_STRIP))
        self._require_fit_strip("zero", sure)
        self._count_from_here()
        self.coil = self.coil.zeroed()
        self._note(self.strip)

    def jog(self, axis: str, distance: float, feeling: bool = False) -> None:
        """Moves one axis. With `feeling`, the operator brings the head up to the strip and stops as they touch."""
        super().jog(axis, distance)
        if self.machine.axes[axis].job in ("feed", "bend") and not feeling:
            self._notice_curl()

    def load(self) -> None:
        """Clears the strip's way, and feeds slowly until the sensors see it: on to the cutter, if the way is known."""
        self._require()
        self._clear_way()
        if self.sees_strip:
            return
        feed = self.machine.feed
        self.board.ask(f"$J=G21G91{feed.letter}{LOAD_MM:g}F{min(LOAD_MM_S, feed.top_speed) * 60:g}")
        self.board.refresh()
        self.board.wait(lambda: self.sees_strip or not self.board.status.moving)
        self._noted_mm = self._fed_mm
        if self.sees_strip:  # only in memory so far: the feed must not run on while a disk is busy
            to_cutter = self.coil.sensors_to_cutter_mm
            strip = StripEnd("clean", -to_cutter, sensed_mm=0.0) if to_cutter else StripEnd("short", sensed_mm=0.0)
            self.coil = replace(self.coil, strip=strip)
        holds = self.board.holds
        self.board.press(CANCEL_JOG)
        self.board.wait(lambda: not self.board.status.moving)
        self._notice_changes()
        if not self.sees_strip:
            raise Refusal(_(NO_STRIP))
        if self.strip.reach_mm is not None and self.board.holds == holds:
            self._jog_by("feed", -self.strip.past_mm)

    def trim(self, stock: Stock, sure: bool = False) -> None:
        """Scores a square end on clean metal, feeds it out to be snapped off, and zeroes on it."""
        self._require_strip(stock)
        self._require_fit_strip("trim", sure)
        scrap = Piece(_("Offcut"), 0, TRIM_MM, 0, (), (), (), 0j, 0, groove_left=True, end=TRIM_MM)
        script = checked_script(write_program([scrap], self.machine, stock), scrap.name, self.machine, stock)
        unnumbered = tuple(replace(piece, number=0) for piece in script.run.pieces)  # it is no piece of the job
        lead_mm = -self.strip.past_mm  # the end, or the last notch, may have yet to reach the cutter
        if self.strip.state == "suspect":  # all that is certain is that it reaches the sensors
            lead_mm = max(lead_mm, self.coil.sensors_to_cutter_mm or 0)
        if lead_mm > 0:
            self._clear_way()
            self._jog_by("feed", lead_mm)
        self.stream_from_here(replace(script, run=replace(script.run, pieces=unnumbered)))
        self.pull_back()

    def pull_back(self) -> None:
        """Brings the end to the cutter. At a score, the operator has said that the piece is snapped off."""
        self._require(feeding=True)
        self._require_fit_strip("back")
        self._note(replace(self.strip, state="clean"))
        if abs(self.strip.past_mm) > 0.002:
            self._clear_way()
            self._jog_by("feed", -self.strip.past_mm)
        if self.zeroed:
            self.zero()

    def bring_back(self) -> None:
        """`pull_back` with no pause before it. Hands may be at the head, so it warns as Resume does."""
        self._require(feeding=True)
        self.resumption.warn()
        self.pull_back()

    def return_to_zero(self) -> None:
        self._require()
        if not self.zeroed:
            raise Refusal(_("Bring the strip's end to the cutter, and zero it."))
        self.pull_back()

    def run(self, text: str, stock: Stock) -> None:
        """Runs a short program, in the present coordinates."""
        self.stream(checked_script(text, _("Test program"), self.machine, stock))

    def stream_from_here(self, script: Script) -> None:
        """Runs a script with X counting from where the strip is now, which is never taken for its end."""
        self._require_strip(script.stock)
        self._count_from_here()
        self.stream(script)

    def stream(self, script: Script, journal: Journal | None = None, pauses: Pauses = "all") -> None:
        self._require_strip(script.stock)
        self._begin_as_checked()
        limits = settings.limits_of(self.settings, self.machine, self.is_ours)
        before, from_x = self.coil, self.board.status.work[self.machine.feed.index]

        def record_strip_as_spoilt() -> None:
            """Records the worst case ahead of time, since a sender that is killed writes nothing."""
            x = script.blocks[progress.index - 1].feed_mm if progress.index else None
            self.coil = replace(before.fed(0.0 if x is None else x - from_x), strip=StripEnd("spoilt"))
            with suppress(Refusal):
                self._keep()

        def at_pause() -> None:
            record_strip_as_spoilt()
            fed_mm = (script.blocks[progress.index].feed_mm or from_x) - from_x
            strip = after_run(before.strip, script, progress.index, from_x, fed_mm, self.machine)
            self.has_begun_next = journal is not None and strip.state == "spoilt"

        def record_what_ran() -> None:
            self.is_run_open = False
            fed_mm, self._noted_mm = self._fed_mm - self._noted_mm, self._fed_mm
            strip = after_run(before.strip, script, progress.index, from_x, fed_mm, self.machine)
            self.coil = replace(before, used_mm=before.used_mm + fed_mm, strip=strip)

        progress = self.progress = Progress(script, at_pause)
        self.is_run_open = True
        record_strip_as_spoilt()
        try:
            Stream(self.board, progress, limits, Recorder(journal, self.board) if journal else None, pauses).run()
            record_what_ran()
        except Interruption:
            record_what_ran()
            raise
        except BaseException:
            record_strip_as_spoilt()
            self._noted_mm = self._fed_mm
            raise
        finally:
            self.progress = None
            self._notice_changes()
        if self.board.status.spindle_rpm:  # someone else's program may leave it running
            self.board.ask("M5")

    def left_running_in_words(self) -> str:
        """What the machine does by itself once contact is lost. Empty if it was at rest with the spindle off.

        A board that has restarted is at rest. In a program it never counts as at rest: the last report may be
        from just before a Start or a Resume.
        """
        status = self.board.status
        if self.board.wire.restarted or not (self.is_run_open or status.moving or status.spindle_rpm):
            return ""
        if silence_s := self.settings.get(settings.HOST_SILENCE_S, 0) if self.is_ours else 0:
            message = _(
                "Keep clear: the machine works on for {seconds:g} s by itself, then holds and stops the spindle."
            )
            return message.format(seconds=silence_s)
        return _("Keep clear: the machine finishes the moves that it has, and its spindle may keep turning.")

    def _require_strip(self, stock: Stock) -> None:
        """Refuses to feed without the right strip. With no record at all, the console and terminal have asked."""
        self._require(feeding=True)
        if self.coil.name:
            self.require_coil(stock)

    def _require_fit_strip(self, action: str, sure: bool = False) -> None:
        if reason := strip_refusals(self.strip).get(action) or (not sure and strip_questions(self.coil).get(action)):
            raise Refusal(reason)

    def _jog_by(self, job: AxisJob, distance: float) -> None:
        if job == "feed":
            with suppress(Refusal):  # a sender that is killed on the way writes nothing
                self._keep(replace(self.coil, strip=self.strip.lost(min(distance, 0))))
        try:
            super()._jog_by(job, distance)
        except Interruption:
            self._notice_changes()
            raise
        except BaseException:
            if job == "feed":  # how far it got is not known
                self._noted_mm = self._fed_mm
                self._note(self.strip.lost(min(distance, 0)))
            raise
        self._notice_changes()

    def _notice_curl(self) -> None:
        if self.machine.head.outputs:  # it is down while anything is jogged
            return
        bend_deg, at_head = self.at("bend") if self.machine.has("bend") else 0.0, self.machine.cutter_to_bender_mm
        stock = self.coil.stock() if bend_deg and (self.strip.reach_mm or 0) > at_head else None
        if stock and abs(bend_deg) > abs(stock.first_touch_deg(bend_deg)) + CURLS_DEG:
            self._note(self.strip.worked(at_head))

    def _notice_changes(self) -> None:
        """Follows the feed. A strip that left the sensors, or a feed that lost its power, is no longer zeroed."""
        super()._notice_changes()
        status = self.board.status
        if self.progress:
            return
        coil, self._noted_mm = self.coil.fed(self._fed_mm - self._noted_mm), self._fed_mm
        if status.state == "Alarm":
            coil = replace(coil, strip=replace(coil.strip, exact=False))
        if not self.sees_strip:
            coil = replace(coil, was_out=True, strip=coil.strip.unseen())
        self.coil = coil
        self._note(coil.strip)

    def _note(self, strip: StripEnd) -> None:
        self.coil = replace(self.coil, strip=strip)
        if self.board.port.clock() >= self._retry_at:
            with suppress(Refusal):  # the machine must not stop for it, and what this process knows stays right
                self._keep()

    def _keep(self, coil: Coil | None = None) -> None:
        """Writes the coil's record. While that fails the operator is told, and it is tried again and again."""
        coil = coil or self.coil
        if coil != self._kept:
            try:
                write_coil(coil)
            except Refusal as refusal:
                self._retry_at = self.board.port.clock() + RETRY_S
                message = _("The coil's record is not saved yet, and is being tried again. {reason}")
                self.board.remarks["coil"] = message.format(reason=refusal)
                raise
        self._kept, self._retry_at = coil, 0.0
        self.board.remarks.pop("coil", None)
