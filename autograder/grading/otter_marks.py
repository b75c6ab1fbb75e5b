"""Gives stock otter's marks for a notebook, and says beside each what may have lowered it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from autograder.grading.doubts import merged, stopped_flag
from autograder.grading.environment import obstacle_in_error, obstacle_in_statement
from autograder.grading.otter_run import OtterRun, OtterTests, Outcome
from autograder.grading.plan import Plan
from autograder.model import Diagnosis, Flag, Notebook, QuestionResult
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted.launcher import Launcher

_SKIPPED = re.compile(r"`[!%](?!.*\b(install|ls|head|cat|echo|pwd|timeit)\b).*` was skipped")
_RESCUED = (
    "rescue",
    "a more lenient run would give more",
    "if the statements after an error were run too, and the finished notebook were tested",
)
_NUMPY_REPR = (
    "numpy-repr",
    "a test was written for an older numpy",
    "if numbers printed as they did before numpy 2: `True`, and not `np.True_`",
)


@dataclass
class OtterMarks:
    questions: list[QuestionResult]
    notes: list[str]
    flags: list[Flag]
    errors: dict[str, list[str]]  # each failure in full, by question; never for students


def mark_as_otter(
    tests: OtterTests,
    launcher: Launcher,
    notebook: Notebook,
    files: Mapping[str, bytes],
    plan: Plan | None,
    public_only: bool,
) -> OtterMarks:
    """Mark a notebook. With a `plan`, also find out what running that would give."""
    # Some notebooks list this folder, to check every question in turn.
    files = {f"tests/{file.file}.py": b"" for file in tests.files.values()} | dict(files)
    rescued: dict[str, float] = {}

    def keep_best(name: str, outcome: Outcome) -> None:
        rescued[name] = max(rescued.get(name, 0), tests.result(name, outcome).points)

    with launcher.open(files, as_otter=True) as session:
        run = OtterRun(tests, session, list(tests.files), public_only)
        run.run_notebook(notebook)
        failed = [
            name
            for name, outcome in run.outcomes.items()
            if plan and any(outcome.values()) and not any(f and f.stopped for f in outcome.values())
        ]
        for name in (name for name in failed if name in run.checked_early):
            keep_best(name, run.test(name))
    if plan and failed and (run.faults or plan.notes):
        with launcher.open(files) as session:
            again = OtterRun(tests, session, failed, public_only)
            again.run_plan(plan)
            for name in failed:
                keep_best(name, again.outcomes[name])
                if name in again.checked_early and any(again.outcomes[name].values()):
                    keep_best(name, again.test(name))
    results = [tests.result(name, run.outcomes[name]) for name in tests.files]
    errors = {n: [f.details for f in outcome.values() if f] for n, outcome in run.outcomes.items()}
    notes = [*run.notes, *(_note(number, fault) for number, _, fault in run.faults)]
    return OtterMarks(
        results, notes, merged(list(_doubts(run, results, rescued, notebook))), errors
    )


def _note(number: int, fault: Fault) -> str:
    lines = [f" at line {frame.line}" for frame in fault.frames if frame.cell == number]
    return f"Cell {number} stopped{''.join(lines[:1])}. {fault}"


def _doubts(
    run: OtterRun, results: list[QuestionResult], rescued: Mapping[str, float], notebook: Notebook
) -> Iterator[Flag]:
    """Yield the flags for a person, and give a diagnosis to each mark that one concerns."""
    in_cells = (obstacle_in_statement(fault, source, notebook) for _, source, fault in run.faults)
    from_cells = [obstacle for obstacle in in_cells if obstacle]
    short = [result for result in results if result.points < result.possible]
    for result in short:
        name, outcome = result.name, run.outcomes[result.name]
        failures = [failure for failure in outcome.values() if failure]
        in_tests = [obstacle_in_error(*failure.raised) for failure in failures if failure.raised]
        for obstacle in dict.fromkeys([*from_cells, *filter(None, in_tests)]):
            yield obstacle.flag(name)
        if stops := [failure.details for failure in failures if failure.stopped]:
            yield stopped_flag(stops[0]).model_copy(update={"questions": [name]})
        forgiven = {i: None if f and f.only_numpy_repr else f for i, f in outcome.items()}
        if (points := rescued.get(name, 0)) > result.points:
            yield _beside(result, points, *_RESCUED)
        elif (points := run.tests.result(name, forgiven).points) > result.points:
            yield _beside(result, points, *_NUMPY_REPR)
        elif from_cells and any(f.raised and f.raised[0] == "NameError" for f in failures):
            result.diagnosis = from_cells[0].diagnosis()
    skipped = [note for note in run.notes if _SKIPPED.search(note)]
    if short and skipped:
        summary = "A command that stock otter would have run was skipped. Did an answer need it?"
        yield Flag(cause="skipped-command", summary=summary, detail=skipped[0])
    if short and notebook.others:
        summary = "The upload has several notebooks, and only one was graded. Is it the right one?"
        yield Flag(cause="several-notebooks", summary=summary, detail=f"It is {notebook.filename}.")
    if short and not any(result.points for result in results):
        summary = "The notebook earns nothing from the otter tests. Is it blank, or the wrong one?"
        yield Flag(cause="no-points", summary=summary, blocks_export=False)


def _beside(result: QuestionResult, points: float, cause: str, label: str, condition: str) -> Flag:
    more = f"{round(points, 2):g}, not {round(result.points, 2):g}"
    text = f"This is stock otter's mark. It would be {more}, {condition}."
    result.diagnosis = Diagnosis(key=f"environment:{cause}", label=label, text=text)
    summary = f"Stock otter's mark stands, but would be higher {condition}. You can override it."
    detail = f"{result.name} would earn {more}."
    return Flag(
        cause=cause, summary=summary, detail=detail, questions=[result.name], blocks_export=False
    )
