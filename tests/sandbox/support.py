"""Small limits, and ways to run a command as someone else."""

import os
import shlex
import shutil
import stat
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted.launcher import Launcher, SandboxUnavailable

REPOSITORY = Path(__file__).parents[2]
SMALL = Limits(
    cell_seconds=0.4,
    call_seconds=0.4,
    memory_mb=150,
    processes=8,
    file_mb=1,
    output_mb=20,
    value_mb=1,
)
NOBODY = 65534


def launch(limits=SMALL, mode="sandbox", hidden=()):
    """A launcher. Where the mode cannot be had the test is skipped, except in CI."""
    try:
        return Launcher(limits, mode, hidden)
    except SandboxUnavailable as reason:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))


def value(session, name="f", *args):
    (report,) = session.call(name, [(args, {})])
    assert report.fault is None
    return report.value


def with_python_open(command):
    """`command`, run by root where any user can reach this Python and this repository.

    A closed folder above them, such as /root, is covered in a private mount namespace by an open
    one that holds only them. Nothing changes outside the command.
    """
    if sys.platform != "linux" or os.geteuid() != 0:
        pytest.skip("only root on Linux can become another user")
    script, covered = ["set -e"], set()
    needed = sorted({Path(path).resolve() for path in (sys.base_prefix, sys.prefix, REPOSITORY)})
    behind = {
        path: closed[-1]
        for path in needed
        if (closed := [p for p in path.parents if not p.stat().st_mode & stat.S_IXOTH])
    }
    if not behind:
        return command
    if not shutil.which("unshare") or subprocess.run(["unshare", "-m", "true"]).returncode:
        pytest.skip("Python is in a closed folder, and there are no mount namespaces here")
    script += [f"exec {n}<{shlex.quote(str(path))}" for n, path in enumerate(behind, 3)]
    for n, (path, closed) in enumerate(behind.items(), 3):
        if closed not in covered:
            script.append(f"mount -t tmpfs -o mode=755 open {shlex.quote(str(closed))}")
            covered.add(closed)
        place = shlex.quote(str(path))
        script.append(f"mkdir -p {place}; mount -c --bind /proc/self/fd/{n} {place}; exec {n}<&-")
    script.append('cd "$PWD"; exec "$@"')
    return ["unshare", "-m", "sh", "-c", "\n".join(script), "sh", *command]


def as_ordinary_user(command, home):
    """`command` as the user nobody, to whom the folder `home` is given."""
    user = ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
    places = [f"{name}={home}" for name in ("HOME", "TMPDIR", "XDG_CACHE_HOME")]
    wrapped = with_python_open([*user, "env", *places, *command])
    for path in (Path(home), *Path(home).rglob("*")):
        os.lchown(path, NOBODY, NOBODY)
    return wrapped


def eventually(condition):
    """Wait for something that must happen; the limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
