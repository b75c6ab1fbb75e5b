"""Grading on a Dask cluster. Each Dask worker runs a `Pool`, and needs no shared disk."""

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from autograder.errors import UserError
from autograder.grading.pool import Pool
from autograder.grading.worker import OpenJudge, failure
from autograder.model import Result, Upload

CONNECT_SECONDS = 10
IDLE_SECONDS = 10  # how long a worker keeps the judges of a run that has gone quiet


class Cluster:
    """The scheduler moves a dead worker's uploads to the others; with none, they wait for one."""

    def __init__(self, address: str, open_judge: OpenJudge, timeout: float) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise UserError(
                "--scheduler needs Dask. Install it with: pip install 'gravkit[cluster]'"
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # we say what went wrong
        connect: Callable[..., Any] = Client
        try:
            self._client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UserError(
                f"No Dask scheduler answered at {address} ({error}).\n  Give the address that "
                "`dask scheduler` printed, such as tcp://node1:8786, or leave --scheduler out."
            ) from None
        self._address, self._run = address, uuid.uuid4().hex
        self._terms = (self._run, pickle.dumps(open_judge), timeout)
        self._tasks: set[Any] = set()  # Dask forgets a task that nobody refers to
        self._width, self._counted = 1, -1e9
        warnings.filterwarnings("ignore", "Sending large graph")

    def ask_workers(self, question: Callable[[], str]) -> dict[str, str]:
        """Call `question` on each worker, and return the answers by address."""
        try:
            return dict(self._client.run(question))
        except Exception as error:
            self.close()
            raise UserError(
                f"The workers at {self._address} cannot run the grader ({error!r}). "
                "Install the same gravkit and Python on each as on this machine."
            ) from None

    def width(self) -> int:
        if time.monotonic() - self._counted > 1:
            self._check_connection()
            self._width = max(1, sum(self._client.nthreads().values()))
            self._counted = time.monotonic()
        return self._width

    def submit(self, upload: Upload) -> Future[Result]:
        self._check_connection()
        outcome: Future[Result] = Future()

        def settle(task: Any) -> None:
            self._tasks.discard(task)
            try:
                outcome.set_result(task.result())
            except BaseException as error:  # being cancelled is no Exception
                outcome.set_result(failure(f"The cluster failed: {type(error).__name__}: {error}"))

        # Pickled, since Dask reads a file name inside a dict as the key of a task.
        task = self._client.submit(_grade, *self._terms, pickle.dumps(upload), pure=False)
        self._tasks.add(task)
        task.add_done_callback(settle)
        return outcome

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(self._tasks))
                self._client.run(_finish, self._run, on_error="ignore", callback_timeout=5)
        self._client.close(timeout=2)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise UserError(
                f"The scheduler at {self._address} has gone. What was graded is kept: "
                "run the same command again when it is back."
            )


# What follows runs on the Dask workers.

_pools: dict[str, Pool] = {}
_busy: dict[str, int] = {}
_timers: dict[str, threading.Timer] = {}
_turn = threading.Lock()


def _grade(run: str, opener: bytes, timeout: float, upload: bytes) -> Result:
    from distributed import get_worker

    with _turn:
        if run not in _pools:
            _pools[run] = Pool(pickle.loads(opener), get_worker().state.nthreads, timeout)
        if timer := _timers.pop(run, None):
            timer.cancel()
        _busy[run] = _busy.get(run, 0) + 1
        future = _pools[run].submit(pickle.loads(upload))
    try:
        return future.result()
    finally:
        with _turn:
            _busy[run] -= 1
            if not _busy[run]:
                del _busy[run]
                _timers[run] = threading.Timer(IDLE_SECONDS, _finish, (run, False))
                _timers[run].daemon = True
                _timers[run].start()


def _finish(run: str, even_if_busy: bool = True) -> None:
    with _turn:
        if run in _busy and not even_if_busy:
            return
        _timers.pop(run, None)
        pool = _pools.pop(run, None)
    if pool:
        pool.close()
