"""What the page can ask for. Each route takes the session and a JSON object, and returns one or nothing."""

import base64
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _, code
from ..board import zeros
from ..board.ports import find_ports, no_ports_advice
from ..board.wire import FEED_FASTER, FEED_NORMAL, FEED_SLOWER
from ..installation.profile_lists import refresh_installed
from ..operating.coil import read_coil_length
from ..operating.controls import Controls
from ..operating.readiness import NO_COIL, Action
from ..operating.words import stock_in_words
from ..operating.work import Work
from ..program.gcode.header import read_header
from ..program.gcode.text import LARGEST_PROGRAM_BYTES, check_size, decode_program, read_program
from ..shop.stock import Stock
from . import calibration, play, view, wiring
from .requests import Json, field, not_understood, number_in, pieces_in, tab_in, unit_in
from .session import Session, Superseded
from .words import CALIBRATION_WORDS, WORDS

FEED_CHANGES = {"slower": FEED_SLOWER, "normal": FEED_NORMAL, "faster": FEED_FASTER}


def open_file(session: Session, request: Json) -> None:
    file, machine, stock, port = (field(request, key, str, "") for key in ("file", "machine", "stock", "port"))
    if "\0" in file:
        raise not_understood()

    def read() -> Work:
        return Work(Path(file).name, read_program(Path(file)), machine or None, stock or None, folder=Path(file).parent)

    if file:
        session.open(session.announce(Path(file).name), read)
    elif session.driver.task:  # a job in progress is left alone
        return
    else:
        session.choose_profiles(machine or None, stock or None)
    if port:
        session.driver.choose(port)


def announce(session: Session, request: Json) -> Json:
    """Comes before an upload, which may be slow, so that the program asked for last is the one that opens."""
    return {"job": session.announce(field(request, "name", str)[:200])}


def upload(session: Session, request: Json) -> None:
    """Opens a program that the page sends. Of one that is too large, it sends only the size."""
    name, size = field(request, "name", str)[:200], field(request, "size", int, 0)

    def read() -> Work:
        check_size(size, name)
        try:
            data = base64.b64decode(field(request, "base64", str), validate=True)
        except ValueError:
            raise not_understood() from None
        check_size(len(data), name)
        text = decode_program(data)
        if read_header(text):
            return Work(name, text)
        # A program that names no profiles is checked against those in use.
        return Work(name, text, str(session.machine.file), str((session.wanted_stock("job") or session.stock).file))

    with suppress(Superseded):
        session.open(field(request, "job", int, 0) or session.announce(name), read)


def next_coil(session: Session, request: Json) -> None:
    with _shown_work(session, request) as work:
        job = session.announce(work.next_program.sibling.file if work.next_program else "")
    session.open(job, work.open_next)


def start(session: Session, request: Json) -> None:
    with _shown_work(session, request) as work, session.driver.lock:
        if work is not session.work:
            raise _other_program()
        session.begin("start", work.make, tab_in(request))


def mark(session: Session, request: Json) -> None:
    """Marks pieces as made, or to be made again. The latter is allowed in a run, which keeps its own list."""
    with _shown_work(session, request) as work:
        made, numbers = field(request, "made", bool), pieces_in(request)
        if made or not work.journal.made.issuperset(numbers):
            session.driver.require_free()
        work.mark(numbers, made)


def make_only(session: Session, request: Json) -> None:
    session.driver.require_free()
    with _shown_work(session, request) as work:
        work.make_only(pieces_in(request))


def make_again(session: Session, request: Json) -> None:
    """Begins the whole sign anew. The page says how many made pieces the operator agreed to forget."""
    with _shown_work(session, request) as work:
        session.driver.require_free()
        if field(request, "made", int) != len(work.journal.made):
            raise Refusal(_("The count of pieces has changed. Look at it, then try again."))
        work.make_only(list(work.pieces))


def make_the_rest(session: Session, request: Json) -> None:
    with _shown_work(session, request) as work:
        session.driver.require_free()
        work.make_the_rest()


@contextmanager
def _shown_work(session: Session, request: Json) -> Iterator[Work]:
    """The program that the page shows, with its journal up to date, and no other request at it."""
    with session.editing:
        with session.driver.lock:
            job, work = session.job, session.work
        if work is None or field(request, "job", int) != job:
            raise _other_program()
        work.journal.refresh()
        yield work


def _other_program() -> Refusal:
    return Refusal(_("Another program has been opened. Look at it, then try again."))


def words(_session: Session) -> Json:
    tables = {"words": WORDS, "calibration": CALIBRATION_WORDS}
    return {"language": code(), "largest_bytes": LARGEST_PROGRAM_BYTES} | {
        name: {key: _(text) for key, text in table.items()} for name, table in tables.items()
    }


def ports(_session: Session) -> Json:
    found = find_ports()
    return {"ports": [asdict(each) for each in found], "advice": "" if found else no_ports_advice()}


