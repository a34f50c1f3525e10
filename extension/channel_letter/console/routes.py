"""What the page can ask for. Each route takes the session and a JSON object, and returns one or nothing."""

import base64
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _, code
from ..board import zeros
from ..board.ports import find_ports, no_ports_advice
from ..board.wire import FEED_FASTER, FEED_NORMAL, FEED_SLOWER
from ..operating.coil import read_coil_length
from ..operating.controls import Controls
from ..operating.words import stock_in_words
from ..operating.work import Work
from ..program.gcode.header import read_header
from ..program.gcode.text import LARGEST_PROGRAM_BYTES, check_size, decode_program, read_program
from ..shop.stock import Stock
from . import calibration, play, view, wiring
from .banner import banner
from .requests import Json, field, not_understood, number_in, pieces_in
from .session import Session
from .words import CALIBRATION_WORDS, WORDS

FEED_CHANGES = {"slower": FEED_SLOWER, "normal": FEED_NORMAL, "faster": FEED_FASTER}


def open_file(session: Session, request: Json) -> None:
    file, machine, stock, port = (field(request, key, str, "") for key in ("file", "machine", "stock", "port"))
    if "\0" in file:
        raise not_understood()

    def read() -> Work:
        return Work(Path(file).name, read_program(Path(file)), machine or None, stock or None)

    session.open(read if file else None, machine or None, stock or None, port)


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

    session.open(read, None, None, None)


def start(session: Session, request: Json) -> None:
    with session.driver.lock:
        work = _shown_work(session, request)
        if session.driver.task and session.driver.task.kind == "job":  # a double click
            return
        session.driver.require_free()
        if (shown := banner(session)).phase != "ready":
            raise Refusal(shown.detail or shown.headline)
        session.begin(work.make, "job")


def mark(session: Session, request: Json) -> None:
    """Marks pieces as made, or to be made again. The latter is allowed in a run, which keeps its own list."""
    with session.driver.lock:
        work, made = _shown_work(session, request), field(request, "made", bool)
        numbers = pieces_in(request)
        if made or not work.journal.made.issuperset(numbers):
            session.driver.require_free()
        work.mark(numbers, made)


def make_only(session: Session, request: Json) -> None:
    """Limits the job to some pieces. If that forgets pieces that are made, the operator must confirm it."""
    with session.driver.lock:
        session.driver.require_free()
        work = _shown_work(session, request)
        if work.journal.made and not field(request, "sure", bool, False):
            raise not_understood()
        work.make_only(pieces_in(request))


def _shown_work(session: Session, request: Json) -> Work:
    if session.work is None or field(request, "job", int) != session.job:
        raise Refusal(_("Another program has been opened. Look at it, then try again."))
    return session.work


def words(_session: Session) -> Json:
    tables = {"words": WORDS, "calibration": CALIBRATION_WORDS}
    return {"language": code(), "largest_bytes": LARGEST_PROGRAM_BYTES} | {
        name: {key: _(text) for key, text in table.items()} for name, table in tables.items()
    }


def ports(_session: Session) -> Json:
    found = find_ports()
    return {"ports": [asdict(each) for each in found], "advice": "" if found else no_ports_advice()}


def coil(session: Session, request: Json) -> None:
    stock = _wanted_stock(session, request)
    if field(request, "stock", str) != stock_in_words(stock):
        raise Refusal(_("Another program has been opened. Look at it, then try again."))
    if field(request, "same", bool, False) and session.coil.may_be_same(stock):
        session.record_coil(lambda controls: controls.keep_coil(stock))
    else:
        length_mm = read_coil_length(field(request, "length", str, ""))
        session.record_coil(lambda controls: controls.put_coil(stock, length_mm))


def coil_length(session: Session, request: Json) -> None:
    left_mm = read_coil_length(field(request, "length", str))
    session.perform(lambda controls: controls.measure_coil(left_mm), "noting")


def trim(session: Session, request: Json) -> None:
    stock = _wanted_stock(session, request)

    def act(controls: Controls) -> None:
        controls.require_coil(stock)
        controls.trim(stock)

    session.begin(act, "trim")


def units(_session: Session, request: Json) -> None:
    lengths.choose("in" if field(request, "unit", str) == "in" else "mm")
    from ..installation.profile_lists import refresh_installed

    refresh_installed()  # the dialogs follow at Inkscape's next start


def jog(session: Session, request: Json) -> None:
    axis, distance = field(request, "axis", str), number_in(request, "distance")
    session.begin(lambda controls: controls.jog(axis, distance), "jog")


def feed(session: Session, request: Json) -> None:
    change = field(request, "change", str)
    if change not in FEED_CHANGES:
        raise not_understood()
    if controls := session.driver.controls:
        controls.board.press(FEED_CHANGES[change])


def settings(session: Session, request: Json) -> None:
    if field(request, "write", bool):
        session.begin(Controls.match_profile, "settings")
    else:
        session.keep_settings()


def set_wiring(session: Session, request: Json) -> None:
    number, value = field(request, "number", int), number_in(request, "value")
    row = next((row for row in wiring.ROWS if row.number == number), None)
    if row is None:
        raise not_understood()
    value *= row.mm_per_unit
    session.perform(lambda controls: controls.write_settings({number: value}), "settings")


def set_position(session: Session, request: Json) -> None:
    typed = {axis: text for axis in zeros.LETTERS if (text := field(request, axis, str, "").strip())}
    if not typed:
        raise Refusal(_("Give the position of Y, Z or A."))
    position = zeros.read_position(typed, session.machine)
    session.perform(lambda controls: controls.set_position(position), "noting")


def try_motor(session: Session, request: Json) -> None:
    axis = field(request, "axis", str)
    if axis not in session.machine.axes:
        raise not_understood()
    session.begin(lambda controls: controls.try_motor(axis), "jog")


def _wanted_stock(session: Session, request: Json) -> Stock:
    if stock := session.wanted_stock(field(request, "tab", str, "job")):
        return stock
    raise Refusal(_("Say first which coil is in the machine: open its program, or choose it on the Calibrate tab."))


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
    "upload": upload,
    "sample": play.open_sample,
    "connect": lambda session, request: session.driver.choose(field(request, "port", str).strip() or None),
    "disconnect": lambda session, _request: session.driver.choose(None),
    "settings": settings,
    "wiring": set_wiring,
    "position": set_position,
    "try": try_motor,
    "home": lambda session, _request: session.begin(Controls.home, "home"),
    "jog": jog,
    "load": lambda session, _request: session.begin(Controls.load, "load"),
    "zero": lambda session, _request: session.begin(Controls.zero, "zero"),
    "trim": trim,
    "back": lambda session, _request: session.begin(Controls.bring_back, "back"),
    "by-hand": lambda session, _request: session.perform(Controls.forget_strip, "noting"),
    "coil": coil,
    "coil-length": coil_length,
    "units": units,
    "start": start,
    "hold": lambda session, _request: session.driver.hold(),
    "resume": lambda session, _request: session.resume(),
    "stop": lambda session, _request: session.driver.stop(),
    "feed": feed,
    "mark": mark,
    "only": make_only,
    **{f"calibration/{name}": route for name, route in calibration.ROUTES.items()},
}
