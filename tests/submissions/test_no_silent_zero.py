"""Code that exists is marked, or a person is told why it was not."""

import json
import random
import sys
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from autograder.authoring.build import build
from autograder.authoring.source import AssignmentSource
from autograder.gradebook.records import AnswerSummary
from autograder.intake.alignment import fingerprint
from tests.submissions.kinds import RIGHT_SPEED, SPEED, right
from tests.support import FULL_MARKS, code_cell, edit, points, position, text_cell

WRONG_SPEED = SPEED + "return gm / r"
STUB = 'def orbit_speed(gm, r):\n    """In m/s."""\n    ...'
NO_SPEED = FULL_MARKS | {"orbit_speed": 0}


def with_speed(answers, *cells):
    """A right notebook, with these cells in place of its first answer."""
    notebook = right(answers)
    at = position(notebook, "def orbit_speed")
    notebook["cells"][at : at + 1] = [code_cell(c) if isinstance(c, str) else c for c in cells]
    return notebook


def ran(source, count):
    return code_cell(source) | {"execution_count": count}


def saw_it_pass(notebook):
    output = {
        "output_type": "execute_result",
        "data": {"text/plain": ["orbit_speed: All test cases passed!\n"]},
    }
    notebook["cells"][position(notebook, 'check("orbit_speed")')]["outputs"] = [output]
    return notebook


def causes(result):
    return [flag.cause for flag in result.flags]


USES_TWO = SPEED + "return (TWO / 2 * gm / r) ** 0.5"
GRADED = {
    "markdown": ([text_cell(RIGHT_SPEED)], "not a code cell"),
    "raw": ([text_cell(RIGHT_SPEED, "raw")], "not a code cell"),
    "fenced": ([STUB, text_cell(f"Here it is:\n```python\n{RIGHT_SPEED}\n```")], "not a code cell"),
    "helper as markdown": ([text_cell("TWO = 2"), USES_TWO], "not a code cell"),
    "above the stub": ([RIGHT_SPEED, STUB], ""),
    "above a commented stub": ([RIGHT_SPEED, "# see above\n" + STUB], "empty function"),
    "late import": (["TWO = math.sqrt(4)\n" + USES_TWO, "import math"], "further down"),
    "late constant": (
        ["def orbit_speed(gm, r, p=P): return (gm / r) ** p", "P = 0.5"],
        "further down",
    ),
    "old draft below": ([ran(RIGHT_SPEED, 9), ran(WRONG_SPEED, 4)], "order in which you last ran"),
    "two old drafts below": (
        [ran(RIGHT_SPEED, 9), ran(WRONG_SPEED, 4), ran(WRONG_SPEED + "**2", 3)],
        "",
    ),
    "old value below": ([ran("TWO = 2", 8), ran(USES_TWO, 9), ran("TWO = 3", 2)], "order in which"),
}


@pytest.mark.parametrize(("cells", "note"), GRADED.values(), ids=GRADED)
def test_work_in_an_odd_place_is_graded(grade, answers, cells, note):
    result = grade(with_speed(answers, *cells))
    assert (points(result), result.flags) == (FULL_MARKS, [])
    assert note in " ".join(result.notes)


def test_a_later_experiment_does_not_undo_a_checked_answer(grade, answers):
    assert points(grade(right(answers, last=[WRONG_SPEED]))) == FULL_MARKS


@pytest.mark.parametrize(
    "line", ["%run mine.ipynb", '%run "./mine.ipynb"', "%run mine.py", "from mine import *"]
)
def test_an_answer_in_a_file_that_the_notebook_runs_is_graded(grade, answers, line):
    code = "\n".join(["import numpy as np", *answers.right.values()])
    files = {"mine.ipynb": {"cells": [code_cell(code)]}} if "ipynb" in line else {"mine.py": code}
    notebook = answers.notebook({"why_slower": "Gravity is weaker."})
    notebook["cells"].insert(1, code_cell(line))
    result = grade(notebook, files)
    assert (points(result), result.flags, result.files) == (FULL_MARKS, [], [])
    assert result.answers[0].text == "Gravity is weaker."


