"""`grade --bundle`, on bundles written here, against stock otter itself."""

import re
import subprocess
import zipfile

import pytest
from otter.api import grade_submission
from otter.run import AutograderConfig

from autograder.errors import UserError
from autograder.grading.otter_bundle import open_bundle
from autograder.workflows.grade import grade_with_bundle
from tests.otter_courses.bundles import (
    START,
    TOKEN,
    doctests,
    exceptions,
    write_bundle,
    write_notebook,
)
from tests.support import GRAVGRADE, answer_rows, grades

HIDDEN = {"hidden": True}
WIDE = "   " + "  ".join("abcdefghij") + "\n0  " + "  ".join("0123456789")
RAISES = "Traceback (most recent call last):\n  ...\n"
# Each question's test file, and the cells that answer it.
CASES = {
    "shared_points": (
        doctests(
            "shared_points", (">>> a\n1", {"points": 2}), ">>> a\n2", ">>> a > 0\nTrue", points=5
        ),
        ["a = 1"],
    ),
    "listed_points": (doctests("listed_points", ">>> a\n1", ">>> a\n2", points=[3, 4]), []),
    "zero_points": (doctests("zero_points", (">>> a\n2", {"points": 0}), ">>> a\n1"), []),
    "whole": (doctests("whole", ">>> a\n1", ">>> a\n2", points=2, all_or_nothing=True), []),
    "q1.2-b": (doctests("Another name", ">>> b\n1"), ['b = 1\ngrader.check("q1.2-b")\nb = 2']),
    "last_check": (
        doctests("last_check", ">>> c\n1"),
        ["c = 1", 'grader.check("last_check")', "c = 2", 'grader.check("last_check")', "c = 1"],
    ),
    "listed": (
        doctests("listed", ">>> o\n1"),
        [
            "import os\no = 1",
            "[grader.check(q[:-3]) for q in os.listdir('tests') if q == 'listed.py']",
            "o = 2",
        ],
    ),
    "too_late": (doctests("too_late", ">>> d\n1"), ['grader.check("too_late")', "d = 1"]),
    "after_error": (doctests("after_error", ">>> e\n1"), ["1 / 0\ne = 1"]),
    "syntax": (doctests("syntax", ">>> f\n1"), ["f = 1\nprint(f"]),
    "unreached": (
        doctests("unreached", ">>> g\n2"),
        ['g = 1\nundefined\ngrader.check("unreached")', "g = 2"],
    ),
    "ignored": (
        doctests("ignored", ">>> h\n1"),
        ["h = 1", ("h = 2", {"tags": ["otter_ignore"]}), ("h = 3", {"otter": {"ignore": True}})],
    ),
    "by_metadata": (
        doctests("by_metadata", ">>> i\n1"),
        [("i = 1", {"otter": {"tests": ["by_metadata"]}}), "i = 2"],
    ),
    "stub": (doctests("stub", ">>> j()\n1"), ["def j():\n    return 1", "def j():\n    ..."]),
    "seeded": (
        doctests("seeded", ">>> round(k, 4), round(l, 4)\n(0.3745, 0.6394)"),
        [
            "import numpy as np, random\nnp.random.rand()",
            "k, l = np.random.rand(), random.random()",
        ],
    ),
    "data": (
        doctests(
            "data", ">>> int(table.x.sum())\n3", f">>> wide\n{WIDE}", ">>> table.x.max() == 2\nTrue"
        ),
        [
            "import pandas as pd\n%matplotlib inline\ntable = pd.read_csv('data/table.csv')",
            "%%time\nwide = pd.DataFrame([range(10)], columns=list('abcdefghij'))",
        ],
    ),
    "doctest_rules": (
        doctests(
            "doctest_rules",
            ">>> print('a\\n\\nb', end='')\na\n<BLANKLINE>\nb",
            ">>> list(range(99))  # doctest: +ELLIPSIS\n[0, ..., 98]",
            ">>> 1 / 0  # doctest: +SKIP",
            f">>> int('x')\n{RAISES}ValueError: invalid literal for int() with base 10: 'x'",
            f">>> int('x')\n{RAISES}ValueError: other words",
            f">>> int('x')  # doctest: +IGNORE_EXCEPTION_DETAIL\n{RAISES}ValueError: other words",
            f">>> 1\n{RAISES}ValueError",
            ">>> display(table)\n>>> own = 1\n>>> for n in (1, 2):\n...     n\n1\n2",
            ">>> own\n1",
            ">>> a == 1\n1",
            ">>> raise SystemExit",
            points=[2**n for n in range(11)],
        ),
        [],
    ),
    "live": (
        exceptions(
            "live",
            """
            import helper
            points = 7
            @test_case(points=1)
            def test_object(Stack, env):
                stack = Stack([helper.ITEM])
                assert isinstance(stack, list) and stack.top() == 4 and "a" in env
            @test_case(name="a secret", hidden=True, points=2)
            def test_secret(Stack):
                assert Stack([31337]).top() == 0, "THE SECRET"
            @test_case()
            def test_absent(absent):
                assert absent is None
            """,
        ),
        ["class Stack(list):\n    def top(self):\n        return self[-1]"],
    ),
    "secret": (
        doctests("secret", (">>> a + 31337\n27182", {}), (">>> int(str(31337) + 'x')", HIDDEN)),
        [],
    ),
    "package": (
        doctests("package", ">>> n\n1"),
        ["import not_installed_here\nn = not_installed_here.n"],
    ),
}
FILES = {
    "files/data/table.csv": "x\n1\n2\n",
    "files/helper.py": "ITEM = 4\n",
    "requirements.txt": "otter-grader==4.0\nnot-installed-here  # a comment\nnumpy\n",
}


