"""The judge's connection to one worker, and the clock that times the worker."""

import contextlib
import signal
import socket
import sys
import time

import psutil

from autograder.sandbox import wire
from autograder.sandbox.trusted import reader

TICK = 0.02
STILL_SECONDS = 1  # a process that gets no CPU for so long is asleep, whatever its status says
LEAST_RATE = 1 / 30  # of real time, charged however busy the machine is
HEED_SECONDS = 0.5  # to heed the request to stop, before being killed
# On macOS and Windows, psutil calls a sleeping process running. And under Rosetta, on Apple
# silicon, it gives a 42nd of the true CPU time (up to psutil 7.2.2 at least).
SEES_WAITING = sys.platform == "linux"


class WorkerLost(Exception):
    """The worker died, or can no longer be understood."""


class WorkerTimedOut(WorkerLost):
    """The worker ran out of time and would not stop."""


class Channel:
    """`spent` counts CPU time and time asleep, but not time waiting for a core or the judge.

    Where the system does not show that a process waits for a core, that time is counted too.
    """

    def __init__(self, link: socket.socket, process: psutil.Process, max_bytes: int) -> None:
        link.settimeout(TICK)
        self.spent = 0.0
        self.last_bytes = 0  # the size of the latest message
        self._link = link
        self._max_bytes = max_bytes
        self._received = bytearray()
        self._process = process
        self._cpu = sum(self._process.cpu_times()[:2])
        self._waited = self._still = self._deadline = 0.0
        self._warned = False

    def allow(self, seconds: float) -> None:
        """Give the worker this long from now."""
        self._deadline = self.spent + seconds
        self._warned = False
        self._still = 0

    def send(self, body: bytes) -> None:
        rest = memoryview(wire.frame(body))
        while rest:
            began = time.monotonic()
            try:
                rest = rest[self._link.send(rest) :]
            except TimeoutError:
                self._charge(began)
            except OSError:
                raise WorkerLost from None

    def receive(self) -> reader.Message:
        size = self.last_bytes = int.from_bytes(self._take(wire.HEADER), "big")
        if size > self._max_bytes:
            raise WorkerLost
        try:
            return reader.read(self._take(size))
        except reader.BadMessage:
            raise WorkerLost from None

    def close(self) -> None:
        self._link.close()

    def _take(self, size: int) -> bytearray:
        while len(self._received) < size:
            began = time.monotonic()
            try:
                chunk = self._link.recv(1 << 16)
            except TimeoutError:
                pass
            except OSError:
                raise WorkerLost from None
            else:
                if not chunk:
                    raise WorkerLost
                self._received += chunk
            self._charge(began)
        data = self._received[:size]
        del self._received[:size]
        return data

    def _charge(self, began: float) -> None:
        # A much longer wait than a tick means that the judge itself was held up.
        self._waited += min(time.monotonic() - began, 5 * TICK)
        if self._waited < TICK:
            return
        waited, self._waited = self._waited, 0
        try:
            cpu, status = sum(self._process.cpu_times()[:2]), self._process.status()
        except psutil.Error:
            cpu, status = self._cpu, psutil.STATUS_DEAD
        used, self._cpu = cpu - self._cpu, cpu
        self._still = 0 if used else self._still + waited
        ready = SEES_WAITING and status in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        asleep = not ready or self._still > STILL_SECONDS
        self.spent += max(used, waited if asleep else waited * LEAST_RATE)
        if self.spent < self._deadline:
            return
        if status in (psutil.STATUS_DEAD, psutil.STATUS_ZOMBIE):
            raise WorkerLost
        if self._warned or not hasattr(signal, "SIGUSR1"):
            raise WorkerTimedOut
        self._warned = True
        self._deadline = self.spent + HEED_SECONDS
        with contextlib.suppress(psutil.Error):
            self._process.send_signal(signal.SIGUSR1)
