"""Whatever happens to a run, the same command ends with the same gradebook."""

import random
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import psutil
import pytest

from autograder.errors import UserError
from autograder.workflows.grade import grade
from tests.support import gravgrade
from tests.workflows.classes import (
    alive,
    contents,
    family,
    finished,
    hand_in,
    running,
    wait_until_gone,
)
from tests.workflows.stand_in import wait_for

SIZE = 12


@pytest.fixture(scope="module")
def calm(mini, answers, tmp_path_factory):
    """A class, and the folder of a run that nothing disturbed."""
    root = tmp_path_factory.mktemp("calm")
    slips = [{}, *({q: text} for q, wrong in answers.wrong.items() for text in wrong.values())]
    for n in range(SIZE):
        hand_in(root / "class" / f"s{n}.ipynb", answers, **slips[n % len(slips)])
    summary = grade(mini, "mini", root / "class", root / "out", jobs=1)
    assert len({row.auto for row in summary.grades}) > 2
    return root / "class", root / "out"


def assert_same(out, expected):
    assert contents(out) == contents(expected)
    for page in [expected / "grades.csv", *(expected / "feedback").iterdir()]:
        assert (out / page.relative_to(expected)).read_bytes() == page.read_bytes()


def test_killed_at_random_points_it_resumes_to_the_same_gradebook(mini, calm, tmp_path):
    (work, expected), out, chance = calm, tmp_path / "out", random.Random(6)
    kept = 0
    for reached in (0, chance.randrange(1, 4), chance.randrange(5, 8), SIZE):
        with running(mini, tmp_path / "tmp", work, "--out", out, "--jobs", 1) as run:
            wait_for(lambda n=reached: out.exists() and finished(out) >= n)
            time.sleep(chance.uniform(0, 0.05))
            processes = family(run)
            run.kill()
        wait_until_gone(processes, tmp_path / "tmp")
        assert finished(out) >= max(kept, reached)
        kept = finished(out)
    last = gravgrade(mini, "grade", "mini", work, "--out", out)
    assert (last.returncode, f"graded 0; {SIZE} had not changed" in last.stdout) == (0, True)
    assert_same(out, expected)


def test_two_runs_at_once_take_turns(mini, calm, tmp_path):
    (work, expected), out = calm, tmp_path / "out"
    command = (mini, tmp_path / "tmp", work, "--out", out, "--jobs", 2)
    with running(*command) as one, running(*command) as other:
        said = "".join(one.communicate() + other.communicate())
    assert (one.returncode, other.returncode) == (0, 0)
    assert f"graded {SIZE}; 0 had" in said
    assert f"graded 0; {SIZE} had" in said
    assert_same(out, expected)


def test_ctrl_c_leaves_nothing_behind_and_nobody_with_a_zero(mini, answers, tmp_path):
    hand_in(tmp_path / "class" / "a.ipynb", answers)
    hand_in(tmp_path / "class" / "b.ipynb", answers, is_stable="open('spinning', 'w')\nwhile 1: 0")
    out, scratch = tmp_path / "out", tmp_path / "tmp"
    with running(mini, scratch, tmp_path / "class", "--out", out, "--jobs", 1) as run:
        wait_for(lambda: finished(out) == 1)
        wait_for(lambda: any(scratch.rglob("spinning")))
        processes = family(run)
        run.send_signal(signal.SIGINT)
        run.wait()
        assert len(processes) >= 3
        assert (alive(processes), list(scratch.iterdir())) == ([], [])
        said = run.stderr.read()
    assert (run.returncode, "Stopped." in said, "Traceback" in said) == (130, True, False)
    assert [row.total for row, _ in contents(out)] == [10, None]


def dask(stack, folder, program, *args):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *map(str, args)]
    options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    process = subprocess.Popen(command + options, cwd=folder, stderr=subprocess.DEVNULL)
    stack.enter_context(process)
    stack.callback(process.kill)
    return process


def judge_of(worker):
    """A Dask worker may start other programs too, and it would wait for ever on a stopped one."""
    for child in family(worker):
        with suppress(psutil.Error):
            if "autograder.grading" in " ".join(child.cmdline()):
                return child
    return None


def test_a_cluster_that_loses_a_worker_gives_the_same_gradebook(mini, calm, tmp_path, monkeypatch):
    from distributed import Client

    (work, expected), out, card = calm, tmp_path / "out", tmp_path / "scheduler.json"
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with ExitStack() as stack:
        dask(stack, tmp_path, "scheduler", "--port", 0, "--scheduler-file", card)
        options = ("--scheduler-file", card, "--nthreads", 1, "--no-nanny")
        doomed, survivor = (dask(stack, tmp_path, "worker", *options) for _ in range(2))
        client = stack.enter_context(Client(scheduler_file=str(card), timeout=90))
        client.wait_for_workers(2, timeout=90)
        address = client.scheduler.address
        with running(mini, tmp_path / "tmp", work, "--out", out, "--scheduler", address) as run:
            held = wait_for(lambda: judge_of(doomed))
            held.suspend()  # so that this worker surely dies with a submission in hand
            wait_for(lambda: finished(out) >= 2)
            assert not family(run), "nothing is graded on the instructor's machine"
            orphans = family(doomed)
            doomed.kill()
            with suppress(psutil.NoSuchProcess):  # the system may hang up on a stopped orphan
                held.resume()
            assert run.wait() == 0, run.communicate()
        wait_for(lambda: not alive(orphans + family(survivor)))
    assert_same(out, expected)


def test_an_address_that_is_no_scheduler_is_explained(mini, calm, tmp_path):
    with pytest.raises(UserError, match="No Dask scheduler answered"):
        grade(mini, "mini", calm[0], tmp_path, scheduler="nonsense://127.0.0.1:0")
