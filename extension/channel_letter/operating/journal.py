"""Which pieces of a job have been made. It outlives the sender, and the console and `send` share it."""

import hashlib
import json
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import reduce
from operator import itemgetter
from pathlib import Path

from ..base.errors import Refusal
from ..base.files import PAUSES_S, write_atomically
from ..base.language import _
from ..base.locks import locked_file, own_folder

VERSION = 2
_DAMAGE = (ValueError, LookupError, TypeError, RecursionError)


@dataclass(frozen=True)
class Record:
    """What has happened to a program's pieces, by their numbers."""

    made: frozenset[int] = frozenset()
    skipped: frozenset[int] = frozenset()  # not made, and not wanted for now
    unconfirmed: int | None = None  # a piece that the machine may have finished unheard
    closed: bool = False  # a run ended with nothing left to make, and nothing has been asked for since

    def marked(self, numbers: Iterable[int], made: bool) -> "Record":
        marked = frozenset(numbers)
        unconfirmed = None if self.unconfirmed in marked else self.unconfirmed
        now_made = self.made | marked if made else self.made - marked
        return Record(now_made, self.skipped - marked, unconfirmed, self.closed and made)

    def only(self, wanted: Iterable[int], numbers: Iterable[int]) -> "Record":
        """With just those to make. Of the others, what is made stays made."""
        record = self.marked(wanted, made=False)
        return replace(record, skipped=frozenset(numbers) - frozenset(wanted) - record.made)


Change = Callable[[Record], Record]


class Journal:
    """One job's record. It is found by the job's commands, so renaming the file or bending it again keeps it.

    Every change is made to what the file says at that moment, since another process may have written it.
    """

    def __init__(self, name: str, commands: Iterable[str], identities: Mapping[int, str], strict: bool = True) -> None:
        """`identities` name the pieces across revisions, by number. Unless `strict`, a damaged file is set aside."""
        key = hashlib.sha256("\n".join(commands).encode()).hexdigest()[:20]
        self.file = own_folder("journals") / f"{key}.json"
        self.name, self.numbers, self._identities = name, tuple(identities), identities
        self.record = Record()
        self.begun = False  # whether there is a file
        self._unsaved: list[Change] = []
        self._lock = threading.Lock()
        try:
            self._read()
        except Refusal:
            if strict:
                raise

    @property
    def made(self) -> frozenset[int]:
        return self.record.made

    @property
    def unconfirmed(self) -> int | None:
        return self.record.unconfirmed

    @property
    def left(self) -> list[int]:
        record = self.record
        return [number for number in self.numbers if number not in record.made and number not in record.skipped]

    def write(self, change: Change) -> None:
        with self._lock, ExitStack() as stack:
            with suppress(OSError):  # the write says what is wrong with the folder
                stack.enter_context(locked_file(self.file.with_suffix(".lock")))
            with suppress(Refusal):  # what this process knows is then the best there is
                self._read()
            record = change(self.record)
            write_atomically(self.file, self._text(record))
            self.record = record
            self.begun, self._unsaved = True, []

    def remember(self, change: Change) -> None:
        """Makes a change in memory only. The next write takes it along."""
        with self._lock:
            self._unsaved.append(change)
            self.record = change(self.record)

    def refresh(self) -> None:
        """Takes in what another process has written. It waits for nothing."""
        if self._lock.acquire(blocking=False):
            try:
                with suppress(OSError, *_DAMAGE):
                    self._take(self.file.read_bytes())
            finally:
                self._lock.release()

    def mark(self, numbers: Iterable[int], made: bool) -> None:
        self.write(lambda record: record.marked(numbers, made))

    def set_unconfirmed(self, number: int | None) -> None:
        self.write(lambda record: replace(record, unconfirmed=number))

    def begin(self) -> None:
        """Writes the journal once, to prove that it can be, before any metal depends on it."""
        self.set_unconfirmed(None)

    def close(self) -> None:
        """Records that the job is over, so that `send` takes the same program for a new sign."""
        if self.numbers and not self.left:
            with suppress(Refusal):
                self.write(lambda record: replace(record, closed=not self.left))

    def _text(self, record: Record) -> str:
        entry = {
            "version": VERSION,
            "program": self.name,
            "made": sorted(record.made),
            "in_doubt": record.unconfirmed,
            "skipped": sorted(record.skipped),
            "closed": record.closed,
            "pieces": list(self._identities.items()),
        }
        return json.dumps(entry) + "\n"

    def _take(self, content: bytes) -> None:
        entry = json.loads(content)
        if entry["version"] == 1:
            entry |= {"skipped": [], "closed": False, "pieces": list(self._identities.items())}
        elif entry["version"] != VERSION:
            raise ValueError(entry)
        # A revision of another coil's letters renumbers these pieces, and leaves the commands as they were.
        now = dict(zip((number for number, _identity in entry["pieces"]), self.numbers, strict=True))
        made, skipped = (frozenset(now[number] for number in entry[key]) for key in ("made", "skipped"))
        unconfirmed = None if entry["in_doubt"] is None else now[entry["in_doubt"]]
        stored, self.begun = Record(made, skipped, unconfirmed, entry["closed"] is True), True
        self.record = reduce(lambda record, change: change(record), self._unsaved, stored)

    def _read(self) -> None:
        try:
            self._take(_content(self.file))
        except FileNotFoundError:
            return
        except OSError as error:
            message = _(
                "{file}, the record of which pieces of {program} are made, cannot be read: {reason}. "
                "Close any program that has it open, and try again."
            )
            raise Refusal(message.format(file=self.file, program=self.name, reason=error.strerror)) from error
        except _DAMAGE as error:
            message = _(
                "{file}, the record of which pieces of {program} are made, is damaged or comes from a later version. "
                "Delete it, then say which pieces to make."
            )
            raise Refusal(message.format(file=self.file, program=self.name)) from error


def made_pieces() -> set[str]:
    """The identities of all pieces that are made. Where two revisions' journals disagree, the later one is right."""
    entries = []
    for file in own_folder("journals").glob("*.json"):
        with suppress(OSError, *_DAMAGE):  # one that matters is refused when its own program is opened
            entry = json.loads(file.read_bytes())
            is_made = {identity: number in entry["made"] for number, identity in entry["pieces"]}
            entries.append((file.stat().st_mtime_ns, is_made))
    latest = {identity: made for _at, each in sorted(entries, key=itemgetter(0)) for identity, made in each.items()}
    return {identity for identity, made in latest.items() if made and identity}


def _content(file: Path) -> bytes:
    for pause_s in PAUSES_S:
        with suppress(PermissionError):  # as Windows calls it when another program has the file open
            return file.read_bytes()
        time.sleep(pause_s)
    return file.read_bytes()
