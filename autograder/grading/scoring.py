"""Settles the marks. Nothing here spends any time on hints.

Public tests run before hidden ones, in a process that has never been given a hidden input. So
nothing that a student is shown from them can hold one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from autograder.grading.bundle import CaseInfo, TestFileInfo
from autograder.grading.namespace import Namespace
from autograder.grading.plan import Plan, Version
from autograder.grading.run import NotebookRun
from autograder.grading.test_cases import TestCase
from autograder.intake.code import names_set
from autograder.model import GroupResult, QuestionResult
from autograder.sandbox.trusted.stand_ins import StandIns
from autograder.sandbox.wire import RUN_AGAIN


def group_result(case: CaseInfo, failure: str | None, is_lost: bool) -> GroupResult:
    """Return a case's result. `is_lost` says that another case's failure costs its points too."""
    return GroupResult(
        idea=case.title,
        points=case.points if failure is None and not is_lost else 0,
        possible=case.points,
        passed=failure is None,
        public=not case.hidden,
        message=failure or "",
    )


def question_result(name: str, cases: list[GroupResult]) -> QuestionResult:
    """Add up a question's cases. Those that have one title are shown as one."""
    groups: dict[tuple[str, bool], GroupResult] = {}
    for case in cases:
        if (first := groups.setdefault((case.idea, case.public), case)) is not case:
            first.points += case.points
            first.possible += case.possible
            first.passed &= case.passed
            first.message = first.message or case.message
    points = round(sum(group.points for group in groups.values()), 6)
    possible = round(sum(group.possible for group in groups.values()), 6)
    return QuestionResult(name=name, points=points, possible=possible, groups=list(groups.values()))


@dataclass
class Score:
    """How one question's tests went, in one version of the notebook."""

    name: str
    version: Version
    names: Namespace
    all_or_nothing: bool
    failures: dict[str, str | None] = field(default_factory=dict)  # by the test's function
    cases: list[TestCase] = field(default_factory=list)
    elsewhere: float = 0  # the most that it would earn in a version that does not count

    @property
    def passed(self) -> bool:
        return not any(self.failures.values())

    @property
    def passed_public(self) -> bool:
        public = (case.info.function for case in self.cases if not case.info.hidden)
        return not any(self.failures.get(function) for function in public)

    def result(self) -> QuestionResult:
        is_lost = self.all_or_nothing and not self.passed
        ran = (case.info for case in self.cases if case.info.function in self.failures)
        groups = [group_result(info, self.failures[info.function], is_lost) for info in ran]
        return question_result(self.name, groups)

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
        self._shorten_versions([score for score in scores.values() if not score.passed])
        for name, first in scores.items():
            if name in self.run.plan.variables:
                scores[name] = self._single_try(first)
                continue
            for version, note in () if first.passed else self._other_versions(first):
                score = self.score_again(name, version)
                if _merit(score) > _merit(scores[name]):
                    scores[name] = score
                    score.names.rescues.update({note: None} if note else {})
                if score.passed:
                    break
        return scores

    def _single_try(self, last: Score) -> Score:
        """Score a variable in the first version in which it holds an answer, right or wrong.

        If the best version counted, a student could give one option in each.
        """
        checked = self.run.plan.at_last_check(last.name)
        scores = [self.score_again(last.name, checked), last] if checked else [last]
        answered = (score for score in scores if score.names.answered)
        if not ((first := next(answered, None)) and first.passed):
            for version, note in self._other_versions(last):
                scores.append(self.score_again(last.name, version))
                scores[-1].names.rescues.update({note: None} if note else {})
        chosen = next((score for score in scores if score.names.answered), last)
        chosen.elsewhere = max(score.result().points for score in scores)
        return chosen

    def _other_versions(self, score: Score) -> Iterator[tuple[Version, str]]:
        """Yield each version that could give another score, with a note for the student."""
        plan = self.run.plan
        earlier = plan.at_check(score.name)
        if score.version == plan.steps and self._may_differ(plan, score, earlier):
            yield earlier, ""
        if ordered := plan.in_order_of_running(score.name):
            yield ordered, "It was judged with the cells in the order in which you last ran them."
        early = [b for b, fault in self.run.failed_blocks() if fault.exception == "NameError"]
        if any(block.sets & plan.reach(score.name) for block in early):
            note = "A line above it needs a name that is set further down, so it was run again."
            yield plan.followed_by(block.text for block in early), note

    def score_again(
        self,
        name: str,
        version: Version,
        stand_ins: StandIns | None = None,
        then: Sequence[list[str]] = (),
    ) -> Score:
        """Score an answer in a new process. `then` holds cells' statements to run once more."""
        self.run.restart(version, stand_ins)
        if then:
            self.run.session.call(RUN_AGAIN, [((statements,), {}) for statements in then])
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

    def _shorten_versions(self, failed: list[Score]) -> None:
        """Try failed answers with just the cells that they need. Most give the very same replies.

        No cell after its check has any effect on such an answer, so it needs no second try there.
        Those few cells become its version, and its hint does not wait for the whole notebook.
        """
        plan, needs = self.run.plan, {}
        for score in failed:
            earlier = plan.at_check(score.name)
            if not score.names.stopped and not plan.sets_later(score.name, earlier):
                needs[score.name] = plan.needed_for(score.name, earlier)
        # Answers share a process, unless one needs a cell that could change another.
        shared = tuple(step for step in plan.steps if any(step in own for own in needs.values()))
        versions = {
            n: shared if plan.needed_for(n, shared) == own else own for n, own in needs.items()
        }
        for version in dict.fromkeys(v for v in versions.values() if v != plan.steps):
            batch = [score for score in failed if versions.get(score.name) == version]
            self.run.restart(version)
            again = self._score([score.name for score in batch], version)
            for score in batch:
                if again[score.name].names.saw_the_same_as(score.names):
                    score.version = version

    def _may_differ(self, plan: Plan, score: Score, earlier: Version) -> bool:
        later = plan.steps[len(earlier) :]
        if plan.sets_later(score.name, earlier):
            return True
        # A cell can do more than its text shows. But a time limit is not waited for twice.
        scratch = [
            s for s in later if s.own and not set() < names_set(s.source) <= self.cases.keys()
        ]
        return bool(scratch) and not score.names.stopped


def _merit(score: Score) -> tuple[float, bool]:
    """Rank scores by points. On a tie, prefer the one in which the function could be called."""
    return score.result().points, score.names.answered
