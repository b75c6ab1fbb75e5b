"""Every assignment, in a real kernel."""

import base64
import io
import json
import re
import tarfile

from PIL import Image

from autograder.authoring.build import current_bundle
from autograder.authoring.source import AssignmentSource
from autograder.authoring.synthetic import Answers
from autograder.course import load_course
from autograder.files import read_tree
from autograder.grading.judge import open_judge
from autograder.sandbox.trusted.launcher import best_mode
from tests.support import ROOT, as_bytes, code_cell, points, position, run_in_kernel, shown


def test_the_committed_handout_is_what_its_master_gives(course, name):
    built, committed = (read_tree(c.handout_dir(name)) for c in (course, load_course(ROOT)))
    stale = [path for path in built | committed if built.get(path) != committed.get(path)]
    assert built and stale == [], "Run `gravgrade build`, and commit what it changes."


def test_a_handout_alone_says_what_is_to_do_and_once_solved_passes_and_draws(
    course, name, tmp_path
):
    answers = Answers(course, name)
    blank, solved = answers.notebook({}), answers.notebook(answers.right)
    between = code_cell("%reset -f")
    both = run_in_kernel(blank | {"cells": [*blank["cells"], between, *solved["cells"]]}, tmp_path)
    unsolved, cells = both[: len(both) // 2], both[len(both) // 2 + 1 :]
    waiting = [c for c in unsolved if re.search(r"grader\.(check|ready|show|reveal)\(", c.source)]
    source = AssignmentSource(course, name, validate=False)
    symptoms = [q for q, kind in source.questions.items() if "broken" in kind.for_notebook()]
    functions = re.findall(r"def (\w+)\(([^)]*)\)", source.figures)
    symptoms += [figure for figure, names in functions if any(q in names for q in symptoms)]
    symptoms += ["rotation_curve"]  # it shows measurements, and no answer
    stubs = [cell for cell in waiting if not any(f'"{name}"' in cell.source for name in symptoms)]
    assert len(stubs) > 8
    assert [c.source for c in stubs if "still to do" not in shown(c).lower()] == []
    assert not [shown(cell) for cell in waiting if "could not be drawn" in shown(cell)]

    checks = [shown(cell) for cell in cells if cell.source.startswith("grader.check")]
    assert len(checks) == len(answers.right)
    assert all(re.match(r"✓ \w+: (All test cases passed|accepted)", text) for text in checks)
    figures = [cell.outputs[0].get("data", {}) for cell in cells if "grader.show" in cell.source]
    assert len(figures) >= 4 and all("image/png" in figure for figure in figures)
    assert any("data:image/gif" in figure["text/html"] for figure in figures)
    outcomes = [shown(cell) for cell in cells if "grader.reveal" in cell.source]
    assert len(outcomes) >= 3 and all("You were right" in text for text in outcomes)
    assert not [o.text for cell in cells for o in cell.outputs if o.get("name") == "stderr"]
    assert len(list(tmp_path.glob("*.zip"))) == 1
    written = [q for q in current_bundle(course, name).outline.questions if q.marked_by_person]
    assert written and all(q.model_answer and q.rubric for q in written)


def test_a_notebook_of_the_earlier_term_is_graded_and_flagged(course):
    with tarfile.open(ROOT / "tests/releases/release_1.tar.xz") as release:
        notebook = json.load(release.extractfile("./bundles/hohmann/solution.ipynb"))
    bundle = current_bundle(course, "hohmann")
    with open_judge(bundle, course.limits, best_mode()) as judge:
        result = judge.grade({"mine.ipynb": as_bytes(notebook)})
    right = [q.name for q in result.questions if q.points == q.possible > 0]
    assert right == [q.name for q in bundle.outline.questions if q.kind == "function"]
    (flag,) = result.flags
    assert flag.blocks_export and "2027-spring" in flag.detail
    assert "It does not have departure, oberth_plot, sun_mission." in flag.detail
    assert "The speed is lost on the coast" in result.answers[0].text


def test_a_plot_is_no_written_answer_and_an_untouched_one_is_not_attempted(course):
    answers = Answers(course, "kepler")
    plot = (
        answers.right["eccentricity_plot"] + "\nax.set_title('How the shape of the orbit changes')"
    )
    drawn = answers.notebook(
        {"conic_shape": answers.right["conic_shape"], "eccentricity_plot": plot}
    )
    Image.new("RGB", (40, 30)).save(file := io.BytesIO(), "PNG")
    png = base64.b64encode(file.getvalue()).decode()
    output = {"output_type": "display_data", "data": {"image/png": png}, "metadata": {}}
    drawn["cells"][position(drawn, "set_title")]["outputs"] = [output]
    untouched = answers.notebook({"conic_shape": answers.right["conic_shape"]})
    with open_judge(current_bundle(course, "kepler"), course.limits, best_mode()) as judge:
        one, other = (judge.grade({"mine.ipynb": as_bytes(nb)}) for nb in (drawn, untouched))
    assert points(one)["eccentricity_plot"] == 3 and one.answers[0].elsewhere == []
    (unanswered,) = (q for q in other.questions if q.name == "eccentricity_plot")
    assert unanswered.diagnosis.label == "not attempted"