ROOT_FINDER = "from scipy.optimize import fsolve\n" + SPEED
OURS = {
    "import": (
        "import no_sympy as sp\n" + SPEED + "return sp.sqrt(gm / r)",
        "missing-module:no_sympy",
    ),
    "import inside": (SPEED + "from no_astropy import units", "missing-module:no_astropy"),
    "decorator": ("from no_numba import njit\n@njit\n" + RIGHT_SPEED, "missing-module:no_numba"),
    "star": ("from no_sympy import *\n" + SPEED + "return sqrt(gm / r)", "missing-module:no_sympy"),
    "at one remove": (
        "import no_units\nTWO = no_units.two\n" + USES_TWO,
        "missing-module:no_units",
    ),
    "own module": ("from mine import orbit_speed", "missing-module:mine"),
    "own script": ("%run mine.py", "missing-file:mine.py"),
    "own notebook": ("%run mine.ipynb", "missing-file:mine.ipynb"),
    "own data": ("TWO = np.loadtxt('two.txt')\n" + USES_TWO, "missing-file:two.txt"),
    "own data, opened": (SPEED + "return float(open('C:/me/v.txt').read())", "missing-file:v.txt"),
    "program": (SPEED + "import subprocess; return subprocess.run(['bc'])", "sandbox"),
    "old scipy": (
        "from scipy.integrate import simps\n" + SPEED + "return simps([r])",
        "library-version:simps",
    ),
    "old numpy": (SPEED + "return np.product([gm, 1 / r]) ** 0.5", "library-version:product"),
    "trapz": (SPEED + "return np.trapz([1, 1]) * (gm / r) ** 0.5", "library-version:trapz"),
    "array of one": (
        ROOT_FINDER + "return float(fsolve(lambda v: v - (gm / r) ** 0.5, 13.0))",
        "library-version:float-of-array",
    ),
    "f-string": (
        SPEED + "d = {'v': (gm / r) ** 0.5}\n    print(f'{d['v']}')\n    return d['v']",
        "newer-python",
    ),
    "generic": (RIGHT_SPEED.replace("speed(", "speed[T]("), "newer-python"),
}


@pytest.mark.parametrize(("code", "cause"), OURS.values(), ids=OURS)
def test_a_fault_of_the_environment_is_flagged_and_is_no_misconception(grade, answers, code, cause):
    result = grade(with_speed(answers, code))
    if points(result) == FULL_MARKS and cause.startswith(("newer-python", "library-version")):
        assert sys.version_info >= (3, 12) or "library" in cause  # it still works here
        return
    assert (points(result), causes(result)) == (NO_SPEED, [cause])
    assert result.flags[0].questions == ["orbit_speed"]
    assert not result.questions[0].diagnosis.is_students_own
    assert "misspelt" not in result.questions[0].diagnosis.text


@pytest.mark.parametrize(
    "code",
    [
        "import numpy as np, no_tqdm\n" + WRONG_SPEED + " * np.pi",
        SPEED + "return np.sqroot(gm / r)",
        SPEED + "return sqrt(gm / r)",
        SPEED + "print(f'{gm'\n    return gm",
        "import gravkit\n" + SPEED + "return gravkit.circular_speed(gm, r)",
        "# def orbit_speed(gm, r):\n#     return r\n" + WRONG_SPEED,
        SPEED + "return r\n" + WRONG_SPEED,
    ],
)
def test_the_students_own_fault_is_not_flagged(grade, answers, code):
    result = grade(with_speed(answers, code))
    assert (points(result), result.flags) == (NO_SPEED, [])


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        (SPEED + "return sqrt(gm / r)", "`sqrt` is not defined"),
        (WRONG_SPEED, "edited since"),
        (STUB, "no longer"),
    ],
)
def test_a_check_that_passed_for_the_student_and_fails_here_is_flagged(
    grade, answers, code, reason
):
    (flag,) = grade(saw_it_pass(with_speed(answers, code))).flags
    assert (flag.cause, reason in flag.detail) == ("passed-for-student", True)
    assert grade(saw_it_pass(right(answers))).flags == []
    assert causes(grade(saw_it_pass(answers.notebook({})))) == ["passed-for-student"]


UNUSED = {
    "commented out": ([textwrap.indent(RIGHT_SPEED, "# ")], {}),
    "inside main": (["def main():\n" + textwrap.indent(RIGHT_SPEED, "    ")], {}),
    "in a string": ([f'"""\n{RIGHT_SPEED}\n"""'], {}),
    "split": (["def orbit_speed(gm, r):\n    x = gm / r", "    return x**0.5"], {}),
    "as text beside a wrong one": ([WRONG_SPEED, text_cell(RIGHT_SPEED)], {}),
    "in a module": ([WRONG_SPEED], {"final.py": "import numpy as np\n" + RIGHT_SPEED}),
    "in a text file": ([STUB], {"code/answers.txt": "My answer:\n" + RIGHT_SPEED}),
}


@pytest.mark.parametrize(("cells", "files"), UNUSED.values(), ids=UNUSED)
def test_a_better_attempt_that_was_not_run_is_flagged(grade, answers, cells, files):
    result = grade(with_speed(answers, *cells), files)
    assert (points(result), causes(result)) == (NO_SPEED, ["unused-answer"])