def run(*arguments, cwd):
    command = [GRAVGRADE, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    tests = {name: file for name, (file, _) in CASES.items()}
    write_bundle(folder / "ag.zip", tests, FILES, seed=42, points_possible=10)
    cells = [cell for _, own in CASES.values() for cell in own]
    write_notebook(folder / "in/ada.ipynb", START, *cells, "grader.check_all()")
    write_notebook(folder / "in/bo.ipynb", *cells)  # with no `grader`, every test runs at the end
    done = run("grade", "Lab-1", "in", "--out", "out", "--bundle", "ag.zip", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder, done.stdout


@pytest.mark.parametrize("student", ["ada", "bo"])
def test_every_mark_is_stock_otters(week, student):
    folder, _ = week
    theirs = grade_submission(
        str(folder / f"in/{student}.ipynb"), str(folder / "ag.zip"), quiet=True
    )
    row = grades(folder / "out")[student]
    assert len(theirs.results) == len(CASES)
    assert {name: float(row[name]) for name in theirs.results} == pytest.approx(
        {name: test.score for name, test in theirs.results.items()}, abs=1e-4
    )
    scaled = theirs.to_gradescope_dict(AutograderConfig({"points_possible": 10}))["score"]
    assert (float(row["total"]), row["max"]) == (pytest.approx(scaled, abs=1e-4), "10")


def test_what_may_have_lowered_a_mark_is_said_beside_it(week):
    folder, said = week
    rows = [row for row in answer_rows(folder / "out") if row["student"] == "ada"]
    causes = {row["question"]: row["diagnosis"].removeprefix("environment:") for row in rows}
    rescued = {"last_check", "too_late", "after_error", "syntax", "stub"}
    assert {name for name, cause in causes.items() if cause == "rescue"} == rescued
    assert (causes["data"], causes["package"]) == (
        "numpy-repr",
        "missing-module:not_installed_here",
    )
    assert causes["whole"] == causes["secret"] == ""
    assert "would be 1, not 0" in (folder / "out/feedback/ada.html").read_text(encoding="utf-8")
    assert "could read them, or forge a pass" in said
    assert re.findall(r"asks for (\S+), but", said) == ["not-installed-here"]
    assert not (folder / "setup-ran").exists()


def test_hidden_tests_stay_out_of_feedback_unless_the_bundle_shows_them(week, tmp_path):
    folder, _ = week
    for name in ("feedback/ada.html", "answers.csv"):
        text = (folder / "out" / name).read_text(encoding="utf-8")
        assert not re.search("(?i)31337|27182|(the|a) secret", text)
    bundle = write_bundle(tmp_path / "ag.zip", {"secret": CASES["secret"][0]}, show_hidden=True)
    grade_with_bundle(bundle, None, "lab", folder / "in", tmp_path / "out", jobs=1)
    assert "27182" in (tmp_path / "out/feedback/ada.html").read_text(encoding="utf-8")


def test_a_seed_variable_a_threshold_a_name_and_a_token(tmp_path):
    tests = {"q1": doctests("q1", ">>> x\n7"), "q2": doctests("q2", ">>> y\n1", ">>> y\n2")}
    config = {"seed": 7, "seed_variable": "s", "score_threshold": 0.75, "token": TOKEN}
    bundle = write_bundle(tmp_path / "ag.zip", tests, assignment_name="hw1", **config)
    for student, code, name in [
        ("ada", "x, y = s, 1", "hw1"),
        ("bo", "x = s", "hw1"),
        ("cy", "", "hw2"),
    ]:
        path = tmp_path / f"in/{student}.ipynb"
        write_notebook(path, "s = 3", code, otter={"assignment_name": name})
    grade_with_bundle(bundle, None, "lab", tmp_path / "in", tmp_path / "out", jobs=1)
    rows = grades(tmp_path / "out").values()
    assert [(r["q1"], r["total"], r["status"]) for r in rows] == [
        ("1", "2", "graded"),
        ("1", "0", "graded"),
        ("0", "0", "wrong_assignment"),
    ]
    assert TOKEN.encode() not in (tmp_path / "out/gradebook.sqlite").read_bytes()
    assert run("export", "out", "--to", "csv", "--force", cwd=tmp_path).returncode == 0


def test_a_test_that_never_ends_is_stopped_and_flagged_under_a_courses_limits(own_mini, tmp_path):
    with open(own_mini.root / "course.yml", "a", encoding="utf-8") as file:
        file.write("limits:\n  call_seconds: 0.3\n")
    tests = {"q1": doctests("q1", *[">>> spin()"] * 50), "q2": doctests("q2", ">>> x\n1")}
    bundle = write_bundle(tmp_path / "ag.zip", tests)
    write_notebook(tmp_path / "in/ada.ipynb", "x = 1\ndef spin():\n    while True: pass")
    command = ["grade", "mini", "in", "--out", "out", "--bundle", bundle]
    assert run(*command, "--course", own_mini.root, cwd=tmp_path).returncode == 0
    row = grades(tmp_path / "out")["ada"]
    assert (row["q1"], row["q2"]) == ("0", "1")
    assert "had to be stopped" in row["attention"]
    assert "Give --course as you did before" in run(*command, cwd=tmp_path).stderr


ONE = {"q1": doctests("q1", ">>> 1\n1")}


@pytest.mark.parametrize(
    ("tests", "files", "config", "words"),
    [
        (ONE, {}, {"lang": "r"}, "uses R"),
        ({}, {"tests/q1.R": "test = list()"}, {}, "uses R"),
        (ONE, {}, {"plugins": ["a.Plugin"]}, "uses plugins"),
        (ONE, {}, {"grade_from_log": True}, "log grading"),
        (ONE, {}, {"seed": "many"}, "`seed` is not valid"),
        (ONE, {"otter_config.json": "{"}, {}, "not a JSON object"),
        ({}, {}, {}, "has no tests"),
        ({"q1": "test = {'suites': []}"}, {}, {}, "tests/q1.py is not an otter test file"),
        ({"q1": "import absent_library"}, {}, {}, "q1.py cannot be loaded.*absent_library"),
        ({"q1": doctests("q1", ">>>1")}, {}, {}, "q1.py is not an otter test file.*case 1"),
        ({"a": ONE["q1"], "b": ONE["q1"]}, {}, {}, "two test files"),
    ],
)
def test_a_bundle_that_cannot_be_honoured_is_refused_by_name(tmp_path, tests, files, config, words):
    with pytest.raises(UserError, match=words):
        open_bundle(write_bundle(tmp_path / "ag.zip", tests, files, **config), "lab", "")


def test_a_bundle_may_be_repacked_in_a_folder_or_be_our_own(mini, tmp_path):
    with zipfile.ZipFile(tmp_path / "ag.zip", "w") as archive:
        archive.writestr("autograder/tests/q10.py", "\ufeff" + doctests("q10", ">>> 1\n1"))
        archive.writestr("autograder/tests/q9.py", doctests("q9", ">>> 1\n1").partition("\n")[2])
        archive.writestr("__MACOSX/autograder/._tests", "")
    assert open_bundle(tmp_path / "ag.zip", "lab", "").outline.automatic == {"q9": 1, "q10": 1}
    ours = open_bundle(mini.bundle_dir("mini") / "autograder.zip", "mini", "")
    assert not any(file.in_process for file in ours.manifest.tests.values())
