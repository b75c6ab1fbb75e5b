"""Serves the marking page on this machine, and publishes marks as they are given."""

import logging
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from werkzeug.serving import make_server

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.reports.marking import marking_app
from autograder.reports.publish import publish

_LOOPBACK = "127.0.0.1"
_QUIET_SECONDS = 1.0


class _Publisher(threading.Thread):
    """Publishes in the pauses between marks: a large class's report takes seconds to redraw."""

    def __init__(self, book: Gradebook) -> None:
        super().__init__(daemon=True)
        self._book = book
        self._due, self._ending = threading.Event(), threading.Event()

    def ask(self) -> None:
        self._due.set()

    def run(self) -> None:
        while self._due.wait():
            self._due.clear()
            if self._ending.wait(_QUIET_SECONDS):
                return
            if not self._due.is_set():
                try:
                    publish(self._book)
                except (UserError, OSError) as error:
                    print(f"Marks are saved, but the pages lag behind: {error}", file=sys.stderr)

    def finish(self) -> None:
        self._ending.set()
        self._due.set()
        self.join()
        publish(self._book)


def serve(directory: Path, port: int, *, open_browser: bool) -> None:
    """Run until interrupted."""
    with Gradebook.open(directory) as book, _listen(port) as listener:
        token, publisher = secrets.token_urlsafe(24), _Publisher(book)
        app = marking_app(book, token, publisher.ask)
        server = make_server(_LOOPBACK, port, app, threaded=True, fd=listener.fileno())
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/{token}/"
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        publisher.start()
        publisher.ask()
        with suppress(KeyboardInterrupt):
            print(f"Marking {book.outline.name} at\n\n  {address}\n")
            print("Each change is saved as you make it. Press Ctrl+C to finish.", flush=True)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            server.serve_forever()
        publisher.finish()
        left = sum(grade.unmarked for grade in book.grades())
        print(f"\nFeedback, grades.csv and report.html are up to date. Left to mark: {left}.")


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise UserError(
            f"Port {port} cannot be used: {error.strerror}. Leave out --port to take a free one."
        ) from None
