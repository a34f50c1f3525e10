"""A small Grbl 1.1 board as a port, written from Grbl's interface documentation. It shares nothing with our firmware.

`mega_5x`, `grblhal` and `fluidnc` add the habits of those. Time is simulated: it passes only while the sender reads.
Every move takes one read.
"""

import re
from collections import deque

BANNER = "\r\nGrbl 1.1h ['$' for help]"
READ_S = 0.02
DEAF_AFTER_ALARM_S = 0.5
# Set up for the default machine, with X held to 30 kHz.
SETTINGS = {0: 10, 1: 255, 13: 0, 20: 0, 22: 1, 27: 1, 100: 1157.49, 101: 200, 102: 200, 103: 1425, 110: 1555, 130: 200}
FROM_SWITCHES = {"Y": -52.0, "Z": -199.0, "A": -89.0}  # where Grbl's homing leaves travels of 53, 200 and 90


def stock_grbl(**habits):
    """Three axes, as an Uno has them. Homing leaves each 1 mm from the low end of its 200."""
    about = "[VER:1.1h.20190830:]\r\n[OPT:V,15,128]"
    settings = {100: 250, 101: 250, 102: 250, 103: None, 111: 500}
    return PlainGrbl("XYZ", about=about, settings=settings, home=dict.fromkeys("XYZ", -199.0), **habits)


def mega_5x(singly=True, **habits):
    about = f"[VER:1.1q.20210103:]\r\n[AXS:5:XYZAB]\r\n[OPT:VNMG{'H' * singly},35,255,48]"
    settings = {110: 1036, 130: 400} | habits.pop("settings", {})
    return PlainGrbl("XYZAB", about=about, settings=settings, **{"home": FROM_SWITCHES, **habits})


def grblhal(**habits):
    about = "[VER:1.1f.20260817:]\r\n[OPT:VNML+,100,1024,4,0]\r\n[AXS:4:XYZA]\r\n[FIRMWARE:grblHAL]"
    settings = {110: 1656, 44: 2, 45: 4, 46: 8, 47: 0} | habits.pop("settings", {})
    return PlainGrbl(about=about, settings=settings, **habits)


def fluidnc(config, **habits):
    """It lists nothing of A by number. `config` is its config.yaml, by path."""
    faults = {f"$/{path}": f"$/{path}={value}\r\nok" for path, value in config.items()} | {"$1": "error:162"}
    about = "[VER:3.7 FluidNC v3.7.8:]\r\n[OPT:PHS]"
    return PlainGrbl(about=about, settings={1: None, 103: None, 110: 1656}, faults=faults, **habits)


