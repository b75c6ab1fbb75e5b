"""Each kind's right and wrong answers, through the real judge."""

from dataclasses import replace

import pytest
import sympy

from autograder.authoring.source import AssignmentSource
from autograder.checks.portable.verdict import CheckedNames, CheckFailed
from autograder.kinds.expression.reader import read as read_expression
from tests.support import as_bytes

LABELS = 'plt.xlabel("x (au)"); plt.ylabel("y (au)")'
APSIDES = "plt.plot([2 / 3, -2, 0], [0, 0, 0], 'o')"
ELLIPSE = """from matplotlib.patches import Ellipse
orbit, ax = plt.subplots()
ax.add_patch(Ellipse((-2 / 3, 0), 8 / 3, 4 / 3**0.5))"""


def third_law(draw="ax.loglog(x, y)", x="np.geomspace(7e3, 4e5, 30)", labels=("r (km)", "T (s)")):
    lines = [
        "third_law, ax = plt.subplots()",
        f"x = {x}",
        "y = 2 * np.pi * np.sqrt(x**3 / 3.986e5)",
    ]
    return "\n".join(
        [*lines, draw, f"ax.set(xlabel={labels[0]!r}, ylabel={labels[1]!r})", "plt.show()"]
    )


RIGHT = [
    {
        "period": "import pint\nperiod = 92.4 * pint.UnitRegistry().minute",
        "after_burn": "after_burn = ' (b) '",
        "circle": "v = sp.Eq(sp.Symbol('v'), (G * M) ** 0.5 / sp.sqrt(r))\nE = -G * M * m / r / 2",
        "trips": "import pandas as pd\ntrips = pd.DataFrame(dict(s=[3666, 88e3], t=[1, 24]))",
        "conserved": "conserved = {'c', 'Energy'}",
        "radius": "radius = [m * p / (m - m * e + 2 * m * e * sp.cos(theta / 2) ** 2)]",
        "third_law": third_law(
            "for a, b in zip(x, y): ax.scatter(a / 1e3, b / 86400)\nax.loglog(); ax.axhline(1)",
            "np.linspace(7e3, 4e5, 12)",
            ("$r$ [$10^3$ km]", "Period in days"),
        ),
        "orbit": f"{ELLIPSE}\n{APSIDES}\n{LABELS}",
        "stages": "stages = np.array([44, 12, 3.1, 0.9])",
    },
    {
        "period": "period = sp.Rational(11090, 2)",
        "conserved": "conserved = 'A and C'",
        "radius": "radius = p / (1 + e * sp.cos(sp.Function(r'\\theta')(sp.Symbol('t'))))",
        "third_law": third_law(
            "ax.plot(np.log10(x), np.log10(y))",
            "np.array([5e3, 1e6])",
            ("log10(r / km)", "log T (s)"),
        ),
        "orbit": (
            "orbit = plt.gca()\nx, y = np.meshgrid(*[np.linspace(-3, 3, 200)] * 2)\n"
            f"plt.contour(x, y, np.hypot(x, y) + x / 2, [1])\n{LABELS}\n"
            "plt.annotate('near', (2 / 3, 0)); plt.annotate('far', (-2, 0))"
        ),
    },
]


@pytest.mark.parametrize("answers", RIGHT)
def test_right_answers_of_many_forms_earn_every_point(judged, answers):
    result = judged(**answers)
    assert {
        q.name: q.diagnosis for q in result.questions if q.points < q.possible or q.credit
    } == {}
    assert result.flags == []


