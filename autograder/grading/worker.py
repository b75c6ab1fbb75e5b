"""A process that holds one judge: uploads come in on its stdin, and results go out on its stdout.

Closing its stdin ends it, at once, so it cannot outlive whoever started it, even after `kill -9`.
Both ends of this pipe are trusted; students' code runs further down, in the judge's sandboxes.
"""

import _thread
import gc
import json
import os
import pickle
import queue
import shutil
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from typing import BinaryIO, Protocol

from autograder.model import Flag, Result, Upload
from autograder.sandbox.trusted.forks import serve_forks

CLEAN_UP_SECONDS = 3


class _Judge(Protocol):
    def grade(self, upload: Upload) -> Result: ...


OpenJudge = Callable[[], AbstractContextManager[_Judge]]
"""Makes a judge. It is pickled, and called in the worker."""


def failure(cause: str) -> Result:
    """Return a grader error. Its cause may quote a check, so only the instructor sees that."""
    reason = "The grader itself failed, so this work has no mark yet."
    summary = "The grader failed. Grade again; if it fails again, report it."
    flag = Flag(cause="grader-error", summary=summary, detail=cause)
    return Result(status="grader_error", reason=reason, flags=[flag])


def serve_as_template(scratch: str) -> None:
    """Make a judge once, and fork a worker for each request on the socket that is stdin."""
    tempfile.tempdir = scratch
    link = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    gc.disable()
    with ExitStack() as stack:
        stack.callback(_leave, scratch)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        _, (descriptor, *sandboxes), _, _ = socket.recv_fds(link, 1, 2)
        with open(descriptor, "rb") as file:
            open_judge = pickle.load(file)
        # If this fails, each worker tries for itself, and gives the reason with its result.
        with suppress(Exception):
            open_judge = stack.enter_context(open_judge.to_fork(socket.socket(fileno=sandboxes[0])))
        gc.freeze()
        gc.enable()

        def become_worker(folder: str, pipes: list[int]) -> None:
            for number, pipe in enumerate(pipes):
                os.dup2(pipe, number)
                os.close(pipe)
            serve(folder, open_judge)

        serve_forks(link, become_worker)


def serve(scratch: str, open_judge: OpenJudge | None = None) -> None:
    """Grade uploads until told to stop, and then remove the temporary folder `scratch`."""
    tempfile.tempdir = scratch
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a check prints or reads must stay out of the pipes.
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    with suppress(KeyboardInterrupt, BrokenPipeError), ExitStack() as stack:
        threading.Thread(target=_listen, args=(requests, inbox, scratch), daemon=True).start()
        opener, judge = b"" if open_judge else inbox.get(), None
        while message := inbox.get():
            try:
                judge = judge or stack.enter_context((open_judge or pickle.loads(opener))())
                result = _storable(judge.grade(pickle.loads(message)))
            except Exception as error:
                result = _storable(failure(f"The grader failed: {type(error).__name__}: {error}"))
            pickle.dump(result, replies)
            replies.flush()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _leave(scratch)


def _leave(scratch: str) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


def _listen(requests: BinaryIO, inbox: queue.SimpleQueue[bytes], scratch: str) -> None:
    """Pass messages on. An empty one means that the work is done; the pipe's end, to stop now."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while message := pickle.load(requests):
            inbox.put(message)
        inbox.put(message)
        return
    if sys.platform == "win32":
        _thread.interrupt_main()
    else:  # only a real signal breaks into a blocking call
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    inbox.put(b"")
    time.sleep(CLEAN_UP_SECONDS)
    _leave(scratch)


def _storable(result: Result) -> Result:
    """Replace any half of a surrogate pair, which no file or database can hold."""
    text = json.dumps(result.model_dump(), ensure_ascii=False)
    return Result.model_validate_json(text.encode("utf-8", "replace"))
