"""Hints that need no list, and partial credit, through the real judge in its sandbox."""

import re
from dataclasses import replace

import pytest

from autograder.authoring.build import build, current_bundle
from autograder.course import load_course
from autograder.grading.judge import open_judge
from autograder.sandbox.trusted.launcher import best_mode
from tests.support import ROOT, answer_rows, as_bytes, copy_course, edit, grades, gravgrade

SPEED = "def orbit_speed(gm, r):\n"
BURNS = """\
def hohmann_burns(gm, r1, r2):
    a = (r1 + r2) / 2
    first = orbit_speed(gm, r1) * (np.sqrt(r2 / a) - 1)
    second = orbit_speed(gm, r2) * (1 - np.sqrt(r1 / a))
    return first, second"""
BROKEN_SPEED = SPEED + "    return np.sqrt(gm / r) + np.sqrt(r) + np.cos(gm)"
# The body of an answer, its diagnosis, and the line at fault.
SLIPS = [
    ("return gm**1/2 / r**0.5", "brackets", 2),
    ("return np.sqrt(4 * gm / 4 * r)", "divisor", 2),
    ("return (gm / r) ^ 0.5", "caret", 2),
    ("v2 = gm / r\n    return v2**0.33", "power", 3),
    ("print(np.sqrt(gm / r))", "no-return", 2),
    ("return np.sqrt(GM_EARTH / r)", "outside-name", 2),
    ("energy = -gm / (2 * r)\n    return np.sqrt(2 * (energy - gm / r))", "operator|sign", 3),
    ("return 2 * np.pi * r / (2 * 3.14 * np.sqrt(r**3 / gm))", "constant", 2),
    ("return np.sqrt(gm / r) / 1000", "extra-factor", 2),
    (
        "s = 0\n    for share in (gm - r, r):\n        s = share / r\n    return s**0.5",
        "assignment",
        4,
    ),
    (
        "s = 0\n    for i in range(4):\n        s += gm / r / 4\n        return s**0.5",
        "return-ind",
        5,
    ),
    ("s = 0\n    for i in range(1, 4):\n        s += gm / r / 4\n    return s**0.5", "bound", 3),
    (
        "for n in (0, 1):\n        if n:\n            return np.sqrt(n * gm / r)"
        "\n        else:\n            return None",
        "early-return",
        6,
    ),
    ("s = gm\n    v = np.sqrt(s)\n    s = s / r\n    return v", "order", 3),
    ("if r < 0:\n        return np.sqrt(gm / r)\n    return gm", "comparison", 2),
]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = tmp_path_factory.mktemp("credit")
    copy_course(ROOT / "tests/mini", root)
    edit(root / "course.yml", "assignments:", "credit:\n  slip: 0.5\nassignments:")
    checks = root / "solutions/mini/checks.py"
    edit(checks, '"Check the units."', '"Check the units.", title="the square", credit=0')
    edit(checks, 'why="True or False",', 'why="True or False", slip_credit=0,')
    build(load_course(root), ["mini"])
    return load_course(root)


@pytest.fixture(scope="module")
def mark(course, answers):
    def mark(**cells):
        result = judge.grade({"mine.ipynb": as_bytes(answers.notebook(answers.right | cells))})
        assert not result.flags
        return result.questions

    with open_judge(current_bundle(course, "mini"), course.limits, best_mode()) as judge:
        yield mark


@pytest.mark.parametrize(("body", "kinds", "line"), SLIPS)
def test_a_slip_is_named_with_its_line_and_earns_half(mark, body, kinds, line):
    speed = mark(orbit_speed=f"{SPEED}    {body}")[0]
    assert speed.diagnosis.key.startswith(tuple(f"slip:{kind}" for kind in kinds.split("|")))
    assert f"line {line}," in speed.diagnosis.text
    assert speed.points == speed.strict + (3 - speed.strict) / 2
    assert "slip" in speed.credit
    quoted = speed.diagnosis.text.split("`")[1::2]
    assert all(text in body or len(text) < 3 for text in quoted)  # never the mended code


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return gm**2 / r**3 * np.tanh(1 + gm / gm) * r**0.5 / gm**1.25", "power|units"),
        ("return 2 * np.sqrt(gm / r) + gm / r**2 * 1e3 + r", "do not agree"),
        ("return np.sqrt(gm / r) * (1 + 0.01 * np.sin(r)) * (1 + 0.02 * np.cos(gm))", "close"),
    ],
)
def test_an_answer_with_several_faults_gets_a_hint_and_no_credit(mark, body, words):
    speed = mark(orbit_speed=f"{SPEED}    {body}")[0]
    assert re.search(words, speed.diagnosis.text)
    assert (speed.points, speed.credit) == (0, "")


def test_where_two_lines_could_be_at_fault_both_are_named(mark):
    text = mark(orbit_speed=SPEED + "    a = r + 3 * gm - r\n    return np.sqrt(3 * a / r / 3)")[
        0
    ].diagnosis.text
    assert "line 2" in text and "line 3" in text


