"""One notebook's run: its cells in order, with each question judged along the way."""

import re
from dataclasses import dataclass, field

from autograder.checks.key import Key
from autograder.checks.portable.diagnose import blame
from autograder.checks.portable.patterns import Finding
from autograder.grading.names import defines, names_in
from autograder.grading.otter_adapter import OtterTests
from autograder.grading.plan import Plan, Step
from autograder.grading.proxy import Names
from autograder.grading.scoring import explain, score
from autograder.model import Diagnosis, Excerpt, QuestionResult
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted.session import Session

MOST_NOTES = 12
LONGEST_EXCERPT = 20_000


@dataclass
class _Judged:
    result: QuestionResult
    names: Names
    step: int  # how many steps had been taken


@dataclass
class Examination:
    plan: Plan
    session: Session
    key: Key
    tests: dict[str, OtterTests]
    public_only: bool = False
    notes: list[str] = field(default_factory=list)
    attention: list[str] = field(default_factory=list)
    figures: dict[int, tuple[bytes, ...]] = field(default_factory=dict)  # by cell number
    faults: dict[int, tuple[Fault, ...]] = field(default_factory=dict)
    _best: dict[str, _Judged] = field(default_factory=dict)
    _latest: dict[str, _Judged] = field(default_factory=dict)

    def run(self) -> list[QuestionResult]:
        steps = self.plan.steps
        self._sources = {step.number: step.source for step in steps}
        self.notes += self.plan.notes
        for taken, step in enumerate(steps, 1):
            if step.run:
                self._run_cell(step)
            for name in step.judge:
                self._judge(name, taken)
        for name in self.tests:
            self._judge(name, len(steps))

        judged = [self._best[name] for name in self.tests]
        for one in judged:
            self._finish(one)
        self.notes = list(dict.fromkeys(self.notes))
        if (extra := len(self.notes) - MOST_NOTES) > 1:
            self.notes[MOST_NOTES:] = [f"There were {extra} more of the same kinds."]
        self.attention = list(dict.fromkeys(self.attention))
        return [one.result for one in judged]

    def _run_cell(self, step: Step) -> None:
        report = self.session.run_cell(step.number, step.source, figures=step.figures)
        self.figures[step.number], self.faults[step.number] = report.figures, report.faults
        self.notes += [f"Cell {step.number}: {rescue}" for rescue in report.rescues]
        for fault in report.faults:
            if fault.kind == "budget":
                self.notes.append("The notebook used up its time, and the rest was not run.")
                self.attention.append("It ran out of time: later questions were not tried.")
            # An error in one of the handout's own cells only echoes an answer's, told elsewhere.
            elif step.own or fault.kind != "error":
                lines = [f.line for f in fault.frames if f.cell == step.number]
                where = f"Cell {step.number}" + (f", line {lines[0]}" if lines else "")
                self.notes.append(f"{where} was skipped, and grading went on. {_words(fault)}")

    def _worth_trying(self, name: str, taken: int) -> bool:
        latest = self._latest.get(name)
        if latest is None:
            return True
        if all(group.passed for group in self._best[name].result.groups):
            return False
        since = [s for s in self.plan.steps[latest.step : taken] if s.run]
        changed = {n for step in since for n in names_in(step.source).sets}
        if changed & self._reach(name):
            return True
        # The text cannot tell all that a cell does; but a wait for a time limit is not repeated.
        return not latest.names.stopped and any(s.own and not self._is_answer(s) for s in since)

    def _is_answer(self, step: Step) -> bool:
        sets = names_in(step.source).sets
        return bool(sets) and sets <= self.tests.keys()

    def _reach(self, name: str) -> set[str]:
        """The global names that an answer may lean on, itself included."""
        reach, size = {name}, 0
        while size < len(reach):
            size = len(reach)
            for names in (names_in(step.source) for step in self.plan.steps if step.own):
                reach |= names.reads if names.sets & reach else set()
        return reach

    def _judge(self, name: str, taken: int) -> None:
        if not self._worth_trying(name, taken):
            return
        names = Names(self.session, self.key, self._sources)
        result = score(name, self.tests[name], names, public_only=self.public_only)
        if not all(group.passed for group in result.groups):
            explain(result, names)
        now = self._latest[name] = _Judged(result, names, taken)
        best = self._best.get(name)
        # On equal points, what is said of a function that ran is worth more than its absence.
        if best is None or _merit(now) >= _merit(best):
            self._best[name] = now

    def _finish(self, judged: _Judged) -> None:
        result, names = judged.result, judged.names
        self.notes += [f"{result.name}: {rescue}" for rescue in names.rescues]
        binding = names.bindings.get(result.name)
        cells = [s.number for s in self.plan.steps if defines(s.source, result.name)]
        home = cells[-1] if cells else None
        if binding and binding.defined_at and binding.defined_at.cell in self._sources:
            home = binding.defined_at.cell
        failing = next((t.attempt.where for t in names.trials if t.attempt.where), None)

        if result.points < result.possible:
            if names.stopped:
                self.attention.append(f"{result.name} had to be stopped. {names.stopped}")
            faults = [f for cell in cells[-1:] for f in self.faults.get(cell, ())]
            if faults and not names.trials:
                fault, home = faults[-1], cells[-1]
                label = "syntax error" if fault.kind == "syntax" else "its cell did not run"
                text = f"The cell that defines `{result.name}` did not run. {_words(fault)}"
                result.diagnosis = Diagnosis(key=f"cell:{label}", label=label, text=text)
                for group in result.groups:
                    group.message = ""
                failing = next(((f.cell, f.line) for f in fault.frames if f.cell == home), None)
            elif result.diagnosis and names.trials and home:
                finding = Finding(**result.diagnosis.model_dump())
                finding = blame(finding, result.name, self._broken_calls(result.name, home))
                result.diagnosis = Diagnosis(**vars(finding))

        for cell in dict.fromkeys(filter(None, [home, failing and failing[0]])):
            line = failing[1] if failing and failing[0] == cell else None
            source = self._sources[cell][:LONGEST_EXCERPT]
            result.code.append(Excerpt(cell=cell, source=source, failing_line=line))

    def _broken_calls(self, name: str, home: int) -> list[str]:
        """The other answers that fell short, and that this one's own definition calls."""
        source = self._sources[home]
        start = re.search(rf"^def\s+{re.escape(name)}\b", source, re.MULTILINE)
        if start:
            end = re.compile(r"^[^\s#)]", re.MULTILINE).search(source, start.end())
            source = source[start.start() : end.start() if end else None]
        reads = names_in(source).reads - {name}
        results = [judged.result for other, judged in self._best.items() if other in reads]
        return [result.name for result in results if result.points < result.possible]


def _merit(judged: _Judged) -> tuple[float, bool]:
    return judged.result.points, bool(judged.names.trials)


def _words(fault: Fault) -> str:
    named = fault.exception and fault.kind in ("error", "syntax")
    return (f"{fault.exception}: " if named else "") + fault.message[:300]
