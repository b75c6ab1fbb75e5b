"""Synthetic classes for the course in tests/mini, and watching a run of them from outside."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from tests.support import GRAVGRADE, as_bytes
from tests.workflows.stand_in import wait_for


def hand_in(path, answers, **changes):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = answers.right | {"why_slower": "Gravity is weaker there."} | changes
    path.write_bytes(as_bytes(answers.notebook(cells)))


def contents(out):
    with Gradebook.open(out) as book:
        return list(book.results())


def finished(out):
    """How many results a run has committed so far."""
    with suppress(UserError), Gradebook.open(out) as book:
        return sum(row.status != "grader_error" for row in book.grades())
    return 0


@contextmanager
def running(course, scratch, *args):
    """The real command, with `scratch` as its temporary folder."""
    scratch.mkdir(exist_ok=True)
    with subprocess.Popen(
        [GRAVGRADE, "grade", "mini", *map(str, args)],
        cwd=course.root,
        env=os.environ | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as from a terminal
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def family(process):
    return psutil.Process(process.pid).children(recursive=True)


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def wait_until_gone(processes, scratch):
    wait_for(lambda: not alive(processes) and not any(scratch.iterdir()))