def test_a_better_notebook_beside_the_graded_one_is_flagged(grade, answers):
    wrong = with_speed(answers, WRONG_SPEED)
    (flag,) = grade(wrong, {"mini_final.ipynb": right(answers)}).flags
    assert "mini_final.ipynb would earn 3, not 0" in flag.detail
    assert grade(right(answers), {"old.ipynb": wrong}).flags == []


def test_a_missing_answer_with_a_document_beside_it_is_flagged(grade, answers):
    result = grade(answers.notebook({}), {"all my work.pdf": b"%PDF-1.7"})
    assert (result.status, causes(result)) == ("graded", ["unread-files"])


def test_the_author_can_say_that_a_data_file_is_the_students(grade, judge_for, own_mini, answers):
    notebook = right(answers, orbit_speed=SPEED + "return (gm / r) ** GM_MOON")
    files = {"bodies.csv": "name,gm\nEarth,4e14\nMoon,0.5\n"}
    result = grade(notebook, files)
    assert causes(result) == ["changed-data"]
    assert "Your copy of bodies.csv was not used" in result.notes[0]
    edit(own_mini.source_dir("mini") / "mini.md", "files:", "student_files: [bodies.csv]\nfiles:")
    build(own_mini, ["mini"])
    assert points(judge_for(own_mini)(notebook, files)) == FULL_MARKS


def test_62_mb_of_printed_lists_is_graded(grade, answers):
    notebook = right(answers)
    output = {"output_type": "stream", "name": "stdout", "text": [str([1] * 2000) + "\n"] * 10_400}
    notebook["cells"].append(code_cell("1") | {"outputs": [output]})
    assert points(grade(notebook)) == FULL_MARKS


@pytest.mark.parametrize("ids", [True, False])
def test_last_terms_handout_untouched_is_blank(grade, answers, ids):
    notebook = json.loads(json.dumps(answers.notebook({})).replace("test-term", "2019-fall"))
    for cell in notebook["cells"]:
        cell["source"] = cell["source"].replace("In m/s.", "The speed.")
        if ids and not cell["id"].startswith("answer-"):
            cell["source"] = cell["source"].replace("satellite", "moon")
            cell["id"] = fingerprint(cell["source"])
        elif not ids:
            del cell["id"]
    assert grade(notebook).status == "blank"


# What earns nothing, or shows nothing


@pytest.mark.parametrize("lucky", [0, 4, 8])
def test_each_check_is_not_another_try_at_the_hidden_cases(grade, answers, lucky):
    guesses = [SPEED + f"return {1 + i - lucky} * (gm / r) ** 0.5" for i in range(9)]
    cells = [cell for guess in guesses for cell in (guess, 'grader.check("orbit_speed")')]
    assert points(grade(with_speed(answers, *cells, SPEED + "return 0.0"))) == NO_SPEED


@pytest.mark.parametrize(
    "pattern", [[False, True], [True, False], [True, False, False, True, False]]
)
def test_counting_calls_earns_no_hidden_points(grade, mini, answers, pattern):
    public = AssignmentSource(mini, "mini").key.cases["is_stable"].public
    replay = [bool(case.expected[0]) for case in public] + 40 * pattern
    code = f"script = iter({replay})\ndef is_stable(n): return next(script)"
    assert points(grade(right(answers, is_stable=code)))["is_stable"] == 0.5


KEEPS = "seen = []\n" + SPEED + "seen.append(r); print(r, file=open('log', 'a'))\n    "
TELL = "str(seen) + open('log', 'a+').read() + open('log').read()"
LEAKS = {
    "a later cell": {"orbit_speed": KEEPS + "return 1", "last": [f"raise ValueError({TELL})"]},
    "another question": {
        "orbit_speed": KEEPS + "return 1",
        "is_stable": f"def is_stable(n): raise ValueError({TELL})",
    },
    "a class name": {"orbit_speed": KEEPS + "raise type(str(seen), (Exception,), {})"},
    "a syntax error": {
        "orbit_speed": KEEPS + "raise SyntaxError(str(seen), ('<cell 3>', 1, 1, ''))"
    },
    "a note": {"orbit_speed": KEEPS + "get_ipython().system(str(r)); return 1"},
    "the curve": {"orbit_speed": KEEPS + "return seen[len(seen) % 11] if len(seen) > 11 else 1"},
}


