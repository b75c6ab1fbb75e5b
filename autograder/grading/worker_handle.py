"""Starts, asks and ends the worker processes of a pool."""

import os
import pickle
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Collection
from contextlib import ExitStack, suppress
from typing import Any, BinaryIO

from autograder.grading.worker import CLEAN_UP_SECONDS, OpenJudge
from autograder.model import Result, Upload
from autograder.sandbox.trusted import boot, forks

# With -m, or before sys.path is replaced, a student's numpy.py in the working folder would run.
_START = """import sys; sys.path[:] = sys.argv[3:]
from autograder.grading import worker; getattr(worker, sys.argv[1])(sys.argv[2])"""

Process = subprocess.Popen[bytes] | forks.Fork


def _new_folder() -> str:
    folder = tempfile.mkdtemp(prefix="gravgrade-")
    os.chmod(folder, 0o711)  # a sandbox within may run as another user
    return folder


def _spawn(function: str, folder: str, stdin: Any, stdout: Any) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-c", _START, function, folder, *sys.path],
        stdin=stdin,
        stdout=stdout,
        env=os.environ | boot.ONE_THREAD,
        start_new_session=True,  # Ctrl-C is ours to pass on, once
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
    )


def _end(process: Process) -> int:
    """Give a process the time to clear up, and return its exit status."""
    try:
        return process.wait(CLEAN_UP_SECONDS + 1)
    except subprocess.TimeoutExpired:
        process.kill()
        return process.wait()


class WorkerStarter:
    """Forks each worker from one template, which has loaded the judge. Threads may share it.

    Where there is no fork, or once the template has died, each worker loads its own judge.
    """

    def __init__(self, open_judge: OpenJudge) -> None:
        self._opener = pickle.dumps(open_judge)
        self._template: subprocess.Popen[bytes] | None = None
        self._at_close = ExitStack()
        if forks.AVAILABLE:
            self._start_templates(getattr(open_judge, "given_code", None))

    def start(self, folder: str, cores: Collection[int]) -> tuple[Process, BinaryIO, BinaryIO]:
        """Return a new worker, the pipe to it and the pipe from it. A fork runs on `cores`."""
        (their_in, ours_out), (ours_in, their_out) = os.pipe(), os.pipe()
        requests, replies = os.fdopen(ours_out, "wb"), os.fdopen(ours_in, "rb")
        try:
            if self._template:
                with suppress(OSError):
                    fork = forks.Fork(self._link, folder, [their_in, their_out], cores)
                    return fork, requests, replies
            process = _spawn("serve", folder, their_in, their_out)
        finally:
            os.close(their_in)
            os.close(their_out)
        with suppress(OSError):  # its death is noticed later
            pickle.dump(self._opener, requests)
        return process, requests, replies

    def _start_templates(self, given_code: str | None) -> None:
        """Start the template of the sandboxes and that of the judges, which load side by side."""
        sandboxes = []
        if given_code is not None:
            sandboxes = [self._at_close.enter_context(boot.template(given_code)).fileno()]
        self._folder = _new_folder()
        self._link, theirs = forks.link_pair()
        with theirs, tempfile.TemporaryFile() as opener:
            opener.write(self._opener)  # it is too long for one message
            opener.seek(0)
            socket.send_fds(self._link, [b"."], [opener.fileno(), *sandboxes])
            self._template = _spawn("serve_as_template", self._folder, theirs, subprocess.DEVNULL)

    def close(self) -> None:
        """End the templates. Their workers must have ended."""
        if self._template:
            self._link.close()
            self._template.terminate()
            self._at_close.close()
            _end(self._template)
            shutil.rmtree(self._folder, ignore_errors=True)


class WorkerHandle:
    """The near end of `worker.serve`. One thread asks; any thread may dismiss."""

    def __init__(self, starter: WorkerStarter, cores: Collection[int]) -> None:
        self._starter, self._cores = starter, cores
        self._process: Process | None = None
        self._dismissed = self._busy = False
        self._turn = threading.Lock()

    def ask(self, upload: Upload, timeout: float) -> Result:
        with self._turn:
            if self._dismissed:
                raise EOFError("the run was stopped")
            self._busy = True
            if self._process is None:
                self._folder = _new_folder()
                started = self._starter.start(self._folder, self._cores)
                self._process, self._requests, self._replies = started
            replies = self._replies
            self._send(pickle.dumps(upload))
        stuck = threading.Event()

        def give_up() -> None:
            stuck.set()
            self.reap()

        alarm = threading.Timer(timeout, give_up)
        alarm.start()
        try:
            result: Result = pickle.load(replies)
        except Exception:
            if stuck.is_set():
                raise TimeoutError from None
            raise
        finally:
            alarm.cancel()
        self._busy = False
        return result

    def dismiss(self) -> None:
        with self._turn, suppress(OSError, ValueError):
            self._dismissed = True
            if self._process:
                if not self._busy:
                    self._send(b"")
                self._requests.close()

    def reap(self) -> str:
        """End the process if there is one, and say how it ended."""
        with self._turn:
            process, self._process = self._process, None
            if process is None:
                return ""
            with suppress(OSError):
                self._requests.close()
            code = _end(process)
            self._replies.close()
            shutil.rmtree(self._folder, ignore_errors=True)
            return f"signal {-code}" if code < 0 else f"exit status {code}"

    def _send(self, message: bytes) -> None:
        pickle.dump(message, self._requests)
        self._requests.flush()
