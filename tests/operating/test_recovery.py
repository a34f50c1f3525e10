"""Each failure is injected in the second piece. The job must then complete, with every piece made once."""

import json
from unittest.mock import ANY

import pytest

from benches import Bench, pieces_made, work_of
from channel_letter.base.errors import Refusal
from channel_letter.board.interruptions import Interruption, LinkLost
from step_oracle import same_metal

IN_SECOND_PIECE_MM = 600  # the first is finished at 583.5 and the second at 839.4
CLEARED = ("estop", "y_max", "strip1", "strip2")


class Killed(BaseException):
    pass


def carry_on(bench, program, moments, reconnect):
    """As a new process would: it knows only what the journal says."""
    for name in CLEARED:
        bench.set(name, None)
    controls = bench.connect() if reconnect else bench.controls
    if not controls.homed:
        controls.home()
    controls.forget_strip()  # the operator cuts the spoilt strip off by hand
    controls.zero()
    moments.append(bench.seconds())
    work = work_of(program)
    work.make(controls)
    assert work_of(program).journal.record.closed


@pytest.mark.parametrize(
    ("plain", "failure", "kind", "words"),
    [
        (False, "reset", LinkLost, "The board restarted"),
        (False, "set estop 1", Interruption, r"emergency stop is pressed.*\(Alarm 10\)"),
        (False, "set y_max 1", Interruption, r"limit switch tripped.*\(Alarm 1\)"),
        (False, "set strip2 1", Interruption, "The strip has run out"),
        (True, "reset", LinkLost, "The board restarted"),
        (True, "set y_max 1", Interruption, r"limit switch tripped.*\(Alarm 1\)"),
    ],
)
def test_the_job_carries_on_from_the_interrupted_piece(plain, failure, kind, words, program, clean_pieces):
    with Bench(plain) as bench:
        controls = bench.ready()
        moments = [bench.seconds()]
        bench.when("X", IN_SECOND_PIECE_MM, failure)
        with pytest.raises(kind, match=words):
            work_of(program).make(controls)
        assert not bench.state()["spindle"]
        assert not controls.zeroed
        work = work_of(program)
        assert work.journal.made == {1}
        assert work.journal.unconfirmed is None  # the piece's last move had not even been sent
        carry_on(bench, program, moments, reconnect=kind is LinkLost)
        assert bench.snapped == [1, 2, 3]
        assert same_metal(pieces_made(bench, *moments), clean_pieces)


@pytest.mark.parametrize(
    ("killed_at_mm", "finished", "in_doubt"),
    [(570, 1, 1), (584.5, 1, None), (700, 1, None), (780, 2, 2), (1000, 3, 3)],
)
def test_a_sender_killed_anywhere_never_makes_a_piece_twice(killed_at_mm, finished, in_doubt, program, clean_pieces):
    """The board works on for five seconds, and may finish a piece that no one hears of."""
    with Bench() as bench:
        controls = bench.ready()
        moments = [bench.seconds()]

        def kill():
            if bench.position()["X"] > killed_at_mm:
                bench.board.halt = lambda: None  # a dead process does not tidy up
                raise Killed

        bench.meanwhile = kill
        with pytest.raises(Killed):
            work_of(program).make(controls)
        bench.meanwhile = lambda: None
        bench.run(30)
        really_made = len(pieces_made(bench, *moments))

        work = work_of(program)
        if (unconfirmed := work.journal.unconfirmed) is not None:
            with pytest.raises(Refusal, match=f"Piece {unconfirmed} .* Did it come out whole"):
                work.make(controls)
            work.mark([unconfirmed], made=unconfirmed <= really_made)  # the operator looks
        assert len(work.journal.made) == really_made
        assert (really_made, unconfirmed) == (finished, in_doubt)
        if not work.finished:
            carry_on(bench, program, moments, reconnect=True)
        assert same_metal(pieces_made(bench, *moments), clean_pieces)


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("left_at", ["G1 X900 F600", "M0"])
def test_a_board_that_opening_does_not_reset_is_stopped_and_taken_over(plain, left_at):
    with Bench(plain) as bench:
        bench.ready()
        for line in ("M3 S5000", left_at, "G1 X950 F600"):
            assert bench.board.wire.offer(line.replace(" ", ""))
        bench.run(1)
        controls = bench.connect(reset=False)
        stopped_at = bench.position()["X"]
        assert stopped_at < 100
        assert not bench.state()["spindle"]
        controls.home()
        controls.jog("X", 5)
        assert bench.position()["X"] == pytest.approx(stopped_at + 5, abs=0.002)


def test_a_board_that_hears_us_unheard_may_get_further_and_the_journal_allows_for_it(program):
    with Bench() as bench:
        controls = bench.ready()
        # Our polls keep the board going for 2 s more, and then it works on for 5 s.
        bench.meanwhile = lambda: bench.position()["X"] > 745 and setattr(bench.link, "spoil_read", lambda data: b"")
        with pytest.raises(LinkLost):
            work_of(program).make(controls)
        bench.run(30)
        assert len(pieces_made(bench, 0)) == 2
    assert work_of(program).journal.unconfirmed == 2


def test_a_stop_near_the_end_leaves_no_doubt_since_the_board_says_where_it_is(program):
    with Bench() as bench:
        controls = bench.ready()
        bench.when("X", 540, "set estop 1")
        with pytest.raises(Interruption):
            work_of(program).make(controls)
    assert work_of(program).journal.unconfirmed is None


def test_one_piece_can_be_made_again(program, clean_pieces):
    with Bench() as bench:
        controls = bench.ready()
        work = work_of(program)
        work.make(controls)
        work.mark([2], made=False)
        moments = [bench.seconds()]
        foreseen_s = work.seconds_left
        work.make(controls, "not-last")
        assert bench.seconds() - moments[0] == pytest.approx(foreseen_s, rel=0.1)
        assert bench.snapped == [1, 2, 3]
        assert same_metal(pieces_made(bench, *moments), clean_pieces[1:2])


def test_the_journal_follows_the_commands_not_the_name_or_the_comments(program):
    work_of(program).mark([1], made=True)
    renamed = program.with_name("other.gcode")
    renamed.write_text(program.read_text().replace("name bar", "name rod"), newline="\r\n")
    kept = work_of(renamed).journal
    assert kept.left == [2, 3]
    assert json.loads(kept.file.read_text()) == {
        "version": 2,
        "program": "sign.gcode",
        "made": [1],
        "in_doubt": None,
        "skipped": [],
        "closed": False,
        "pieces": ANY,
    }


@pytest.mark.parametrize(
    "damaged",
    ["", "[]", '{"version": 3, "made": [], "in_doubt": null}', '{"version": 1, "made": [9], "in_doubt": null}'],
)
def test_a_damaged_journal_is_named_not_ignored(damaged, program):
    file = work_of(program).journal.file
    file.write_text(damaged)
    with pytest.raises(Refusal, match=f"{file.name}.*is damaged"):
        work_of(program)


def test_a_stop_in_the_pull_back_does_not_forget_that_the_job_is_made(program):
    with Bench() as bench:
        controls = bench.ready()
        bench.meanwhile = lambda: bench.board.status.state == "Jog" and bench.board.stop()
        with pytest.raises(Interruption, match="Stopped"):
            work_of(program).make(controls)
        assert bench.snapped == [1, 2, 3]
    assert work_of(program).finished
