"""Limits that hold for a whole family of processes, checked from outside several times a second."""

import contextlib
import os

import psutil

from autograder.sandbox import scratch
from autograder.sandbox.replies import Fault
from autograder.sandbox.wire import MB, Settings

WARM_MB = 200  # what Python and its libraries take before any student code runs


def breach(family: list[psutil.Process], settings: Settings, given_bytes: int) -> Fault | None:
    """Return a fault if a worker and its descendants are past a limit."""
    limits = settings.limits
    if tasks(family) > 2 * limits.processes:
        return Fault("crash", f"It started more than {limits.processes} processes or threads.")
    allowed = (limits.memory_mb + WARM_MB) * MB + 2 * given_bytes  # they arrive in a message
    if _memory(family, shared=False) > allowed and _memory(family, shared=True) > allowed:
        return Fault("memory", f"It needed more than the {limits.memory_mb} MB of memory allowed.")
    return scratch.overfull(settings, given_bytes - sum(map(_unlinked, family)))


def tasks(family: list[psutil.Process]) -> int:
    total = 0
    for process in family:
        with contextlib.suppress(psutil.Error):
            total += process.num_threads()
    return total


def _memory(family: list[psutil.Process], shared: bool) -> int:
    """Count resident bytes. With `shared`, split shared pages fairly, which is slower."""
    total = 0
    for process in family:
        with contextlib.suppress(psutil.Error):
            size = process.memory_info().rss
            with contextlib.suppress(psutil.AccessDenied):
                if shared:
                    full = process.memory_full_info()
                    size = getattr(full, "pss", full.uss)
            total += size
    return total


def _unlinked(process: psutil.Process) -> int:
    """Count the bytes in files that are deleted but still open."""
    total = 0
    with contextlib.suppress(OSError), os.scandir(f"/proc/{process.pid}/fd") as descriptors:
        for descriptor in descriptors:
            status = descriptor.stat()
            total += 0 if status.st_nlink else status.st_size
    return total
