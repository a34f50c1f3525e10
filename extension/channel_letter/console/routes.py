"""What the page can ask for. Each route takes the desk and a JSON object, and returns one or nothing."""

import base64
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

from .. import lengths
from ..errors import Refusal
from ..language import _, code
from ..link import zeros
from ..link.coil_words import read_coil_length, stock_in_words
from ..link.controls import Controls
from ..link.ports import find_ports, no_ports_advice
from ..link.wire import FEED_FASTER, FEED_NORMAL, FEED_SLOWER
from ..link.work import Work
from ..program.blocks import LARGEST_PROGRAM_BYTES, check_size, decode_program, read_program
from ..program.header import read_header
from ..shop.stock import Stock
from . import calibration, play, view, wiring
from .banner import banner
from .desk import Desk
from .words import WORDS

Json = dict[str, Any]
T = TypeVar("T")
FEED_CHANGES = {"slower": FEED_SLOWER, "normal": FEED_NORMAL, "faster": FEED_FASTER}


def words(_desk: Desk) -> Json:
    tables = {"words": WORDS, "calibration": calibration.WORDS}
    return {"language": code(), "largest_bytes": LARGEST_PROGRAM_BYTES} | {
        name: {key: _(text) for key, text in table.items()} for name, table in tables.items()
    }


def ports(_desk: Desk) -> Json:
    found = find_ports()
    return {"ports": [asdict(each) for each in found], "advice": "" if found else no_ports_advice()}


def open_file(desk: Desk, request: Json) -> None:
    file, machine, stock, port = (_field(request, key, str, "") for key in ("file", "machine", "stock", "port"))
    if "\0" in file:
        raise not_understood()

    def read() -> Work:
        return Work(Path(file).name, read_program(Path(file)), machine or None, stock or None)

    desk.open(read if file else None, machine or None, stock or None, port)


def upload(desk: Desk, request: Json) -> None:
    """The page sends only the size of a file that is too large."""
    name, size = _field(request, "name", str)[:200], _field(request, "size", int, 0)

    def read() -> Work:
        check_size(size, name)
        try:
            data = base64.b64decode(_field(request, "base64", str), validate=True)
        except ValueError:
            raise not_understood() from None
        check_size(len(data), name)
        text = decode_program(data)
        if read_header(text):
            return Work(name, text)
        # A program that names no profiles is checked against those in use.
        return Work(name, text, str(desk.machine.file), str((desk.wanted_stock("job") or desk.stock).file))

    desk.open(read, None, None, None)


def start(desk: Desk, request: Json) -> None:
    with desk.driver.lock:
        work = _shown_work(desk, request)
        if desk.driver.task and desk.driver.task.kind == "job":  # a double click
            return
        desk.driver.require_free()
        if (shown := banner(desk)).phase != "ready":
            raise Refusal(shown.detail or shown.headline)
        desk.begin(work.make, "job")


def mark(desk: Desk, request: Json) -> None:
    """A piece may be set to be made again at any time; the run in progress keeps to its own list."""
    with desk.driver.lock:
        work, made = _shown_work(desk, request), _field(request, "made", bool)
        numbers = _pieces(request)
        if made or not work.journal.made.issuperset(numbers):
            desk.driver.require_free()
        work.mark(numbers, made)


def make_only(desk: Desk, request: Json) -> None:
    """Whatever would forget a piece that is made needs the operator's second word."""
    with desk.driver.lock:
        desk.driver.require_free()
        work = _shown_work(desk, request)
        if work.journal.made and not _field(request, "sure", bool, False):
            raise not_understood()
        work.make_only(_pieces(request))


def coil(desk: Desk, request: Json) -> None:
    stock = _wanted_stock(desk, request)
    if _field(request, "stock", str) != stock_in_words(stock):
        raise Refusal(_("Another program has been opened. Look at it, then try again."))
    if _field(request, "same", bool, False) and desk.coil.may_be_same(stock):
        desk.say_coil(lambda controls: controls.keep_coil(stock))
    else:
        length_mm = read_coil_length(_field(request, "length", str, ""))
        desk.say_coil(lambda controls: controls.put_coil(stock, length_mm))


def coil_length(desk: Desk, request: Json) -> None:
    left_mm = read_coil_length(_field(request, "length", str))
    desk.perform(lambda controls: controls.measure_coil(left_mm), "noting")


