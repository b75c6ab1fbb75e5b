"""Messages on a socket: a length, then a pickle towards the student's code, or JSON from it."""

import json
import pickle
import socket
from dataclasses import dataclass
from typing import Any

from autograder.sandbox.limits import Limits

HEADER = 8
MB = 1 << 20
MEMORY_EXIT = 77  # the status of a worker that had no memory left to say so
START_FAILED_EXIT = 78  # and of one that failed before it could call the judge
# Each of these is called in place of the name of a student's function.
RUN_VARIANTS = "<variants>"  # tries edited copies of a function
RUN_READER = "<reader>"  # turns an answer that is not plain data into plain data
RUN_AGAIN = "<again>"  # runs statements once more, with earlier answers put right
RUN_DOCTEST = "<doctest>"
RUN_TEST_CASE = "<test case>"
READ_TEST_FILE = "<test file>"
LATE_SECONDS = 3  # what each further statement gets once its cell's time is spent
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_loads = pickle.loads


@dataclass(frozen=True)
class Settings:
    """All that the warm parent is told."""

    limits: Limits
    guards: tuple[str, ...]
    hidden: tuple[str, ...]
    root: str  # a temporary folder, which holds the scratch folder
    libraries: tuple[str, ...]  # the judge's folders of installed packages
    link: int | tuple[int, bytes]  # an inherited socket; with no fork, a loopback port and token
    preloaded: tuple[str, ...] = ()  # the modules that a template imports

    def connect(self) -> socket.socket:
        if isinstance(self.link, int):
            return socket.socket(fileno=self.link)
        port, token = self.link
        link = socket.create_connection(("127.0.0.1", port))
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        link.sendall(token)
        return link


def frame(body: bytes) -> bytes:
    return len(body).to_bytes(HEADER, "big") + body


def send_json(link: socket.socket, message: object) -> None:
    link.sendall(frame(_encode(message).encode()))


def send_trusted(link: socket.socket, message: object) -> None:
    link.sendall(frame(pickle.dumps(message)))


def receive_trusted(link: socket.socket) -> Any:
    """Unpickle a message from the judge or the warm parent. Never use it on a worker's."""
    return _loads(read_exactly(link, int.from_bytes(read_exactly(link, HEADER), "big")))


def read_exactly(link: socket.socket, size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        chunk = link.recv(min(size - len(data), MB))
        if not chunk:
            raise EOFError
        data += chunk
    return data
