"""The console's state: the open program, the profiles, the machine, and the pages that are open."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..base.errors import Refusal
from ..base.language import _
from ..board.settings import Difference
from ..board.wire import HOLD, TOOLS_OFF
from ..machine.machine import Machine
from ..machine.profile import load_machine
from ..operating.coil import Coil, read_coil
from ..operating.controls import Controls
from ..operating.work import Work
from ..shop.profiles import load_stock
from ..shop.stock import Stock
from .driver import Driver

T = TypeVar("T")
MOST_PAGES = 3  # a browser allows six connections to a server, and Hold must always find one free
REPEAT_S = 0.3


class Session:
    def __init__(self) -> None:
        self.work: Work | None = None
        self.job = 0  # counts the programs opened, so that a page can start only the one it shows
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
        self.driver = Driver(lambda: self.machine, self._watch)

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

    def open(self, read: Callable[[], Work] | None, machine: str | None, stock: str | None, port: str | None) -> None:
        """Opens a program; if it is refused, none is left open. With no program, a job in progress is left alone."""
        self._wanted_at = time.monotonic()
        if not read and self.driver.task:
            return
        self.driver.require_free()
        work = self._read(read) if read else None
        with self.driver.lock:
            self.driver.require_free()
            if work:
                self._set(work, work.machine, work.stock)
                self._asked_for.clear()
            elif machine or stock or not self.work:
                self.use_profiles(load_machine(machine), (not stock and self.coil.stock()) or load_stock(stock))
                self._asked_for = {"job": self.stock} if stock else {}
            if port:
                self.driver.choose(port)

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

    def record_coil(self, act: Callable[[Controls], object]) -> None:
        self.perform(act, "noting")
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

    def differences(self) -> list[Difference]:
        """The board's settings that differ from the profile, less those that the operator has chosen to keep."""
        controls = self.driver.controls
        return [each for each in controls.differences() if each not in self._kept] if controls else []

    def keep_settings(self) -> None:
        self._kept += self.differences()

    def perform(self, act: Callable[[Controls], T], kind: str = "moving") -> T:
        """Runs on the machine's thread, and waits for the result."""
        self.require_page()
        result: T = self.driver.submit(kind, act).result()
        return result

    def begin(self, act: Callable[[Controls], object], kind: str) -> None:
        """Starts a task on the machine's thread, unless a double click has already started one of its kind."""
        self.require_page()
        with self.driver.lock:
            if not self.driver.task or self.driver.task.kind != kind:
                self.driver.submit(kind, act)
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
                if not self._pages and self.driver.task:
                    self.left_alone = True
                    self.driver.hold()

    def close(self) -> None:
        self.driver.close()

    def _read(self, read: Callable[[], Work]) -> Work:
        with self.driver.lock:
            self.driver.require_free()
            # If this one is refused, Start must not make the one before in its place.
            self.work, self.job, self.refused = None, self.job + 1, ""
        try:
            return read()
        except Refusal as refusal:
            self.refused = str(refusal)
            raise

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
            controls.board.press(TOOLS_OFF)
        else:
            return
        self._held_at = time.monotonic()
