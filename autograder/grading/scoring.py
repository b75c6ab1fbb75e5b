"""Settles the marks. Nothing here spends any time on hints.

Public tests run before hidden ones, in a process that has never been given a hidden input. So
nothing that a student is shown from them can hold one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from autograder.grading.bundle import TestFileInfo
from autograder.grading.namespace import Namespace
from autograder.grading.plan import Plan, Version
from autograder.grading.run import NotebookRun
from autograder.grading.test_cases import TestCase
from autograder.intake.code import names_set
from autograder.model import GroupResult, QuestionResult
from autograder.sandbox.trusted.stand_ins import StandIns


@dataclass
class Score:
    """How one question's tests went, in one version of the notebook."""

    name: str
    version: Version
    names: Namespace
    all_or_nothing: bool
    failures: dict[str, str | None] = field(default_factory=dict)  # by the test's function
    cases: list[TestCase] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not any(self.failures.values())

    @property
    def passed_public(self) -> bool:
        public = (case.info.function for case in self.cases if not case.info.hidden)
        return not any(self.failures.get(function) for function in public)

    def result(self) -> QuestionResult:
        groups = []
        for info in (case.info for case in self.cases if case.info.function in self.failures):
            failure = self.failures[info.function]
            earned = self.passed if self.all_or_nothing else failure is None
            groups.append(
                GroupResult(
                    idea=info.title,
                    points=info.points if earned else 0,
                    possible=info.points,
                    passed=failure is None,
                    public=not info.hidden,
                    message=failure or "",
                )
            )
        points, possible = sum(g.points for g in groups), sum(g.possible for g in groups)
        return QuestionResult(
            name=self.name, points=round(points, 6), possible=round(possible, 6), groups=groups
        )

    def run_tests(self, *, hidden: bool) -> None:
        self.names.has_hidden_inputs = hidden
        for case in self.cases:
            if case.info.hidden == hidden:
                self.failures[case.info.function] = case.run(self.names)


@dataclass
class Scorer:
    run: NotebookRun
    files: Mapping[str, TestFileInfo]  # by question, as is the next
    cases: Mapping[str, list[TestCase]]
    public_only: bool = False

    def score_all(self) -> dict[str, Score]:
        """Score the finished notebook. Try each failed answer in the few other fair readings."""
        scores = self._score(list(self.cases), self.run.plan.steps)
        for name, first in scores.items():
            for version, note in () if first.passed else self._other_versions(first):
                score = self.score_again(name, version)
                if _merit(score) > _merit(scores[name]):
                    scores[name] = score
                    score.names.rescues.update({note: None} if note else {})
                if score.passed:
                    break
        return scores

    def _other_versions(self, score: Score) -> Iterator[tuple[Version, str]]:
        """Yield each version that could give another score, with a note for the student."""
        plan = self.run.plan
        if self._may_differ(plan, score, earlier := plan.at_check(score.name)):
            yield earlier, ""
        if ordered := plan.in_order_of_running(score.name):
            yield ordered, "It was judged with the cells in the order in which you last ran them."
        early = [b for b, fault in self.run.failed_blocks() if fault.exception == "NameError"]
        if any(block.sets & plan.reach(score.name) for block in early):
            note = "A line above it needs a name that is set further down, so it was run again."
            yield plan.followed_by(block.text for block in early), note

    def score_again(self, name: str, version: Version, stand_ins: StandIns | None = None) -> Score:
        self.run.restart(version, stand_ins)
        return self._score([name], version)[name]

    def _score(self, names: list[str], version: Version) -> dict[str, Score]:
        scores = {
            name: Score(
                name,
                version,
                self.run.namespace(),
                self.files[name].all_or_nothing,
                cases=self.cases[name],
            )
            for name in names
        }
        for hidden in (False,) if self.public_only else (False, True):
            for score in scores.values():
                score.run_tests(hidden=hidden)
        return scores

    def _may_differ(self, plan: Plan, score: Score, earlier: Version) -> bool:
        later = plan.steps[len(earlier) :]
        if plan.reach(score.name) & {name for step in later for name in names_set(step.source)}:
            return True
        # A cell can do more than its text shows. But a time limit is not waited for twice.
        scratch = [
            s for s in later if s.own and not set() < names_set(s.source) <= self.cases.keys()
        ]
        return bool(scratch) and not score.names.stopped


def _merit(score: Score) -> tuple[float, bool]:
    """Rank scores by points. On a tie, prefer the one in which the function could be called."""
    return score.result().points, bool(score.names.trials)
