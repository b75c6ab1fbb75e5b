"""The limits that the system itself enforces on one process, where it has them."""

import _thread
import contextlib
import mmap
import operator
import os
import sys

import psutil

from autograder.sandbox import scratch
from autograder.sandbox.wire import MB, Settings

if sys.platform != "win32":
    import resource

OPEN_FILES = 256


class Resources:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.measure_warm_size()
        self._forks = 0
        self._last = (0, 0, False)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_parent=self._count_fork)

    def measure_warm_size(self) -> None:
        """Note the memory in use now, which does not count against a notebook."""
        self._warm_bytes = psutil.Process().memory_info().vms

    def impose(self, given_bytes: int) -> None:
        """Set the limits. The files that came with the notebook do not count against them."""
        self._given_bytes = given_bytes
        self._forks = 0  # those so far were the warm parent's
        if sys.platform == "win32" or "rlimits" not in self._settings.guards:
            return
        limits = self._settings.limits
        caps = {
            resource.RLIMIT_FSIZE: limits.file_mb * MB,
            resource.RLIMIT_NOFILE: OPEN_FILES,
            resource.RLIMIT_CORE: 0,
        }
        if sys.platform == "linux":  # on macOS, the size of the address space says little of memory
            caps[resource.RLIMIT_AS] = self._warm_bytes + given_bytes + limits.memory_mb * MB
        if "uid" in self._settings.guards:  # the count is by user, so only a user of its own
            caps[resource.RLIMIT_NPROC] = limits.processes
        for which, cap in caps.items():
            with contextlib.suppress(ValueError, OSError):  # it is lower already, or unknown
                resource.setrlimit(which, (cap, cap))
        vars(resource)["setrlimit"] = lambda *_: None  # a lower limit could never be undone

    def lingers(self) -> bool:
        """Return whether the last step left threads, processes or a large amount of memory."""
        before, self._last = self._last, self._usage()
        return any(map(operator.gt, self._last, before))

    def overfull(self) -> list[object] | None:
        """Check the folder's size now, so that the step that filled it is the one blamed."""
        watched = "watch" in self._settings.guards
        fault = watched and scratch.overfull(self._settings, self._given_bytes)
        return [fault.kind, fault.message, "", []] if fault else None

    def _usage(self) -> tuple[int, int, bool]:
        """Return the counts of threads and forks, and whether half of the memory is gone."""
        crowded = False
        if sys.platform != "win32":
            try:
                half = self._settings.limits.memory_mb * MB // 2
                mmap.mmap(-1, half, mmap.MAP_PRIVATE, prot=0).close()
            except OSError:
                crowded = True
        return _thread._count(), self._forks, crowded

    def _count_fork(self) -> None:
        self._forks += 1
