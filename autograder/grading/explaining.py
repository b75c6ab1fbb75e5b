"""Adds a hint, a plot, the student's code and any partial credit to each strict score.

The student's functions are called again here, but in a new process and on a time budget of their
own. So nothing here can lower a mark.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from autograder.checks.portable.diagnose import blame
from autograder.checks.portable.patterns import PROBE_SECONDS, Finding
from autograder.checks.portable.slips import SearchStopped
from autograder.grading.namespace import Namespace
from autograder.grading.run import NotebookRun
from autograder.grading.scoring import Score, Scorer
from autograder.kinds import Kind
from autograder.kinds.variable import form_problem
from autograder.model import Credit, Diagnosis, Excerpt, Flag, QuestionResult

T = TypeVar("T")
BUDGET_SECONDS = 20  # for one hint, and again for one plot
FOLLOW_THROUGH_SECONDS = 120
LONGEST_EXCERPT = 20_000


@dataclass
class Explainer:
    scorer: Scorer
    scores: Mapping[str, Score]  # in the order of the questions
    kinds: Mapping[str, Kind]
    credit: Credit | None
    flags: list[Flag] = field(default_factory=list)

    def explain(self, results: list[QuestionResult]) -> None:
        run, questions = self.scorer.run, {result.name: result for result in results}
        failed = [score for score in self.scores.values() if not score.passed]
        broken = {score.name: self._broken_calls(score.name) for score in failed}
        # A restart costs nothing until the new process is needed.
        for score in (score for score in self.scores.values() if score.passed):
            run.restart(run.plan.needed_for(score.name, score.version))
            self._show(questions[score.name], score)
        for version in dict.fromkeys(score.version for score in failed):
            run.restart(version)
            batch = [score for score in failed if score.version == version]
            # These show what the student's code gives, so all come before hidden inputs are used.
            for score in batch:
                self._show(questions[score.name], score)
            for score in batch:
                if not score.names.stopped:
                    questions[score.name].plot = self._ask(self.kinds[score.name].plot, score)
            for score in batch:
                self._diagnose(questions[score.name], score, broken[score.name])
        for score in failed if self.credit and self.credit.follow_through else ():
            self._follow_through(questions[score.name], score, broken[score.name])
        for name, score in self.scores.items():
            _add_code(questions[name], run, score)

    def _show(self, question: QuestionResult, score: Score) -> None:
        if not self.scorer.public_only:
            question.exhibits = self._ask(self.kinds[score.name].exhibits, score) or []

    def _broken_calls(self, name: str) -> list[str]:
        """Return the failed questions whose functions this answer calls."""
        others = [other for other in self.scores if other != name]
        direct, reach = (self.scorer.run.plan.reach(name, stop) for stop in (others, ()))
        failed = [other for other in others if other in reach and not self.scores[other].passed]
        # An answer that passes its own checks shields this one from whatever it calls.
        return failed if direct.intersection(failed) else []

    def _verb(self, name: str, others: list[str]) -> str:
        return "uses" if self.scorer.run.plan.variables.keys() & {name, *others} else "calls"

    def _diagnose(self, question: QuestionResult, score: Score, broken: list[str]) -> None:
        """Give a failed answer its hint, and its credit if the fault is its own."""
        name, kind = score.name, self.kinds[score.name]
        if self.scorer.public_only and score.names.was_read and not score.names.expressions:
            return  # a hint would say whether it is right, which its public check keeps back
        if (score.names.trials or score.names.expressions) and not broken:
            others = [other for other in self.scores if other != name]
            score.names.code = self.scorer.run.answer_code(name, score.version, others)
        diagnosis = self._ask(kind.diagnose, score)
        if diagnosis and score.names.answered and broken:
            finding = blame(Finding(**dict(diagnosis)), name, broken, self._verb(name, broken))
            diagnosis = Diagnosis(**vars(finding))
        question.diagnosis = diagnosis
        if self.credit:
            share, reason = kind.partial_credit(score.names, diagnosis, self.credit)
            earned = score.result().points
            _raise_to(question, earned + share * (question.possible - earned), reason)

    def _follow_through(self, question: QuestionResult, score: Score, broken: list[str]) -> None:
        """Judge an answer again, with the earlier answers that it calls put right."""
        order, plan = list(self.scores), self.scorer.run.plan
        stand_ins, values = {}, {}
        for other in broken:
            is_earlier = order.index(other) < order.index(score.name)
            if (
                is_earlier
                and self.scores[other].names.answered
                and score.name not in plan.reach(other)
            ):
                if function := self.kinds[other].right_function():
                    stand_ins[other] = function
                elif code := self.kinds[other].right_value():
                    values[other] = code
        mended = [*stand_ins, *values]
        if not mended or not score.names.answered or self.scorer.public_only:
            return
        then = []
        if values or score.name in plan.variables:  # what was worked out has to be worked out anew
            then = [list(values.values()), *plan.resting_on(score.name, score.version, mended)]
        self.scorer.run.session.set_budget(FOLLOW_THROUGH_SECONDS)
        again = self.scorer.score_again(score.name, score.version, stand_ins, then)
        named = " and ".join(f"`{other}`" for other in mended)
        calls = self._verb(score.name, mended)
        if again.passed:
            text = f"`{score.name}` itself is right. It fails only because it {calls} {named}."
            label = f"{calls} `{mended[0]}`, which is not right yet"
            question.diagnosis = Diagnosis(key=f"upstream:{mended[0]}", label=label, text=text)
            reason = f"It passes with {named} put right, and you are charged for that only once."
            _raise_to(question, question.possible, reason)
            return
        second = again.result()
        self._diagnose(second, again, [other for other in broken if other not in mended])
        if second.diagnosis and again.names.answered and not again.names.stopped:
            text = f"With {named} put right, it still fails. {second.diagnosis.text}"
            question.diagnosis = second.diagnosis.model_copy(update={"text": text})
        _raise_to(question, second.points, f"It was judged with {named} put right. {second.credit}")

    def _ask(self, method: Callable[[Namespace], T], score: Score) -> T | None:
        self.scorer.run.session.set_budget(BUDGET_SECONDS, PROBE_SECONDS)
        stopped = score.names.stopped
        try:
            return method(score.names)
        except Exception as error:
            if isinstance(error, SearchStopped):
                summary = "The search for a slip ran out of time, so partial credit may be missing."
                flag = Flag(cause="search-stopped", summary=summary)
            else:
                summary = "The grader failed while making a hint. The strict mark is not affected."
                flag = Flag(
                    cause="hint-failed", summary=summary, detail=f"{type(error).__name__}: {error}"
                )
            flag.questions, flag.blocks_export = [score.name], self.credit is not None
            self.flags += [flag] if self.credit or not isinstance(error, SearchStopped) else []
            searched, score.names.code = score.names.code, None
            return self._ask(method, score) if searched else None
        finally:
            score.names.stopped = stopped  # these calls were no part of the mark


def _raise_to(question: QuestionResult, points: float, reason: str) -> None:
    if (points := round(points, 2) if points < question.possible else points) > question.points:
        question.strict = question.points if question.strict is None else question.strict
        question.points, question.credit = points, reason.strip()


def _add_code(question: QuestionResult, run: NotebookRun, score: Score) -> None:
    """Quote the cell that defines the answer, and put first any cause that lies in the code."""
    name, names = question.name, score.names
    steps = run.plan.defining_steps(name)
    if name in run.plan.variables:
        steps = [step for step in steps if step in score.version]
    home = steps[-1].number if steps else None
    binding = names.bindings.get(name)
    if binding and binding.defined_at and binding.defined_at.cell in run.sources:
        home = binding.defined_at.cell
    failing = next((trial.attempt.where for trial in names.trials if trial.attempt.where), None)

    faults = [fault for step, fault in run.faults if step in steps[-1:]]
    if not score.passed and faults and not names.answered:
        fault, home = faults[-1], steps[-1].number
        label = "syntax error" if fault.kind == "syntax" else "its cell did not run"
        text = f"The cell that defines `{name}` did not run. {fault}"
        question.diagnosis = Diagnosis(key=f"cell:{label}", label=label, text=text)
        for group in question.groups:
            group.message = ""
        failing = next(((f.cell, f.line) for f in fault.frames if f.cell == home), None)
    elif (
        not score.passed
        and name in run.plan.variables
        and steps
        and not any(step.own for step in steps)
    ):
        question.diagnosis = form_problem("unanswered", f"`{name}` is still to do.")
    elif question.diagnosis and question.diagnosis.where:
        failing = question.diagnosis.where
    if question.diagnosis:
        question.diagnosis.where = failing

    for cell in dict.fromkeys(filter(None, [home, failing and failing[0]])):
        line = failing[1] if failing and failing[0] == cell else None
        source = run.sources[cell][:LONGEST_EXCERPT]
        question.code.append(Excerpt(cell=cell, source=source, failing_line=line))
