"""Starts the warm parent, and has it make a process for each submission."""

import contextlib
import os
import pickle
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import psutil

from autograder.sandbox import libraries, scratch, wire
from autograder.sandbox.limits import Limits
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted import boot, forks
from autograder.sandbox.trusted.channel import Channel
from autograder.sandbox.trusted.session import Session

Mode = Literal["sandbox", "user", "none"]
CAN_FORK = forks.AVAILABLE
GUARDS = {
    "sandbox": ("landlock", "seccomp", "capabilities", "rlimits", "watch"),
    "user": ("uid", "seccomp", "rlimits", "watch"),
    "none": ("rlimits", "watch"),
}
ANSWER_SECONDS = 600  # for our own processes to answer
CONTAINER_MB = 768  # Gradescope's default
OWN_MB = 368  # of that, for the judge and the warm parent


class SandboxUnavailable(Exception):
    """This system cannot confine student code in the way asked for. The message says why."""


class SandboxError(Exception):
    """A fault of the grader or the machine, never of the student."""


def require(mode: Mode) -> None:
    """Raise SandboxUnavailable unless `mode` can be had here."""
    _guards(mode)


def best_mode() -> Mode:
    """Return the sandbox if there is one here. Use this only for code that can be trusted."""
    try:
        require("sandbox")
    except SandboxUnavailable:
        return "none"
    return "sandbox"


def _guards(mode: Mode) -> tuple[str, ...]:
    if mode == "none":
        return GUARDS[mode]
    if sys.platform != "linux" or not CAN_FORK:
        raise SandboxUnavailable(f"The sandbox needs Linux, and this system is {sys.platform}.")
    from autograder.sandbox.trusted.guards import confine

    guards = []
    for guard in GUARDS[mode]:
        if (reason := confine.obstacle(guard)) is None:
            guards.append(guard)
        elif (mode, guard) != ("user", "seccomp"):
            raise SandboxUnavailable(reason)
    return tuple(guards)


class Launcher:
    """Opens sessions, one at a time. `hidden` folders stay unreadable wherever they lie.

    With a `template` from `boot.template`, nothing starts until the first session. So each fork
    of this process gets a warm parent of its own.
    """

    def __init__(
        self,
        limits: Limits,
        mode: Mode = "sandbox",
        hidden: Sequence[Path] = (),
        template: socket.socket | None = None,
    ) -> None:
        self._guards = _guards(mode)
        walls = [guard for guard in self._guards if guard in ("landlock", "uid", "seccomp")]
        self.isolation = "+".join(walls) or "none"
        if mode == "user":
            limits = replace(limits, memory_mb=min(limits.memory_mb, container_mb() - OWN_MB))
        self.limits = limits
        self._hidden = tuple(os.path.realpath(folder) for folder in hidden)
        self._preloaded: dict[str, None] = {}
        self._template = template
        self._parent = None if template else _Parent(limits, self._guards, self._hidden, None)

    def __enter__(self) -> "Launcher":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self, files: Mapping[str, bytes], *, as_otter: bool = False) -> Session:
        """Start a session in a new process, whose scratch folder holds `files`.

        With `as_otter`, nothing is rescued, and a cell stops at its first fault.
        """
        return Session(self, self.limits, files, as_otter)

    def expect(self, code: str) -> None:
        """Have the slow libraries that this code imports ready in every later process."""
        self._preloaded.update(dict.fromkeys(libraries.worth_preloading(code)))

    def close(self) -> None:
        parent, self._parent = self._parent, None
        if parent is not None:
            parent.close()

    def start(self, files: Mapping[str, bytes]) -> Channel:
        """Start a new worker for a session."""
        if self._parent is None or not self._parent.alive():
            self.close()
            self._parent = _Parent(self.limits, self._guards, self._hidden, self._template)
        try:
            return self._parent.start(files, list(self._preloaded))
        except (OSError, EOFError, psutil.Error) as error:
            reason = self._parent.last_words() or repr(error)
            self.close()
            if self._template:  # the fault may be the template's
                self._template = None
                return self.start(files)
            raise SandboxError(f"The sandbox did not start: {reason}") from error
        except BaseException:
            self.close()
            raise

    def stop(self) -> Fault:
        """End a session's worker. Return the fault that describes how it ended."""
        if self._parent is None:
            raise SandboxError("The sandbox was closed while it was in use.")
        try:
            return self._parent.stop()
        except (OSError, EOFError) as error:
            reason = self._parent.last_words() or repr(error)
            self.close()
            if self.isolation == "none":  # nothing stops student code from killing its parent
                return Fault("crash", "Python was killed.")
            raise SandboxError(f"The sandbox's parent process died: {reason}") from error
        except BaseException:
            self.close()
            raise


