"""The console's own server, asked as a page or a script would ask it."""

import json
import os
import signal
import stat
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from benches import bent_sign
from channel_letter.base.errors import Refusal
from channel_letter.console import launch
from channel_letter.console.routes import GETS, POSTS
from channel_letter.console.service import Service
from consoles import ask, open_page, running_console, state, until
from rig import Rig


def test_every_route_needs_the_token_the_host_and_the_origin():
    with running_console() as console:
        address, port = console.address, urlsplit(console.address).port
        assert urlsplit(address).hostname == console._server.server_address[0] == "127.0.0.1"
        assert ask(address, "")[0] == 200
        assert ask(address, "hold", {}, Origin=f"http://127.0.0.1:{port}")[0] == 200
        for route, body in [
            *((name, None) for name in ("", "events", "api.js", *GETS)),
            *((name, {}) for name in POSTS),
        ]:
            assert ask(f"http://127.0.0.1:{port}/", route, body)[0] == 403
            assert ask(address[:-2] + "/", route, body)[0] == 403
            assert ask(address, route, body, Host=f"bender.example:{port}")[0] == 403
            for origin in ("http://bender.example", "null", f"http://127.0.0.1:{port + 1}"):
                assert ask(address, route, body, Origin=origin)[0] == 403
        assert ask(address, "hold")[0] == 404  # a link or an image cannot press a button
        assert ask(address, "../server.py")[0] == 404
        assert stat.S_IMODE(launch.address_file().stat().st_mode) == 0o600
    with running_console() as later:
        assert urlsplit(later.address).path != urlsplit(address).path


@pytest.mark.parametrize(
    ("route", "body", "words"),
    [
        ("jog", b"{", "did not understand"),
        ("jog", b"[1]", "did not understand"),
        ("jog", {"axis": "X", "distance": "far"}, "did not understand"),
        ("feed", {"change": "warp"}, "did not understand"),
        ("start", {"job": 0}, "Another program"),
        ("home", {}, "only while the console's page is open"),
        ("open", {"file": "/no/such.gcode"}, "cannot be read"),
        ("open", {"machine": "nonesuch"}, "no machine profile"),
        ("upload", {"name": "a.svg", "base64": "PHN2Zy8+"}, "a.svg: Line 1"),
    ],
)
def test_a_bad_request_is_refused_in_words(route, body, words):
    with running_console() as console:
        status, answer = ask(console.address, route, body)
    assert status == 409
    assert words in answer["error"]


def test_a_port_that_fails_is_not_tried_again_unasked(tmp_path):
    with running_console(port=str(tmp_path / "missing")) as console:
        until(lambda: state(console.address)["phase"] == "disconnected")
        assert "There is no port" in state(console.address)["trouble"]


def test_a_fourth_page_displaces_the_oldest_so_that_hold_always_gets_through():
    with running_console() as console, ExitStack() as pages:
        first, *_others = [pages.enter_context(open_page(console.address)) for _page in range(4)]
        assert first.read().endswith(b"event: displaced\ndata: {}\n\n")


def test_start_needs_a_ready_machine_and_the_program_that_the_page_shows(tmp_path):
    program = bent_sign(tmp_path)
    with Rig(native=True, record=False) as rig, running_console(program, rig.port) as console:
        address, shown = console.address, console.session.job
        with open_page(address):
            for phase, step in (("unhomed", "home"), ("coil", "new_coil"), ("unzeroed", "zero")):
                until(lambda phase=phase: state(address)["phase"] == phase)
                assert ask(address, "start", {"job": shown})[0] == 409
                assert ask(address, step, {"stock": "low, 0.8 × 20 mm"})[0] == 200
            until(lambda: state(address)["phase"] == "ready")
            launch.hand_over(address, program, None, None, None)
            assert "Another program" in ask(address, "start", {"job": shown})[1]["error"]
            assert rig.state()["pulses"][0] == 0

            assert ask(address, "start", {"job": state(address)["job"]})[0] == 200
            until(lambda: state(address)["phase"] == "paused")
            with pytest.raises(Refusal, match="The machine is busy"):
                launch.hand_over(address, program, None, None, None)
            launch.hand_over(address, None, None, None, None)  # the Machine entry only shows the page
            for route, body in (("jog", {"axis": "X", "distance": 1}), ("disconnect", {}), ("only", {})):
                assert "busy" in ask(address, route, body)[1]["error"]
            assert state(address)["made"] == [1]


def test_a_stop_right_after_start_is_never_lost(tmp_path):
    with Rig(native=True, record=False) as rig, running_console(port=rig.port) as console:
        driver, begun = console.session.driver, []
        until(lambda: driver.controls)
        with driver._handover:  # the machine's thread has not yet picked the task up
            outcome = driver.submit("start", begun.append)
            driver.stop()
        assert "Stopped" in str(outcome.exception())
        driver.submit("start", lambda _controls: None).result()
        assert not begun


def test_a_deserted_console_ends_and_frees_its_lock():
    service = Service.start()
    assert Service.start() is None
    service.wait(unwatched_s=0.2)
    service.close()
    assert launch.running_console() is None
    assert not launch.address_file().exists()


def test_the_detached_console_is_started_once_and_replaced_if_killed(tmp_path, monkeypatch):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" >> "{opened}"\n')
    browser.chmod(0o755)
    opened.touch()
    monkeypatch.setenv("BROWSER", str(browser))
    monkeypatch.chdir(tmp_path)
    program = bent_sign(tmp_path).relative_to(tmp_path)

    def opened_console(gcode):
        before = opened.read_text().split()
        launch.open_console(gcode, None, None, None)
        until(lambda: opened.read_text().split() != before)
        entry = json.loads(launch.address_file().read_text())
        assert opened.read_text().split()[-1] == entry["address"]
        return entry

    first = opened_console(None)
    try:
        assert opened_console(program) == first
        assert ask(first["address"], "sign")[1]["name"] == "sign.gcode"
    finally:
        os.kill(first["pid"], signal.SIGKILL)
    until(lambda: launch.running_console() is None)
    second = opened_console(None)
    os.kill(second["pid"], signal.SIGTERM)
    assert second["address"] != first["address"]
    until(lambda: not launch.address_file().exists())
