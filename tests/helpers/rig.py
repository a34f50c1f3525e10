"""The virtual bender of firmware/sim, from Python. firmware/sim/README.md describes it.

with Rig() as rig:
    rig.when("X", 120.0, "set guard 1")
    ...  # open rig.port with pyserial, home, stream
    seconds, steps = rig.steps()
"""

import json
import subprocess
import tempfile
import threading
from pathlib import Path

import numpy as np

BUILD = Path(__file__).resolve().parents[2] / "firmware" / "build"
AXES = "XYZA"
STEPS_PER_UNIT = (1157.49, 200.0, 200.0, 1425.0)
CPU_HZ = 16_000_000
OUTPUT_BITS = {
    **{f"aux{number}": 8 + number for number in range(4)},
    **{"spindle": 12, "run_lamp": 13, "fault_lamp": 14, "buzzer": 15, "enable": 16},
}


class Rig:
    """A running rig. `native` swaps the ELF in simavr for the far quicker native core.

    With `boot_loader`, every reset goes through a Mega's boot loader, which incoming bytes keep waiting.
    """

    def __init__(
        self,
        speed="fast",
        *,
        native=False,
        record=True,
        start=(0, -10, 5, 2),
        eeprom=None,
        reset_on_open=True,
        boot_loader=False,
        elf=None,
    ):
        self._folder = tempfile.TemporaryDirectory(prefix="rig-")
        self._edges = Path(self._folder.name) / "edges"
        self._lock = threading.Lock()
        self.port = str(Path(self._folder.name) / "port")
        arguments = [BUILD / ("rig-native" if native else "rig"), "--port", self.port]
        arguments += ["--speed", speed, "--start", ",".join(map(str, start))]
        arguments += ["--edges", self._edges] if record else []
        arguments += ["--eeprom", eeprom] if eeprom else []
        arguments += ["--elf", elf] if elf else []
        arguments += [] if reset_on_open else ["--no-reset-on-open"]
        self.process = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.process.stdout.readline()  # Its first line says that the port is there.
        self.command(f"boot-loader {int(boot_loader)}")
        self._start_steps = self.state()["steps"]

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def close(self):
        self.process.communicate(timeout=30)
        self._folder.cleanup()

    def command(self, line):
        """Run any of the rig's commands, such as "reset", "unplug" or "noise 0.001 7"."""
        with self._lock:
            self.process.stdin.write(line + "\n")
            self.process.stdin.flush()
            answer = json.loads(self.process.stdout.readline())
        if "error" in answer:
            raise ValueError(f"{line}: {answer['error']}")
        return answer

    def state(self):
        """seconds, steps, pulses, spindle_duty, resets, fired_at, in_boot_loader, and each of OUTPUT_BITS."""
        return self.command("state")

    def seconds(self):
        """Simulated time. It runs on through resets."""
        return self.state()["seconds"]

    def position(self):
        """Where the axes really stand, in mm and degrees, by letter."""
        steps = self.state()["steps"]
        return {axis: steps[i] / STEPS_PER_UNIT[i] for i, axis in enumerate(AXES)}

    def set(self, name, level):
        """Force an input high (True: tripped) or low; None gives it back to the machine."""
        self.command(f"set {name} {'auto' if level is None else int(level)}")

    def when(self, axis, position, command):
        """Run a command once, when an axis really reaches a position in mm or degrees."""
        steps = round(position * STEPS_PER_UNIT[AXES.index(axis)])
        self.command(f"when {axis} {steps} {command}")

    def load_strip(self, end_mm=0, *, length_mm=1e6, height_mm=150):
        """Put in a fresh strip, its leading end so far past the cutter. From now on the strip sensors follow it."""
        self.command(f"strip load {end_mm} {length_mm} {height_mm}")

    def remove_strip(self):
        self.command("strip remove")

    def strip(self):
        """end_mm and tail_mm (past the cutter), snapped_mm, dragged_mm, and cuts, as the rig's README gives them."""
        return self.command("strip")

    def snap_off(self, deeper_than_mm=0.5):
        """Break the strip at its foremost score, as the operator would, and return the length that came off."""
        strip = self.strip()
        cuts = [cut for cut in strip["cuts"] if cut["seconds"] >= strip["loaded_at"] and cut["metal"]]
        scores = [cut["at_mm"] for cut in cuts if cut["depth_mm"] > deeper_than_mm]
        ahead = [at_mm for at_mm in scores if at_mm > strip["snapped_mm"]]
        assert ahead, "the strip has no score to snap at"
        self.command(f"strip snap {min(ahead)}")
        return min(ahead) - strip["snapped_mm"]

    def run(self, seconds, *, until_line=False):
        """Advance flat out, whatever the speed, and return the simulated time reached."""
        return self.command(f"run {seconds:.7f}{' line' if until_line else ''}")["seconds"]

    def write(self, data):
        """Send bytes at the line's speed, without opening the port."""
        for start in range(0, len(data), 1000):
            self.command(f"write {data[start : start + 1000].hex()}")

    def read(self):
        """What the board has said since the last `write` or `read` took over from the port."""
        return bytes.fromhex(self.command("read")["hex"])

    def edges(self):
        """Every change of an output: (cycles, levels), with the bits of the edge file."""
        count = self.state()["edges"]
        words = np.fromfile(self._edges, dtype="<u8", count=count)
        return (words >> 20).astype(np.int64), (words & 0xFFFFF).astype(np.int32)

    def steps(self):
        """From STEP and DIR alone: (seconds, positions in steps as rows of X, Y, Z, A).

        The first row is the start, and each instant at which an axis stepped adds one.
        """
        cycles, levels = self.edges()
        rising = levels & ~np.concatenate(([0], levels[:-1])).astype(np.int32) & 0xF
        cycles, levels, rising = cycles[rising != 0], levels[rising != 0], rising[rising != 0]
        positions = np.empty((len(cycles) + 1, 4), dtype=np.int32)
        positions[0] = self._start_steps
        for axis in range(4):
            positions[1:, axis] = (rising >> axis & 1) * ((levels >> (4 + axis) & 1) * 2 - 1)
        np.cumsum(positions, axis=0, out=positions)
        return np.concatenate(([0], cycles)) / CPU_HZ, positions

    def path(self):
        """`steps` as rows of X, Y, Z, A in mm and degrees, with each straight run as its ends."""
        positions = self.steps()[1]
        keep = np.ones(len(positions), dtype=bool)
        keep[1:-1] = np.diff(positions, n=2, axis=0).any(axis=1)
        return positions[keep] / STEPS_PER_UNIT

    def switchings(self, output):
        """(seconds, level) for each change of one of OUTPUT_BITS."""
        cycles, levels = self.edges()
        level = levels >> OUTPUT_BITS[output] & 1
        changes = np.flatnonzero(np.diff(level, prepend=0))
        return [(cycles[i] / CPU_HZ, bool(level[i])) for i in changes]
