"""Where the strip's end is. The rig's own strip is the judge: it knows nothing of our record."""

import pytest

from benches import LOW_STRIP_MM, Bench, work_of
from channel_letter.base.errors import Refusal
from channel_letter.board.interruptions import Interruption, LinkLost, Stopped
from channel_letter.board.wire import HOLD
from channel_letter.shop.profiles import load_stock

BAR_MM = 205.43  # the third piece, with its overlap
TO_PINS_MM = 300


@pytest.fixture
def bench(program):
    """With a strip that is zeroed, and an operator who really snaps pieces off."""
    with Bench(record=False) as bench:
        bench.load_strip(0, height_mm=LOW_STRIP_MM)
        bench.ready().put_coil(load_stock("low"))
        bench.snaps = True
        yield bench
        assert bench.strip()["dragged_mm"] == 0


def stop_when(bench, condition, run):
    bench.meanwhile = lambda: condition() and bench.board.stop()
    with pytest.raises(Stopped):
        run()
    bench.meanwhile = lambda: None


def stop_at_pause(bench, work):
    bench.resumes = False
    stop_when(bench, lambda: bench.board.status.resumable, lambda: work.make(bench.controls))
    bench.resumes = True


def assert_clean_end_at_cutter(bench):
    strip = bench.strip()
    assert bench.controls.zeroed
    assert strip["end_mm"] == pytest.approx(0, abs=0.003)
    cuts = [cut for cut in strip["cuts"] if cut["seconds"] >= strip["loaded_at"]]
    assert all(cut["metal"] and cut["at_mm"] <= strip["snapped_mm"] + 0.003 for cut in cuts)


def test_after_a_stop_at_the_last_pause_the_end_is_brought_back_not_zeroed_where_it_is(bench, program):
    work, controls = work_of(program), bench.controls
    work.choose([3])
    stop_at_pause(bench, work)
    assert bench.snap_off() == pytest.approx(BAR_MM, abs=0.01)
    assert bench.strip()["end_mm"] == pytest.approx(TO_PINS_MM, abs=0.01)
    with pytest.raises(Refusal, match="The last piece ends at the head"):
        controls.zero()
    assert controls.strip.next_step == "snap"
    asked_at = bench.seconds()
    bench.when("X", bench.position()["X"] - 0.01, "set aux3 1")
    controls.bring_back()
    assert bench.state()["fired_at"] - asked_at > 2  # hands were at the pins, so the buzzer came first
    assert_clean_end_at_cutter(bench)


def test_a_stop_at_a_pause_with_the_next_piece_notched_needs_a_trim_whatever_job_follows(bench, program):
    stop_at_pause(bench, work_of(program))
    bench.snap_off()
    assert bench.strip()["cuts"][-1]["at_mm"] > bench.strip()["snapped_mm"]
    controls = bench.connect()  # another sender, which has no job open
    controls.home()
    for step in (controls.zero, controls.bring_back):
        with pytest.raises(Refusal, match="already notched"):
            step()
    controls.jog("X", -150)  # the notches are behind the cutter again
    controls.trim(load_stock("low"))
    assert_clean_end_at_cutter(bench)


def test_a_stop_before_anything_is_cut_loses_no_metal(bench, program):
    work = work_of(program)
    work.choose([3])
    stop_when(bench, lambda: bench.position()["X"] > 2, lambda: work.make(bench.controls))
    assert not bench.strip()["cuts"]
    work.make(bench.controls)
    assert bench.lengths == pytest.approx([BAR_MM], abs=0.01)
    assert_clean_end_at_cutter(bench)


@pytest.mark.parametrize(("failure", "kind"), [("reset", LinkLost), ("set estop 1", Interruption)])
def test_a_run_that_breaks_off_is_trimmed_clear_of_its_last_notch(failure, kind, bench, program):
    bench.when("X", 200, failure)
    with pytest.raises(kind):
        work_of(program).make(bench.controls)
    bench.set("estop", None)
    controls = bench.connect()
    controls.home()
    assert controls.strip.next_step == "trim"
    controls.trim(load_stock("low"))
    assert_clean_end_at_cutter(bench)


