"""Runs a notebook and a stock otter course's tests in the order that otter does.

A cell stops at its first error. A test file runs where the notebook last checks it, or else at
the end.
"""

import ast
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from autograder.grading.bundle import OtterSettings, TestFileInfo
from autograder.grading.otter_cases import Failure, run_case
from autograder.grading.plan import Plan
from autograder.grading.scoring import group_result, question_result
from autograder.intake.code import parse
from autograder.model import Notebook, QuestionResult
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted.session import Session

MOST_STOPS = 2  # after this many of a file's cases have been stopped, the rest are not waited for
Outcome = dict[int, Failure | None]  # by the case's index


@dataclass(frozen=True)
class OtterTests:
    """An assignment's tests that run in the student's process."""

    files: Mapping[str, TestFileInfo]  # by question, as is the next
    sources: Mapping[str, str]
    settings: OtterSettings

    def result(self, name: str, outcome: Outcome) -> QuestionResult:
        file, groups = self.files[name], []
        for index, failure in outcome.items():
            case, message = file.cases[index], None
            is_shown = self.settings.show_hidden or not case.hidden
            if not is_shown:
                case = case.model_copy(update={"title": f"hidden test {index + 1}"})
            if failure:
                message = f"{case.failure_message}\n{failure.details}" if is_shown else ""
                message = message.strip() or failure.summary
            is_lost = file.all_or_nothing and any(outcome.values())
            groups.append(group_result(case, message, is_lost))
        return question_result(name, groups)


@dataclass
class OtterRun:
    """One notebook's cells, and the outcome of each test file."""

    tests: OtterTests
    session: Session
    questions: Collection[str]  # those to test
    public_only: bool = False
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    faults: list[tuple[int, str, Fault]] = field(default_factory=list)  # with the cell and its text
    notes: list[str] = field(default_factory=list)
    checked_early: set[str] = field(default_factory=set)  # the questions not tested at the end

    def run_notebook(self, notebook: Notebook) -> None:
        for number, cell in enumerate(notebook.cells, 1):
            if cell.kind == "code" and not cell.ignored:
                self._run_cell(number, cell.source)
            for file in () if cell.ignored else cell.tests:
                self._seed("")
                self._check(file)
        self._test_the_rest()

    def run_plan(self, plan: Plan) -> None:
        for step in plan.steps:
            self._run_cell(step.number, step.source)
        self._test_the_rest()

    def test(self, name: str) -> Outcome:
        outcome: Outcome = {}
        for index, case in enumerate(self.tests.files[name].cases):
            stops = [failure for failure in outcome.values() if failure and failure.stopped]
            if len(stops) >= MOST_STOPS:
                outcome[index] = stops[-1]
            elif not (case.hidden and self.public_only):
                outcome[index] = run_case(self.session, self.tests.sources[name], index, case)
        return outcome

    def _test_the_rest(self) -> None:
        for name in self.tests.files:
            if name in self.questions and name not in self.outcomes:
                self.outcomes[name] = self.test(name)

    def _seed(self, source: str) -> None:
        seed, variable = self.tests.settings.seed, self.tests.settings.seed_variable
        if seed is not None and not source.startswith("%%"):
            both = f"__import__('numpy').random.seed({seed}); __import__('random').seed({seed})"
            self.session.run_cell(0, f"{variable} = {seed}" if variable else both)

    def _run_cell(self, number: int, source: str) -> None:
        self._seed(source)
        for part in _split_after_checks(source):
            report = self.session.run_cell(number, part)
            self.notes += [f"Cell {number}: {rescue}" for rescue in report.rescues]
            for file in dict.fromkeys(report.checked):
                self._check(file)
            self.faults += [(number, source, fault) for fault in report.faults]
            if report.faults:
                return

    def _check(self, file: str) -> None:
        for name in self.questions:
            if self.tests.files[name].file == file:
                self.checked_early.add(name)
                self.outcomes[name] = self.test(name)


def _split_after_checks(source: str) -> Iterator[str]:
    """Cut a cell after each statement that calls a check. Every line keeps its number."""
    lines, start = source.split("\n"), 0
    if ".check(" in source:
        masked = ["" if line.startswith(("%", "!")) else line for line in lines]
        tree = None if source.startswith("%%") else parse("\n".join(masked))
        for node, following in zip(tree.body, tree.body[1:], strict=False) if tree else ():
            end = node.end_lineno or node.lineno
            if ".check(" in ast.unparse(node) and following.lineno > end:
                yield "\n" * start + "\n".join(lines[start:end])
                start = end
    if source.strip():
        yield "\n" * start + "\n".join(lines[start:])
