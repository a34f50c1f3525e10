"""A running console, and a real browser on it.

with running_console(port=rig.port) as console, browser_page(console.address) as page:
    get_ready(page)
"""

import http.client
import json
import shutil
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from channel_letter.console import launch
from channel_letter.console.service import Service
from rig import Rig

PATIENCE_MS = 90_000  # only ever used up by a failing test
WAYS_ON = {"unhomed": "home", "coil": "new_coil", "unzeroed": "zero"}
expect.set_options(timeout=PATIENCE_MS)
_shared = []


@contextmanager
def running_console(program=None, port=None, machine=None, stock=None):
    """In this process. It has `.address` and `.session`."""
    service = Service.start()
    try:
        launch.hand_over(service.address, program, machine, stock, port)
        yield service
    finally:
        service.close()


@contextmanager
def _browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "Chromium is not installed"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


@pytest.fixture(scope="module")
def one_browser():
    """Lets a module's pages share one Chromium. No wider, since a thread can hold only one Playwright."""
    with _browser() as browser:
        _shared.append(browser)
        yield
        _shared.clear()


@contextmanager
def browser_page(address, width=1366, height=768):
    """Fails if a script throws, or if the page asks anything of another address."""
    problems = []
    with ExitStack() as stack:
        browser = _shared[0] if _shared else stack.enter_context(_browser())
        context = browser.new_context(viewport={"width": width, "height": height}, reduced_motion="reduce")
        try:
            page = context.new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.on("pageerror", lambda error: problems.append(error.stack))
            page.on("request", lambda request: request.url.startswith(address) or problems.append(request.url))
            page.on("console", lambda said: "Content Security Policy" in said.text and problems.append(said.text))
            page.goto(address)
            page.wait_for_selector("body[data-phase]")
            yield page
        finally:
            context.close()
            assert not problems, problems


@contextmanager
def at_the_console(program=None, **profiles):
    """The rig, a console that is connected to it, and its page."""
    with (
        Rig(native=True, record=False, start=(0, -48, -19, -1)) as rig,
        running_console(program, rig.port, **profiles) as console,
        browser_page(console.address) as page,
    ):
        yield rig, console, page


def wait_for_phase(page, *phases):
    """Returns the one that came."""
    page.wait_for_selector(", ".join(f'body[data-phase="{phase}"]' for phase in phases))
    return page.get_attribute("body", "data-phase")


def get_ready(page):
    """Takes each step that the banner offers, as an operator with a clean end at the cutter would."""
    while (phase := wait_for_phase(page, *WAYS_ON, "ready", "calibrating")) not in ("ready", "calibrating"):
        if phase in WAYS_ON:
            page.click(f"#offer-{WAYS_ON[phase]}")
            if page.is_visible("#sure"):
                page.click("#sure")
            page.wait_for_selector(f'body:not([data-phase="{phase}"])')


def ask(address, route, body=None, **headers):
    """The status, and the answer."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=60)
    data = body if isinstance(body, bytes | None) else json.dumps(body)
    headers = {"Content-Type": "application/json"} | {name.replace("_", "-"): text for name, text in headers.items()}
    connection.request("GET" if body is None else "POST", parts.path + route, data, headers)
    with connection.getresponse() as response:
        answer = response.read()
        return response.status, json.loads(answer) if "json" in response.getheader("Content-Type") else answer


def state(address):
    return ask(address, "state")[1]


@contextmanager
def open_page(address):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=60)
    connection.request("GET", parts.path + "events")
    with connection.getresponse() as response:
        yield response


def until(condition):
    end = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.03)
