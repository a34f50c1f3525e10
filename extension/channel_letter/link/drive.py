"""The board and its four axes: settings, homing and jogs. It knows nothing of coils or programs."""

from collections.abc import Mapping

from ..errors import Refusal
from ..language import _
from ..shop.machine import CLEAR_DEPTH_MM, Machine
from . import settings
from .board import Board
from .codes import EMERGENCY_STOP, GUARD_OPEN, NO_STRIP
from .interruptions import Stopped
from .status import AXES

FINE_STEP_MM = 0.1  # only a step this small may take the still cutter into the strip
JOG_S = 0.3  # a small jog is slowed to last this long
LONGEST_JOG_MM = 5000.0


class Drive:
    """Each method returns when the machine has finished, or raises Refusal with the machine at rest."""

    def __init__(self, board: Board, machine: Machine) -> None:
        self.board = board
        self.machine = machine
        self.is_ours = board.is_ours
        self.settings = settings.read_settings(board)
        self._homed = False

    @property
    def homed(self) -> bool:
        status = self.board.status
        if status.state == "Alarm":
            return False
        return status.homed if self.is_ours and self.can_home else self._homed

    @property
    def can_home(self) -> bool:
        return bool(self.settings.get(settings.HOMING, 1))

    @property
    def sees_strip(self) -> bool:
        watched = int(self.settings.get(settings.STRIP_SENSORS, 0)) if self.is_ours else 0
        return not any(watched & bit and letter in self.board.status.inputs for bit, letter in ((1, "M"), (2, "N")))

    def position(self) -> dict[str, float]:
        return dict(zip(AXES, self.board.status.work, strict=True))

    def idle(self) -> None:
        """One round with the board, for when it has nothing to do."""
        self.board.pump()
        self._notice_changes()
        if self.board.status.resumable:  # a Hold pressed at rest has nothing to resume
            self.board.halt()

    def obstacle(self, feeding: bool = True) -> str:
        """Why the machine cannot move now; empty if it can."""
        inputs = self.board.status.inputs
        if self.is_ours and "E" in inputs:
            return _(EMERGENCY_STOP)
        if "D" in inputs:
            return _(GUARD_OPEN)
        return _(NO_STRIP) if feeding and not self.sees_strip else ""

    def read_settings(self) -> dict[int, float]:
        self.settings = settings.read_settings(self.board)
        return dict(self.settings)

    def write_settings(self, values: Mapping[int, float]) -> None:
        self._require(homed=False, moving=False)
        self._homed &= not values.keys() & settings.UNDO_HOMING
        self.settings = settings.write_settings(self.board, values)
        self.board.refresh()

    def differences(self) -> list[settings.Difference]:
        return settings.differences(self.settings, self.machine, self.is_ours)

    def match_profile(self) -> None:
        self.write_settings({each.number: each.profile for each in self.differences()})

    def home(self) -> None:
        """A board with homing switched off is only unlocked, and trusted to know where its axes are."""
        self._require(homed=False)
        self._homed = False
        self.board.ask("$H" if self.can_home else "$X")
        self._homed = self.board.refresh().state != "Alarm"

    def jog(self, axis: str, distance: float) -> None:
        """In mm or degrees. It stops short at the end of the travel, and spares the cutter."""
        if axis not in self.machine.axes or not abs(distance) <= LONGEST_JOG_MM:
            raise Refusal(_("Jog X, Y, Z or A, by at most {most:g} mm.").format(most=LONGEST_JOG_MM))
        self._require()
        if axis in "XZ":
            self._clear_cutter()
        now, travel = self.position()[axis], self.machine.axes[axis]
        target = min(max(now + distance, min(travel.low, now)), max(travel.high, now))
        if axis == "Y" and distance > FINE_STEP_MM:
            target = min(target, max(now, 0))
        self._jog_by(axis, target - now)

    def try_motor(self, axis: str) -> None:
        """One unit, before homing, which is not safe until each motor is known to run the right way."""
        self._require(homed=False)
        if self.board.status.state == "Alarm":
            self.board.ask("$X")
        # An alarm may have left the cutter in the strip. The board still knows that much.
        if axis in "XZ" and (self.homed or self.position()["Y"] > 0):
            self._clear_cutter()
        self._jog_by(axis, -1 if axis == "Y" else 1)

    def _count_from_here(self) -> None:
        self._require(moving=False)
        self.board.ask("G92.1")
        self.board.ask("G21G92X0")

    def _begin_as_checked(self) -> None:
        """The virtual bender starts with the cutter out and the pins straight. A Stop may have left them anywhere."""
        self.board.ask("G21G90G94")
        position = self.position()
        if position["Y"] > CLEAR_DEPTH_MM:
            self.board.ask(f"G0Y{CLEAR_DEPTH_MM:g}")
        if position["A"]:
            self.board.ask("G0A0")

    def _require(self, homed: bool = True, moving: bool = True, feeding: bool = False) -> None:
        self.board.refresh()
        self._notice_changes()
        if moving and (obstacle := self.obstacle(feeding)):
            raise Refusal(obstacle)
        if homed and not self.homed:
            raise Refusal(_("Home the machine first."))
        self.board.wait(lambda: not self.board.status.holding)

    def _notice_changes(self) -> None:
        if self.board.status.state == "Alarm":
            self._homed = False

    def _clear_cutter(self) -> None:
        if self.position()["Y"] > CLEAR_DEPTH_MM + 0.01:
            self._jog_by("Y", CLEAR_DEPTH_MM - self.position()["Y"])

    def _clear_way(self) -> None:
        self._clear_cutter()
        self._jog_by("A", -self.position()["A"])

    def _jog_by(self, axis: str, distance: float) -> None:
        travel = self.machine.axes[axis]
        if abs(distance) < 0.5 / travel.steps_per_unit:
            return
        target = self.position()[axis] + distance
        speed = min(travel.top_speed, max(abs(distance) / JOG_S, 1))
        holds = self.board.holds
        self.board.ask(f"$J=G21G91{axis}{distance:.4f}F{speed * 60:.0f}")
        while self.board.refresh().moving:
            self.board.wait(lambda: not self.board.status.moving)
        # A Hold or the guard cancels a jog and leaves no trace. What was to follow must not run, even if it arrived.
        if self.board.holds != holds or abs(self.position()[axis] - target) > 0.002 + 2 / travel.steps_per_unit:
            raise Stopped(self.obstacle(feeding=False) or _("Stopped."))
