"""A process that imports slow libraries once, and then forks a copy of itself on request.

Any process that holds the other end of its socket may ask. This is for Linux alone: elsewhere a
fork is missing or unsafe, and each process starts afresh.
"""

import contextlib
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import traceback
from collections.abc import Callable, Collection, Sequence
from typing import Any

# macOS has fork too, but Accelerate, which NumPy uses there, and Objective-C can crash in the copy.
AVAILABLE = sys.platform == "linux"
_LONGEST_REQUEST = 1 << 17  # bytes
_MOST_DESCRIPTORS = 8
_SERVER_LOST = 255  # the exit status of a fork whose server can no longer give one

Main = Callable[[Any, list[int]], object]


def link_pair() -> tuple[socket.socket, socket.socket]:
    """Return the two ends of a server's socket, on which each request arrives whole."""
    return socket.socketpair(type=socket.SOCK_SEQPACKET)


class Fork:
    """Asks a server for a fork, and then stands for it as a `subprocess.Popen` would.

    The fork runs on `cores`. With none given it runs on those of this process, as a child would.
    """

    def __init__(
        self,
        server: socket.socket,
        request: object,
        descriptors: Sequence[int],
        cores: Collection[int] = (),
    ) -> None:
        self.returncode: int | None = None
        message = pickle.dumps((request, cores or os.sched_getaffinity(0)))
        self._link, theirs = socket.socketpair()
        try:
            with theirs:
                socket.send_fds(server, [message], [theirs.fileno(), *descriptors])
        except OSError:
            self._link.close()
            raise

    def poll(self) -> int | None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.wait(0)
        return self.returncode

    def wait(self, timeout: float | None = None) -> int:
        if self.returncode is None:
            self._link.settimeout(timeout)
            try:
                status = self._link.recv(16)
            except (TimeoutError, BlockingIOError):
                raise subprocess.TimeoutExpired("fork", timeout or 0) from None
            except ConnectionError:
                status = b""
            self.returncode = int(status or _SERVER_LOST)
            self._link.close()
        return self.returncode

    def kill(self) -> None:
        with contextlib.suppress(OSError):
            self._link.send(b"k")


def serve_forks(link: socket.socket, main: Main) -> None:
    """Run `main(request, descriptors)` in a new fork for each request.

    This returns when nobody is left to ask, and every fork has ended. It must be the only thread.
    """
    alarm, bell = socket.socketpair()  # the end of a fork rings the bell
    with alarm, bell:
        bell.setblocking(False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(bell.fileno())
        try:
            _serve(link, alarm, bell, main)
        finally:
            signal.set_wakeup_fd(-1)


def _serve(link: socket.socket, alarm: socket.socket, bell: socket.socket, main: Main) -> None:
    askers: dict[int, socket.socket] = {}  # by the id of their fork
    listening = [link, alarm]
    while askers or link in listening:
        for ready in select.select(listening, [], [])[0]:
            if ready is alarm:
                alarm.recv(1024)
            elif ready is not link:
                listening.remove(ready)
                with contextlib.suppress(OSError):
                    if ready.recv(1):  # if it only hung up, its fork is left to clear up
                        os.kill(next(p for p in askers if askers[p] is ready), signal.SIGKILL)
            else:
                request, received, _, _ = socket.recv_fds(link, _LONGEST_REQUEST, _MOST_DESCRIPTORS)
                if not request:
                    listening.remove(link)
                    continue
                asker, descriptors = socket.socket(fileno=received[0]), received[1:]
                if (pid := os.fork()) == 0:
                    _run(main, request, descriptors, [link, alarm, bell, asker, *askers.values()])
                askers[pid] = asker
                listening.append(asker)
                for descriptor in descriptors:
                    os.close(descriptor)
        for pid in list(askers):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                with contextlib.suppress(OSError), askers.pop(pid) as asker:
                    listening = [one for one in listening if one is not asker]
                    asker.send(b"%d" % os.waitstatus_to_exitcode(status))


def _run(
    main: Main,
    message: bytes,
    descriptors: list[int],
    servers_own: list[socket.socket],
) -> None:
    try:
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGCHLD, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        for link in servers_own:
            link.close()
        os.setsid()
        request, cores = pickle.loads(message)
        with contextlib.suppress(OSError):  # a container may refuse, which only costs some speed
            os.sched_setaffinity(0, cores)
        main(request, descriptors)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)  # the server's own clearing up must not run here
