"""The board and its axes: settings, homing and jogs. It knows nothing of coils or programs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ..base.errors import Refusal
from ..base.language import _
from ..machine.axes import AxisJob
from ..machine.machine import Machine
from ..machine.part import Output, switch_words
from . import homing, settings, suitability
from .board import Board
from .codes import DEFAULTS_IN_USE, EMERGENCY_STOP, GUARD_OPEN, HUNG, NO_STRIP, alarm_in_words
from .identity import Family, identify
from .interruptions import Stopped
from .zeros import Zeros, usual_home

FINE_STEP_MM = 0.1  # only a step this small may take the still cutter into the strip
JOG_S = 0.3  # a small jog is slowed to last this long
LONGEST_JOG_MM = 5000.0
FINGER_ASIDE_DEG, FINGER_UP_S = -90.0, 1.0
_ACROSS_CUTTER = ("feed", "stroke")  # moves that would break a cutter that is in the strip


def trial_step(machine: Machine, job: AxisJob) -> int:
    """How far a motor is moved to try it: never toward the strip with the cutter."""
    return -1 if job in machine.cutter.rest else 1


class Drive:
    """The machine's axes. Each method returns when the machine has finished, or raises Refusal with it at rest."""

    def __init__(self, board: Board, machine: Machine) -> None:
        self.board = board
        self._machine = self._asked_for = machine
        self._misfit = ""  # why the machine that was last asked for cannot be worked
        self.is_ours = board.is_ours
        suitability.require_axes(board, machine)
        self.firmware = identify(board)
        self.settings = settings.read_settings(board, self.firmware, machine)
        suitability.require_firmware(board, self.settings, machine)
        self._homed = self._was_homed = self._has_let_go = False
        self._zeros = None if self.is_ours else Zeros(board, machine)
        self._first_alarm = board.found.alarm

    @property
    def machine(self) -> Machine:
        return self._machine

    @machine.setter
    def machine(self, machine: Machine) -> None:
        """One that this connection cannot work is not taken, and bars every move until another is."""
        if machine is self._asked_for:
            return
        self._asked_for = machine
        try:
            suitability.require_axes(self.board, machine)
            suitability.require_firmware(self.board, self.settings, machine)
            suitability.require_same_letters(self.board, self._machine, machine)
        except Refusal as refusal:
            self._misfit = str(refusal)
        else:
            self._machine, self._misfit, self._has_let_go = machine, "", False

    @property
    def homed(self) -> bool:
        status = self.board.status
        if status.state == "Alarm":
            return False
        return status.homed if self.is_ours and self.can_home else self._homed

    @property
    def can_home(self) -> bool:
        is_on = int(self.settings.get(settings.HOMING, 1)) & 1  # grblHAL keeps options in the other bits
        return bool(is_on and self.machine.homed_axes)

    @property
    def sees_strip(self) -> bool:
        watched = int(self.settings.get(settings.STRIP_SENSORS, 0)) if self.is_ours else 0
        return not any(watched & bit and letter in self.board.status.inputs for bit, letter in ((1, "M"), (2, "N")))

    def position(self) -> dict[str, float]:
        return {letter: self.board.status.work[axis.index] for letter, axis in self.machine.axes.items()}

    def at(self, job: AxisJob) -> float:
        return self.position()[self.machine.axis(job).letter]

    def idle(self) -> None:
        """Exchanges data with the board once, while it has nothing to do."""
        self.board.pump()
        self._notice_changes()
        if self.board.status.resumable:  # a Hold pressed at rest has nothing to resume
            self.board.halt()

    def obstacle(self, feeding: bool = True) -> str:
        """Why the machine cannot move now; empty if it can."""
        inputs = self.board.status.inputs
        if self._misfit:
            return self._misfit
        if self.is_ours and "E" in inputs:
            return _(EMERGENCY_STOP)
        if "D" in inputs:
            return _(GUARD_OPEN)
        return _(NO_STRIP) if feeding and not self.sees_strip else ""

    def restart_in_words(self) -> str:
        """What was wrong with the board when we connected, until it has been homed. Empty if nothing was."""
        return alarm_in_words(self._first_alarm, ours=True) if self._first_alarm in (HUNG, DEFAULTS_IN_USE) else ""

    def advice(self) -> list[str]:
        """What the operator should know, though it stops nothing. It changes during a run."""
        advice = list(self.board.remarks.copy().values())
        if self.board.wire.unheard:
            advice.append(_("The board has gone silent, and may be restarting. Hold and Stop may not reach it."))
        if not self.firmware.looks_ahead:
            advice.append(
                _(
                    "This board has an older firmware, which stops at the end of every line. It makes the same pieces, "
                    "but flashing makes it faster: use Install Firmware in Inkscape, or “channel-letter flash”."
                )
            )
        return advice

    def homing_in_words(self) -> str:
        """A warning that homing may feed the strip. Empty if it is known not to."""
        return homing.homing_in_words(self.firmware, self.settings, self.machine) if self.can_home else ""

    def offset_guide(self) -> str:
        """How to measure the position for `set_position`. Empty unless other firmware, once homed, needs that."""
        return self._zeros.guide(self.machine) if self._zeros and self.homed and self._zeros.unset(self.machine) else ""

    def usual_position(self) -> dict[str, float] | None:
        """Where the axes stand just after homing, on a machine built as the profile says: a guess to offer."""
        return usual_home(self.machine, self._pull_off) if self.can_home else None

    def set_position(self, position: Mapping[str, float]) -> None:
        """Tells other firmware where some of the axes stand now. Nothing moves."""
        if not self._zeros:
            raise Refusal(_("This firmware takes its zeros from $151 to $153, and needs no work offset."))
        self._require(homed=False, moving=False)
        if not self.homed:
            raise Refusal(_("Home the machine first."))
        self._zeros.set(position, self.machine, lasting=self.can_home)

    def read_settings(self) -> dict[int, float]:
        self.settings = settings.read_settings(self.board, self.firmware, self.machine)
        return dict(self.settings)

    def write_settings(self, values: Mapping[int, float]) -> None:
        self._require(homed=False, moving=False)
        self._homed &= not values.keys() & settings.undo_homing(self.machine)
        self.settings = settings.write_settings(self.board, self.firmware, self.machine, values)
        self.board.refresh()

    def differences(self) -> list[settings.Difference]:
        return settings.differences(self.settings, self.machine, self.firmware)

    def match_profile(self) -> None:
        # What falls goes first: Grbl may refuse a scale that is too fine for the top speed that it still has.
        ordered = sorted(self.differences(), key=lambda each: each.profile > each.board)
        self.write_settings({each.number: each.profile for each in ordered})

    def home(self) -> None:
        """Homes the axes. A board with homing switched off is only unlocked, and trusted to know where they are."""
        self._require(homed=False)
        self._homed = False
        if self._first_alarm == DEFAULTS_IN_USE:  # the operator has been told, and only a write ends the alarm
            number = settings.IDLE_DELAY
            settings.write_settings(self.board, self.firmware, self.machine, {number: self.settings[number]})
        self._first_alarm = None
        offset = self.board.status.offset
        self.board.set_offset(*homing.homing_commands(self.firmware, self.machine) if self.can_home else ["$X"])
        if self._zeros and self.can_home:
            self._zeros.homed(offset, self._pull_off, self.machine)
        elif self._zeros:
            self._zeros.unlocked(self.firmware.family is Family.GRBLHAL, self.machine)
        self._homed = self._was_homed = self.board.status.state != "Alarm"

    def jog(self, axis: str, distance: float) -> None:
        """Moves one axis by mm or degrees. It stops short at the end of the travel, and spares the cutter."""
        if axis not in self.machine.axes or not abs(distance) <= LONGEST_JOG_MM:
            message = _("Jog one of {axes}, by at most {most:g} mm.")
            raise Refusal(message.format(axes=", ".join(self.machine.axes), most=LONGEST_JOG_MM))
        self._require()
        travel = self.machine.axes[axis]
        self._clear_cutter_for(travel.job)
        now = self.at(travel.job)
        target = min(max(now + distance, min(travel.low, now)), max(travel.high, now))
        if travel.job in self.machine.cutter.rest and distance > FINE_STEP_MM:
            target = min(target, max(now, self.machine.cutter.clear_up_to))
        self._jog_by(travel.job, target - now)

    def engage_head(self) -> None:
        """Raises a finger where it stands. The next move drops it, unless that is made `head_as_it_is`."""
        self._require()
        for output in self.machine.head.outputs:
            self._has_let_go = False
            self._switch(output, is_on=True)
            self.board.ask(f"G4P{output.release_s:g}")

    @contextmanager
    def head_as_it_is(self) -> Iterator[None]:
        """For turning the head up to the strip by eye."""
        had_let_go, self._has_let_go = self._has_let_go, True
        try:
            yield
        finally:
            self._has_let_go = had_let_go

    def try_motor(self, axis: str) -> None:
        """Moves one axis by one unit before homing, which is not safe until each motor runs the right way."""
        self._require(homed=False)
        if self.board.status.state == "Alarm":
            self.board.ask("$X")
        job = self.machine.axes[axis].job
        if (self.homed or self._is_cutter_in_strip()) and not self.offset_guide():
            self._clear_cutter_for(job)
        if job == "feed" and self.is_ours and (self.homed or self._was_homed):  # before that, no sensor is trusted
            self._require_clear()
        self._jog_by(job, trial_step(self.machine, job))

    def try_finger(self) -> None:
        """Raises it for a moment, well to one side of a straight strip."""
        self._require()
        self._jog_by("bend", max(FINGER_ASIDE_DEG, self.machine.axis("bend").low) - self.at("bend"))
        self._has_let_go = False
        for output in self.machine.head.outputs:
            self._switch(output, is_on=True)
            self.board.ask(f"G4P{output.release_s + FINGER_UP_S:g}")
        self._let_go()

    def _is_cutter_in_strip(self) -> bool:
        """Whether an alarm has left it there. The board knows that much, even before it is homed."""
        for axis in map(self.machine.axis, self.machine.cutter.rest):
            has_moved = self.board.status.machine[axis.index] != 0  # if not, its position is only its work offset
            # A stroke is long, so one that is not really known must not be taken back.
            is_known = has_moved and (axis.job == "depth" or self.is_ours or self._was_homed)
            if is_known and 0 < self.at(axis.job) <= axis.high:
                return True
        return False

    @property
    def _pull_off(self) -> float:
        return self.settings.get(settings.PULL_OFF, 1.0)

    def _count_from_here(self) -> None:
        self._require(moving=False)
        # On other firmware the rest of the offset is the user's zeros. On ours it can only be a program's leavings.
        self.board.set_offset(*["G92.1"] * self.is_ours, f"G21G92{self.machine.feed.letter}0")

    def _begin_as_checked(self) -> None:
        """Withdraws the cutter and straightens the head, as the virtual bender assumed. A Stop leaves them anywhere."""
        self._has_let_go = False
        self.board.ask("G21G90G94")
        away = [(job, rest) for job, rest in self.machine.cutter.rest.items() if self.at(job) > rest]
        away += [(job, rest) for job, rest in self.machine.head.rest.items() if self.at(job) != rest]
        for job, rest in away:
            self.board.ask(f"G0{self.machine.axis(job).letter}{rest:g}")

    def _require(self, homed: bool = True, moving: bool = True, feeding: bool = False) -> None:
        self.board.refresh()
        self._notice_changes()
        if moving and (obstacle := self.obstacle(feeding)):
            raise Refusal(obstacle)
        if homed and not self.homed:
            raise Refusal(_("Home the machine first."))
        if homed and self.settings.get(settings.INCHES):
            raise Refusal(_("The board reports in inches, so its position cannot be checked. Set $13=0."))
        if homed and (guide := self.offset_guide()):
            raise Refusal(guide)
        self.board.wait(lambda: not self.board.status.holding)
        if self._zeros:
            self._zeros.restore()
        if moving:
            self._let_go()
        if moving and homed and self.is_ours:
            self._require_clear()

    def _let_go(self) -> None:
        """Drops a finger and sends a cylinder back. A Stop or an alarm switches them off too, but does not wait."""
        outputs = self.machine.working_outputs
        if outputs and not self._has_let_go:
            if self.board.status.state != "Alarm":
                for output in outputs:
                    self._switch(output, is_on=False)
            clear_at = self.board.port.clock() + max(output.release_s for output in outputs)
            self.board.wait(lambda: self.board.port.clock() >= clear_at)
            self.board.refresh()
            self._has_let_go = True

    def _switch(self, output: Output, is_on: bool) -> None:
        self.board.ask(switch_words(output.number, is_on).replace(" ", ""))

    def _require_clear(self) -> None:
        for output in self.machine.working_outputs:
            if output.sensor is not None and not self.board.status.is_low(output.sensor):
                message = _(
                    "The cylinder is not back on its sensor, input {sensor}. Check its air supply and the sensor."
                )
                raise Refusal(message.format(sensor=output.sensor))

    def _notice_changes(self) -> None:
        if self.board.status.state == "Alarm":
            self._homed = False

    def _clear_cutter(self) -> None:
        for job, rest in self.machine.cutter.rest.items():
            if self.at(job) > rest + 0.01:
                self._jog_by(job, rest - self.at(job))

    def _clear_cutter_for(self, job: AxisJob) -> None:
        if job in _ACROSS_CUTTER and job not in self.machine.cutter.rest:
            self._clear_cutter()

    def _clear_way(self) -> None:
        self._clear_cutter()
        for job, rest in self.machine.head.rest.items():
            self._jog_by(job, rest - self.at(job))

    def _jog_by(self, job: AxisJob, distance: float) -> None:
        travel = self.machine.axis(job)
        if abs(distance) < 0.5 / travel.steps_per_unit:
            return
        target = self.at(job) + distance
        speed = min(travel.top_speed, max(abs(distance) / JOG_S, 1))
        holds = self.board.holds
        self.board.ask(f"$J=G21G91{travel.letter}{distance:.4f}F{speed * 60:.0f}")
        while self.board.refresh().moving:
            self.board.wait(lambda: not self.board.status.moving)
        # A Hold or the guard cancels a jog and leaves no trace. What was to follow must not run, even if it arrived.
        if self.board.holds != holds or abs(self.at(job) - target) > 0.002 + 2 / travel.steps_per_unit:
            raise Stopped(self.obstacle(feeding=False) or _("Stopped."))
