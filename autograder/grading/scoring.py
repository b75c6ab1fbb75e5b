"""Runs one question's otter tests on a notebook as it stands, and explains the score."""

from autograder.checks.portable.verdict import NotYet, conclude
from autograder.grading.curves import plot_against
from autograder.grading.otter_adapter import OtterCase, OtterTests
from autograder.grading.proxy import CallFailed, Names
from autograder.model import Diagnosis, GroupResult, QuestionResult
from autograder.sandbox.trusted.launcher import SandboxError

PUBLIC_IDEA = "the public checks in your notebook"


def _generated(case: OtterCase, names: Names) -> str | None:
    """Why a generated test failed, or None. Any exception but its own verdict is our fault."""
    try:
        case.run(names)
    except NotYet as failure:
        return str(failure)
    return None


def _hand_written(case: OtterCase, names: Names) -> str | None:
    """The same for an author's own test, which an odd value may trip in any way."""
    try:
        case.run(names)
    except (SandboxError, ImportError):
        raise
    except CallFailed as failure:
        return case.failure_message or f"Your function gave no result: {failure}"
    except Exception as failure:
        shown = str(failure) if isinstance(failure, AssertionError) and not case.hidden else ""
        return case.failure_message or shown or "This check did not pass."
    return None


def score(name: str, tests: OtterTests, names: Names, *, public_only: bool) -> QuestionResult:
    sheet = names.key.sheets.get(name)
    ideas = [PUBLIC_IDEA, *(group.idea for group in sheet.question.groups)] if sheet else []
    groups = []
    for i, case in enumerate(tests.cases):
        if case.hidden and public_only:
            continue
        failure = (_generated if i < len(ideas) else _hand_written)(case, names)
        groups.append(
            GroupResult(
                idea=ideas[i]
                if i < len(ideas)
                else case.name.removeprefix("test_").replace("_", " "),
                points=case.points if failure is None else 0,
                possible=case.points,
                passed=failure is None,
                public=not case.hidden,
                message=failure or "",
            )
        )
    if tests.all_or_nothing and not all(group.passed for group in groups):
        for group in groups:
            group.points = 0
    points, possible = sum(g.points for g in groups), sum(g.possible for g in groups)
    return QuestionResult(
        name=name, points=round(points, 6), possible=round(possible, 6), groups=groups
    )


def explain(result: QuestionResult, names: Names) -> None:
    """Add the diagnosis and the plot. Both may call the student's function again."""
    stopped = names.stopped
    if finding := conclude(names):
        result.diagnosis = Diagnosis(key=finding.key, label=finding.label, text=finding.text)
    if not names.stopped and any(t.got and not t.passed for t in names.trials):
        result.plot = plot_against(names.key.sheets[result.name], names.get(result.name))
    names.stopped = stopped  # these calls were no part of the mark
