import pickle
from concurrent.futures import Future
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from autograder.cli import app
from autograder.course import load_course
from autograder.grading.judge import Judge
from autograder.sandbox.trusted.launcher import Launcher
from autograder.workflows.grade import grade
from tests.support import grades


@pytest.fixture(scope="module")
def judges(tmp_path_factory):
    """Gives a real judge for a factory. Those with the same limits share one warm sandbox."""
    launchers, made = {}, {}

    def judge(factory):
        bundle, sandbox = pickle.loads(pickle.dumps(factory)).bundle, (factory.limits, factory.mode)
        if sandbox not in launchers:
            launchers[sandbox] = stack.enter_context(Launcher(*sandbox))
        if (key := (bundle.archive, sandbox)) not in made:
            made[key] = Judge(bundle, launchers[sandbox], tmp_path_factory.mktemp("key"))
        return made[key]

    with ExitStack() as stack:
        yield judge


@pytest.fixture
def week(own_mini, judges, tmp_path, monkeypatch):
    """Runs with real judges that are kept in this process, to spare each run a worker's start."""
    week = SimpleNamespace(work=tmp_path / "class", out=tmp_path / "out", fault=None, judged=0)

    def pool(factory, *_):
        def submit(upload):
            future = Future()
            future.set_result(week.fault or judges(factory).grade(upload))
            week.judged += 1
            return future

        return SimpleNamespace(submit=submit, width=lambda: 1, close=lambda: None)

    def run(path=week.work, **options):
        week.judged = 0
        return str(grade(load_course(own_mini.root), "mini", path, week.out, **options))

    def column(name):
        return {student: row[name] for student, row in grades(week.out).items()}

    def command(*arguments):
        """Run a command in this process, and return all that it printed."""
        week.judged = 0
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.output

    monkeypatch.setattr("autograder.workflows.grade.Pool", pool)
    monkeypatch.setattr("autograder.authoring.safeguards.check_marks", lambda *_: None)  # for speed
    monkeypatch.chdir(own_mini.root)
    week.command, week.master = command, own_mini.source_dir("mini") / "mini.md"
    week.checks = week.master.with_name("checks.py")
    week.run, week.column, week.settings = run, column, own_mini.root / "course.yml"
    return week
