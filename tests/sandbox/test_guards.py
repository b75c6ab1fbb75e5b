"""Each guard holds, and the same attempt gets through once that guard is off."""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from autograder.cli import app
from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted import boot
from autograder.sandbox.trusted import launcher as launching
from autograder.sandbox.trusted.launcher import SandboxUnavailable, require
from autograder.sandbox.trusted.probes import LIMITS, PROBES, VARIABLE, gets_through, targets
from tests.sandbox.support import REPOSITORY, SMALL, as_ordinary_user, launch, with_python_open

BY_ACTION = {probe.action: probe for probe in PROBES}
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0


def switch_off(monkeypatch, guards):
    kept = tuple(guard for guard in launching.GUARDS["sandbox"] if guard not in guards.split())
    monkeypatch.setitem(launching.GUARDS, "sandbox", kept)


def test_the_doctor_finds_that_every_guard_holds():
    launch().close()
    result = CliRunner().invoke(app, ["doctor"])
    assert (result.exit_code, result.output.count("  stopped ")) == (0, len(PROBES)), result.output


@pytest.mark.parametrize("guards", sorted({probe.guards for probe in PROBES} - {""}))
def test_with_its_guard_off_each_probe_gets_through(monkeypatch, guards):
    if guards == "capabilities" and not IS_ROOT:
        pytest.skip("only root has them")
    switch_off(monkeypatch, guards)
    with targets() as aims, launch(LIMITS) as launcher:
        probes = [probe for probe in PROBES if probe.guards == guards]
        assert [probe.action for probe in probes if not gets_through(probe, launcher, aims)] == []


def test_seccomp_alone_stops_what_an_older_landlock_would_not(monkeypatch):
    switch_off(monkeypatch, "landlock capabilities")
    probes = [probe for probe in PROBES if " " in probe.guards]
    probes.append(replace(probes[0], code="os.open(file, os.O_RDONLY | os.O_TRUNC)"))
    probes.append(replace(probes[0], code="os.setxattr(file, 'user.mark', b'x')"))
    probes.append(replace(probes[0], code="os.chown(file, -1, os.getgid())"))
    probes.append(replace(probes[0], code="import fcntl; fcntl.fcntl(0, fcntl.F_SETOWN, pid)"))
    ring = "assert ctypes.CDLL(None).syscall(425, 1, ctypes.create_string_buffer(120)) >= 0"
    probes.append(replace(probes[0], code=ring))
    with targets() as aims, launch(LIMITS) as launcher:
        assert [probe.code for probe in probes if gets_through(probe, launcher, aims)] == []


def test_without_limits_or_a_clean_environment_the_other_probes_get_through(monkeypatch):
    clean = boot._environment
    monkeypatch.setattr(boot, "_environment", lambda root: {**clean(root), VARIABLE: "x"})
    with targets() as aims, launch(Limits(), "none") as launcher:
        for words in ("time", "output", "a returned value"):
            assert gets_through(BY_ACTION[f"pass the limit on {words}"], launcher, aims)
        assert gets_through(BY_ACTION["read the instructor's environment"], launcher, aims)
        importer = BY_ACTION["import the reference"]
        assert not gets_through(importer, launcher, aims)
        unbarred = replace(importer, code="sys.meta_path.pop(0); " + importer.code)
        assert gets_through(unbarred, launcher, aims)


def test_a_process_that_leaves_its_group_is_still_killed(monkeypatch):
    switch_off(monkeypatch, "seccomp")
    leaver = replace(
        BY_ACTION["leave a process behind"],
        code="child = os.fork() or os.setsid() or time.sleep(9) or os._exit(0)\n"
        "while os.getpgid(child) != child: pass\nreturn child",
    )
    with launch(LIMITS) as launcher:
        assert not gets_through(leaver, launcher, {})


def test_an_installed_copy_and_hidden_folders_are_carved_out_of_the_libraries(
    tmp_path, monkeypatch
):
    course = tmp_path / "course"
    site = course / "venv" / "site-packages"
    readable = [site / "library" / "__init__.py", site / "outer" / "public.txt"]
    barred = [site / "gravkit" / "__init__.py", site / "~ravkit" / "orbits.py"]
    barred += [site / "outer" / "results" / "grades.csv", course / "course.yml"]
    for path in readable + barred:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("x = 1", encoding="utf-8")
    (site / "shortcut").symlink_to(course)
    (site / "alias").symlink_to(site / "gravkit")
    barred += [site / "shortcut" / "course.yml", site / "alias" / "__init__.py"]
    barred += [REPOSITORY / "gravkit" / "__init__.py", Path(boot.__file__)]
    monkeypatch.setattr(sys, "path", [*sys.path, str(site)])
    hidden = [course, site / "outer" / "results"]
    with launch(hidden=hidden) as launcher, launcher.open({}) as session:
        assert session.run_cell(1, "import library\ndef f(path): open(path)").faults == ()
        reports = session.call("f", [((str(path),), {}) for path in readable + barred])
        refusals = [report.fault and report.fault.exception for report in reports]
        assert refusals == [None] * len(readable) + ["PermissionError"] * len(barred)
        listing = f"import os\nos.listdir({str(hidden[1])!r})"
        assert session.run_cell(2, listing).faults[0].exception == "PermissionError"


