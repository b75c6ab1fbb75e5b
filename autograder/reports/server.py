"""Serves the marking page, and publishes marks as they are given."""

import getpass
import ipaddress
import logging
import signal
import socket
import subprocess
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from waitress.server import create_server

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.gradebook.team import TeamBook
from autograder.reports.marking import marking_app
from autograder.reports.publish import WHOLE_RUBRIC, publish

_LOOPBACK = "127.0.0.1"
_QUIET_SECONDS = 2.0
_LONGEST_NAME = 60
_PUBLISH = """
import pathlib, sys
from autograder.gradebook import Gradebook
from autograder.reports.publish import publish
with Gradebook.open(pathlib.Path(sys.argv[1])) as book:
    publish(book)
"""


class _Publisher(threading.Thread):
    """Publishes in the pauses between marks.

    A large class's report takes seconds to redraw, so another process does it, and no save waits.
    """

    def __init__(self, book: Gradebook) -> None:
        super().__init__(daemon=True)
        self._book = book
        self._due, self._ending = threading.Event(), threading.Event()

    def ask(self) -> None:
        self._due.set()

    def run(self) -> None:
        command = [sys.executable, "-c", _PUBLISH, str(self._book.directory.resolve())]
        while self._due.wait():
            self._due.clear()
            if self._ending.wait(_QUIET_SECONDS):
                return
            if not self._due.is_set():
                done = subprocess.run(
                    command,
                    cwd=Path(__file__).parents[2],  # so that it imports this package and no other
                    capture_output=True,
                    errors="replace",
                )
                if done.returncode and not self._ending.wait(0.5):
                    reason = done.stderr.strip().rpartition("Error: ")[2]
                    print(f"Marks are saved, but the pages lag behind: {reason}", file=sys.stderr)

    def finish(self) -> None:
        self._ending.set()
        self._due.set()
        self.join()
        publish(self._book)


def serve(
    directory: Path,
    port: int,
    *,
    open_browser: bool,
    markers: Sequence[str] = (),
    host: str = _LOOPBACK,
    url: str = "",
    new_links: bool = False,
    whole_rubric: bool | None = None,
) -> None:
    """Run until interrupted. The same command again gives the same links, so open pages go on."""
    names, url = _checked_names(markers), _checked_url(url)
    with Gradebook.open(directory) as book, _listen(book, host, port) as listener:
        links, publisher = TeamBook(book).links(names, renew=new_links), _Publisher(book)
        bound, port = listener.getsockname()[:2]
        book.remember("port", str(port))
        if whole_rubric is not None:
            book.remember(WHOLE_RUBRIC, str(whole_rubric))
        app = marking_app(book, links, publisher.ask, public_url=url, any_host=bound != _LOOPBACK)
        server = create_server(app, sockets=[listener], threads=8, max_request_body_size=2**20)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        where = ipaddress.ip_address(bound)
        name = socket.gethostname() if where.is_unspecified else host
        base = url or f"http://{f'[{name}]' if ':' in name else name}:{port}"
        addresses = {marker: f"{base}/{token}/" for token, marker in links.items()}
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        publisher.start()
        publisher.ask()
        with suppress(KeyboardInterrupt):
            _announce(book.outline.name, addresses, is_exposed=not where.is_loopback)
            if url:
                print(f"Your proxy must pass {url} on to port {port} of {host}.")
            print("Each change is saved as you make it. Press Ctrl+C to finish.", flush=True)
            if open_browser and len(names) == 1:
                own = [addresses[names[0]]]
                threading.Thread(target=webbrowser.open, args=own, daemon=True).start()
            server.run()
        publisher.finish()
        left = sum(work.grade.unmarked for work in TeamBook(book).work())
        print(f"\nFeedback, grades.csv and report.html are up to date. Left to mark: {left}.")


def _announce(assignment: str, addresses: dict[str, str], *, is_exposed: bool) -> None:
    if len(addresses) == 1:
        [(marker, address)] = addresses.items()
        print(f"Marking {assignment} as {marker} at\n\n  {address}\n")
    else:
        print(f"Marking {assignment}. Give each marker their own link, and keep it secret.\n")
        for marker, address in addresses.items():
            print(f"  {marker:{max(map(len, addresses))}}  {address}")
        print()
    if is_exposed:
        print(
            "warning: other machines can reach this port, and it is not encrypted. On a network "
            "that you do not trust, use a tunnel or TLS, as docs/team.md shows.",
            file=sys.stderr,
        )


def _checked_names(markers: Sequence[str]) -> list[str]:
    names = [" ".join(marker.split()) for marker in markers]
    for name in names:
        if not (name and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise UserError(f"--marker {name!r} is no name. Give one such as --marker Ada.")
        if [other.casefold() for other in names].count(name.casefold()) > 1:
            raise UserError(f"--marker {name} is given twice. Each marker needs their own name.")
    try:
        return names or [getpass.getuser()]
    except (KeyError, OSError):  # an account with no name, as in some containers
        return ["instructor"]


def _checked_url(url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url)
        is_plain = parts.hostname and not (parts.query or parts.fragment)
        if not url or (parts.scheme in ("http", "https") and is_plain):
            usual = {"http": ":80", "https": ":443"}.get(
                parts.scheme, ""
            )  # a browser leaves it out
            return parts._replace(netloc=parts.netloc.removesuffix(usual)).geturl().rstrip("/")
    raise UserError(f"--url {url} is no address. Give one such as https://marking.example.edu.")


def _listen(book: Gradebook, host: str, port: int) -> socket.socket:
    if not host.strip():  # the system would take it for every address
        raise UserError("--host is empty. Give an address of this machine, or leave it out.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if not port:
        with suppress(OSError):
            return socket.create_server((host, int(book.remembered("port") or 0)), family=family)
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise UserError(
            f"Port {port} of {host} cannot be used: {error.strerror}. Leave out --port to take a "
            "free one, and check that any --host is an address of this machine."
        ) from None
