"""`channel-letter send --yes` from a script, in simulated time: on our firmware, and on an independent plain Grbl."""

import os
import time

import pytest

from benches import Bench, SimulatedPort, work_of
from plain_grbl import PlainGrbl
from sending import send_on

FIRST_PAUSE_MM, LAST_PAUSE_MM = 583.5, 1044.8


@pytest.fixture
def send(program):
    return lambda port, *options, typed="": send_on(port, program, "--yes", *options, typed=typed)


def port_of(bench, meanwhile=lambda heard: None):
    """`meanwhile` gets what the board says."""
    bench.command("reset")
    port = SimulatedPort(bench)
    port.spoil_read = lambda heard: (meanwhile(heard), heard)[1]
    return port


@pytest.mark.parametrize("typed", ["", None], ids=["empty", "closed"])
def test_a_pause_that_no_one_ends_stops_the_run(typed, send, program):
    with Bench() as bench:
        status, said = send(port_of(bench), typed=typed)
        assert bench.position()["X"] == pytest.approx(FIRST_PAUSE_MM, abs=0.1)
        assert 60 < bench.seconds() < 130
    assert status == 1
    assert "No one pressed the machine's Start button" in said
    assert work_of(program).journal.left == [2, 3]


def test_the_start_button_alone_sees_a_job_through(send):
    with Bench() as bench:
        status, _said = send(port_of(bench, lambda heard: b"<" in heard and bench.set("start", b"Hold:0" not in heard)))
        assert bench.position()["X"] == pytest.approx(LAST_PAUSE_MM, abs=0.1)
    assert status == 0


@pytest.mark.parametrize("switch", ["guard", "hold"])
def test_lines_piped_ahead_never_undo_a_hold_at_the_machine(switch, send):
    with Bench() as bench:
        bench.when("X", 100, f"set {switch} 1")
        held_at = []

        def operate(heard):
            if b"Hr:" in heard and b"Hr:4|" not in heard:
                held_at.append(bench.position()["X"])
                bench.set(switch, len(held_at) < 20)
                bench.set("start", len(held_at) < 200)

        status, _said = send(port_of(bench, operate), typed="\n" * 50)
    assert len(held_at) >= 200  # it stood until the Start button was pressed
    assert status == 0


def test_a_line_that_comes_after_the_hold_does_resume(send):
    reading, writing = os.pipe()
    with Bench() as bench, open(reading) as stdin, open(writing, "w") as script:
        bench.when("X", 100, "set hold 1")
        held = []

        def operate(heard):
            if b"Hold:0" in heard:
                bench.set("hold", False)
                held.append(heard)
                if len(held) == 10:
                    print(file=script, flush=True)
                time.sleep(0.002)

        assert send(port_of(bench, operate), "--pieces", "3", typed=stdin)[0] == 0
    assert len(held) >= 10


@pytest.mark.parametrize(
    "habits",
    [{}, {"wpos": True, "homing": False}, {"boot_s": 6}, {"lax": True}, {"early_ok": True}],
    ids=["usual", "WPos, no homing", "late banner", "ok to anything", "ok before the pause"],
)
def test_plain_grbl_gets_every_move_once(habits, send, program):
    board = PlainGrbl(**habits)
    status, said = send(board, typed="\n\n")
    assert status == 0, said
    assert "Snap off piece 2" in said
    assert ("where it believes: Y 0 mm, Z 0 mm, A 0°." in said) == ("homing" in habits)
    feeds = [line.split("(")[0].replace(" ", "") for line in program.read_text().splitlines() if line.startswith("G1")]
    assert [line for line in board.executed if line.startswith("G1")] == feeds
    assert board.most_buffered <= 127
    assert not board.spindle


@pytest.mark.parametrize(
    ("habits", "words"),
    [
        ({}, "No one pressed"),
        ({"axes": "XYZ"}, "has no A axis"),
        ({"boot_s": 60}, "No bender answers"),
        ({"faults": {"G1Z23": "error:33"}}, "(Error 33)"),
        ({"faults": {"G1Z23": None}}, "stopped answering"),
        ({"faults": {"G1Z23": "[MSG:no answer]"}}, "A line or its answer was lost"),
        ({"faults": {"G1Z23": "ALARM:1"}}, "(Alarm 1)"),
    ],
)
def test_plain_grbl_that_cannot_finish_ends_with_the_reason(habits, words, send):
    board = PlainGrbl(**habits)
    status, said = send(board)
    assert status == 1
    assert words in said
    assert board.now < 80
    assert not board.spindle or words == "stopped answering"