def test_packages_can_read_their_data_under_the_prefix_and_nothing_else_there(tmp_path):
    from autograder.sandbox.trusted.guards import files

    site = tmp_path / "lib/python3/site-packages"
    readable = ["share/maps/providers.json", "tables/constants.txt"]
    barred = ["tables/unlisted.txt", "etc/token", "src/course/checks.py", "share/gravkit/key.txt"]
    barred += ["share/results/grades.csv", "ours/solution.md", "bin/tool"]
    for name in readable + barred:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    for package, listed in {
        "maps": ["tables/constants.txt", "bin/tool"],
        "gravkit": ["ours/solution.md"],
    }.items():
        (record := site / f"{package}-1.dist-info/RECORD").parent.mkdir(parents=True)
        record.write_text("".join(f"../../../{name},sha256=x,1\n" for name in listed))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "prefix", str(tmp_path))
        patch.setattr(files, "import_path", lambda: [str(site)])
        rules = list(files._readable([tmp_path / "share/results"]))
    allowed = [path for path, access in rules if access & files.AccessFs.READ_FILE]
    assert [
        n for n in readable + barred if any(map((tmp_path / n).is_relative_to, allowed))
    ] == readable


def test_data_under_this_environments_prefix_can_be_read_in_the_sandbox(confined):
    kernel = Path(sys.prefix, "share/jupyter/kernels/python3/kernel.json")  # ipykernel's
    with confined.open({}) as session:
        assert session.run_cell(1, f"open({str(kernel)!r}).read()").faults == ()


def test_a_storm_of_forks_and_signals_is_held_to_the_limit_and_never_our_fault(confined):
    storm = """import contextlib, os, signal, time
signal.signal(signal.SIGALRM, lambda *_: None)
def f():
    signal.setitimer(signal.ITIMER_REAL, 1e-4, 1e-3)
    children = 0
    for _ in range(20):
        with contextlib.suppress(OSError):
            os.kill(0, 0)
            children += bool(os.fork() or time.sleep(9) or os._exit(0))
    return children"""
    with confined.open({}) as session:
        session.run_cell(1, storm)
        (report,) = session.call("f", [((), {})])
    assert report.fault.kind == "timeout" if report.fault else report.value < SMALL.processes


def test_one_submission_cannot_reach_another(confined):
    with launch() as other, other.open({"mine": b"x"}) as theirs, confined.open({}) as session:
        theirs.run_cell(1, "import os\nwho = os.getpid(), os.path.abspath('mine')")
        pid, path = theirs.lookup("who").value
        report = session.run_cell(1, f"import os\nopen({path!r})\nos.kill({pid}, 0)")
        assert [fault.exception for fault in report.faults] == ["PermissionError"] * 2


def test_elsewhere_than_linux_the_reason_is_given(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    require("none")
    with pytest.raises(SandboxUnavailable, match="needs Linux"):
        require("sandbox")


def test_without_landlock_the_doctor_says_so_and_names_the_way_on(monkeypatch):
    monkeypatch.setattr("autograder.sandbox.trusted.guards.files.obstacle", lambda: "No Landlock.")
    monkeypatch.setattr("autograder.sandbox.trusted.probes.PROBES", PROBES[:1] + PROBES[-2:])
    result = CliRunner().invoke(app, ["doctor"])
    assert result.exit_code == 1
    assert all(words in result.output for words in ("No Landlock.", "--no-sandbox", "none"))


AS_ANOTHER_USER = """
import sys
from autograder.sandbox.trusted import launcher
from autograder.sandbox.trusted import probes
if sys.argv[1] == "without":
    launcher.GUARDS["user"] = ("uid", "rlimits", "watch")
with probes.targets() as aims, launcher.Launcher(probes.LIMITS, "user") as user:
    print(user.isolation)
    for probe in probes.PROBES:
        if probes.gets_through(probe, user, aims):
            print(probe.action)
    with user.open({"a": b""}) as session:
        cell = "import fractions, os; open('a', 'w'); assert os.getuid()"
        assert not session.run_cell(1, cell).faults
"""
OPEN_TO_ANY_USER = {"read the reference's source", "inspect another process"}
OPEN_WITHOUT_SECCOMP = {
    "connect over TCP",
    "send over UDP",
    "share System V memory",
    "run a program",
    "leave its process group",
}


@pytest.mark.parametrize("seccomp", ["with", "without"])
def test_in_a_bare_container_root_runs_students_as_another_user(seccomp):
    command = with_python_open([sys.executable, "-c", AS_ANOTHER_USER, seccomp])
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    isolation, *through = done.stdout.splitlines()
    assert isolation == {"with": "uid+seccomp", "without": "uid"}[seccomp]
    assert set(through) <= OPEN_TO_ANY_USER | (set() if seccomp == "with" else OPEN_WITHOUT_SECCOMP)


def test_the_guards_and_the_clearing_up_work_for_an_ordinary_user():
    here = Path(__file__).parent
    chosen = "(doctor_finds or carved or reach_another or storm or awkward) and not unconfined"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", here, "-k", chosen]
    with tempfile.TemporaryDirectory() as home:
        done = subprocess.run(
            as_ordinary_user(command, home), cwd=home, capture_output=True, text=True, timeout=900
        )
    assert done.returncode == 0, done.stdout + done.stderr
