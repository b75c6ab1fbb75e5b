"""A stock otter master builds as it is, and can move over a question at a time."""

import json

import pytest
from otter.api import grade_submission

from autograder.authoring.build import build, stale_files
from autograder.authoring.starter import new_assignment
from autograder.course import load_course
from autograder.errors import UserError
from autograder.files import read_tree
from autograder.workflows.grade import grade
from tests.otter_courses.bundles import TOKEN
from tests.support import (
    as_bytes,
    code_cell,
    empty_course,
    grades,
    position,
    run_in_kernel,
    shown,
    text_cell,
)

CONFIG = f"""# ASSIGNMENT CONFIG
name: Homework 1
solutions_pdf: true
files: [./given.txt]
autograder_files: [secret.txt]
seed: {{variable: rng_seed, autograder_value: 5, student_value: 1}}
generate: {{token: {TOKEN}, course_id: 1, assignment_id: 2, points_possible: 12}}"""


def doctest(source, output):
    result = {"output_type": "execute_result", "execution_count": 1, "metadata": {}}
    return code_cell(source) | {"outputs": [result | {"data": {"text/plain": output}}]}


def question(settings, solution, *tests):
    blocks = [("SOLUTION", [solution]), ("TESTS", tests)]
    cells = [
        text_cell(f"# BEGIN QUESTION\n{settings}", "raw"),
        text_cell(f"Answer {settings[6:9]}."),
    ]
    for name, inner in (block for block in blocks if block[1]):
        cells += [text_cell(f"# BEGIN {name}", "raw"), *inner, text_cell(f"# END {name}", "raw")]
    return [*cells, text_cell("# END QUESTION", "raw")]


def course_with(folder, *cells, config=CONFIG, language="python"):
    empty_course(folder)
    source = folder / "solutions/hw1"
    source.mkdir()
    kernel = {"name": "python3", "display_name": "Python 3", "language": language}
    master = {"cells": [text_cell(config, "raw"), *cells], "metadata": {"kernelspec": kernel}}
    (source / "Homework 1.ipynb").write_bytes(
        as_bytes(master | {"nbformat": 4, "nbformat_minor": 4})
    )
    (source / "given.txt").write_text("3")
    (source / "secret.txt").write_text("9")
    new_assignment(load_course(folder), "hw1")
    return load_course(folder)


SQUARE = question(
    "name: q1.a\npoints: 2\ncheck: false",
    code_cell("def square(x):\n    return x * x  # SOLUTION"),
    doctest("square(int(open('given.txt').read())) > 0", "True"),
    doctest("# HIDDEN\nsquare(3) == int(open('secret.txt').read()) and rng_seed == 5", "True"),
)
ESSAY = question("name: q2\nmanual: true", text_cell("Because of the model answer."))
UNTESTED = question("name: q3", code_cell("y = 1  # SOLUTION"))
MOVED = question("name: area", code_cell("area = 3.14159 * square(2)  # SOLUTION"))


def test_a_master_builds_with_warnings_and_one_question_can_move_to_checks_py(tmp_path):
    ignored = code_cell("## Ignore ##\nnot python")
    cells = [code_cell("rng_seed = 5"), ignored, *SQUARE, *ESSAY, *UNTESTED, *MOVED]
    course, warnings = course_with(tmp_path / "course", *cells), []
    (bundle,) = build(course, ["hw1"], warnings.append)
    assert {q.name: q.points for q in bundle.outline.questions} == {"q1.a": 2, "q2": 1}
    for words in ("'solutions_pdf'", "no setting 'check'", "is worth 1", "nothing checks it"):
        assert words in "\n".join(warnings)
    handout = b"".join(read_tree(course.handout_dir("hw1")).values())
    for secret in (b"secret.txt", b"x * x", b"model answer", b"rng_seed = 5"):
        assert secret not in handout
    assert TOKEN.encode() not in b"".join(read_tree(course.bundle_dir("hw1")).values())

    checks = 'from autograder.kinds import Value\nQUESTIONS = [Value("area", 12.566, points=4)]\n'
    (course.source_dir("hw1") / "checks.py").write_text(checks)
    build(course, ["hw1"])
    assert b"12.566" not in b"".join(read_tree(course.handout_dir("hw1")).values())
    notebook = json.loads((course.handout_dir("hw1") / "hw1.ipynb").read_bytes())
    notebook["cells"][position(notebook, "def square")]["source"] = "def square(x): return 2 * x"
    notebook["cells"][position(notebook, "area = ")]["source"] = "area = 12.57"
    notebook["cells"][position(notebook, "Type your answer")]["source"] = "My own words."
    notebook["cells"].append(code_cell("square = lambda x: 0\ngrader.check('q1.a')"))
    *_, progress, _, failing = map(shown, run_in_kernel(notebook, tmp_path))
    assert "3 of 3 questions done" in progress
    assert "gave False\n    expected True" in failing
    del notebook["cells"][-1]
    (tmp_path / "in").mkdir()
    (path := tmp_path / "in/ada.ipynb").write_bytes(as_bytes(notebook))
    grade(course, "hw1", tmp_path / "in", tmp_path / "out", jobs=1)
    row = grades(tmp_path / "out")["ada"]
    assert [row[column] for column in ("q1.a", "area", "auto", "max", "unmarked")] == [
        "1",
        "4",
        "10",
        "13",
        "1",
    ]
    theirs = grade_submission(
        str(path), str(course.bundle_dir("hw1") / "autograder.zip"), quiet=True
    )
    assert {name: test.score for name, test in theirs.results.items()} == {"q1.a": 1, "area": 4}


def test_a_solution_that_fails_a_stock_test_is_a_warning_that_shows_the_test(tmp_path):
    test = code_cell("def test_it(x):\n    assert x == 3, 'not three'\n\ntest_it(x)")
    cells = question("name: q1", code_cell("x = 2  # SOLUTION"), test)
    config = "# ASSIGNMENT CONFIG\ntests: {ok_format: false}"
    build(course_with(tmp_path, *cells, config=config), ["hw1"], (warnings := []).append)
    assert "assert x == 3, 'not three'" in warnings[-1]
    assert "(question q1): the solution fails" in warnings[-1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"language": "R"}, "uses R"),
        ({"config": "# ASSIGNMENT CONFIG\nplugins: [a.Plugin]"}, "uses plugins"),
        ({"config": "# ASSIGNMENT CONFIG\ngenerate: {grade_from_log: true}"}, "log grading"),
        ({"config": "# ASSIGNMENT CONFIG\nconfig_file: absent.yml"}, "absent.yml, is missing"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(tmp_path, options, words):
    with pytest.raises(UserError, match=words):
        stale_files(course_with(tmp_path, *SQUARE, **options), ["hw1"])
