"""Nothing outlives its session, however the judge ends."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from autograder.sandbox.trusted.launcher import SandboxError
from tests.sandbox.support import eventually, launch, running

WHERE = "import os\nwhere = os.getpid(), os.getppid(), os.getcwd()"


def test_awkward_leavings_are_cleared_and_the_next_session_starts_clean(launcher, tmp_path):
    (tmp_path / "precious").touch()
    mess = f"""
os.symlink({str(tmp_path)!r}, 'link')
open('../beside', 'w').close()
os.mkdir('locked', 0)
def dig():
    for _ in range(1100):
        os.mkdir('deep'); os.chdir('deep')
dig()
os.mkfifo('pipe')"""
    with launcher.open({"a/b.txt": b"x"}) as session:
        session.run_cell(1, WHERE)
        session.run_cell(2, mess)
        session.run_cell(3, WHERE.replace("os.getcwd()", "os.environ['HOME']"))
        pid, _, home = session.lookup("where").value
    assert (os.listdir(home), psutil.pid_exists(pid)) == ([], False)
    assert (tmp_path / "precious").exists()
    with launcher.open({}) as session:
        assert session.lookup("where").kind == "missing"


def test_odd_file_names_cannot_stop_a_session_or_leave_its_folder(launcher, tmp_path):
    names = ["ok", "ok/clash", "x" * 300, "../up", str(tmp_path / "out"), "nul\0", "\ud800", ""]
    with launcher.open(dict.fromkeys(names, b"x")) as session:
        session.run_cell(1, "import os\nfound = os.listdir(), os.listdir('..')")
        assert session.lookup("found").value == (["ok"], ["work"])
    assert list(tmp_path.iterdir()) == []


def test_the_death_of_the_warm_parent_is_our_fault_and_the_next_session_works():
    with launch() as launcher:
        with pytest.raises(SandboxError), launcher.open({}) as session:
            session.run_cell(1, WHERE)
            _, parent, folder = session.lookup("where").value
            os.kill(parent, signal.SIGKILL)
            session.run_cell(2, "import time\ntime.sleep(9)")
        assert not Path(folder).parents[1].exists()
        with launcher.open({}) as session:
            assert session.run_cell(1, "x = 1").faults == ()


JUDGE = """
import signal, sys
from autograder.sandbox.trusted import launcher
from autograder.sandbox import limits
signal.signal(signal.SIGINT, signal.default_int_handler)
launcher.CAN_FORK = sys.argv[2] == "fork"
with launcher.Launcher(limits.Limits(), sys.argv[1]) as warm, warm.open({}) as session:
    session.run_cell(1, "import os, time\\nos.fork() or time.sleep(100)")
    session.run_cell(2, "open('begun', 'w')\\ntime.sleep(100)")
"""


@pytest.mark.parametrize(
    ("mode", "start", "blow"),
    [
        ("sandbox", "fork", signal.SIGINT),
        ("sandbox", "fork", signal.SIGKILL),
        ("none", "fork", signal.SIGKILL),
        ("none", "spawn", signal.SIGKILL),
    ],
)
def test_a_judge_that_is_stopped_leaves_nothing(tmp_path, mode, start, blow):
    launch(mode=mode).close()
    command = [sys.executable, "-c", JUDGE, mode, start]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as judge:
        try:
            eventually(lambda: list(tmp_path.glob("*/home/work/begun")))
            family = psutil.Process(judge.pid).children(recursive=True)
        finally:
            judge.send_signal(blow)
    assert len(family) == 3
    eventually(lambda: not any(map(running, family)))
    assert list(tmp_path.iterdir()) == []


def test_closing_before_the_parent_is_warm_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    before = psutil.Process().children()
    launch().close()
    assert (psutil.Process().children(), list(tmp_path.iterdir())) == (before, [])
