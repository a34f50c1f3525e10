"""A job's files change together, and those left from another job are pointed out. tests/platforms has real locks."""

import errno
import json
import os

import pytest

from channel_letter.base import files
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
