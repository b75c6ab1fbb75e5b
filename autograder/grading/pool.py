"""Grading on this machine's cores, a worker process to each."""

import math
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from autograder.grading.worker import CLEAN_UP_SECONDS, OpenJudge, failure
from autograder.model import Result, Upload
from autograder.sandbox.limits import Limits

if TYPE_CHECKING:
    from autograder.grading.bundle import Bundle
    from autograder.grading.judge import Judge
    from autograder.sandbox.trusted.launcher import Mode

Tag = TypeVar("Tag")

# With -m, or before sys.path is replaced, a student's numpy.py in the working folder would run.
_START = """import sys; sys.path[:] = sys.argv[2:]
from autograder.grading.worker import serve; serve(sys.argv[1])"""
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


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


class Pool:
    """Workers start when there is work for them, and one that dies is replaced.

    `timeout` is the seconds after which a worker that has not answered is taken to be stuck.
    """

    def __init__(self, open_judge: OpenJudge, jobs: int, timeout: float) -> None:
        self._opener, self._patience = pickle.dumps(open_judge), timeout
        self._workers = [_Worker() for _ in range(jobs)]
        self._idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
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
        self._threads.shutdown()

    def _grade(self, upload: Upload) -> Result:
        worker = self._idle.get()
        try:
            for _attempt in range(2):
                try:
                    return worker.ask(self._opener, upload, self._patience)
                except TimeoutError:
                    worker.reap()
                    return failure(f"The grader gave no result in {self._patience:g} s.")
                except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
                    cause = worker.reap() or error
            return failure(f"The grader's own process died twice on this submission ({cause}).")
        finally:
            self._idle.put(worker)


class _Worker:
    """The near end of `worker.serve`. One thread asks; any thread may dismiss."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""
        self._dismissed = self._busy = False
        self._turn = threading.Lock()

    def ask(self, opener: bytes, upload: Upload, timeout: float) -> Result:
        with self._turn:
            if self._dismissed:
                raise EOFError("the run was stopped")
            self._busy = True
            if self._process is None:
                self._scratch = tempfile.mkdtemp(prefix="gravgrade-")
                os.chmod(self._scratch, 0o711)  # a sandbox within may run as another user
                self._process = subprocess.Popen(
                    [sys.executable, "-c", _START, self._scratch, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    start_new_session=True,  # Ctrl-C is ours to pass on, once
                )
                self._send(opener)
            process = self._process
            self._send(pickle.dumps(upload))
        assert process.stdout
        stuck = threading.Event()

        def give_up() -> None:
            stuck.set()
            self.reap()

        alarm = threading.Timer(timeout, give_up)
        alarm.start()
        try:
            result: Result = pickle.load(process.stdout)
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
            if self._process and self._process.stdin:
                if not self._busy:
                    self._send(b"")
                self._process.stdin.close()

    def reap(self) -> str:
        """End the process if there is one, and say how it ended."""
        with self._turn:
            process, self._process = self._process, None
            if process is None:
                return ""
            assert process.stdin and process.stdout
            with suppress(OSError):
                process.stdin.close()
            try:
                process.wait(CLEAN_UP_SECONDS + 1)
            except subprocess.TimeoutExpired:
                process.kill()
            code = process.wait()
            process.stdout.close()
            shutil.rmtree(self._scratch, ignore_errors=True)
            return f"signal {-code}" if code < 0 else f"exit status {code}"

    def _send(self, message: bytes) -> None:
        assert self._process and self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()
