"""The routes that open a program, choose its pieces and start it."""

import base64
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from ..operating.work import Work
from ..program.gcode.blocks import check_size, decode_program, read_program
from ..program.gcode.header import read_header
from .banner import banner
from .desk import Desk
from .requests import Json, field, not_understood, pieces_in


def open_file(desk: Desk, request: Json) -> None:
    file, machine, stock, port = (field(request, key, str, "") for key in ("file", "machine", "stock", "port"))
    if "\0" in file:
        raise not_understood()

    def read() -> Work:
        return Work(Path(file).name, read_program(Path(file)), machine or None, stock or None)

    desk.open(read if file else None, machine or None, stock or None, port)


def upload(desk: Desk, request: Json) -> None:
    """The page sends only the size of a file that is too large."""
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
        work, made = _shown_work(desk, request), field(request, "made", bool)
        numbers = pieces_in(request)
        if made or not work.journal.made.issuperset(numbers):
            desk.driver.require_free()
        work.mark(numbers, made)


def make_only(desk: Desk, request: Json) -> None:
    """Whatever would forget a piece that is made needs the operator's second word."""
    with desk.driver.lock:
        desk.driver.require_free()
        work = _shown_work(desk, request)
        if work.journal.made and not field(request, "sure", bool, False):
            raise not_understood()
        work.make_only(pieces_in(request))


def _shown_work(desk: Desk, request: Json) -> Work:
    if desk.work is None or field(request, "job", int) != desk.job:
        raise Refusal(_("Another program has been opened. Look at it, then try again."))
    return desk.work
