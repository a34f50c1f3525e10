"""A job's files change together, and those left from another job are pointed out. tests/platforms has real locks."""

import errno
import json
import os
import signal
import threading
import zipfile
from itertools import count

import pytest

from channel_letter.base import files, locks
from channel_letter.base.errors import Refusal
from channel_letter.cli import main
from menu import SHAPES, run, words

NAMES = ("a.gcode", "a-faces.dxf", "a-new.csv", "a-job.html")


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "PAUSES_S", (0, 0))
    for name in NAMES:
        if "new" not in name:
            (tmp_path / name).write_text("old")
    return {tmp_path / name: "new" for name in NAMES}


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def killed_at(step, work, calls=("fsync", "replace", "unlink")):
    """Does the work in a process that is killed before that one of its calls. False if it finished first."""
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGKILL)
        return bool(status)
    steps, status = count(), 1

    def fatal(call):
        return lambda *words: os.kill(os.getpid(), signal.SIGKILL) if next(steps) == step else call(*words)

    try:
        for name in calls:
            setattr(os, name, fatal(getattr(os, name)))
        work()
        status = 0
    finally:
        os._exit(status)


def before_each_rename(monkeypatch, act):
    replace = os.replace
    monkeypatch.setattr(os, "replace", lambda *names: act(*names) or replace(*names))


