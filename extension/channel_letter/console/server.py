"""The console's HTTP server. It can move a cutter, so it answers only this computer, and only with the token."""

import json
import secrets
import select
import socketserver
import traceback
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from ..program.gcode.text import LARGEST_PROGRAM_BYTES
from . import view
from .requests import not_understood
from .routes import GETS, POSTS
from .session import Session

STATIC = Path(__file__).parent / "static"
# Not from `mimetypes`: on Windows that reads the registry, which often calls a script plain text.
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # the token is in the address
    "X-Content-Type-Options": "nosniff",
}
LARGEST_REQUEST_BYTES = 1_000_000
REPORT_S = 0.1


class Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, session: Session) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.session = session
        self.token = secrets.token_urlsafe(24)
        port = self.server_address[1]
        self.hosts = (f"127.0.0.1:{port}", f"localhost:{port}")
        self.address = f"http://{self.hosts[0]}/{self.token}/"
        # Read now, so that an upgrade cannot give this server a newer page.
        self.files = {file.name: file.read_bytes() for file in STATIC.iterdir() if file.suffix in TYPES}


class Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 10
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(OSError):  # the page went away
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        """Logs nothing, since every path holds the token."""

    def do_GET(self) -> None:
        if (route := self._route()) is None:
            return
        name = route or "index.html"
        if route == "events":
            self._report()
        elif route in GETS:
            self._answer(lambda: GETS[route](self.server.session))
        elif name in self.server.files:
            self._send(HTTPStatus.OK, TYPES[Path(name).suffix], self.server.files[name])
        else:
            self._send(HTTPStatus.NOT_FOUND, "text/plain", b"")

    def do_POST(self) -> None:
        if (route := self._route()) is None:
            return
        if route in POSTS:
            self._answer(lambda: POSTS[route](self.server.session, self._body(route)))
        else:
            self._send(HTTPStatus.NOT_FOUND, "text/plain", b"")

    def _route(self) -> str | None:
        """Checking Host defeats DNS rebinding, and checking Origin other sites' pages."""
        token, slash, route = self.path.partition("?")[0].removeprefix("/").partition("/")
        host = self.headers.get("Host")
        if (
            host in self.server.hosts
            and self.headers.get("Origin", f"http://{host}") == f"http://{host}"
            and secrets.compare_digest(token.encode(), self.server.token.encode())
            and slash
        ):
            return route
        words = _("Open the console from Inkscape, or with “channel-letter console”.")
        self._send(HTTPStatus.FORBIDDEN, "text/plain", words.encode())
        return None

    def _body(self, route: str) -> dict[str, object]:
        most = LARGEST_REQUEST_BYTES + (LARGEST_PROGRAM_BYTES * 4 // 3 if route == "upload" else 0)  # in base64
        try:
            length = int(self.headers.get("Content-Length", 0))
            if not 0 <= length <= most:
                raise Refusal(_("That is more than the console takes. Check that it is the right file."))
            body = json.loads(self.rfile.read(length) or b"{}")
        except (ValueError, RecursionError):
            raise not_understood() from None
        if not isinstance(body, dict) or self.headers.get_content_type() != "application/json":
            raise not_understood()
        return body

    def _answer(self, ask: Callable[[], object]) -> None:
        try:
            status, answer = HTTPStatus.OK, ask() or {}
        except Refusal as refusal:
            status, answer = HTTPStatus.CONFLICT, {"error": str(refusal)}
        except Exception as error:
            traceback.print_exc()
            status, answer = HTTPStatus.INTERNAL_SERVER_ERROR, {"error": repr(error)}
        self._send(status, "application/json", json.dumps(answer).encode())

    def _report(self) -> None:
        """The state, as server-sent events. A browser slows a hidden tab's timers, but keeps its connections."""
        with self.server.session.page() as displaced:
            self._send(HTTPStatus.OK, "text/event-stream", None)
            self.wfile.write(b"retry: 1000\n\n")
            shown = ""
            while not displaced.is_set():
                if (state := json.dumps(view.state(self.server.session))) != shown:
                    self.wfile.write(f"data: {state}\n\n".encode())
                    shown = state
                if select.select([self.connection], [], [], REPORT_S)[0]:  # a page sends nothing more but its closing
                    return
            self.wfile.write(b"event: displaced\ndata: {}\n\n")

    def _send(self, status: HTTPStatus, kind: str, body: bytes | None) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        if body is not None:
            self.send_header("Content-Length", str(len(body)))
        for name, value in HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body or b"")
