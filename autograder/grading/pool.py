"""Grading on this machine's cores, a worker process to each."""

import math
import os
import pickle
import queue
import socket
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from autograder.grading.worker import OpenJudge, failure
from autograder.grading.worker_handle import WorkerHandle, WorkerStarter
from autograder.model import Result, Upload
from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted import forks

if TYPE_CHECKING:
    from autograder.grading.bundle import Bundle
    from autograder.grading.judge import Judge
    from autograder.sandbox.trusted.launcher import Mode

Tag = TypeVar("Tag")


@dataclass(frozen=True)
class JudgeFactory:
    """All that a worker needs to make its judge, so that only workers pay for importing one."""

    bundle: "Bundle"
    limits: Limits
    mode: "Mode"
    hidden: tuple[Path, ...]

    def __call__(self) -> AbstractContextManager["Judge"]:
        from autograder.grading.judge import open_judge

        return open_judge(self.bundle, self.limits, self.mode, self.hidden)

    @property
    def given_code(self) -> str:
        """The handout's code, which shows the libraries that the sandboxes should have loaded."""
        return "\n".join(self.bundle.outline.given_code)

    def to_fork(self, sandboxes: socket.socket) -> AbstractContextManager[OpenJudge]:
        """Make a judge in a template, and yield what each of its forks calls to use that judge."""
        from autograder.grading.judge import judge_to_fork

        return judge_to_fork(self.bundle, self.limits, self.mode, self.hidden, sandboxes)

    def refusal(self) -> str:
        """Say why this machine cannot give the isolation asked for, or nothing if it can."""
        from autograder.sandbox.trusted.launcher import SandboxUnavailable, require

        try:
            require(self.mode)
        except SandboxUnavailable as error:
            return str(error)
        return ""


class WorkerPool(Protocol):
    """A `Pool` or a `Cluster`."""

    def width(self) -> int:
        """Return how many uploads can be graded at once."""

    def submit(self, upload: Upload) -> Future[Result]: ...

    def close(self) -> None: ...


def grade_each(
    workers: WorkerPool, uploads: Iterable[tuple[Tag, Upload]]
) -> Iterator[tuple[Tag, Result]]:
    """Yield results as they finish. Uploads are read only as fast as they are graded."""
    flying: dict[Future[Result], Tag] = {}

    def landed() -> Iterator[tuple[Tag, Result]]:
        # The timeout lets Windows deliver Ctrl-C, and lets new workers of a cluster be noticed.
        for future in wait(flying, timeout=0.5, return_when=FIRST_COMPLETED).done:
            yield flying.pop(future), future.result()

    for tag, upload in uploads:
        flying[workers.submit(upload)] = tag
        while len(flying) >= 2 * workers.width():
            yield from landed()
    while flying:
        yield from landed()


def usable_cores() -> int:
    """Count the cores that this process may use, within a container's quota if it has one."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text(encoding="ascii").split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


def _cores_of_workers(jobs: int) -> list[set[int]]:
    """Give each worker a core of its own, if there is one worker for each. An empty set is any.

    A judge and its sandbox take turns, and each turn costs far more if it must wake another core.
    With fewer workers than cores the system chooses, since it knows which cores are free.
    """
    cores = os.sched_getaffinity(0) if forks.AVAILABLE else set()
    return [{core} for core in cores] if len(cores) == jobs else [set()] * jobs


class Pool:
    """The judge starts to load at once, and a worker when there is work. A dead one is replaced.

    `timeout` is the seconds after which a worker that has not answered is taken to be stuck.
    """

    def __init__(self, open_judge: OpenJudge, jobs: int, timeout: float) -> None:
        self._starter, self._patience = WorkerStarter(open_judge), timeout
        self._workers = [WorkerHandle(self._starter, cores) for cores in _cores_of_workers(jobs)]
        self._idle: queue.LifoQueue[WorkerHandle] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(jobs)

    def width(self) -> int:
        return len(self._workers)

    def submit(self, upload: Upload) -> Future[Result]:
        return self._threads.submit(self._grade, upload)

    def close(self) -> None:
        """Stop every worker, busy or not, and wait until they have cleaned up."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.dismiss()
        for worker in self._workers:
            worker.reap()
        self._starter.close()
        self._threads.shutdown()

    def _grade(self, upload: Upload) -> Result:
        worker = self._idle.get()
        try:
            for _attempt in range(2):
                try:
                    return worker.ask(upload, self._patience)
                except TimeoutError:
                    worker.reap()
                    return failure(f"The grader gave no result in {self._patience:g} s.")
                except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
                    cause = worker.reap() or error
            return failure(f"The grader's own process died twice on this submission ({cause}).")
        finally:
            self._idle.put(worker)
