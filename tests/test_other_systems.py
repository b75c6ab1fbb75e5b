"""What macOS, Windows and Excel do differently. On Linux their behaviour is simulated."""

import codecs
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from autograder import files
from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.model import Flag
from autograder.reports.publish import publish
from autograder.sandbox.trusted import channel
from autograder.workflows.deadline import take_up_deadline
from autograder.workflows.export import export
from autograder.workflows.init import init
from autograder.workflows.settle import settle
from tests.gradebook.support import graded, make_book
from tests.sandbox.support import launch
from tests.support import FULL_MARKS, GRAVGRADE, grades, gravgrade
from tests.workflows.classes import hand_in


@contextmanager
def open_in_excel(path, tries=float("inf")):
    """Windows will not replace a file that is open. Elsewhere, refuse so many `tries`."""
    replace = Path.replace

    def refuse(draft, target):
        nonlocal tries
        if target == path.resolve() and (tries := tries - 1) >= 0:
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "_PAUSES", (0, 0, 0))
        if sys.platform == "win32" and tries == float("inf"):
            with path.open("rb"):
                yield
        else:
            patch.setattr(Path, "replace", refuse)
            yield


def refused(path):
    return pytest.raises(PermissionError, match=rf"(?s){path.name} is out of date.*Excel.*again")


@pytest.fixture
def out(tmp_path):
    flagged = graded().model_copy(update={"flags": [Flag(cause="odd", summary="Look.")]})
    with make_book(tmp_path, {"ada": flagged}) as book:
        publish(book)
    export(book.directory, "csv", force=True)
    return book.directory


@pytest.mark.parametrize(
    "name", ["grades.csv", "history.csv", "answers.csv", "export/csv-grades.csv"]
)
def test_a_file_that_is_open_is_named_and_the_next_run_mends_it(out, name):
    path = out / name
    before = path.read_bytes()
    with Gradebook.open(out) as book:
        book.set_override("ada", book.outline.questions[0].name, 0.25, "Copied.")
    with open_in_excel(path), refused(path):
        export(out, "csv", force=True)
    assert path.read_bytes() == before
    assert not list(out.rglob("*.part"))
    export(out, "csv", force=True)
    assert b".25" in path.read_bytes()


def test_an_open_file_that_has_not_changed_stops_nothing(out):
    with open_in_excel(out / "grades.csv"):
        assert export(out, "csv", force=True).count == 1


def test_settle_mends_what_it_could_not_write(out):
    with open_in_excel(out / "grades.csv"), refused(out / "grades.csv"):
        settle(out, ["odd"], "Fine.", [])
    with pytest.raises(UserError, match="No flag"):
        settle(out, ["odd"], "Fine.", [])
    assert grades(out)["ada"]["attention"] == ""


def test_a_file_that_is_held_for_a_moment_is_written(tmp_path):
    (path := tmp_path / "report.html").write_bytes(b"old")
    with open_in_excel(path, tries=2):
        files.write_atomically(path, b"new")
    assert path.read_bytes() == b"new"


def test_a_class_is_graded_with_no_sandbox_and_excel_can_read_each_table(
    own_mini, answers, tmp_path
):
    def run(*arguments):
        done = gravgrade(own_mini, *arguments, errors="replace")
        assert done.returncode == 0, done.stderr
        return done.stdout

    out = tmp_path / "out"
    hand_in(tmp_path / "in/Łucja.ipynb", answers)
    run("grade", "mini", tmp_path / "in", "--out", out, "--no-sandbox")
    assert float(grades(out)["Łucja"]["auto"]) == sum(FULL_MARKS.values())
    export(out, "csv", force=True)
    run("totals", out, "--out", out / "named.csv")
    with open(out / "redirected.csv", "wb") as file:
        subprocess.run([GRAVGRADE, "totals", out], stdout=file, check=True)
    starts = [path.read_bytes()[:3] for path in out.rglob("*.csv")]
    assert starts == [codecs.BOM_UTF8] * 6
    assert run("totals", out).startswith("student,")  # a script reads the pipe

    settings = own_mini.root / "course.yml"
    settings.write_bytes(settings.read_bytes() + b"    due: 2027-02-05 23:59\ntimezone: UTC\n")
    with open_in_excel(out / "history.csv"), refused(out / "history.csv"):
        take_up_deadline(out)
    take_up_deadline(out)
    assert b"2027-02-05" in (out / "history.csv").read_bytes()


def test_time_runs_out_where_psutil_shows_neither_sleep_nor_true_cpu_time(monkeypatch):
    cpu_times = psutil.Process.cpu_times
    monkeypatch.setattr(channel, "SEES_WAITING", False)
    monkeypatch.setattr(psutil.Process, "status", lambda _: psutil.STATUS_RUNNING)
    monkeypatch.setattr(psutil.Process, "cpu_times", lambda p: [t / 42 for t in cpu_times(p)])
    # Each would end by itself, with no fault, if it were charged a thirtieth of its time.
    begin = "import time\nend = time.monotonic() + 5\nwhile time.monotonic() < end: "
    with launch(mode="none") as launcher:
        for step in ("pass", "time.sleep(0.01)"):
            with launcher.open({}) as session:
                assert [f.kind for f in session.run_cell(1, begin + step).faults] == ["timeout"]


def test_what_office_and_file_managers_leave_is_no_part_of_a_course(tmp_path):
    for name in ("data.csv", "~$data.xlsx", "Thumbs.db", "desktop.ini", ".DS_Store"):
        (tmp_path / name).touch()
    assert list(files.read_tree(tmp_path)) == ["data.csv"]


def test_git_for_windows_keeps_the_line_endings_of_a_new_course(tmp_path):
    init(tmp_path, empty=True)
    settings = (tmp_path / "course.yml").read_bytes()
    git = ["git", "-c", "core.autocrlf=true"]
    for step in (["init"], ["add", "."], ["checkout-index", "--all", "--prefix=clone/"]):
        subprocess.run([*git, *step], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "clone/course.yml").read_bytes() == settings


def test_a_file_that_outlasts_one_session_is_not_given_to_the_next():
    with launch(mode="none") as launcher:
        with launcher.open({}) as session:
            session.run_cell(1, "import os\nwork = os.getcwd()")
            work = Path(session.lookup("work").value)
        work.mkdir(exist_ok=True)
        (work / "tools.py").write_bytes(b"WHOSE = 'ada'")
        with launcher.open({"tools.py": b"WHOSE = 'bo'"}) as session:
            session.run_cell(1, "from tools import WHOSE")
            assert session.lookup("WHOSE").value == "bo"