class _Parent:
    """The judge's handle on the warm parent."""

    def __init__(
        self,
        limits: Limits,
        guards: tuple[str, ...],
        hidden: tuple[str, ...],
        template: socket.socket | None,
    ) -> None:
        self._max_bytes = (2 * limits.value_mb + 1) * wire.MB  # JSON is larger than what it holds
        self._token = secrets.token_bytes(16)
        self._control: socket.socket | None = None
        self._listener: socket.socket | None = None
        self._worker: psutil.Process | None = None
        self._used = False
        try:
            self._root = os.path.realpath(tempfile.mkdtemp(prefix="gravgrade-"))
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            with contextlib.ExitStack() as stack:
                link: int | tuple[int, bytes]
                if CAN_FORK:
                    self._control, theirs = socket.socketpair()
                    self._control.settimeout(ANSWER_SECONDS)
                    link = stack.enter_context(theirs).fileno()
                else:
                    self._listener = socket.create_server(("127.0.0.1", 0))
                    self._listener.settimeout(0.1)
                    link = self._listener.getsockname()[1], self._token
                settings = wire.Settings(
                    limits, guards, hidden, self._root, libraries.package_folders(), link
                )
                fork = None
                if template and isinstance(link, int):
                    with contextlib.suppress(OSError):  # it has died
                        fork = forks.Fork(template, settings, [link, self._log.fileno()])
                self._process = fork or boot.spawn("trusted.parent", settings, self._log)
        except OSError as error:
            raise SandboxError(f"The sandbox did not start: {error}") from error

    def alive(self) -> bool:
        return self._process.poll() is None

    def start(self, files: Mapping[str, bytes], modules: list[str]) -> Channel:
        control = self._control = self._control or self._accept()
        wire.send_trusted(control, ("start", sum(map(len, files.values())), modules))
        if self._listener is None:
            _, descriptors, _, _ = socket.recv_fds(control, 1, 1)
            if not descriptors:
                raise EOFError
            link = socket.socket(fileno=descriptors[0])
            link.set_inheritable(False)
        else:
            link = self._accept()
        self._used = True
        try:
            link.settimeout(ANSWER_SECONDS)
            link.sendall(wire.frame(pickle.dumps(dict(files))))
            pid = int.from_bytes(wire.read_exactly(link, wire.HEADER), "big")
            self._worker = psutil.Process(pid)  # no student code has run, so the number is true
            return Channel(link, self._worker, self._max_bytes)
        except BaseException:
            link.close()
            raise

    def stop(self) -> Fault:
        assert self._control is not None
        wire.send_trusted(self._control, ("stop", 0, []))
        fault = Fault(*wire.receive_trusted(self._control))
        self._worker = None
        return fault

    def last_words(self) -> str:
        self._log.seek(0)
        return self._log.read().decode("utf-8", "replace").strip().rpartition("\n")[2]

    def close(self) -> None:
        for link in filter(None, [self._control, self._listener]):
            with contextlib.suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)
            link.close()
        if self._used or (self._listener and self._control):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(10)
        self._process.kill()
        self._process.wait()
        if self._worker is not None and self._process.returncode != 0:  # it did not clear up
            with contextlib.suppress(OSError, psutil.Error):
                if hasattr(os, "killpg"):
                    os.killpg(self._worker.pid, signal.SIGKILL)
                self._worker.kill()
        self._log.close()
        scratch.remove(self._root)

    def _accept(self) -> socket.socket:
        """Wait for one of our processes to connect over loopback with the right token."""
        assert self._listener is not None
        for _ in range(10 * ANSWER_SECONDS):
            if not self.alive():
                break
            with contextlib.suppress(TimeoutError), contextlib.ExitStack() as stack:
                link = stack.enter_context(self._listener.accept()[0])
                link.settimeout(10)
                if secrets.compare_digest(link.recv(len(self._token)), self._token):
                    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    link.settimeout(ANSWER_SECONDS)
                    stack.pop_all()
                    return link
        raise EOFError


def container_mb() -> int:
    """Return the container's memory limit, or the default if that is more."""
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            limit = int(Path("/sys/fs/cgroup", name).read_bytes())
            if limit < psutil.virtual_memory().total:
                return max(limit // wire.MB, CONTAINER_MB)
    return CONTAINER_MB