# Each notebook's answers, each with its strict points, its points and its diagnosis.
WRONG = [
    {
        "period": ("period = 92.41", 0, 1, "unit:minutes"),
        "after_burn": ("after_burn = 'A'", 0, 0, "choice:A"),
        "circle": (
            "v = sp.sqrt(G * M * m / r)\nE = m * v**2 / 2 - G * M * m / r",
            0,
            2.5,
            "slip:extra-factor",
        ),
        "third_law": (third_law("ax.plot(x, y)"), 3.5, 3.5, "scales"),
        "stages": ("stages = [15] * 4", 2, 2, "short"),
        "speed": ("def speed(gm, r):\n    return np.sqrt(gm / r) + r", 0, 1.25, "slip:extra-term"),
        "moon": ("moon = speed(3.986e14, 3.844e8) / 1000", 0, 1, "upstream:speed"),
        "trips": (
            "s = np.array([3600, 86400]) * moon\ntrips = dict(t=[1, 24], s=s)",
            0,
            1,
            "upstream:speed",
        ),
        "conserved": ("conserved = ['A']", 0, 0, "choice:incomplete"),
        "radius": ("radius = p / (1 + e * sp.cos(theta + abs(theta)))", 0, 0.5, "slip:extra-term"),
        "orbit": (f"{ELLIPSE}\n{LABELS}", 0.5, 1.25, "partial"),
    },
    {
        "period": ("period = 5061", 0, 0, "mistake:surface"),
        "circle": (
            "v = sp.sqrt(G * M / r)\nE = m * v**2 - G * M * m / r",
            1,
            2,
            "slip:factor",
        ),
        "third_law": (third_law(labels=("r (km)", "T (hours)")), 3.5, 3.5, "labels"),
        "stages": ("stages = [47, 10.5, 2.6]", 0, 0, "rule"),
        "moon": ("moon = -1.018", 0, 0.5, "sign"),
        "conserved": ("conserved = list('ABC')", 0, 0, "choice:B"),
        "radius": ("radius = p / (1 - e * sp.cos(theta))", 0, 0.5, "mistake:apoapsis"),
        "orbit": (
            f"orbit = plt.figure()\nplt.scatter(*np.mgrid[-2:1:.01, -2:2:.01])\n{LABELS}",
            0.5,
            0.5,
            "unknown",
        ),
    },
    {
        "period": ("period = 5544.9 * 1.01", 0, 0, "close"),
        "circle": ("v = E = G", 0, 0, "ignored:M,r"),
        "third_law": (third_law("ax.loglog(x, 2 * y)"), 1, 2.5, "factor"),
        "stages": ("stages = [10.0, 10.0]", 0, 0, "short"),
    },
    {"third_law": (third_law("ax.loglog(y, x)", labels=("T (s)", "r (km)")), 0.5, 2, "swapped")},
    {"third_law": (third_law(x="np.geomspace(7e3, 4e4)"), 1, 1, "partial")},
    {"third_law": (third_law("for k in range(1, 30): ax.loglog(x, y * k / 10)"), 1, 1, "crowded")},
]


@pytest.mark.parametrize("answers", WRONG)
def test_wrong_answers_get_their_due_and_their_cause(judged, answers):
    result = judged(**{name: code for name, (code, *_) in answers.items()})
    found = {
        q.name: (
            q.points if q.strict is None else q.strict,
            q.points,
            q.diagnosis and q.diagnosis.key,
        )
        for q in result.questions
        if q.name in answers
    }
    assert found == {name: tuple(due) for name, (_, *due) in answers.items()}
    assert result.flags == []


def test_an_answer_that_cannot_be_judged_goes_to_a_person_and_is_never_evaluated(judged, tmp_path):
    trap = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch()"
    answers = {
        "period": "period = '5545 s'",
        "after_burn": "after_burn = B",
        "circle": f"v = {trap!r}\nE = sp.Integral(G * M * m / r**2 / 2, r)",
        "radius": "radius = r / (1 + e * sp.cos(theta))",
        "stages": "stages = {'first': 47}",
        "orbit": "plt.plot([1, 2], [3, 4])\nplt.show()\norbit = plt.gcf()",
    }
    label = third_law(labels=(f"r ({trap})", "T (9**9**9**9 s)"))
    result = judged(**answers, third_law=label, moon="moon = ...", trips="trips = ...")
    flags = {flag.cause: flag.questions for flag in result.flags}
    assert (set(flags.pop("answer-form")), flags) == (set(answers), {"figure-unit": ["third_law"]})
    hints = {q.name: q.diagnosis.text for q in result.questions if q.diagnosis}
    assert "Leave out the quotes" in hints["period"]
    assert "has r in it. Use only p, e, theta" in hints["radius"]
    assert "still to do" in hints["moon"]
    assert not (tmp_path / "ran").exists()


