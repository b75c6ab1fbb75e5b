import dataclasses
import json

import pytest

from autograder.authoring.build import build, current_bundle
from autograder.grading.judge import open_judge
from autograder.grading.plan import plan
from autograder.intake.alignment import Handout
from autograder.intake.notebook import read_notebook
from autograder.model import Cell, Edition, HandoutCell
from tests.support import FULL_MARKS, as_bytes, code_cell, edit, position


@pytest.fixture(scope="module")
def judge(mini):
    with open_judge(current_bundle(mini, "mini"), mini.limits, "none") as judge:
        yield judge


def grade(judge, notebook, **options):
    return judge.grade({"mine.ipynb": as_bytes(notebook)}, **options)


def marks(result):
    return {question.name: question.points for question in result.questions}


def prose(text):
    return {"cell_type": "markdown", "source": text, "metadata": {}}


def test_a_known_mistake_gets_partial_credit_its_hint_and_a_curve(judge, answers):
    wrong = {"hohmann_burns": answers.wrong["hohmann_burns"]["unsigned"]}
    wrong["orbit_speed"] = answers.wrong["orbit_speed"]["escape_speed"]
    speed, burns, stable = grade(judge, answers.notebook(answers.right | wrong)).questions
    assert (speed.points, burns.points, stable.points) == (0, 2, 3)
    assert burns.diagnosis.text == "Which way is each burn?"
    assert speed.plot.theirs[7] / speed.plot.expected[7] == pytest.approx(2**0.5)
    assert stable.diagnosis is None


def test_an_answer_that_calls_a_broken_one_names_it_and_its_line(judge, answers):
    broken = {
        "orbit_speed": "def orbit_speed(gm, r):\n    return gm / radius",
        "hohmann_burns": "def hohmann_burns(gm, a, b):\n    return orbit_speed(gm, a), 1",
    }
    speed, burns, _ = grade(judge, answers.notebook(broken)).questions
    assert "NameError" in speed.diagnosis.text
    assert "Mend `orbit_speed` first" in burns.diagnosis.text
    assert [excerpt.failing_line for excerpt in burns.code] == [None, 2]


def test_the_better_of_the_check_cell_and_the_end_counts(judge, answers):
    notebook = answers.notebook(answers.right | {"is_stable": "def is_stable(n): return beyond(n)"})
    notebook["cells"] += map(code_cell, ["def beyond(n): return n > -2", "orbit_speed = 7"])
    del notebook["cells"][position(notebook, 'check("orbit_speed")')]
    assert marks(grade(judge, notebook)) == FULL_MARKS


def test_plotting_cells_are_skipped_only_while_nothing_reads_their_names(mini, answers):
    def plots(notebook):
        steps = plan(read_notebook(as_bytes(notebook), ""), current_bundle(mini, "mini").handout)
        return any("grader.ready" in step.source for step in steps.steps)

    assert not plots(answers.notebook(answers.right))
    for use in ("len(radii)", "eval('radii')"):
        assert plots(answers.notebook({"is_stable": f"def is_stable(n): return {use}"}))


def test_given_cells_that_were_deleted_are_put_back(judge, answers):
    answer = "def is_stable(n): return n > -2 * GM_MOON / GM_MOON"
    notebook = answers.notebook(answers.right | {"is_stable": answer})
    del notebook["cells"][position(notebook, "loadtxt")]
    result = grade(judge, notebook)
    assert marks(result) == FULL_MARKS
    assert "GM_MOON" in result.notes[0]


def test_a_notebook_from_another_term_is_graded_and_says_so(judge, answers):
    text = json.dumps(answers.notebook(answers.right)).replace("test-term", "2019-fall")
    result = grade(judge, json.loads(text) | {"metadata": {}})
    assert marks(result) == FULL_MARKS
    assert "2019-fall" in result.notes[0]


ANSWER = "Gravity is weaker:\n\n$$\ng = GM/r^2\n$$"