@pytest.mark.parametrize("changes", LEAKS.values(), ids=LEAKS)
def test_a_remembered_hidden_input_reaches_no_student(grade, mini, answers, changes):
    hidden = AssignmentSource(mini, "mini").key.cases["orbit_speed"].hidden[0]
    shown = grade(right(answers, **changes)).model_dump_json(exclude={"flags"})
    assert not [case for case in hidden if str(case.inputs["r"]) in shown]


# Whatever is done to a right notebook, and what is done to an ordinary one

PROSE = "Gravity is weaker up there, so a lower speed holds the circle."
CHANGES = ["move", "markdown", "raw", "split", "copy", "comment", "module", "text file", "notebook"]


def disturb(cells, files, cell, change, place):
    at, text = cells.index(cell), cell["source"]
    is_code = text != PROSE
    if change in ("markdown", "raw"):
        cell["cell_type"] = change
    elif change == "copy":
        cells.insert(place % len(cells), dict(cell))
    elif change == "split":
        pieces = text.split("\n" if is_code else " ")
        cut, joint = 1 + place % (len(pieces) - 1), "\n" if is_code else " "
        cell["source"] = joint.join(pieces[:cut])
        cells.insert(at + 1, {**cell, "id": "rest", "source": joint.join(pieces[cut:])})
    elif change == "comment":
        cell.update(code_cell(textwrap.indent(text, "# ")))
    else:
        del cells[at]
        if change == "move":
            cells.insert(place % len(cells), cell)
        elif change == "notebook":
            files[f"part{len(files)}.ipynb"] = {"cells": [cell]}
        else:
            name = f"part{len(files)}" + (".py" if change == "module" else ".txt")
            files[name] = text if is_code or change != "module" else f"# {text}"


@settings(max_examples=60)
@given(
    st.dictionaries(
        st.sampled_from([*FULL_MARKS, "why_slower"]),
        st.tuples(st.sampled_from(CHANGES), st.integers(0, 40)),
        min_size=1,
    ),
    st.booleans(),
)
def test_a_disturbed_right_notebook_keeps_its_marks_or_is_flagged(
    grade, answers, changes, keep_ids
):
    notebook, files = right(answers, why_slower=PROSE), {}
    cells = notebook["cells"]
    targets = {name: next(c for c in cells if c["id"] == f"answer-{name}") for name in changes}
    for name, (change, place) in changes.items():
        disturb(cells, files, targets[name], change, place)
    for cell in [] if keep_ids else cells:
        cell.pop("id", None)
    result = grade(notebook, files)
    flagged = {name for flag in result.flags if flag.blocks_export for name in flag.questions}
    assert {name for name in FULL_MARKS if points(result)[name] != FULL_MARKS[name]} <= flagged
    (answer,) = result.answers
    assert not AnswerSummary.of(answer).empty
    shown = " ".join([answer.text, *(passage.text for passage in answer.elsewhere)])
    assert set(PROSE.split()) <= set(shown.split())


SCRATCH = [
    "print(orbit_speed(GM_EARTH, 7e6))",
    "# try the Moon as well\nv = orbit_speed(GM_MOON, 2e6)\nv / 1e3",
    "r = np.linspace(7e6, 9e6)\nplt.plot(r, 1 / r)\nplt.show()",
    "import math\nmath.sqrt(2)",
    "speed_of_moon",
    "print('Check the units of this one'",
    "import no_tqdm",
    "%timeit is_stable(1)",
    "# def is_stable(n):\n#     return n > 0",
    "assert hohmann_burns(1, 1, 1) == (0, 0)",
    "np.trapezoid?",
]


def test_a_clean_class_of_200_raises_no_flag(grade, answers):
    chance, totals = random.Random(0), set()
    for _ in range(200):
        chosen = {"why_slower": PROSE} if chance.random() < 0.8 else {}
        for name, solution in answers.right.items():
            slips = [
                solution.replace("return", "print"),
                solution.replace("(", "((", 1),
                solution + " * x",
            ]
            options = [
                [solution],
                answers.also_right[name],
                list(answers.wrong[name].values()),
                slips,
                [],
            ]
            if pool := chance.choices(options, [4, 2, 2, 1, 1])[0]:
                remark = chance.choice(["", "# From the lecture notes, page 4.\n", "# TODO tidy\n"])
                chosen[name] = remark + chance.choice(pool)
        notebook = answers.notebook(chosen)
        for source in chance.sample(SCRATCH, chance.randint(0, 4)):
            notebook["cells"].insert(chance.randint(4, len(notebook["cells"])), code_cell(source))
        for count, cell in enumerate(notebook["cells"], 1):
            cell["execution_count"] = count
        result = grade(notebook)
        assert result.flags == [], chosen
        totals.add(sum(points(result).values()))
    assert len(totals) > 6