def test_a_variable_gets_one_try_and_a_better_one_is_flagged(judged):
    result = judged("after_burn = 'B'", "period = 0", after_burn="after_burn = 'A'")
    points = {q.name: q.points for q in result.questions}
    assert (points["after_burn"], points["period"]) == (0, 2)
    assert [(flag.cause, flag.questions) for flag in result.flags] == [
        ("unused-answer", ["after_burn"])
    ]
    late = judged("after_burn = 'B'", after_burn="after_burn = ...")
    assert all(q.points == q.possible for q in late.questions)


@pytest.mark.parametrize(
    "forged", [{}, {"value": [[1], "x"]}, {"value": [{"series": [[[1, "a"]]]}]}]
)
def test_a_forged_reading_earns_nothing_and_raises_nothing(course, forged):
    class Forger(CheckedNames):
        def read(self, *_):
            return "read", forged

    for name, question in AssignmentSource(course, "kinds").questions.items():
        for index in range(len(question.parts()) if name != "speed" else 0):
            with pytest.raises(CheckFailed):
                question.check_part(Forger({}), index)


def test_a_score_function_that_fails_is_flagged(course):
    task = AssignmentSource(course, "kinds").questions["stages"]
    task.declared = replace(task.declared, score=lambda fuel: fuel[3])
    assert task.doubt(CheckedNames({"stages": [1, 2]})).detail.startswith("IndexError")


def test_a_run_of_the_public_checks_does_not_say_whether_an_answer_is_right(judge, solved):
    def said(**answers):
        upload = {"mine.ipynb": as_bytes(solved(**answers))}
        questions = judge.grade(upload, public_only=True).questions
        return [question.model_dump(exclude={"code"}) for question in questions]

    wrong = {"period": "period = 1", "after_burn": "after_burn = 'A'", "stages": "stages = [1]"}
    assert said(third_law=third_law("ax.plot(x, y)")) == said(
        third_law=third_law("ax.plot(x, x)"), **wrong
    )


def test_feedback_shows_their_figure_or_its_data_beside_the_expected_one(judged):
    def pictures(code):
        (question,) = (q for q in judged(third_law=code).questions if q.name == "third_law")
        return {one.heading: one.png for one in question.exhibits}

    assert list(pictures(third_law("ax.loglog(x, 2 * y)"))) == [
        "Your figure",
        "The expected figure",
    ]
    plain, guided = (pictures(third_law(f"ax.loglog(x, y{more})")) for more in ("", ", x, y / 2"))
    assert list(plain) == ["Your data, on the same axes", "The expected figure"]
    assert [plain[heading] == guided[heading] for heading in plain] == [False, True]


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x**2 + 2*y/3) - pi*cot(x/2)**2 + 1.5*exp(-y)",
        "(x - 1) * y",
        "y / (x - 1)",
        "(-y)**Rational(1, 3) + I*x",
        "Abs(x - y) + atan(x) + log(y)",
        "Piecewise((x, x < y), (y, True))",
        "(y + 10**20) - 10**20 + sqrt(x + 10**20) - sqrt(10**20 - x)",
    ],
)
def test_an_expression_has_the_values_that_sympy_gives_it(text):
    formula, rows = sympy.sympify(text), [[1, 0.37], [2.5, 7.0]]
    exact = (formula.subs({"x": sympy.Rational(x), "y": sympy.Rational(y)}) for x, y in rows)
    wanted = [complex(v.evalf(30)) if v.is_finite else complex("nan") for v in exact]
    found = read_expression(formula, ["x", "y"], rows)["value"]
    assert found == pytest.approx(wanted, rel=1e-12, abs=0, nan_ok=True)
