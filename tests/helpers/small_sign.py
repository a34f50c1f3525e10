"""Fixtures for the tests that run a small sign on a board."""

import pytest

from benches import LOW_STRIP_MM, Bench, bent_sign, work_of
from step_oracle import finished_pieces, path_between


@pytest.fixture
def program(tmp_path, capsys):
    file = bent_sign(tmp_path)
    capsys.readouterr()
    return file


@pytest.fixture
def clean_pieces(program, _cache={}):  # noqa: B006
    """What an undisturbed run makes of the sign. tests/test_whole_way.py shows that such a run is right."""
    if not _cache:
        with Bench() as bench:
            controls = bench.ready()
            zeroed_at = bench.seconds()
            work = work_of(program)
            work.make(controls, "not-last")
            work.journal.file.unlink()  # the test that asked for this makes the sign itself
            [path] = path_between(bench, zeroed_at)
        _cache["pieces"] = finished_pieces(path, LOW_STRIP_MM)
        assert len({piece.length_mm for piece in _cache["pieces"]}) == 3
    return _cache["pieces"]
