"""A course with the examples of docs/questions/, and some harder ones. It needs no gravkit."""

import json
import re

import pytest

from autograder.authoring.build import current_bundle
from autograder.course import add_assignment
from autograder.grading.judge import open_judge
from tests.support import ROOT, as_bytes, build_once, code_cell, empty_course

GIVEN = """\
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

G, M, m, r, p, e = sp.symbols("G M m r p e", positive=True)
theta = sp.symbols("theta", real=True)"""
IMPORTS = """\
import math

import numpy as np

from autograder.checks import Formula, Group, Mistake, Question
from autograder.kinds import *

QUESTIONS = []
angles = np.linspace(0, 2 * np.pi, 300)
"""
MORE = [
    (
        "Write `speed(gm, r)`, the speed on a circular orbit.",
        "def speed(gm, r):\n    return np.sqrt(gm / r)  # SOLUTION",
        """Question(name="speed", reference=lambda gm, r: math.sqrt(gm / r), rtol=1e-6, why="exact",
    params={"gm": "m^3/s^2", "r": "m"}, returns="m/s",
    groups=[Group("planets", lambda d: {"gm": d.log(1e13, 1e17), "r": d.log(7e6, 1e9)}, 2)],
    mistakes=[Mistake("a", lambda gm, r: gm / r, "A"), Mistake("b", lambda gm, r: r / gm, "B")],
    alternatives=[lambda gm, r: (gm / r) ** 0.5, lambda gm, r: (r / gm) ** -0.5])""",
    ),
    (
        "How fast does the Moon move, at 384,400 km from the Earth?",
        "moon = speed(3.986e14, 3.844e8) / 1000  # SOLUTION",
        'Value("moon", 1.01830, unit="km/s")',
    ),
    (
        "How far does the Moon go in an hour, and in a day? List the times `t` and distances `s`.",
        'trips = {"t": [1, 24], "s": [3600 * moon, 86400 * moon]}  # SOLUTION',
        'Value("trips", {"t": [1, 24], "s": [3665.9, 87981]}, unit={"t": "h", "s": "km"})',
    ),
    (
        "Before you go on: does a heavier satellite fall faster?",
        'guess = "B"  # SOLUTION',
        """Choice("guess", points=0, options=[
    Option("Yes", "Try it."), Option("No, $a = GM/r^2$", "So it is.", True)])""",
    ),
    (
        "What stays the same along a Kepler ellipse?",
        'conserved = ["A", "C"]  # SOLUTION',
        """Choice("conserved", several=True, points=2, options=[
    Option("Energy", "Yes.", True), Option("Speed", "It is fastest at periapsis."),
    Option("Angular momentum", "Yes.", True)])""",
    ),
    (
        "Write the radius of an ellipse at the angle `theta` from periapsis, with `p` and `e`.",
        "radius = p / (1 + e * sp.cos(theta))  # SOLUTION",
        """Expression("radius", lambda p, e, theta: p / (1 + e * math.cos(theta)),
    symbols={"e": (0, 1), "theta": "real"}, assume=["p > e"], mistakes=[
    Mistake("apoapsis", lambda p, e, theta: p / (1 - e * math.cos(theta)), "Try 0.")])""",
    ),
    (
        "Draw the orbit with p = 1 au and e = 0.5, with periapsis along +x. Mark both apsides.",
        """# BEGIN SOLUTION
orbit = plt.figure()
turn = np.linspace(-np.pi, np.pi)
plt.plot(np.cos(turn) / (1 + np.cos(turn) / 2), np.sin(turn) / (1 + np.cos(turn) / 2))
plt.scatter([2 / 3, -2], [0, 0])
plt.xlabel("x / AU")
plt.ylabel("y / AU")
# END SOLUTION""",
        """Figure("orbit", Axis("x", "au"), Axis("y", "au"), dots=([2 / 3, -2], [0, 0]),
    curves=(4 / 3 * np.cos(angles) - 2 / 3, np.sqrt(4 / 3) * np.sin(angles)))""",
    ),
]


def examples():
    pages = ("value", "choice", "derivation", "plot", "open-task")
    guide = "".join((ROOT / f"docs/questions/{page}.md").read_text("utf-8") for page in pages)
    found = re.findall(
        r"^> (.*?)\n\n```python\n(.*?)\n```\n\n```python\n(.*?)\n```", guide, re.S | re.M
    )
    assert len(found) == 5
    return found + MORE


def write_course(folder):
    source = add_assignment(empty_course(folder), "kinds").source_dir("kinds")
    master, checks = f"# Orbits\n\n```python\n{GIVEN}\n```\n", IMPORTS
    for prompt, solution, declared in examples():
        helpers, _, declaration = declared.rpartition("\n\n")
        name = re.search(r'"(\w+)"', declaration)[1]
        checks += f"{helpers}\nQUESTIONS.append({declaration})\n"
        parts = [
            f"# BEGIN QUESTION\nname: {name}",
            "# BEGIN SOLUTION",
            "# END SOLUTION",
            "# END QUESTION",
        ]
        begin, solve, solved, end = (f"```otter\n{part}\n```" for part in parts)
        master += "\n\n".join(
            ["", begin, prompt, solve, f"```python\n{solution}\n```", solved, end, ""]
        )
    source.mkdir()
    (source / "kinds.md").write_text(master, encoding="utf-8")
    (source / "checks.py").write_text(checks, encoding="utf-8")
    return folder


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    return build_once(write_course(tmp_path_factory.mktemp("kinds")), tmp_path_factory, ["kinds"])


@pytest.fixture(scope="session")
def solved(course):
    """`solved(name=code)` is the solution with those answers changed, and `more` cells added."""

    def notebook(*more, **answers):
        found = json.loads((course.bundle_dir("kinds") / "solution.ipynb").read_bytes())
        for cell in found["cells"]:
            cell["source"] = answers.pop(cell["id"].removeprefix("answer-"), cell["source"])
        assert not answers
        return found | {"cells": found["cells"] + [code_cell(source) for source in more]}

    return notebook


@pytest.fixture(scope="module")
def judge(course):
    with open_judge(current_bundle(course, "kinds"), course.limits, "none") as judge:
        yield judge


@pytest.fixture
def judged(judge, solved):
    def grade(*more, **answers):
        result = judge.grade({"mine.ipynb": as_bytes(solved(*more, **answers))})
        assert result.status == "graded", result.flags
        return result

    return grade