def test_a_search_that_the_clock_cuts_short_is_flagged(course, answers):
    limits = replace(course.limits, call_seconds=0.2)
    slow = "    if gm < 0:\n        sum(range(10**9))\n"  # one step, once its test is reversed
    code = SPEED + slow + "    return np.cos(gm) + np.sin(r) + r"
    with open_judge(current_bundle(course, "mini"), limits, "none") as judge:
        result = judge.grade({"a.ipynb": as_bytes(answers.notebook({"orbit_speed": code}))})
    assert [(flag.cause, flag.questions) for flag in result.flags] == [
        ("search-stopped", ["orbit_speed"])
    ]


def test_the_units_of_a_result_are_named(mark):
    speed = mark(orbit_speed=SPEED + "    return 7 * np.sqrt(gm * r) * gm / r")[0]
    assert "has the units of m^4/s^3, not m/s" in speed.diagnosis.text


def test_a_right_output_earns_its_share(mark):
    burns = mark(hohmann_burns=BURNS.replace("return first, second", "return first, r1 * r2 + gm"))[
        1
    ]
    assert (burns.strict, burns.points) == (0, 2)
    assert "`dv1`" in burns.credit


def test_an_author_can_set_a_share_to_nothing(mark):
    speed, _, stable = mark(
        orbit_speed=SPEED + "    return gm / r", is_stable="def is_stable(n): return n < -2"
    )
    assert (speed.diagnosis.label, speed.points) == ("the square", 0)
    assert (stable.diagnosis.is_slip, stable.points) == (True, 0)


def test_a_fault_is_charged_once(mark):
    speed, burns, _ = mark(orbit_speed=BROKEN_SPEED, hohmann_burns=BURNS)
    assert (speed.points, burns.strict, burns.points) == (0, 0, 4)
    assert "itself is right" in burns.diagnosis.text


def test_an_answer_with_a_slip_of_its_own_too_is_charged_for_that(mark):
    own_slip = BURNS.replace("(r1 + r2) / 2", "r1 + r2 / 2")
    burns = mark(orbit_speed=BROKEN_SPEED, hohmann_burns=own_slip)[1]
    assert (burns.strict, burns.points, burns.diagnosis.key) == (0, 2, "slip:brackets")


def test_a_later_answer_and_a_blank_one_are_not_put_right(mark):
    calls_later = SPEED + "    return hohmann_burns(gm, r, 4 * r)[0] / (1.6**0.5 - 1)"
    assert mark(orbit_speed=calls_later)[0].points == 3
    broken = "def hohmann_burns(gm, r1, r2):\n    return gm + r1, gm - r2"
    assert mark(orbit_speed=calls_later, hohmann_burns=broken)[0].points == 0
    assert mark(orbit_speed=SPEED + "    ...", hohmann_burns=BURNS)[1].points == 0


def test_what_stands_in_for_an_answer_holds_none_of_the_references_code(mark):
    looks = "    import sys\n    assert not [m for m in sys.modules if m.startswith('gravkit')]\n"
    burns = BURNS.replace("    a = ", looks + "    a = ")
    assert mark(orbit_speed=BROKEN_SPEED, hohmann_burns=burns)[1].points == 4


def test_an_edit_that_never_ends_is_stopped_by_its_steps(mark):
    body = (
        "    v = gm\n    while abs(v * v * r / gm - 1) > 1e-12:\n        v = (v + gm / r / v) / 2\n"
    )
    speed = mark(orbit_speed=SPEED + body + "    return v * v / r + gm")[0]
    assert speed.points == 0


def test_the_files_and_pages_show_credit_and_a_course_with_no_key_gives_none(
    course, mini, answers, tmp_path
):
    (tmp_path / "in").mkdir()
    work = {
        "ada": {"orbit_speed": SPEED + "    return gm**1/2 / r**0.5", "hohmann_burns": BURNS},
        "bo": {"hohmann_burns": answers.wrong["hohmann_burns"]["one_burn"]},
    }
    for student, cells in work.items():
        notebook = answers.notebook(answers.right | cells)
        (tmp_path / f"in/{student}.ipynb").write_bytes(as_bytes(notebook))
    for name, one in (("fair", course), ("strict", mini)):
        gravgrade(one, "grade", "mini", tmp_path / "in", "--out", tmp_path / name, check=True)

    rows, strict = answer_rows(tmp_path / "fair"), answer_rows(tmp_path / "strict")
    assert [list(row.values())[:7] for row in rows[:3]] == [
        ["ada", "orbit_speed", "1.5", "0", "3", "slip:brackets", "2"],
        ["ada", "hohmann_burns", "4", "0", "4", "upstream:orbit_speed", ""],
        ["ada", "is_stable", "3", "3", "3", "", ""],
    ]
    assert [row["strict"] for row in rows] == [row["points"] for row in strict]
    assert strict[0]["hint"] == rows[0]["hint"]
    assert grades(tmp_path / "fair")["ada"]["auto"] == "8.5"
    assert "charged for that only once" in (tmp_path / "fair/feedback/ada.html").read_text()
    teach, slips = (tmp_path / "fair/report.html").read_text().split('id="slips"')
    assert "rackets missing" in slips
    assert "rackets missing" not in teach
    assert "ne burn" in teach