@pytest.mark.parametrize("place", ["its cell", "a new cell", "the prompt", "no metadata"])
def test_a_written_answer_is_found(judge, answers, place):
    in_cell = place in ("its cell", "no metadata")
    notebook = answers.notebook(answers.right | ({"why_slower": ANSWER} if in_cell else {}))
    cells, prompt = notebook["cells"], position(notebook, "Question 4")
    if place == "a new cell":
        cells.insert(prompt + 2, prose(ANSWER))
    elif place == "the prompt":
        cells[prompt]["source"] += "\n\n" + ANSWER
    elif place == "no metadata":
        notebook["cells"] = [prose("") | {k: c[k] for k in ("cell_type", "source")} for c in cells]
    (answer,) = grade(judge, notebook).answers
    assert (answer.text, answer.found) == (ANSWER, True)


def test_prose_in_the_wrong_place_goes_to_a_person_and_not_to_zero(judge, answers):
    notebook = answers.notebook(answers.right)
    assert [(a.text, a.elsewhere) for a in grade(judge, notebook).answers] == [("", [])]
    notebook["cells"].append(prose(ANSWER))
    assert [p.text for p in grade(judge, notebook).answers[0].elsewhere] == [ANSWER]


def test_a_figure_in_a_written_answer_is_rendered(judge, answers):
    notebook = answers.notebook(answers.right)
    notebook["cells"].insert(position(notebook, "Type your"), code_cell("plt.plot([1, 2])"))
    (answer,) = grade(judge, notebook).answers
    assert [figure[:4] for figure in answer.figures] == ["iVBO"]


def test_public_only_runs_no_hidden_check(judge, answers):
    result = grade(judge, answers.notebook(answers.right), public_only=True)
    assert set(marks(result).values()) == {0.5}


def test_our_own_fault_is_no_mark_at_all(judge, answers, monkeypatch):
    monkeypatch.setattr("autograder.checks.portable.trials.assess", None)
    result = grade(judge, answers.notebook(answers.right))
    assert (result.status, result.questions) == ("grader_error", [])


def test_a_worker_with_another_version_of_the_grader_grades_nothing(mini):
    bundle = dataclasses.replace(current_bundle(mini, "mini"), grader="another version")
    with (
        pytest.raises(RuntimeError, match="another version"),
        open_judge(bundle, mini.limits, "none"),
    ):
        pass


OFF_BY_A_POWER = "def orbit_speed(gm, r):\n    {}\n    return gm**0.5 / r"


def test_our_fault_in_a_hint_costs_no_mark(judge, answers, monkeypatch):
    monkeypatch.setattr("autograder.kinds.function.conclude", None)
    result = grade(
        judge, answers.notebook(answers.right | {"orbit_speed": OFF_BY_A_POWER.format("")})
    )
    assert marks(result) == FULL_MARKS | {"orbit_speed": 0}
    assert "failed while making a hint" in str(result.flags[0])


def test_the_calls_for_a_hint_cannot_disturb_another_answer(judge, answers):
    """The curve starts at r = 7e6, where this answer breaks the ones below it."""
    wrong = OFF_BY_A_POWER.format("if r == 7e6: globals()['is_stable'] = np.sqrt = None")
    result = grade(judge, answers.notebook(answers.right | {"orbit_speed": wrong}))
    assert marks(result) == FULL_MARKS | {"orbit_speed": 0}
    assert result.questions[0].plot


def test_a_slow_answers_hints_do_not_use_up_the_time_of_the_others(mini, answers, monkeypatch):
    monkeypatch.setattr("autograder.grading.explaining.BUDGET_SECONDS", 0.3)
    slow = "def orbit_speed(gm, r):\n    import time\n    time.sleep(0.1)\n"
    slow += "    return 1.001 * (gm / r) ** 0.5"
    limits = dataclasses.replace(mini.limits, submission_seconds=4)  # its curve alone takes longer
    with open_judge(current_bundle(mini, "mini"), limits, "none") as judge:
        result = grade(judge, answers.notebook(answers.right | {"orbit_speed": slow}))
    assert marks(result) == FULL_MARKS | {"orbit_speed": 0}
    assert "0.10%" in result.questions[0].diagnosis.text
    assert result.flags == []


