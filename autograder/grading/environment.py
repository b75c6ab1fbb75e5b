"""Tells the points that were lost to the grading environment from those lost to the student."""

import re
import sys
from dataclasses import dataclass

from autograder.checks.portable.environment import (
    ONE_ELEMENT_ARRAY,
    has_newer_syntax,
    version_problem,
)
from autograder.grading.bundle import LIBRARY
from autograder.grading.run import NotebookRun
from autograder.grading.scoring import Score
from autograder.model import Diagnosis, Flag, Notebook
from autograder.sandbox.replies import Fault

_SOLVER = re.compile(
    r"fsolve|root\(|minimize|least_squares|leastsq|fmin|odeint|solve_ivp|curve_fit"
)
_FORBIDDEN = ("PermissionError", "URLError", "gaierror", "ConnectionError", "BrokenProcessPool")


@dataclass(frozen=True)
class Obstacle:
    """Something here, and not on the student's computer, that stopped their code."""

    cause: str
    label: str
    fact: str  # for the student as well
    remedy: str  # for the instructor

    def flag(self, question: str) -> Flag:
        cause = re.sub(r"[^\w.:-]", "_", self.cause, flags=re.ASCII)[:80]
        return Flag(cause=cause, summary=f"{self.fact} {self.remedy}", questions=[question])

    def diagnosis(self) -> Diagnosis:
        text = f"{self.fact} Your answer may be right, and your instructor has been told."
        return Diagnosis(key=f"environment:{self.cause}", label=self.label, text=text)


def find_obstacle(
    score: Score, run: NotebookRun, notebook: Notebook
) -> tuple[Obstacle, bool] | None:
    """Return what kept a failed answer from running, and whether its words are safe to show."""
    plan, name = run.plan, score.name
    attempts = [(trial.attempt, trial) for trial in score.names.trials if trial.attempt.fault]
    for tried, trial in attempts:
        # math.sqrt(array) fails with the same words as float(fsolve(...)), on every numpy.
        has_arrays = any(hasattr(value, "__len__") for value in trial.case.inputs.values())
        if (
            ONE_ELEMENT_ARRAY in tried.message
            and has_arrays
            and not _SOLVER.search(plan.code_behind(name))
        ):
            continue
        if obstacle := obstacle_in_error(tried.exception, tried.message):
            return obstacle, trial.public
    for exception, message in score.names.errors if not score.names.trials else ():
        if obstacle := obstacle_in_error(exception, message):
            return obstacle, False

    # A statement that failed leaves names unset, and those make later statements fail in turn.
    lost: dict[str, Obstacle] = {}
    for block, fault in run.failed_blocks():
        cell = fault.frames[0].cell if fault.frames else -1
        obstacle = obstacle_in_statement(fault, run.sources.get(cell, block.text), notebook)
        if not obstacle and fault.exception == "NameError":
            obstacle = lost.get(_undefined(fault.message)) or lost.get("*")
        if obstacle:
            sets_any = re.match(r"from \S+ import \*|%run|exec\(", block.text)
            lost |= dict.fromkeys(
                ["*"] if sets_any else _unset_by(block.sets, block.text, obstacle), obstacle
            )
    if "*" in lost and (
        not score.names.answered or any(t.exception == "NameError" for t, _ in attempts)
    ):
        return lost["*"], True
    return next(((lost[one], True) for one in sorted(plan.reach(name) & lost.keys())), None)


def _unset_by(sets: frozenset[str], statement: str, obstacle: Obstacle) -> frozenset[str]:
    """Return the names that a failed statement left unset. `import a, b` may lose only one."""
    module = obstacle.cause.removeprefix("missing-module:")
    found = re.match(rf"import .*?\b({re.escape(module)})\b[\w.]*(?: +as +(\w+))?", statement)
    return frozenset([found[2] or found[1]]) if found else sets


def _undefined(message: str) -> str:
    found = re.search(r"name '(\w+)'", message)
    return found[1] if found else ""


def obstacle_in_statement(fault: Fault, source: str, notebook: Notebook) -> Obstacle | None:
    """Return the obstacle behind a fault in the cell with this source, if there is one."""
    if fault.kind in ("timeout", "memory", "crash", "budget", "too_large"):
        return Obstacle(
            "cell-stopped",
            "a cell had to be stopped",
            "A cell that an answer needs passed a limit on time, memory or size, or crashed.",
            "If the limit is too tight, raise it under `limits:` in course.yml and grade again.",
        )
    if fault.kind != "syntax":
        return obstacle_in_error(fault.exception, fault.message)
    cell = fault.frames[0].cell - 1 if fault.frames else -1
    saved = notebook.cells[cell] if 0 <= cell < len(notebook.cells) else None
    ran_there = (
        saved and saved.count and not saved.failed and notebook.python > sys.version_info[:2]
    )
    if ran_there or (sys.version_info < (3, 12) and has_newer_syntax(source)):
        here = ".".join(map(str, sys.version_info[:2]))
        fact = f"The notebook uses syntax that is too new for Python {here}, which graded it."
        return Obstacle(
            "newer-python", "syntax of a newer Python", fact, "Grade it on a newer one."
        )
    return None


def obstacle_in_error(exception: str, message: str) -> Obstacle | None:
    if exception == "ModuleNotFoundError" and (found := re.search(r"'([\w.]{1,60})'", message)):
        module, top = found[1], found[1].partition(".")[0]
        if top in (LIBRARY, "autograder"):
            return None
        return Obstacle(
            f"missing-module:{module}",
            f"{module} is missing",
            f"The notebook imports `{module}`, which is not installed where it was graded, and "
            f"was not handed in as {top}.py.",
            "Install it, or get the file, and grade again.",
        )
    if exception == "FileNotFoundError" or re.match(r"(File `.*`|\S+) not found\.$", message):
        found = re.search(r"""['"`]+([^'"`]+)['"`]+|^(\S+) not found""", message)
        file = re.split(r"[/\\]", (found[1] or found[2]) if found else "")[-1][:60] or "a file"
        fact = f"The notebook reads `{file}`, which was not handed in with it."
        return Obstacle(
            f"missing-file:{file}", f"{file} is missing", fact, "Get the file, and grade again."
        )
    if problem := version_problem(exception, message):
        fact = f"The notebook was written for another version of a library. {problem[1]}"
        remedy = "Grade it with that version, or mend the file by hand."
        return Obstacle(
            f"library-version:{problem[0]}", "another version of a library", fact, remedy
        )
    if exception in _FORBIDDEN or (exception == "OSError" and "not implemented" in message):
        return Obstacle(
            "sandbox",
            "not allowed in the sandbox",
            "The notebook uses the network, another program, a process pool or a file outside its "
            "folder, and the sandbox allows none of these.",
            "Read its code, and mark it by hand if it is honest.",
        )
    return None