class PlainGrbl:
    """`faults` maps the start of a line to the board's answer to it, or to None, after which it falls silent."""

    name = "grbl"

    def __init__(
        self,
        axes="XYZA",
        *,
        wpos=False,
        homing=True,
        boot_s=1.0,
        faults=None,
        lax=False,
        early_ok=False,
        about=None,
        settings=None,
        home=None,
        homing_s=0.0,
        homing_alarm=None,
        g54=None,
        startup=None,
        offset_every=10,
        joining=False,
    ):
        self.axes, self.wpos, self.boot_s = axes, wpos, boot_s
        self.faults = faults or {}
        self.lax = lax  # it says ok to what it cannot read
        self.early_ok = early_ok  # it answers M0 when the pause begins
        self.about = about  # its answer to $I
        self.settings = SETTINGS | {22: int(homing)} | (settings or {})  # None leaves one out
        self.home = home or {"Y": -49.0, "Z": -20.0, "A": -1.0}  # its machine position after homing
        self.homing_s, self.homing_alarm = homing_s, homing_alarm
        self.startup = startup  # a line that it runs after each reset and homing
        self.offset_every = offset_every  # reports; 0 is never
        self.joining = joining  # it says so until it has booted
        self.now, self.executed, self.commands, self.most_buffered = 0.0, [], [], 0
        self.machine = dict.fromkeys(axes, 0.0)
        self.g54 = dict.fromkeys(axes, 0.0) | (g54 or {})
        self.state = "Alarm" if homing else "Idle"
        self._booted = self._silent = self._only_reset = False
        self._deaf_until = 0.0
        self._said = b""
        self._reset()

    @property
    def offset(self):
        return {axis: self.g54[axis] + self.g92[axis] for axis in self.axes}

    @property
    def work(self):
        return {axis: round(self.machine[axis] - self.offset[axis], 3) for axis in self.axes[:4]}

    def trip_limit(self):
        """It then heeds only a reset, and for the first half second not even that."""
        self.state, self._only_reset, self._deaf_until = "Alarm", True, self.now + DEAF_AFTER_ALARM_S
        self._say("ALARM:1")

    def write(self, data):
        for byte in data if self._booted and not self._silent and self.now >= self._deaf_until else b"":
            self._receive(chr(byte))

    def read(self):
        self.now += READ_S
        if self.joining and not self._booted and self.now % 2 < READ_S:
            self._say("[MSG:INFO: Connecting..]")
        if not self._booted and self.now >= self.boot_s:
            self._booted = True
            self._greet()
        self._work()
        said, self._said = self._said, b""
        return said

    def clock(self):
        return self.now

    def close(self):
        pass

    def _reset(self):
        self.spindle, self._relative, self._owed, self._buffer, self._moves = 0, False, False, "", deque()
        self.g92, self._planned, self._reports = dict.fromkeys(self.axes, 0.0), dict(self.machine), 0
        self._only_reset, self._homed_at = False, None

    def _greet(self):
        self._say(BANNER)
        self._start_up()

    def _start_up(self):
        if self.startup is not None and self.state == "Idle":
            self._say(f">{self.startup}:{self._gcode(self.startup) if self.startup else 'error:7'}")

    def _say(self, line):
        self._said += line.encode() + b"\r\n"

    def _receive(self, letter):
        if letter == "\x18":
            self.state = "Alarm" if self.state in ("Alarm", "Run", "Home") else "Idle"
            self._reset()
            self._greet()
        elif self._only_reset or self.state == "Home":
            return
        elif letter == "?":
            self._report()
        elif letter == "!" and self.state != "Alarm":
            self.state = "Hold:0"
        elif letter == "~" and self.state == "Hold:0":
            self.state = "Idle"
        elif letter not in "!~" and letter < "\x80":
            self._buffer += letter
            self.most_buffered = max(self.most_buffered, len(self._buffer))

    def _report(self):
        place = _listed(self.machine[axis] - self.offset[axis] * self.wpos for axis in self.axes)
        is_due = self.offset_every and not self._reports % self.offset_every
        offset = f"|WCO:{_listed(self.offset.values())}" if is_due else ""
        self._reports += 1
        self._say(f"<{self.state}|{'WPos' if self.wpos else 'MPos'}:{place}|FS:0,{self.spindle}{offset}>")

    def _work(self):
        if self.state == "Home" and self.now >= self._homed_at:
            self._end_homing()
        if self.state in ("Hold:0", "Home") or self._silent or self._only_reset:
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

    def _end_homing(self):
        if self.homing_alarm:
            self.state, self._deaf_until = "Alarm", self.now + DEAF_AFTER_ALARM_S
            self._say(f"ALARM:{self.homing_alarm}")
            return
        self.state = "Idle"
        axes = self.commands[-1][2:] or self.home
        self.machine = self._planned = self.machine | {axis: self.home[axis] for axis in axes}
        self._start_up()
        self._owed = True

    def _command(self, line):
        self.commands.append(line)
        if line == "$$":
            self._say("\r\n".join(f"${key}={value}" for key, value in self.settings.items() if value is not None))
        elif line == "$I" and self.about:
            self._say(self.about)
        elif line == "$G":
            self._say("[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F0 S0]")
        elif line == "$#":
            self._say(f"[G54:{_listed(self.g54.values())}]\r\n[G92:{_listed(self.g92.values())}]\r\n[TLO:0.000]")
        elif setting := re.fullmatch(r"\$(\d+)=(.*)", line):
            self.settings[int(setting[1])] = float(setting[2])
        elif line.startswith("$H") and not int(self.settings[22]) & 1:
            return "error:5"
        elif line.startswith("$H"):
            self.state, self._homed_at, self._owed = "Home", self.now + self.homing_s, True
        elif line == "$X":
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
        if any(letter not in "GMFSPNL" + self.axes for letter, _value in words):
            return "error:20"
        self.executed.append(line)
        self._relative = ("G", 91) in words or (self._relative and ("G", 90) not in words)
        self.spindle = 0 if {("M", 5), ("M", 30)} & {*words} else int(dict(words).get("S", self.spindle))
        given = {letter: value for letter, value in words if letter in self.axes}
        if ("G", 92.1) in words:
            self.g92, self._reports = dict.fromkeys(self.axes, 0.0), 0
        elif ("G", 92) in words or ("G", 10) in words:
            changed, other = (self.g92, self.g54) if ("G", 92) in words else (self.g54, self.g92)
            changed |= {axis: self._planned[axis] - other[axis] - value for axis, value in given.items()}
            self._reports = 0
        elif given:
            start = self._planned if self._relative else self.offset
            self._planned = self._planned | {axis: start[axis] + value for axis, value in given.items()}
            self._moves.append(self._planned)
        if ("M", 0) in words:
            self.state = "Hold:0"
        self._owed = ("G", 4) in words or (("M", 0) in words and not self.early_ok)
        return "ok"


def _listed(values):
    return ",".join(f"{value:.3f}" for value in values)
