"""A time limit on code that runs in this process. Code in a sandbox is timed from outside."""

import contextlib
import ctypes
import threading
import time
from collections.abc import Callable, Iterator

_RETRY_SECONDS = 1  # before interrupting again, if the code caught the first interrupt


class TimeLimitExceeded(BaseException):
    """Not an Exception, so that `except Exception` in the limited code does not catch it."""


@contextlib.contextmanager
def time_limit(seconds: float, clock: Callable[[], float] = time.monotonic) -> Iterator[None]:
    """Raise TimeLimitExceeded if the block takes longer than `seconds` by `clock`.

    This works on any system and in any thread, but only between Python statements: it does not
    break into a long call of C code, such as `time.sleep`.
    """
    end, thread = clock() + seconds, ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    running, expired = threading.Lock(), threading.Event()
    running.acquire()

    def watch() -> None:
        wait = seconds
        while not running.acquire(timeout=max(wait, 0.001)):
            if (wait := end - clock()) <= 0:
                expired.set()
                interrupt(thread, ctypes.py_object(TimeLimitExceeded))
                wait = _RETRY_SECONDS

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        running.release()  # one call of C code, so no interrupt can come in the middle of it
        watcher.join()
    if expired.is_set():
        raise TimeLimitExceeded
