"""No test sees the profiles, the Inkscape or the language of whoever runs it."""

import os
import tempfile

import pytest
from hypothesis import settings

from channel_letter.base import language

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


def pytest_configure(config):
    """Covers what runs outside any one test: collection, and fixtures of a wider scope."""
    scratch = tempfile.TemporaryDirectory(prefix="channel-letter-tests-", ignore_cleanup_errors=True)
    config.add_cleanup(scratch.cleanup)
    os.environ["CHANNEL_LETTER_HOME"] = os.path.join(scratch.name, "home")
    os.environ["INKSCAPE_PROFILE_DIR"] = os.path.join(scratch.name, "inkscape")
    os.environ["LANGUAGE"] = "en"
    # Workers inherit this from the process that starts them, so a slow build is done once in a run.
    if not hasattr(config, "workerinput"):
        os.environ["CHANNEL_LETTER_TEST_RUN"] = scratch.name


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CHANNEL_LETTER_HOME", str(home))
    monkeypatch.setenv("LANGUAGE", "en")
    language.forget()
    yield home
    language.forget()
