"""The sender on a bench: a small sign, a rig in simulated time, and an operator who snaps pieces off."""

import io
import re
import sys
import time
from pathlib import Path

from channel_letter.board.board import Board
from channel_letter.board.wire import RESUME
from channel_letter.cli import main
from channel_letter.machine.profile import load_machine
from channel_letter.operating.controls import Controls
from channel_letter.operating.work import Work
from channel_letter.shop.profiles import user_folder
from channel_letter.terminal.keyboard import Keyboard
from profile_copies import shipped_text
from rig import Rig
from step_oracle import finished_pieces, path_between

LOW_STRIP_MM = 20  # a stroke over the usual 150 mm would take most of a test's time
# Three pieces of different lengths. The first two have notches and arcs.
SIGN = """<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="200mm" viewBox="0 0 400 200">
<path id="D" d="M10 10h10a50 50 0 0 1 0 100h-10z"/>
<path id="quarter" d="M100 110v-70a70 70 0 0 1 70 70z"/>
<path id="{third}" d="M200 40h30v70h-30z"/>
</svg>"""


def install_low_stock():
    folder = user_folder() / "stock"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "low.toml").write_text(shipped_text("stock").replace("height_mm = 150", f"height_mm = {LOW_STRIP_MM}"))


def bent_sign(folder, drawing=SIGN, third="bar"):
    """The G-code file."""
    install_low_stock()
    source, program = Path(folder) / "sign.svg", Path(folder) / "sign.gcode"
    source.write_text(drawing.replace("{third}", third), encoding="utf-8")
    assert main(["bend", str(source), "-o", str(program), "--stock", "low"]) == 0
    return program


def work_of(program):
    return Work(program.name, program.read_text())


def pieces_made(rig, *zeroed_at):
    """From the pins alone. The strip was zeroed anew at each of those moments."""
    return [piece for path in path_between(rig, *zeroed_at) for piece in finished_pieces(path, LOW_STRIP_MM)]


class PromptKeyboard(Keyboard):
    """Simulated time would run away from a reading thread that a busy computer keeps waiting."""

    def has_line(self):
        while isinstance(sys.stdin, io.StringIO) and not (super().has_line() or self.ended):
            time.sleep(0.001)
        return super().has_line()


class SimulatedPort:
    """A paused rig as a port. Time passes only while the sender reads, so a run is exactly repeatable."""

    name = "rig"

    def __init__(self, rig, read_wait_s=0.05):
        self.rig, self.read_wait_s = rig, read_wait_s
        self.now = rig.seconds()
        self.written = bytearray()
        self.spoil_written = self.spoil_read = lambda data: data
        rig.read()

    def read(self):
        self.now = self.rig.run(self.read_wait_s, until_line=True)
        return self.spoil_read(self.rig.read())

    def write(self, data):
        self.written += data
        self.rig.write(self.spoil_written(data))

    def clock(self):
        return self.now

    def close(self):
        pass


class PlainGrblPort(SimulatedPort):
    """Our firmware disguised as Grbl 1.1: no CRC mode, none of our status fields, and an offset only now and then."""

    def __init__(self, rig, read_wait_s=0.05):
        super().__init__(rig, read_wait_s)
        self._partial, self._reports = b"", 0

    def write(self, data):
        if b"G92" in data or b"\x18" in data:
            self._reports = -2  # Grbl reports a new offset at once
        super().write(data.replace(b"@", b"#"))

    def read(self):
        self.now = self.rig.run(self.read_wait_s, until_line=True)
        whole, end, self._partial = (self._partial + self.rig.read()).rpartition(b"\n")
        text = re.sub(rb"\|(Hm|Dn|Hr|Al|Io|Ln|Bf):[\d,]+|\$(4\d|1[45]\d)=[-\d.]+\r\n", b"", whole + end)
        self._reports += text.count(b"<")
        if self._reports > 2 and self._reports % 10:
            text = re.sub(rb"\|(WCO|Ov):[-\d.,]+", b"", text)
        return self.spoil_read(text)


class Bench(Rig):
    """`snapped` lists the pieces that the sender has asked the operator to snap off.

    With `snaps`, the operator does break the rig's strip there, and `lengths` lists what came off.
    """

    def __init__(self, plain=False, native=True, read_wait_s=0.05, **options):
        super().__init__("paused", native=native, **{"start": (0, -48, -19, -1), **options})
        self._open = lambda: (PlainGrblPort if plain else SimulatedPort)(self, read_wait_s)
        self.snapped, self.lengths = [], []
        self.snaps, self.resumes = False, True
        self.meanwhile = lambda: None
        self._is_waiting = False

    def connect(self, machine=None, reset=True, spoil=None):
        if reset:
            self.command("reset")
        self.link = self._open()
        if spoil:
            spoil(self.link)
        self.board = Board(self.link)
        self.controls = Controls(self.board, machine or load_machine())
        self.board.watch = self._watch
        return self.controls

    def ready(self, **options):
        """Connected, homed and zeroed."""
        self.connect(**options).home()
        self.controls.forget_strip()  # an earlier bench may have left its strip on record
        self.controls.zero()
        return self.controls

    def _watch(self):
        self.meanwhile()
        progress = self.controls.progress
        if not (progress and progress.paused):
            self._is_waiting = False
        elif self.board.status.resumable and self.resumes and not self._is_waiting:
            self._is_waiting = True
            self.snapped.append(progress.piece and progress.piece.number)
            while self.snaps and self.strip()["end_mm"] > self.controls.machine.cutter_to_bender_mm + 1:
                self.lengths.append(self.snap_off())
            self.board.press(RESUME)