def test_after_a_run_out_trim_never_scores_air(bench, program):
    controls, stock = bench.controls, load_stock("low")
    bench.command("strip sensors -200 -90")
    bench.load_strip(0, length_mm=260, height_mm=LOW_STRIP_MM)
    with pytest.raises(Interruption, match="run out"):
        work_of(program).make(controls)

    def load():
        bench.remove_strip()
        controls.idle()
        bench.load_strip(-99.5, height_mm=LOW_STRIP_MM)
        controls.load()
        with pytest.raises(Refusal, match="left the sensors"):
            controls.trim(stock)
        controls.put_coil(stock)

    load()
    with pytest.raises(Refusal, match="could miss the strip"):
        controls.trim(stock)
    with pytest.raises(Refusal, match="hardly moved since the sensors"):
        controls.zero()
    controls.jog("X", -bench.strip()["end_mm"])
    controls.zero()

    load()  # by now it has been shown the way from the sensors to the cutter
    assert bench.strip()["end_mm"] == pytest.approx(0, abs=5)
    assert controls.strip.next_step == "square"
    controls.trim(stock)
    assert bench.lengths[-1] == pytest.approx(40, abs=5)
    assert_clean_end_at_cutter(bench)


def test_a_strip_pushed_through_the_sensors_by_hand_is_not_trimmed_either(bench):
    controls, stock = bench.controls, load_stock("low")
    bench.remove_strip()
    controls.board.refresh()
    controls.idle()
    bench.load_strip(-45, height_mm=LOW_STRIP_MM)
    controls.load()
    controls.put_coil(stock)
    with pytest.raises(Refusal, match="could miss the strip"):
        controls.trim(stock)


def test_a_dirty_sensor_does_not_make_a_notched_strip_clean(bench, program):
    bench.when("X", 200, "set strip2 1")
    with pytest.raises(Interruption, match="run out"):
        work_of(program).make(bench.controls)
    bench.set("strip2", None)
    bench.controls.board.refresh()
    bench.controls.keep_coil(load_stock("low"))
    assert bench.controls.strip.next_step == "inspect"
    with pytest.raises(Refusal, match="no notch or curl behind it"):
        bench.controls.zero()
    bench.controls.trim(load_stock("low"), sure=True)
    assert_clean_end_at_cutter(bench)


def test_an_end_that_is_known_to_be_elsewhere_is_not_zeroed_until_moved_by_hand(bench):
    controls = bench.controls
    controls.jog("X", 3)
    controls.zero()  # a small correction is the operator's to make
    controls.jog("X", 320)
    with pytest.raises(Refusal, match="320 mm past the cutter"):
        controls.zero()
    controls = bench.connect()
    controls.home()
    assert controls.strip.next_step == "return"
    controls.jog("A", 12)
    assert controls.strip.next_step == "trim"  # the pins have kinked it
    controls.forget_strip()
    controls.zero()


def test_a_hold_that_crosses_the_end_of_the_warning_still_holds():
    with Bench(plain=True, record=False) as bench:
        bench.connect().board.ask("$45=0")
        controls = bench.controls
        controls.home()
        bench.resumes, asked = False, []

        def operate():
            now = bench.link.clock()
            if bench.board.status.resumable and not asked:
                asked.append(now)
                controls.resumption.ask()
            elif len(asked) == 1 and now - asked[0] >= 2:
                asked.append(now)
                bench.board.press(HOLD)  # from the page's thread, while the board's is about to resume
            elif len(asked) == 2 and now > asked[1] + 5:
                bench.board.stop()
            controls.resumption.attend()

        bench.meanwhile = operate
        with pytest.raises(Stopped):
            controls.run("M0\nG1 X30 F600\n", load_stock())
        assert bench.position()["X"] < 2


@pytest.mark.parametrize("board", ["ours", "no buzzer", "plain"])
def test_resume_warns_before_anything_moves_and_a_hold_calls_it_off(board, program):
    with Bench(plain=board == "plain") as bench:
        controls = bench.connect()
        if board != "ours":
            bench.board.ask("$45=0")
            controls.read_settings()
        controls.home()
        bench.resumes, asked, warned = False, [], []

        def operate():
            controls.resumption.attend()
            now = bench.link.clock()
            warned.append(controls.resumption.warning)
            if len(asked) == 1 and now > asked[0] + 1:
                asked.append(now)
                bench.board.press(HOLD)
            elif bench.board.status.resumable and (not asked or (len(asked) == 2 and now > asked[1] + 4)):
                assert bench.position()["A"] == pytest.approx(0, abs=0.01)
                asked.append(now)
                controls.resumption.ask()

        bench.meanwhile = operate
        controls.run("M0\nG0 A5\n", load_stock())
        seconds, steps = bench.steps()
        moved_at = seconds[seconds > asked[0]][0]
        assert 2 <= moved_at - asked[2] < 3
        assert steps[-1][3] > 0
        assert any(warned)
        beeps = [at for at, on in bench.switchings("buzzer") if on and asked[2] < at < moved_at]
        assert bool(beeps) == (board == "ours")