def trim(desk: Desk, request: Json) -> None:
    stock = _wanted_stock(desk, request)

    def act(controls: Controls) -> None:
        controls.require_coil(stock)
        controls.trim(stock)

    desk.begin(act, "trim")


def units(_desk: Desk, request: Json) -> None:
    lengths.choose("in" if _field(request, "unit", str) == "in" else "mm")


def jog(desk: Desk, request: Json) -> None:
    axis, distance = _field(request, "axis", str), _number(request, "distance")
    desk.begin(lambda controls: controls.jog(axis, distance), "jog")


def feed(desk: Desk, request: Json) -> None:
    change = _field(request, "change", str)
    if change not in FEED_CHANGES:
        raise not_understood()
    if controls := desk.driver.controls:
        controls.board.press(FEED_CHANGES[change])


def settings(desk: Desk, request: Json) -> None:
    if _field(request, "write", bool):
        desk.begin(Controls.match_profile, "settings")
    else:
        desk.keep_settings()


def set_wiring(desk: Desk, request: Json) -> None:
    number, value = _field(request, "number", int), _number(request, "value")
    if number not in (row.number for row in wiring.ROWS):
        raise not_understood()
    desk.perform(lambda controls: controls.write_settings({number: value}), "settings")


def set_position(desk: Desk, request: Json) -> None:
    typed = {axis: text for axis in zeros.LETTERS if (text := _field(request, axis, str, "").strip())}
    if not typed:
        raise Refusal(_("Give the position of Y, Z or A."))
    position = zeros.read_position(typed, desk.machine)
    desk.perform(lambda controls: controls.set_position(position), "noting")


def try_motor(desk: Desk, request: Json) -> None:
    axis = _field(request, "axis", str)
    if axis not in desk.machine.axes:
        raise not_understood()
    desk.begin(lambda controls: controls.try_motor(axis), "jog")


def not_understood() -> Refusal:
    return Refusal(_("The console did not understand that request. Reload the page."))


def _shown_work(desk: Desk, request: Json) -> Work:
    if desk.work is None or _field(request, "job", int) != desk.job:
        raise Refusal(_("Another program has been opened. Look at it, then try again."))
    return desk.work


def _wanted_stock(desk: Desk, request: Json) -> Stock:
    if stock := desk.wanted_stock(_field(request, "tab", str, "job")):
        return stock
    raise Refusal(_("Say first which coil is in the machine: open its program, or choose it on the Calibrate tab."))


def _pieces(request: Json) -> list[int]:
    numbers = _field(request, "pieces", list)
    if not numbers or any(type(number) is not int for number in numbers):
        raise not_understood()
    return numbers


def _number(request: Json, key: str) -> float:
    if type(request.get(key)) not in (int, float) or not abs(request[key]) < 1e9:
        raise not_understood()
    return float(request[key])


def _field(request: Json, key: str, kind: type[T], default: T | None = None) -> T:
    value = default if request.get(key) is None else request[key]
    if type(value) is not kind:
        raise not_understood()
    return value


GETS: dict[str, Callable[[Desk], Json]] = {
    "state": view.state,
    "sign": view.sign,
    "film": play.film,
    "words": words,
    "ports": ports,
    "wiring": wiring.rows,
}
POSTS: dict[str, Callable[[Desk, Json], Json | None]] = {
    "open": open_file,
    "upload": upload,
    "sample": play.open_sample,
    "connect": lambda desk, request: desk.driver.choose(_field(request, "port", str).strip() or None),
    "disconnect": lambda desk, _request: desk.driver.choose(None),
    "settings": settings,
    "wiring": set_wiring,
    "position": set_position,
    "try": try_motor,
    "home": lambda desk, _request: desk.begin(Controls.home, "home"),
    "jog": jog,
    "load": lambda desk, _request: desk.begin(Controls.load, "load"),
    "zero": lambda desk, _request: desk.begin(Controls.zero, "zero"),
    "trim": trim,
    "back": lambda desk, _request: desk.begin(Controls.bring_back, "back"),
    "by-hand": lambda desk, _request: desk.perform(Controls.forget_strip, "noting"),
    "coil": coil,
    "coil-length": coil_length,
    "units": units,
    "start": start,
    "hold": lambda desk, _request: desk.driver.hold(),
    "resume": lambda desk, _request: desk.resume(),
    "stop": lambda desk, _request: desk.driver.stop(),
    "feed": feed,
    "mark": mark,
    "only": make_only,
    **{f"calibration/{name}": route for name, route in calibration.ROUTES.items()},
}
