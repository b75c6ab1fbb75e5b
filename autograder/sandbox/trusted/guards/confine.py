"""Confines a newly forked worker, and approves its forks and signals from the warm parent."""

import contextlib
import ctypes
import errno
import os
import select
import signal
import socket
import stat
from pathlib import Path

import psutil

from autograder.sandbox import libraries, scratch
from autograder.sandbox.trusted import watch
from autograder.sandbox.trusted.guards import files
from autograder.sandbox.wire import Settings

_SET_PDEATHSIG, _SET_CHILD_SUBREAPER, _SET_NO_NEW_PRIVS = 1, 36, 38
_CAPABILITY_VERSION = 0x20080522
_CAP_DAC_READ_SEARCH = 1 << 2
_SPARE_UIDS = range(61184, 65520)  # set aside by systemd for passing users
_libc = ctypes.CDLL(None, use_errno=True)


def obstacle(guard: str) -> str | None:
    """Say why this guard is not available here, or return None if it is."""
    if guard == "landlock":
        return files.obstacle()
    if guard == "seccomp":
        try:
            from autograder.sandbox.trusted.guards import syscalls
        except (ImportError, OSError, RuntimeError):
            return "The sandbox needs libseccomp. Install it (on Debian or Ubuntu: libseccomp2)."
        return None if syscalls.available() else "The sandbox needs a kernel with seccomp filters."
    if guard == "uid":
        if os.geteuid() != 0:
            return "Only root can run student code as another user."
        for library in map(Path, libraries.import_path()):
            for folder in (library.resolve(), *library.resolve().parents):
                if folder.exists() and not folder.stat().st_mode & stat.S_IXOTH:
                    return (
                        f"Student code could not import from {library}, because {folder} is closed "
                        "to other users. Install Python and its packages where all can read them."
                    )
    return None


class Confinement:
    """Made once, in the warm parent, so that a worker has little to do."""

    def __init__(self, settings: Settings) -> None:
        self._guards = settings.guards
        self._processes = settings.limits.processes
        self._home = scratch.home(settings.root)
        self._uid = _SPARE_UIDS[os.getpid() % len(_SPARE_UIDS)]
        self._supervised = "seccomp" in self._guards and "uid" not in self._guards
        self._inbox, self._outbox = socket.socketpair()
        self._listener: int | None = None
        self._has_asked = False  # whether the worker has asked to fork, or to send a signal
        _prctl(_SET_CHILD_SUBREAPER, 1)
        if "landlock" in self._guards:
            self._rules = files.ruleset(self._home, settings.hidden)
        if "seccomp" in self._guards:
            from autograder.sandbox.trusted.guards import syscalls

            self._syscalls = syscalls
            self._filter = syscalls.compile_filter(self._supervised)
        if "uid" in self._guards:
            os.chmod(settings.root, 0o711)
            os.chown(self._home, self._uid, self._uid)

    def enter(self) -> None:
        """Confine the newly forked worker. This cannot be undone."""
        with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "wb", 0) as file:
            file.write(b"1000")  # if the machine runs short, this is the process to lose
        if "uid" in self._guards:
            os.setgroups([])
            os.setgid(self._uid)
            os.setuid(self._uid)
        if "capabilities" in self._guards:
            _drop_capabilities()
        _prctl(_SET_PDEATHSIG, signal.SIGKILL)
        _prctl(_SET_NO_NEW_PRIVS, 1)
        if "landlock" in self._guards:
            files.enter(self._rules)
        if "seccomp" in self._guards:
            listener = self._syscalls.enter(self._filter, self._supervised)
            if self._supervised:
                socket.send_fds(self._outbox, [b"."], [listener])
                os.close(listener)
        self._inbox.close()
        self._outbox.close()

    @property
    def listeners(self) -> list[int]:
        """When one of these can be read, call `answer`."""
        return [self._inbox.fileno() if self._listener is None else self._listener]

    @property
    def worker_is_alone(self) -> bool:
        """Whether the worker is known to have started no process. It would have had to ask."""
        return self._supervised and not self._has_asked

    def answer(self, worker: int) -> None:
        """Allow a signal within the worker's group, and a fork or thread within the limit."""
        if self._listener is None:
            self._listener = socket.recv_fds(self._inbox, 1, 1)[1][0]
            return
        poll = select.poll()
        poll.register(self._listener)
        events = sum(event for _, event in poll.poll(0))
        if events & select.POLLHUP:  # the whole family has gone
            self._hang_up()
        elif events & select.POLLIN:
            self._has_asked = True
            with contextlib.suppress(FileNotFoundError, InterruptedError):  # it was withdrawn
                request = self._syscalls.Request(self._listener)
                request.answer(self._objection(request.target, worker))

    def release(self) -> None:
        """Kill and reap every process that the dead worker left behind."""
        with contextlib.suppress(ChildProcessError):
            while True:
                if os.waitpid(-1, os.WNOHANG)[0] == 0:
                    for process in psutil.Process().children(recursive=True):
                        with contextlib.suppress(psutil.Error):
                            process.kill()
        if self._listener is None and select.select([self._inbox], [], [], 0)[0]:
            self.answer(0)
        self._hang_up()
        self._has_asked = False

    def _hang_up(self) -> None:
        if self._listener is not None:
            os.close(self._listener)
        self._listener = None

    def _objection(self, target: int | None, worker: int) -> int:
        if target is None:
            family = psutil.Process().children(recursive=True)
            return errno.EAGAIN if watch.tasks(family) >= self._processes else 0
        try:
            inside = target in (0, -worker) or (target > 0 and os.getpgid(target) == worker)
        except ProcessLookupError:
            return errno.ESRCH
        return 0 if inside else errno.EPERM


def _prctl(option: int, value: int) -> None:
    if _libc.prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0))):
        raise OSError(ctypes.get_errno(), f"prctl({option}) failed")


def _drop_capabilities() -> None:
    """Drop root's powers, except reading: Python may belong to another user."""
    header = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0)
    held = (ctypes.c_uint32 * 6)()
    _libc.capget(header, held)
    kept = held[0] & _CAP_DAC_READ_SEARCH
    if _libc.capset(header, (ctypes.c_uint32 * 6)(kept, kept)):
        raise OSError(ctypes.get_errno(), "capabilities could not be dropped")
