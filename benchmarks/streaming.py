"""What streaming adds to the machine's own time: python benchmarks/streaming.py [--native]

The real sender runs programs on the real ELF in simavr, in simulated time, over a link with a USB adapter's delay.
The machine's own time is that of the same program without its pauses, from a host with no delay, polls or checks.
The host's computing and its journal's disk writes take no simulated time, so they are not counted.
"""

import argparse
import contextlib
import io
import os
import sys
import tempfile
from collections import deque
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests" / "helpers"))

from benches import Bench, bent_sign, work_of  # noqa: E402
from channel_letter.cli import main as channel_letter  # noqa: E402
from channel_letter.operating.work import Work  # noqa: E402
from sending import add_delay, chain  # noqa: E402


def own_seconds(work: Work, native: bool) -> float:
    """From the first byte to the last answer, with the buffer refilled the instant that there is room."""
    lines = deque(f"{block.text}\n".encode() for block in work.script.blocks if not block.pauses)
    lines.append(b"G4P0\n")
    with Bench(plain=True, native=native, record=False) as bench:
        bench.ready().board.ask("$42=0")  # this host does not poll
        bench.run(0.1)
        bench.read()
        began = now = bench.seconds()
        unanswered, heard = deque(), b""
        while lines or unanswered:
            while lines and sum(unanswered) + len(lines[0]) <= 127:
                unanswered.append(len(lines[0]))
                bench.write(lines.popleft())
            now = bench.run(60, until_line=True)
            *replies, heard = (heard + bench.read()).split(b"\r\n")
            for reply in replies:
                assert reply == b"ok" or reply.startswith(b"[MSG"), reply
                if reply == b"ok":
                    unanswered.popleft()
        return now - began


def streamed_seconds(work: Work, native: bool, plain: bool, noise: float) -> float:
    """From Start to the end, with an operator who resumes the instant that a pause shows."""
    with Bench(plain, native, record=False) as bench:
        controls = bench.ready(spoil=add_delay)
        controls.board.ask("$45=0")  # the warning before a resume is the operator's time, not the link's
        bench.command(f"noise {noise} 1")
        if work.pieces:
            work.mark(list(work.pieces), made=False)
        began = bench.seconds()
        work.make(controls, "not-last")
        return bench.seconds() - began


def programs(folder: Path) -> dict[str, Work]:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        small = work_of(bent_sign(folder))
        sample = folder / "surf.gcode"
        assert channel_letter(["bend", str(ROOT / "share/examples/surf.svg"), "-o", str(sample)]) == 0
    short_moves = "".join(f"G1 X{number * 0.1:.1f} F1656\n" for number in range(1, 1001))
    return {
        "sample sign": work_of(sample),
        "3 small pieces, 20 mm strip": small,
        "chain of 1000 moves of 1 mm, X and A": Work("chain", chain(1000)),
        "1000 moves of 0.1 mm": Work("short moves", short_moves),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--native", action="store_true", help="use the native core, which is far quicker than simavr")
    native = parser.parse_args().native
    links = {"CRC": (False, 0.0), "CRC, 1 in 1000 bytes spoiled": (False, 0.001), "plain Grbl": (True, 0.0)}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CHANNEL_LETTER_HOME"] = folder
        for name, work in programs(Path(folder)).items():
            own = own_seconds(work, native)
            print(f"{name}: {own:.2f} s of the machine's own")
            for link, (plain, noise) in links.items():
                streamed = streamed_seconds(work, native, plain, noise)
                print(f"  {link:30} {streamed:8.2f} s  {streamed / own - 1:+.2%}", flush=True)


if __name__ == "__main__":
    main()