@pytest.mark.parametrize("failure", [OSError(errno.EIO, "I/O error"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(7))  # three old files step aside, and four new ones come
def test_a_failure_at_any_step_leaves_the_old_job(job, tmp_path, monkeypatch, step, failure):
    before, steps = contents(tmp_path), iter(range(99))

    def fail(*_names):
        if next(steps) == step:
            raise failure

    before_each_rename(monkeypatch, fail)
    with pytest.raises((Refusal, KeyboardInterrupt)):
        files.write_together(job)
    assert contents(tmp_path) == before


def test_at_no_instant_do_two_jobs_mix_or_does_a_program_lack_its_papers(job, tmp_path, monkeypatch):
    seen = []
    before_each_rename(monkeypatch, lambda *_: seen.append({file: file.read_text() for file in job if file.exists()}))
    files.write_together(job)
    assert len(seen) == 7
    assert all(len(set(instant.values())) <= 1 for instant in seen)
    assert not any(tmp_path / "a.gcode" in instant for instant in seen[1:])
    assert contents(tmp_path) == dict.fromkeys(NAMES, "new")


@pytest.mark.parametrize(("held_for", "written"), [(2, True), (3, False)])
def test_an_open_file_is_waited_for_briefly_and_then_named(job, tmp_path, monkeypatch, held_for, written):
    before, tries = contents(tmp_path), iter(range(99))

    def hold(source, _destination):
        if source.name == "a-job.html" and next(tries) < held_for:
            raise OSError(errno.EBUSY, "Busy", str(source))

    before_each_rename(monkeypatch, hold)
    if written:
        files.write_together(job)
    else:
        with pytest.raises(Refusal, match=r"a-job\.html is open in another program\. Close this file"):
            files.write_together(job)
    assert contents(tmp_path) == (dict.fromkeys(NAMES, "new") if written else before)


@pytest.mark.parametrize("recovery_killed_at", [None, 1])
def test_killed_at_any_step_it_leaves_one_whole_job_after_the_next_run(job, tmp_path, recovery_killed_at):
    old, new, outcomes = contents(tmp_path), dict.fromkeys(NAMES, "new"), []
    for step in count():
        if not killed_at(step, lambda: files.write_together(job)):
            break
        if recovery_killed_at:
            killed_at(recovery_killed_at, lambda: files.recover_beside(tmp_path / "b.gcode"))
        files.write_together({tmp_path / "b.gcode": "other"})
        (tmp_path / "b.gcode").unlink()
        outcomes.append([old, new].index(contents(tmp_path)))
        (tmp_path / "a-new.csv").unlink(missing_ok=True)
        for name in old:
            (tmp_path / name).write_text("old")
    assert outcomes == [0] * 9 + [1] * 7  # the record, 4 drafts, 3 moves aside; 4 moves in, 3 old files, the record


def test_even_a_bend_that_is_refused_brings_back_the_job_that_a_killed_one_hid(tmp_path):
    (tmp_path / "sign.svg").write_text(SHAPES)
    assert main(["bend", str(tmp_path / "sign.svg")]) == 0
    before = contents(tmp_path)
    assert killed_at(2, lambda: main(["bend", str(tmp_path / "sign.svg"), "--id=L"]), ["replace"])
    assert not (tmp_path / "sign.gcode").exists()
    assert main(["bend", str(tmp_path / "sign.svg"), "--id=none-such"]) == 1
    assert contents(tmp_path) == before


def test_recovery_keeps_a_file_that_the_user_has_put_there_since(job, tmp_path):
    assert killed_at(2, lambda: files.write_together(job), ["replace"])
    (tmp_path / "a.gcode").write_text("mine")
    files.recover_beside(tmp_path / "a.gcode")
    assert contents(tmp_path) == {"a.gcode": "mine", "a-faces.dxf": "old", "a-job.html": "old"}


@pytest.mark.parametrize("record", ['{"version": 1, "tok', "[]", '{"token": "../", "files": ["a.gcode"]}'])
def test_a_damaged_record_is_no_obstacle(job, tmp_path, record):
    (tmp_path / files.RECORD).write_text(record)
    files.write_together(job)
    assert contents(tmp_path) == dict.fromkeys(NAMES, "new")


def test_a_second_bend_waits_for_the_first_and_then_sees_its_papers(tmp_path, monkeypatch, capsys):
    (tmp_path / "sign.svg").write_text(SHAPES)
    tries, lock = threading.Semaphore(0), locks._lock
    second = threading.Thread(target=main, args=[["bend", str(tmp_path / "sign.svg")]])
    with files.writing(tmp_path / "sign.gcode") as write:
        monkeypatch.setattr("channel_letter.commands.bend.recover_beside", lambda _path: None)  # it began earlier
        monkeypatch.setattr(locks, "_lock", lambda stream: tries.release() or lock(stream))
        second.start()
        assert all(tries.acquire(timeout=60) for _try in range(3))
        assert not (tmp_path / "sign.gcode").exists()
        write({tmp_path / "sign.gcode": "first", tmp_path / "sign-job.html": "first"})
    second.join()
    assert "sign-job.html is left from another job" in capsys.readouterr().err
    names = ["sign-job-unmarked.zip", "sign-job.html", "sign-preview.svg", "sign.gcode", "sign.svg"]
    assert sorted(file.name for file in tmp_path.iterdir()) == names
    assert zipfile.Path(tmp_path / names[0], "sign.gcode").read_text() == "first"
    assert "M30" in (tmp_path / "sign.gcode").read_text()


def test_a_writer_that_never_finishes_is_named(job, monkeypatch):
    monkeypatch.setattr(locks, "LONGEST_WAIT_S", 0.1)
    with files.writing(next(iter(job))), pytest.raises(Refusal, match="Another Channel Letter is still writing"):
        files.write_together(job)


def test_papers_of_another_job_are_named_and_kept(tmp_path, capsys):
    drawing = tmp_path / "sign.svg"
    drawing.write_text(SHAPES)

    def stale(*flags):
        assert main(["bend", str(drawing), "--json", *flags]) == 0
        return "".join(text for text in json.loads(capsys.readouterr().out)["warnings"] if "another job" in text)

    assert not stale("--faces", "--job-sheet", "--csv")
    assert not stale(), "the same job again: its papers still hold"
    faces = (tmp_path / "sign-faces.dxf").read_bytes()
    said = stale("--id=L", "--job-sheet")
    assert said.startswith("sign-faces.dxf, sign-faces.svg, sign-job.csv, sign-marks.csv are left")
    assert f"job {said.split('is job ')[1][:6]}" in (tmp_path / "sign.gcode").read_text()
    assert (tmp_path / "sign-faces.dxf").read_bytes() == faces

    run("bend", drawing, "--id=box", faces="true", csv="true")
    assert "sign-preview.svg, sign-job.html are left" in words(drawing, "warning")


def test_a_paper_with_no_mark_is_stale(tmp_path, capsys):
    (tmp_path / "sign.svg").write_text(SHAPES)
    (tmp_path / "sign-job.html").write_text("<!doctype html><title>from before there were marks</title>")
    assert main(["bend", str(tmp_path / "sign.svg")]) == 0
    assert "Warning: sign-job.html is left from another job" in capsys.readouterr().err
