"""A warm parent that is forked from a template is the same as one that starts afresh."""

import os
import signal

import psutil
import pytest

from autograder.sandbox.trusted import boot, forks
from autograder.sandbox.trusted.launcher import Launcher
from autograder.sandbox.trusted.probes import LIMITS, PROBES, gets_through, targets
from tests.sandbox.support import SMALL, launch

pytestmark = pytest.mark.skipif(not forks.AVAILABLE, reason="a template needs Linux")

SURROUNDINGS = """
import os, random, stat, tempfile, numpy as np

def kinds_of_open_files():
    for number in range(256):
        try:
            yield stat.S_IFMT(os.fstat(number).st_mode)
        except OSError:
            pass

home = os.path.dirname(os.getcwd())
found = {
    "open": sorted(kind for kind in kinds_of_open_files() if kind != stat.S_IFREG),
    "draws": [random.random(), np.random.rand(), np.random.default_rng().random()],
    "folders": [tempfile.gettempdir() == home, os.path.expanduser("~") == home],
    "variables": sorted(os.environ),
}"""


def value_after(launcher, source, name):
    with launcher.open({}) as session:
        assert session.run_cell(1, source).faults == ()
        return session.lookup(name).value


@pytest.fixture(scope="module")
def template(confined):
    with boot.template("") as template:
        yield template


def test_every_guard_holds(template):
    with targets() as aims, Launcher(LIMITS, template=template) as launcher:
        assert [probe.action for probe in PROBES if gets_through(probe, launcher, aims)] == []


def test_two_judges_share_the_template_and_nothing_else(template, confined):
    with Launcher(SMALL, template=template) as one, Launcher(SMALL, template=template) as other:
        where = "import os\nwhere = os.getppid(), os.getcwd()"
        (first, folder), (second, _) = (value_after(x, where, "where") for x in (one, other))
        assert first != second
        assert psutil.Process(first).ppid() == psutil.Process(second).ppid() != os.getpid()
        with one.open({"mine.txt": b"x"}), other.open({}) as session:
            (fault,) = session.run_cell(1, f"open({folder!r} + '/mine.txt')").faults
        assert fault.exception == "PermissionError"
        afresh = value_after(confined, SURROUNDINGS, "found")
        assert value_after(other, SURROUNDINGS, "found") == afresh


def test_a_judge_whose_template_dies_starts_its_own_parent():
    launch().close()
    before = set(psutil.Process().children())
    with boot.template("") as template, Launcher(SMALL, template=template) as launcher:
        (process,) = set(psutil.Process().children()) - before
        process.send_signal(signal.SIGKILL)
        assert value_after(launcher, "import os\nparent = os.getppid()", "parent") != process.pid


def test_a_sandbox_runs_on_the_cores_of_its_judge(template):
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        with Launcher(SMALL, template=template) as launcher:
            found = value_after(launcher, "import os\ncores = os.sched_getaffinity(0)", "cores")
    finally:
        os.sched_setaffinity(0, cores)
    assert found == {max(cores)}
