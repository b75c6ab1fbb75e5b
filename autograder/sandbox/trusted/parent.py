"""The warm parent: forks a worker when asked, watches it, and clears up after it.

It never sees a test or a student's work, so no worker can inherit one.
"""

import contextlib
import gc
import os
import select
import signal
import socket
import subprocess
import sys
import time
import traceback
from typing import TYPE_CHECKING

import psutil

from autograder.sandbox import scratch, wire
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted import boot, watch

if TYPE_CHECKING:
    from autograder.sandbox.student.serve import Worker
    from autograder.sandbox.trusted.guards.confine import Confinement

WATCH_SECONDS = 0.1


class Parent:
    def __init__(self, settings: wire.Settings) -> None:
        self._settings = settings
        self._control = settings.connect()
        self._home = scratch.home(settings.root)
        self._pid = 0
        self._spawned: subprocess.Popen[bytes] | None = None
        self._breach: Fault | None = None
        self._given_bytes = 0
        self._confinement: Confinement | None = None
        self._worker: Worker | None = None
        self._preloaded: list[str] = []

    def warm(self) -> None:
        os.makedirs(self._home, exist_ok=True)
        if not isinstance(self._settings.link, int):
            return
        gc.disable()
        if {"landlock", "uid", "seccomp"} & set(self._settings.guards):
            from autograder.sandbox.trusted.guards.confine import Confinement

            self._confinement = Confinement(self._settings)
        from autograder.sandbox.student.serve import Worker

        self._worker = Worker(self._settings)
        scratch.empty(self._home)
        gc.freeze()
        gc.enable()

    def run(self, judge: int) -> None:
        """Serve until the judge hangs up or dies."""
        due, control = 0.0, self._control.fileno()
        while os.getppid() == judge:
            asking = self._confinement.listeners if self._confinement else []
            ready, _, _ = select.select([control, *asking], [], [], WATCH_SECONDS)
            if control in ready:
                request, size, modules = wire.receive_trusted(self._control)
                fault = self.stop()
                if request == "start":
                    self._preload(modules)
                    self._start(size)
                    due = time.monotonic() + WATCH_SECONDS
                else:
                    wire.send_trusted(self._control, fault and (fault.kind, fault.message))
            elif ready and self._confinement:
                self._confinement.answer(self._pid)
            if self._pid and time.monotonic() >= due:
                began = time.process_time()
                self._watch()
                due = time.monotonic() + max(WATCH_SECONDS, 10 * (time.process_time() - began))

    def stop(self) -> Fault | None:
        """Kill the worker and all that it started, and empty the scratch folder."""
        if not self._pid:
            return None
        self._kill()
        if self._spawned:
            status = self._spawned.wait()
        else:
            status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        self._pid = 0
        if self._confinement:
            self._confinement.release()
        scratch.empty(self._home)
        return self._breach or _cause(status, self._settings.limits.memory_mb)

    def _preload(self, modules: list[str]) -> None:
        if self._worker and modules != self._preloaded:
            self._preloaded = modules
            gc.disable()
            self._worker.preload(modules)
            scratch.empty(self._home)
            gc.freeze()
            gc.enable()

    def _start(self, given_bytes: int) -> None:
        self._given_bytes, self._breach = given_bytes, None
        os.makedirs(self._home, exist_ok=True)
        _insist_on_empty(self._home)
        if self._worker is None:
            self._spawned = boot.spawn("student.serve", self._settings)
            self._pid = self._spawned.pid
            return
        judges, workers = socket.socketpair()
        with judges, workers:
            self._pid = os.fork()
            if self._pid == 0:
                try:
                    judges.close()
                    self._control.close()
                    signal.signal(signal.SIGTERM, signal.SIG_DFL)
                    os.setsid()
                    if self._confinement:
                        self._confinement.enter()
                    self._worker.serve(workers)
                except BaseException:
                    traceback.print_exc()
                finally:
                    os._exit(1)
            socket.send_fds(self._control, [b"."], [judges.fileno()])

    def _watch(self) -> None:
        if self._spawned and self._spawned.poll() == wire.START_FAILED_EXIT:
            raise SystemExit(1)  # or the judge would wait for a worker that never calls
        if "watch" in self._settings.guards and self._breach is None:
            if self._confinement and self._confinement.worker_is_alone:
                family = [psutil.Process(self._pid)]  # this saves a look at every process
            else:
                family = psutil.Process().children(recursive=True)
            self._breach = watch.breach(family, self._settings, self._given_bytes)
            if self._breach:
                self._kill()

    def _kill(self) -> None:
        # Under confinement orphans come back to us, and `release` finds them more cheaply.
        family = [] if self._confinement else psutil.Process().children(recursive=True)
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(self._pid, signal.SIGKILL)
        with contextlib.suppress(OSError):
            if not self._spawned:
                os.kill(self._pid, signal.SIGKILL)  # it may not have its own group yet
        for process in family:
            with contextlib.suppress(psutil.Error):
                process.kill()


def _insist_on_empty(home: str) -> None:
    """Windows keeps a file that a dying process has open. The next student must not get it."""
    for _ in range(50):
        if not os.listdir(home):
            return
        time.sleep(0.1)
        scratch.empty(home)
    raise SystemExit(f"{home} could not be emptied.")


def _cause(status: int, memory_mb: int) -> Fault:
    if status == wire.MEMORY_EXIT:
        return Fault("memory", f"It needed more than the {memory_mb} MB of memory allowed.")
    if status >= 0:
        return Fault("crash", f"Python ended abruptly (exit status {status}).")
    name = signal.strsignal(-status) or f"signal {-status}"
    return Fault("crash", f"Python crashed ({name.lower()}).")


def main(settings: wire.Settings) -> None:
    judge = os.getppid()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    parent = None
    try:
        with contextlib.suppress(EOFError, ConnectionError):
            parent = Parent(settings)
            parent.warm()
            parent.run(judge)
    finally:
        if parent:
            parent.stop()
        os.chdir(os.path.dirname(settings.root))  # Windows cannot remove a folder that is in use
        scratch.remove(settings.root)
    os._exit(0)
