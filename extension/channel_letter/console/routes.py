"""What the page can ask for. Each route takes the desk and a JSON object, and returns one or nothing."""

from collections.abc import Callable
from dataclasses import asdict

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _, code
from ..board import zeros
from ..board.ports import find_ports, no_ports_advice
from ..board.wire import FEED_FASTER, FEED_NORMAL, FEED_SLOWER
from ..operating.coil_words import read_coil_length, stock_in_words
from ..operating.controls import Controls
from ..program.gcode.blocks import LARGEST_PROGRAM_BYTES
from ..shop.stock import Stock
from . import calibration, job_routes, play, view, wiring
from .desk import Desk
from .requests import Json, field, not_understood, number_in
from .words import WORDS

FEED_CHANGES = {"slower": FEED_SLOWER, "normal": FEED_NORMAL, "faster": FEED_FASTER}


def words(_desk: Desk) -> Json:
    tables = {"words": WORDS, "calibration": calibration.WORDS}
    return {"language": code(), "largest_bytes": LARGEST_PROGRAM_BYTES} | {
        name: {key: _(text) for key, text in table.items()} for name, table in tables.items()
    }


def ports(_desk: Desk) -> Json:
    found = find_ports()
    return {"ports": [asdict(each) for each in found], "advice": "" if found else no_ports_advice()}


def coil(desk: Desk, request: Json) -> None:
    stock = _wanted_stock(desk, request)
    if field(request, "stock", str) != stock_in_words(stock):
        raise Refusal(_("Another program has been opened. Look at it, then try again."))
    if field(request, "same", bool, False) and desk.coil.may_be_same(stock):
        desk.say_coil(lambda controls: controls.keep_coil(stock))
    else:
        length_mm = read_coil_length(field(request, "length", str, ""))
        desk.say_coil(lambda controls: controls.put_coil(stock, length_mm))


def coil_length(desk: Desk, request: Json) -> None:
    left_mm = read_coil_length(field(request, "length", str))
    desk.perform(lambda controls: controls.measure_coil(left_mm), "noting")


def trim(desk: Desk, request: Json) -> None:
    stock = _wanted_stock(desk, request)

    def act(controls: Controls) -> None:
        controls.require_coil(stock)
        controls.trim(stock)

    desk.begin(act, "trim")


def units(_desk: Desk, request: Json) -> None:
    lengths.choose("in" if field(request, "unit", str) == "in" else "mm")
    from ..installation.profile_lists import refresh_installed

    refresh_installed()  # the dialogs follow at Inkscape's next start


def jog(desk: Desk, request: Json) -> None:
    axis, distance = field(request, "axis", str), number_in(request, "distance")
    desk.begin(lambda controls: controls.jog(axis, distance), "jog")


def feed(desk: Desk, request: Json) -> None:
    change = field(request, "change", str)
    if change not in FEED_CHANGES:
        raise not_understood()
    if controls := desk.driver.controls:
        controls.board.press(FEED_CHANGES[change])


def settings(desk: Desk, request: Json) -> None:
    if field(request, "write", bool):
        desk.begin(Controls.match_profile, "settings")
    else:
        desk.keep_settings()


def set_wiring(desk: Desk, request: Json) -> None:
    number, value = field(request, "number", int), number_in(request, "value")
    row = next((row for row in wiring.ROWS if row.number == number), None)
    if row is None:
        raise not_understood()
    value *= row.mm_per_unit
    desk.perform(lambda controls: controls.write_settings({number: value}), "settings")


def set_position(desk: Desk, request: Json) -> None:
    typed = {axis: text for axis in zeros.LETTERS if (text := field(request, axis, str, "").strip())}
    if not typed:
        raise Refusal(_("Give the position of Y, Z or A."))
    position = zeros.read_position(typed, desk.machine)
    desk.perform(lambda controls: controls.set_position(position), "noting")


def try_motor(desk: Desk, request: Json) -> None:
    axis = field(request, "axis", str)
    if axis not in desk.machine.axes:
        raise not_understood()
    desk.begin(lambda controls: controls.try_motor(axis), "jog")


def _wanted_stock(desk: Desk, request: Json) -> Stock:
    if stock := desk.wanted_stock(field(request, "tab", str, "job")):
        return stock
    raise Refusal(_("Say first which coil is in the machine: open its program, or choose it on the Calibrate tab."))


GETS: dict[str, Callable[[Desk], Json]] = {
    "state": view.state,
    "sign": view.sign,
    "film": play.film,
    "words": words,
    "ports": ports,
    "wiring": wiring.rows,
}
POSTS: dict[str, Callable[[Desk, Json], Json | None]] = {
    "open": job_routes.open_file,
    "upload": job_routes.upload,
    "sample": play.open_sample,
    "connect": lambda desk, request: desk.driver.choose(field(request, "port", str).strip() or None),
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
    "start": job_routes.start,
    "hold": lambda desk, _request: desk.driver.hold(),
    "resume": lambda desk, _request: desk.resume(),
    "stop": lambda desk, _request: desk.driver.stop(),
    "feed": feed,
    "mark": job_routes.mark,
    "only": job_routes.make_only,
    **{f"calibration/{name}": route for name, route in calibration.ROUTES.items()},
}
