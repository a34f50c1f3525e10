"""The console's state: the open program, the profiles, the machine, and the pages that are open."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, TypeVar

from ..base.errors import Refusal
from ..base.language import _
from ..board.board import Board
from ..board.settings import Difference
from ..board.wire import HOLD, SPINDLE_OFF, TOOLS_OFF
from ..machine.machine import Machine
from ..machine.profile import load_machine
from ..operating.coil import Coil, read_coil
from ..operating.controls import Controls
from ..operating.readiness import Action, Purpose, Readiness, Step, nothing_allowed, readiness, simulating
from ..operating.work import Work
from ..shop.profiles import load_stock
from ..shop.stock import Stock
from .banner import at_work, unconnected
from .driver import BUSY, NOT_CONNECTED, Driver

T = TypeVar("T")
MOST_PAGES = 3  # a browser allows six connections to a server, and Hold must always find one free
REPEAT_S = 0.3


class Superseded(Refusal):
    """A program was not opened, since another was asked for after it."""


class Session:
    def __init__(self) -> None:
        self.work: Work | None = None
        self.job = 0  # counts the programs opened, so that a page can start only the one it shows
        self.opening = ""  # the name of the program that is being read
        self.sample: Work | None = None  # shown on the Play tab while no program is open, and never made
        self.editing = threading.Lock()  # held while the journal is edited, which a Start must wait for
        self.left_alone = False  # held because the last page closed
        self._has_held = False
        self.refused = ""  # why the last program was not opened
        self._asked_for: dict[str, Stock] = {}  # by tab: a stock that was chosen with no program
        self._loaded: tuple[tuple[object, ...], Stock | None] = ((), None)
        self._profiles: tuple[Machine, Stock] | None = None
        self._next_profiles: tuple[Machine, Stock] | None = None  # saved while a job ran
        self._kept: list[Difference] = []
        self._pages: list[threading.Event] = []
        self._wanted_at = time.monotonic()
        self._held_at = float("-inf")
        self.driver = Driver(self._connect, self._watch)

    @property
    def machine(self) -> Machine:
        return self._in_use()[0]

    @property
    def stock(self) -> Stock:
        return self._in_use()[1]

    @property
    def coil(self) -> Coil:
        controls = self.driver.controls
        return controls.coil if controls else read_coil()

    @property
    def unwatched_s(self) -> float:
        """How long there has been no page open and no task running."""
        if self._pages or self.driver.task:
            self._wanted_at = time.monotonic()
        return time.monotonic() - self._wanted_at

    def readiness(self, tab: Purpose) -> Readiness:
        """What that tab shows, and may do now."""
        driver = self.driver
        controls, task = driver.controls, driver.task
        if tab == "play" and not (task or driver.reconnecting):
            return simulating()
        if controls is None:
            return nothing_allowed(unconnected(driver), _(NOT_CONNECTED))
        if controls.board.wire.unheard:
            step = Step("reconnecting", _("Contact lost"), controls.left_running_in_words())
            return nothing_allowed(step, _(NOT_CONNECTED))
        if task:
            return nothing_allowed(at_work(controls, task.action, self.left_alone), _(BUSY))
        return readiness(controls, tab, self.wanted_stock(tab), self.work)

    def announce(self, name: str) -> int:
        """Puts the open program away for one that is on its way. Returns the job number to give `open` with it."""
        with self.driver.lock:
            self.driver.require_free()
            # If this one is refused, Start must not make the one before in its place.
            self.work, self.sample, self.job, self.refused, self.opening = None, None, self.job + 1, "", name
            return self.job

    def open(self, job: int, read: Callable[[], Work]) -> None:
        """Opens the program that was announced, unless another has been since. If it is refused, none is open."""
        self._wanted_at = time.monotonic()
        work, refused = None, ""
        try:
            work = _prepared(read()) if job == self.job else None
        except Refusal as refusal:
            refused = str(refusal)
        finally:
            with self.driver.lock:
                is_latest = job == self.job
                if is_latest:
                    self.opening, self.refused = "", refused
                if is_latest and work:
                    self._set(work, work.machine, work.stock)
                    self._asked_for.clear()
        if not is_latest:
            raise Superseded(_("Another program has been opened. Look at it, then try again."))
        if refused:
            raise Refusal(refused)

    def choose_profiles(self, machine: str | None, stock: str | None) -> None:
        """For work with no program. One that is open stays so if no profile is named."""
        self._wanted_at = time.monotonic()
        if machine or stock or not self.work:
            self.use_profiles(load_machine(machine), (not stock and self.coil.stock()) or load_stock(stock))
            self._asked_for = {"job": self.stock} if stock else {}

    def calibrate_with(self, stock: Stock) -> None:
        with self.driver.lock:
            self._asked_for["calibration"], self._loaded = stock, ((), None)
            if not self.work and not self.driver.task:
                self.use_profiles(self.machine, stock)

    def wanted_stock(self, tab: str) -> Stock | None:
        """The stock that must be in the machine for that tab's work."""
        if tab == "calibration":
            return self._asked_for.get(tab, self.stock)
        if self.work:
            return self.work.stock
        coil = self.coil
        if (key := (coil.name, coil.thickness_mm, coil.height_mm)) != self._loaded[0]:
            self._loaded = key, coil.stock()
        return self._asked_for.get("job") or self._loaded[1]

    def wanted_colour(self, tab: Purpose) -> str:
        return work.colour if (work := self.work) and tab == "job" else ""

    def record_coil(self, action: Action, act: Callable[[Controls], object], tab: Purpose) -> None:
        self.perform(action, act, tab)
        self._asked_for.pop("job", None)

    def use_profiles(self, machine: Machine, stock: Stock) -> None:
        """Switches profiles, and closes a program that was bent with other figures. Its journal stays."""
        with self.driver.lock:
            work = self.work
            self._next_profiles = (machine, stock) if work and self.driver.task else None
            if self._next_profiles:
                return
            same = work and (work.machine.fingerprint, work.stock.fingerprint) == (
                machine.fingerprint,
                stock.fingerprint,
            )
            self._set(work if same else None, machine, work.stock if work and same else stock)

    def perform(self, action: Action, act: Callable[[Controls], T], tab: Purpose = "job") -> T:
        """Runs an action on the machine's thread, if it is allowed now, and waits for the result."""
        result: T = self._submit(action, act, tab, sure=False).result()
        return result

    def begin(self, action: Action, act: Callable[[Controls], object], tab: Purpose, sure: bool = False) -> None:
        """As `perform`, but does not wait. A double click starts it once."""
        with self.driver.lock:
            if not (task := self.driver.task) or task.action != action:
                self._submit(action, act, tab, sure)
                self.refused = ""

    def resume(self) -> None:
        self.require_page()
        if controls := self.driver.controls:
            self.left_alone = False
            controls.resumption.ask()

    def require_page(self) -> None:
        if not self._pages:
            raise Refusal(_("The machine moves only while the console's page is open. Reload the page."))

    @contextmanager
    def page(self) -> Iterator[threading.Event]:
        """Registers a page while it is open. The event is set when newer pages have taken its place."""
        displaced = threading.Event()
        with self.driver.lock:
            self._pages.append(displaced)
            for oldest in self._pages[:-MOST_PAGES]:
                oldest.set()
        try:
            yield displaced
        finally:
            with self.driver.lock:
                self._pages.remove(displaced)
                self.opening = self.opening if self._pages else ""  # its upload may never come
                if not self._pages and self.driver.task:
                    self.left_alone = True
                    self.driver.hold()

    def close(self) -> None:
        self.driver.close()

    def _submit(self, action: Action, act: Callable[[Controls], object], tab: Purpose, sure: bool) -> "Future[Any]":
        self.require_page()
        with self.driver.lock:
            self.readiness(tab).require(action, sure)
            return self.driver.submit(action, act)

    def _connect(self, board: Board) -> Controls:
        return Controls(board, self.machine, self._kept)

    def _in_use(self) -> tuple[Machine, Stock]:
        if self._profiles is None:
            self._profiles = load_machine(None), self.coil.stock() or load_stock(None)
        return self._profiles

    def _set(self, work: Work | None, machine: Machine, stock: Stock) -> None:
        self._profiles, self._next_profiles = (machine, stock), None
        if self.driver.controls and not self.driver.task:
            self.driver.controls.machine = machine
        if work is not self.work:
            self.work, self.job = work, self.job + 1

    def _watch(self, controls: Controls) -> None:
        """Holds the machine and stops the spindle while no page is open, even against its own Start button."""
        status = controls.board.status
        controls.resumption.attend()
        if not self.driver.task:
            if self._next_profiles:
                self.use_profiles(*self._next_profiles)
            controls.machine = self.machine
            if work := self.work:
                work.time_for(controls.firmware.looks_ahead)
            self.left_alone = False
        self._has_held = self.left_alone and (self._has_held or status.holding)
        if self._has_held and status.moving and self._pages:  # by the machine's own Start button
            self.left_alone = False
        if time.monotonic() - self._held_at < REPEAT_S:
            return
        # A reload brings a new page before the machine has even braked.
        is_alone = not self._pages or (self.left_alone and not controls.resumption.under_way)
        if status.moving and not self._pages:
            controls.board.press(HOLD)
        elif is_alone and status.state == "Hold:0" and status.spindle_rpm and controls.is_ours:
            controls.board.press(SPINDLE_OFF if controls.machine.head.outputs else TOOLS_OFF)
        else:
            return
        self._held_at = time.monotonic()


def _prepared(work: Work) -> Work:
    if not any(block.moves for block in work.script.blocks):
        raise Refusal(_("{file} moves nothing. Choose a file that Bend wrote.").format(file=work.name))
    work.count_made_before()
    return work
