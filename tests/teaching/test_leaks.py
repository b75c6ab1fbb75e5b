"""An answer that is printed in another handout of the course."""

import pytest

from autograder.authoring.build import build
from autograder.authoring.copies import plan_searches, save_records
from autograder.authoring.source import AssignmentSource
from autograder.course import load_course
from autograder.errors import UserError
from autograder.files import read_tree
from tests.support import ROOT, as_bytes, code_cell, edit, text_cell

COPIES = {
    "vis_viva": [
        r"So $v = \sqrt{GM\left(\frac{2}{r} - \frac1a\right)}$.",
        r"$$u \approx \left[2\mu/R_\text{p} - \mu/A\right]^{1/2}.$$",
        "w = math.sqrt(MU * (2 / here[0] - 1 / axis)) / 1e3",
    ],
    "flyby_turn": [r"It turns by $2 \arcsin\frac{1}{1 + r_p v_\infty^2/GM}$."],
    "transfer_time": ["Use `np.pi * ((a + b) ** 3 / 8 / k) ** 0.5`."],
}
NO_COPIES = [
    r"$v = \sqrt{GM(2/r + 1/a)}$",
    r"$\frac{1}{$ and $\sqrt$ cost $5",
    "x = a * b * c * d * e * f * g",
]


def test_a_formula_is_found_in_any_form_and_with_any_names():
    source = AssignmentSource(load_course(ROOT), "hohmann", validate=False)

    def answered_by(text):
        questions = source.questions.items()
        return [n for n, q in questions if q.find_copy(source.master.block(n), text, is_own=False)]

    for question, texts in COPIES.items():
        assert [answered_by(text) for text in texts] == [[question]] * len(texts)
    assert [answered_by(text) for text in NO_COPIES] == [[]] * len(NO_COPIES)
    loop = AssignmentSource(load_course(ROOT), "integrators", validate=False)
    block = loop.master.block("verlet_path")
    renamed = block.solution_code[0].source.replace("dt", "step")
    assert loop.questions["verlet_path"].find_copy(block, renamed, is_own=False)


@pytest.mark.parametrize(
    ("cell", "data", "question"),
    [
        (text_cell("It falls for 2.47 s."), "", "fall_time"),
        (code_cell("t = 2.473"), "", "fall_time"),
        (text_cell("A table."), "h,t\n20,2.0193\n30,2.4731\n", "fall_time"),
        (
            text_cell("It is *pulled harder*, but it needs more force for the same effect."),
            "",
            "why",
        ),
        (text_cell("It is 2.47 m long."), "h,t\n20,2.019\n31,2.473\n", None),
    ],
)
def test_a_number_or_a_sentence_is_found_in_another_handout_or_its_data(own, cell, data, question):
    edit(own.root / "course.yml", "name: falls", "name: falls\n  - name: later")
    course = load_course(own.root)
    (folder := course.handout_dir("later")).mkdir()
    (folder / "later.ipynb").write_bytes(as_bytes({"cells": [cell], "nbformat": 4}))
    (folder / "table.csv").write_text(data)
    searches = plan_searches(course, {"falls": read_tree(course.handout_dir("falls"))})
    found = [text for search in searches for text in search.run().found]
    assert [text.split(",")[0] for text in found] == [f"the answer to {question}"] * bool(question)


def test_building_the_handout_that_prints_it_warns_or_stops_as_the_course_says(own):
    edit(own.root / "course.yml", "name: falls", "name: falls\n  - name: later")
    (folder := own.source_dir("later")).mkdir()
    master = (own.source_dir("falls") / "falls.md").read_text(encoding="utf-8")
    question = master[master.index("```otter\n# BEGIN QUESTION\nname: why") :].split(
        "# END QUESTION"
    )[0]
    question = question.replace("heavier stone is pulled harder, but it needs more force", "cause")
    (folder / "later.md").write_text(
        f"# Later\n\nIt took 2.47 s.\n\n{question}# END QUESTION\n```\n"
    )
    warnings = []
    build(load_course(own.root), ["later"], warnings.append)
    said = "the answer to fall_time, in falls, can be copied from later/later.ipynb, cell 1: `2.47`"
    assert [text for text in warnings if text.startswith(said)]
    edit(own.root / "course.yml", "credit: on", "credit: on\nrefuse_leaks: true")
    with pytest.raises(UserError, match=said):
        build(load_course(own.root), ["later"])


@pytest.mark.parametrize(
    ("file", "old", "new", "question"),
    [
        ("solutions/falls/checks.py", "2.4731", "3.1929", "fall_time"),
        ("solutions/falls/falls.md", "stone is pulled harder", "stone is drawn harder", "why"),
        ("assignments/later/notes.txt", "3.19 s", "2.47 s", "fall_time"),
    ],
)
def test_the_record_of_a_clean_search_hides_no_later_copy(own, file, old, new, question):
    edit(own.root / "course.yml", "name: falls", "name: falls\n  - name: later")
    course = load_course(own.root)
    (folder := course.handout_dir("later")).mkdir()
    notes = "It takes 3.19 s. It is drawn harder, but it needs more force for."
    (folder / "notes.txt").write_text(notes)

    def search():
        built = {"later": read_tree(folder)}
        done = [one.run() for one in plan_searches(course, built) if one.name == "falls"]
        save_records(done)
        return [[text.split(",")[0] for text in one.found] for one in done]

    assert search() == [[]]
    assert search() == []
    (course.root / "bundles/.searched/falls.json").write_text("{damaged")
    assert search() == [[]]
    edit(course.root / file, old, new)
    assert search() == search() == [[f"the answer to {question}"]]