def new_coil(session: Session, request: Json) -> None:
    stock, colour = _named_coil(session, request)
    length_mm = read_coil_length(field(request, "length", str, ""), unit_in(request))
    session.record_coil("new_coil", lambda controls: controls.put_coil(stock, length_mm, colour), tab_in(request))


def same_coil(session: Session, request: Json) -> None:
    stock, colour = _named_coil(session, request)
    session.record_coil("same_coil", lambda controls: controls.keep_coil(stock, colour), tab_in(request))


def coil_length(session: Session, request: Json) -> None:
    left_mm = read_coil_length(field(request, "length", str), unit_in(request))
    if left_mm is None:
        raise Refusal(_("No length was typed, so the coil's record stays as it was."))
    session.perform("coil_length", lambda controls: controls.measure_coil(left_mm), tab_in(request))


def zero(session: Session, request: Json) -> None:
    sure = field(request, "sure", bool, False)
    session.begin("zero", lambda controls: controls.zero(sure), tab_in(request), sure)


def trim(session: Session, request: Json) -> None:
    stock, sure = _wanted_stock(session, request), field(request, "sure", bool, False)
    session.begin("trim", lambda controls: controls.trim(stock, sure), tab_in(request), sure)


def units(_session: Session, request: Json) -> None:
    lengths.choose("in" if field(request, "unit", str) == "in" else "mm")
    refresh_installed()  # the dialogs follow at Inkscape's next start


def jog(session: Session, request: Json) -> None:
    axis, distance = field(request, "axis", str), number_in(request, "distance")
    session.begin("jog", lambda controls: controls.jog(axis, distance), tab_in(request))


def feed(session: Session, request: Json) -> None:
    change = field(request, "change", str)
    if change not in FEED_CHANGES:
        raise not_understood()
    if controls := session.driver.controls:
        controls.board.press(FEED_CHANGES[change])


def set_position(session: Session, request: Json) -> None:
    letters = [axis.letter for axis in session.machine.homed_axes]
    typed = {axis: text for axis in letters if (text := field(request, axis, str, "").strip())}
    if not typed:
        raise Refusal(_("Give the position of one of these: {axes}.").format(axes=", ".join(letters)))
    position = zeros.read_position(typed, session.machine)
    session.perform("position", lambda controls: controls.set_position(position), tab_in(request))


def try_motor(session: Session, request: Json) -> None:
    axis = field(request, "axis", str)
    if axis == "finger" and session.machine.head.outputs:
        session.begin("jog", lambda controls: controls.try_finger(), "wiring")
    elif axis in session.machine.axes:
        session.begin("try", lambda controls: controls.try_motor(axis), "wiring")
    else:
        raise not_understood()


def _begun(action: Action, act: Callable[[Controls], object]) -> Callable[[Session, Json], None]:
    return lambda session, request: session.begin(action, act, tab_in(request))


def _named_coil(session: Session, request: Json) -> tuple[Stock, str]:
    """The stock and the colour that the banner named when the operator answered it."""
    stock, colour = _wanted_stock(session, request), session.wanted_colour(tab_in(request))
    if field(request, "stock", str) != stock_in_words(stock, colour):
        raise _other_program()
    return stock, colour


def _wanted_stock(session: Session, request: Json) -> Stock:
    if stock := session.wanted_stock(tab_in(request)):
        return stock
    raise Refusal(_(NO_COIL))


GETS: dict[str, Callable[[Session], Json]] = {
    "state": view.state,
    "sign": view.sign,
    "film": play.film,
    "words": words,
    "ports": ports,
    "wiring": wiring.rows,
}
POSTS: dict[str, Callable[[Session, Json], Json | None]] = {
    "open": open_file,
    "announce": announce,
    "upload": upload,
    "next_coil": next_coil,
    "sample": play.open_sample,
    "connect": lambda session, request: session.driver.choose(field(request, "port", str).strip() or None),
    "disconnect": lambda session, _request: session.driver.choose(None),
    "write_settings": _begun("write_settings", Controls.match_profile),
    "keep_settings": _begun("keep_settings", Controls.keep_settings),
    "wiring": wiring.write,
    "position": set_position,
    "try": try_motor,
    "home": _begun("home", Controls.home),
    "jog": jog,
    "load": _begun("load", Controls.load),
    "zero": zero,
    "trim": trim,
    "back": _begun("back", Controls.bring_back),
    "by_hand": _begun("by_hand", Controls.forget_strip),
    "new_coil": new_coil,
    "same_coil": same_coil,
    "coil_length": coil_length,
    "units": units,
    "start": start,
    "hold": lambda session, _request: session.driver.hold(),
    "resume": lambda session, _request: session.resume(),
    "stop": lambda session, _request: session.driver.stop(),
    "feed": feed,
    "mark": mark,
    "only": make_only,
    "again": make_again,
    "rest": make_the_rest,
    **{f"calibration/{name}": route for name, route in calibration.ROUTES.items()},
}
