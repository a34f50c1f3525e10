"""Which pieces of a job have been made. It outlives the sender."""

import hashlib
import json
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ..base.errors import Refusal
from ..base.files import PAUSES_S, patiently, write_atomically
from ..base.language import _
from ..base.locks import own_folder

VERSION = 1


class Journal:
    """One job's record. It is found by the job's commands, so renaming the file or bending it again keeps it."""

    def __init__(self, name: str, commands: Iterable[str], numbers: Sequence[int], afresh: bool = False) -> None:
        key = hashlib.sha256("\n".join(commands).encode()).hexdigest()[:20]
        self.file = own_folder("journals") / f"{key}.json"
        self.name = name
        self.numbers = tuple(numbers)
        self.made: frozenset[int] = frozenset()
        self.unconfirmed: int | None = None  # a piece that the machine may have finished unheard
        self.begun = False
        self._lock = threading.Lock()
        if not afresh:
            self._read()

    @property
    def left(self) -> list[int]:
        return [number for number in self.numbers if number not in self.made]

    def mark(self, numbers: Iterable[int], made: bool) -> None:
        with self._lock:
            marked = frozenset(numbers)
            unconfirmed = None if self.unconfirmed in marked else self.unconfirmed
            self._write(self.made | marked if made else self.made - marked, unconfirmed)

    def set_unconfirmed(self, number: int | None) -> None:
        with self._lock:
            self._write(self.made, number)

    def remember_made(self, number: int) -> None:
        """Keeps a made piece in memory when the file cannot be written. The next write takes it along."""
        with self._lock:
            self.made, self.unconfirmed = self.made | {number}, None

    def begin(self) -> None:
        """Writes the journal once, to prove that it can be, before any metal depends on it."""
        self.set_unconfirmed(None)

    def close(self) -> None:
        """Forgets a finished job, so that the next run of the same program is a new sign."""
        with self._lock, suppress(OSError):
            if not self.left:
                patiently(self.file.unlink)

    def _write(self, made: frozenset[int], unconfirmed: int | None) -> None:
        entry = {"version": VERSION, "program": self.name, "made": sorted(made), "in_doubt": unconfirmed}
        write_atomically(self.file, json.dumps(entry) + "\n")
        self.made, self.unconfirmed, self.begun = made, unconfirmed, True

    def _content(self) -> bytes:
        for pause_s in PAUSES_S:
            with suppress(PermissionError):  # as Windows calls it when another program has the file open
                return self.file.read_bytes()
            time.sleep(pause_s)
        return self.file.read_bytes()

    def _read(self) -> None:
        try:
            entry = json.loads(self._content())
            made, unconfirmed = frozenset(entry["made"]), entry["in_doubt"]
            if entry["version"] != VERSION or not made | {unconfirmed} <= {*self.numbers, None} or None in made:
                raise ValueError(entry)
        except FileNotFoundError:
            return
        except OSError as error:
            message = _(
                "{file}, the record of which pieces of {program} are made, cannot be read: {reason}. "
                "Close any program that has it open, and try again."
            )
            raise Refusal(message.format(file=self.file, program=self.name, reason=error.strerror)) from error
        except (ValueError, LookupError, TypeError) as error:
            message = _(
                "{file}, the record of which pieces of {program} are made, is damaged or comes from a later version. "
                "Delete it, then say which pieces to make."
            )
            raise Refusal(message.format(file=self.file, program=self.name)) from error
        self.made, self.unconfirmed, self.begun = made, unconfirmed, True
