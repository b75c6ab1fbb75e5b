"""A time limit on code that runs in this process. Code in a sandbox is timed from outside."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any

IN_BROWSER = sys.platform == "emscripten"
_RETRY_SECONDS = 1  # before interrupting again, if the code caught the first interrupt
_TOOL = 4  # one of sys.monitoring's free slots
_WATCHED = ("<ipython-input", "<cell", "<figures", "<variant")  # of the names that are no file
_deadlines: list[Callable[[], bool]] = []  # each says whether its time is up


class TimeLimitExceeded(BaseException):
    """Not an Exception, so that `except Exception` in the limited code does not catch it."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return ["This cell ran for too long, and was stopped. Does a loop in it never end?"]


@contextlib.contextmanager
def time_limit(seconds: float, clock: Callable[[], float] = time.monotonic) -> Iterator[None]:
    """Raise TimeLimitExceeded if the block takes longer than `seconds` by `clock`.

    This works on any system and in any thread, but only between Python statements: it does not
    break into a long call of C code, such as `time.sleep`.
    """
    end, expired = clock() + seconds, threading.Event()
    with (_watched_by_events if IN_BROWSER else _watched_by_thread)(end, clock, expired):
        yield
    if expired.is_set():
        raise TimeLimitExceeded


@contextlib.contextmanager
def _watched_by_thread(
    end: float, clock: Callable[[], float], expired: threading.Event
) -> Iterator[None]:
    import ctypes

    thread = ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    running = threading.Lock()
    running.acquire()

    def watch() -> None:
        wait = end - clock()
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


@contextlib.contextmanager
def _watched_by_events(
    end: float, clock: Callable[[], float], expired: threading.Event
) -> Iterator[None]:
    """A browser has no threads, so each loop and call outside a library looks at the time."""

    def is_up() -> bool:
        nonlocal end
        if clock() < end:
            return False
        expired.set()
        end = clock() + _RETRY_SECONDS
        return True

    monitoring: Any = vars(sys)["monitoring"]
    if monitoring.get_tool(_TOOL) is None:
        monitoring.use_tool_id(_TOOL, "time limit")
    events = monitoring.events.JUMP, monitoring.events.PY_START
    for event in events:
        monitoring.register_callback(_TOOL, event, _look_at_the_time)
    _deadlines.append(is_up)
    monitoring.set_events(_TOOL, sum(events))
    try:
        yield
    finally:
        _deadlines.remove(is_up)
        monitoring.set_events(_TOOL, sum(events) if _deadlines else 0)


def _look_at_the_time(code: CodeType, *_: object) -> object:
    file = code.co_filename
    if file.startswith(("<", "/lib/")) and not file.startswith(_WATCHED):  # a library's code
        return vars(sys)["monitoring"].DISABLE
    if any(is_up() for is_up in _deadlines):
        raise TimeLimitExceeded
    return None
