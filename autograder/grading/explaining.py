"""Adds a hint, a plot and the student's code to each score, once all the marks are settled.

The student's functions are called again here, but in a new process and on a time budget of their
own, so no hint can cost a mark.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

from autograder.checks.portable.diagnose import blame
from autograder.checks.portable.patterns import PROBE_SECONDS, Finding
from autograder.grading.namespace import Namespace
from autograder.grading.run import NotebookRun
from autograder.grading.scoring import Score
from autograder.intake.code import definitions, names_read
from autograder.kinds import Kind
from autograder.model import Diagnosis, Excerpt, Flag, QuestionResult, Result

T = TypeVar("T")
BUDGET_SECONDS = 10  # for one hint, and again for one plot
LONGEST_EXCERPT = 20_000


def explain(
    result: Result, run: NotebookRun, scores: Mapping[str, Score], kinds: Mapping[str, Kind]
) -> None:
    def ask(method: Callable[[Namespace], T], score: Score) -> T | None:
        run.session.set_budget(BUDGET_SECONDS, PROBE_SECONDS)
        stopped = score.names.stopped
        try:
            return method(score.names)
        except Exception as error:
            summary = "The grader failed while making a hint. No mark is affected."
            detail = f"{score.name}: {type(error).__name__}: {error}"
            result.flags.append(
                Flag(cause="hint-failed", summary=summary, detail=detail, blocks_export=False)
            )
            return None
        finally:
            score.names.stopped = stopped  # these calls were no part of the mark

    questions = {question.name: question for question in result.questions}
    failed = [score for score in scores.values() if not score.passed]
    for version in dict.fromkeys(score.version for score in failed):
        run.restart(version)
        batch = [score for score in failed if score.version == version]
        # A plot shows what a function returns, so all are made before a hint uses hidden inputs.
        for score in batch:
            if not score.names.stopped:
                questions[score.name].plot = ask(kinds[score.name].plot, score)
        for score in batch:
            questions[score.name].diagnosis = ask(kinds[score.name].diagnose, score)
    for name, score in scores.items():
        _add_code(questions[name], run, score, [other.name for other in failed])


def _add_code(question: QuestionResult, run: NotebookRun, score: Score, failed: list[str]) -> None:
    """Quote the cell that defines the answer, and put first any cause that lies in the code."""
    name, names = question.name, score.names
    steps = run.plan.defining_steps(name)
    home = steps[-1].number if steps else None
    binding = names.bindings.get(name)
    if binding and binding.defined_at and binding.defined_at.cell in run.sources:
        home = binding.defined_at.cell
    failing = next((trial.attempt.where for trial in names.trials if trial.attempt.where), None)

    faults = [fault for step, fault in run.faults if step in steps[-1:]]
    if not score.passed and faults and not names.trials:
        fault, home = faults[-1], steps[-1].number
        label = "syntax error" if fault.kind == "syntax" else "its cell did not run"
        text = f"The cell that defines `{name}` did not run. {fault}"
        question.diagnosis = Diagnosis(key=f"cell:{label}", label=label, text=text)
        for group in question.groups:
            group.message = ""
        failing = next(((f.cell, f.line) for f in fault.frames if f.cell == home), None)
    elif question.diagnosis and names.trials and home:
        found = definitions(run.sources[home], name)
        calls = found[0].reads if found else names_read(run.sources[home])
        broken = [other for other in failed if other in calls and other != name]
        finding = blame(Finding(**question.diagnosis.model_dump()), name, broken)
        question.diagnosis = Diagnosis(**vars(finding))

    for cell in dict.fromkeys(filter(None, [home, failing and failing[0]])):
        line = failing[1] if failing and failing[0] == cell else None
        source = run.sources[cell][:LONGEST_EXCERPT]
        question.code.append(Excerpt(cell=cell, source=source, failing_line=line))
