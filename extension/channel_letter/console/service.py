"""The console's process: one for each user."""

import json
import os
import threading
import time
from contextlib import suppress
from typing import BinaryIO

from ..base.locks import try_lock
from ..board.interruptions import on_stop_signals
from .launch import LOCK, address_file
from .server import Server
from .session import Session

DESERTED_S = 120  # with no page and no job for this long, a detached console frees the port and ends


class Service:
    def __init__(self, lock: BinaryIO) -> None:
        self._lock = lock
        self._ended = False
        self.session = Session()
        self._server = Server(self.session)
        self.address = self._server.address
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()
        file = address_file()
        file.unlink(missing_ok=True)
        # It holds the token, so only its owner may read it.
        with open(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="ascii") as stream:
            json.dump({"version": 1, "address": self.address, "pid": os.getpid()}, stream)

    @classmethod
    def start(cls) -> "Service | None":
        """Starts the service, or returns None if a console is running already."""
        for _try in range(5):  # whoever looks for a console holds the lock for an instant
            if lock := try_lock(LOCK):
                return cls(lock)
            time.sleep(0.03)
        return None

    def end(self) -> None:
        self._ended = True

    def wait(self, unwatched_s: float = float("inf")) -> None:
        while not self._ended and self.session.unwatched_s < unwatched_s:
            time.sleep(0.1)

    def close(self) -> None:
        self._server.shutdown()
        self.session.close()
        self._server.server_close()
        with suppress(OSError):
            address_file().unlink()
        self._lock.close()


def main() -> None:
    if service := Service.start():
        with on_stop_signals(service.end):
            try:
                service.wait(DESERTED_S)
            finally:
                service.close()


if __name__ == "__main__":
    main()