def test_answers_are_scored_even_if_later_cells_use_up_the_time(mini, answers):
    notebook = answers.notebook(answers.right)
    notebook["cells"] += [code_cell("import time\ntime.sleep(60)"), code_cell("time.sleep(60)")]
    limits = dataclasses.replace(mini.limits, submission_seconds=2)
    with open_judge(current_bundle(mini, "mini"), limits, "none") as judge:
        assert marks(grade(judge, notebook)) == FULL_MARKS


HAND_WRITTEN = '''```otter
# BEGIN TESTS
```

```python
""" # BEGIN TEST CONFIG
points: 2
hidden: true
failure_message: Four times as far should be half as fast.
""" # END TEST CONFIG
def test_scales_with_distance(orbit_speed, altitude_km):
    assert abs(orbit_speed(9.0, r=4.0 * altitude_km) / orbit_speed(9.0, altitude_km) - 0.5) < 1e-9
```

```otter
# END TESTS
```

```otter
# END QUESTION'''


def test_a_hand_written_otter_test_runs_against_the_sandbox(own_mini, answers):
    edit(own_mini.source_dir("mini") / "mini.md", "```otter\n# END QUESTION", HAND_WRITTEN)
    (bundle,) = build(own_mini, ["mini"])
    with open_judge(bundle, own_mini.limits, "none") as judge:
        found = {
            key: grade(judge, answers.notebook({"orbit_speed": code})).questions[0]
            for key, code in answers.wrong["orbit_speed"].items()
        }
    assert (found["escape_speed"].points, found["escape_speed"].possible) == (2, 5)
    assert found["no_root"].groups[-1].message == "Four times as far should be half as fast."


def test_a_changed_number_in_an_answer_cell_is_work(mini):
    handout = current_bundle(mini, "mini").handout
    stub = HandoutCell(kind="code", source="x = 0", id="answer-x", role="answer", question="x")
    handout = Handout(handout.outline, [stub], Edition(term="", seed=""), [])
    assert [handout.is_own(Cell("code", f"x = {n}")) for n in (0, 5)] == [False, True]


def test_a_hint_does_not_run_again_the_cells_that_its_answer_has_no_use_for(
    judge, answers, tmp_path
):
    wrong = {"orbit_speed": answers.wrong["orbit_speed"]["escape_speed"]}
    notebook = answers.notebook(answers.right | wrong)
    slow = f"open({str(tmp_path / 'runs')!r}, 'a').write('.')"
    for place in (position(notebook, "def orbit_speed"), len(notebook["cells"])):
        notebook["cells"].insert(place, code_cell(slow))
    speed = grade(judge, notebook).questions[0]
    assert (speed.diagnosis.key, bool(speed.plot)) == ("mistake:escape_speed", True)
    assert (tmp_path / "runs").read_bytes() == b".."


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("power = [0.5]", "power[0] = 2"),
        ("power = [2]\n\n\npower[0] = 0.5", "power[0] = 2"),  # it is put back as it began
        ("power = [2]\n\n\nsame = power\n\n\nsame[0] = 0.5", "same[0] = 2"),
        ("power = [2]\ndef use(p): power[0] = p\n\n\nuse(0.5)", "use(2)"),
        ("import math\nmath.p = power = [2]\n\n\nmath.p[0] = 0.5", "math.p[0] = 2"),
    ],
)
def test_an_answer_that_a_later_cell_spoils_unseen_keeps_its_marks(judge, answers, before, after):
    speed = "def orbit_speed(gm, r):\n    return (gm / r) ** power[0]"
    notebook = answers.notebook(answers.right | {"orbit_speed": speed})
    at = position(notebook, "def orbit_speed")
    notebook["cells"][at:at] = map(code_cell, before.split("\n\n\n"))
    notebook["cells"].append(code_cell(after))
    assert marks(grade(judge, notebook)) == FULL_MARKS
