"""A small Grbl 1.1 board as a port, written from Grbl's interface documentation. It shares nothing with our firmware.

Time is simulated: it passes only while the sender reads. Every move takes one read.
"""

import re
from collections import deque

BANNER = "\r\nGrbl 1.1h ['$' for help]"
READ_S = 0.02


class PlainGrbl:
    """`faults` maps the start of a line to the board's answer to it, or to None, after which it falls silent."""

    name = "grbl"

    def __init__(self, axes="XYZA", *, wpos=False, homing=True, boot_s=1.0, faults=None, lax=False, early_ok=False):
        self.axes, self.wpos, self.homing, self.boot_s = axes, wpos, homing, boot_s
        self.faults = faults or {}
        self.lax = lax  # it says ok to what it cannot read
        self.early_ok = early_ok  # it answers M0 when the pause begins
        self.now, self.executed, self.most_buffered = 0.0, [], 0
        self.machine = dict.fromkeys(axes, 0.0)
        self.state = "Alarm" if homing else "Idle"
        self._booted = self._silent = False
        self._said = b""
        self._reset()

    def write(self, data):
        for byte in data if self._booted and not self._silent else b"":
            self._receive(chr(byte))

    def read(self):
        self.now += READ_S
        if not self._booted and self.now >= self.boot_s:
            self._booted = True
            self._say(BANNER)
        self._work()
        said, self._said = self._said, b""
        return said

    def clock(self):
        return self.now

    def close(self):
        pass

    def _reset(self):
        self.spindle, self._relative, self._owed, self._buffer, self._moves = 0, False, False, "", deque()
        self._offset, self._planned, self._reports = dict.fromkeys(self.axes, 0.0), dict(self.machine), 0

    def _say(self, line):
        self._said += line.encode() + b"\r\n"

    def _receive(self, letter):
        if letter == "?":
            self._report()
        elif letter == "!" and self.state != "Alarm":
            self.state = "Hold:0"
        elif letter == "~" and self.state == "Hold:0":
            self.state = "Idle"
        elif letter == "\x18":
            self.state = "Alarm" if self.state in ("Alarm", "Run") else "Idle"
            self._reset()
            self._say(BANNER)
        elif letter not in "!~" and letter < "\x80":
            self._buffer += letter
            self.most_buffered = max(self.most_buffered, len(self._buffer))

    def _report(self):
        def listed(values):
            return ",".join(f"{value:.3f}" for value in values)

        place = listed(self.machine[axis] - self._offset[axis] * self.wpos for axis in self.axes)
        offset = "" if self._reports % 10 else f"|WCO:{listed(self._offset.values())}"
        self._reports += 1
        self._say(f"<{self.state}|{'WPos' if self.wpos else 'MPos'}:{place}|FS:0,{self.spindle}{offset}>")

    def _work(self):
        if self.state == "Hold:0" or self._silent:
            return
        if self._moves:
            self.machine = self._moves.popleft()
            self.state = "Run" if self._moves else "Idle"
        if self._owed and not self._moves:
            self._owed = False
            self._say("ok")
        while "\n" in self._buffer and len(self._moves) < 15 and not self._owed and self.state != "Hold:0":
            line, _end, self._buffer = self._buffer.partition("\n")
            answer = next((self.faults[start] for start in self.faults if line.startswith(start)), "")
            if answer is None:
                self._silent = True
                return
            answer = answer or (self._command(line) if line.startswith("$") else self._gcode(line))
            if not self._owed:
                self._say(answer)

    def _command(self, line):
        if line == "$$":
            self._say(f"$0=10\r\n$13=0\r\n$22={self.homing:d}")
        elif line == "$H" and not self.homing:
            return "error:5"
        elif line in ("$H", "$X"):
            self.state = "Idle"
        elif line.startswith("$J="):
            modal = self._relative
            answer = self._gcode(line[3:])
            self._relative = modal
            return answer
        else:
            return "error:3"
        return "ok"

    def _gcode(self, line):
        if not re.fullmatch(r"([A-Z][-+.\d]+)*", line):
            return "ok" if self.lax else "error:1"
        if self.state == "Alarm":
            return "error:9"
        words = [(letter, float(value)) for letter, value in re.findall(r"([A-Z])([-+.\d]+)", line)]
        if any(letter not in "GMFSPN" + self.axes for letter, _value in words):
            return "error:20"
        self.executed.append(line)
        self._relative = ("G", 91) in words or (self._relative and ("G", 90) not in words)
        self.spindle = 0 if {("M", 5), ("M", 30)} & {*words} else int(dict(words).get("S", self.spindle))
        given = {letter: value for letter, value in words if letter in self.axes}
        if ("G", 92.1) in words:
            self._offset, self._reports = dict.fromkeys(self.axes, 0.0), 0
        elif ("G", 92) in words:
            self._offset |= {axis: self._planned[axis] - value for axis, value in given.items()}
            self._reports = 0
        elif given:
            start = self._planned if self._relative else self._offset
            self._planned = self._planned | {axis: start[axis] + value for axis, value in given.items()}
            self._moves.append(self._planned)
        if ("M", 0) in words:
            self.state = "Hold:0"
        self._owed = ("G", 4) in words or (("M", 0) in words and not self.early_ok)
        return "ok"
