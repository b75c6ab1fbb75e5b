"""A sympy expression, or the steps of a derivation.

An expression is evaluated in the student's process, at values that the judge draws. Only numbers
come back, so the judge parses nothing of the student's, and needs no sympy.
"""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from autograder.checks.answer_key import AnswerKey, CaseSet, DeclarationError
from autograder.checks.draw import Draw
from autograder.checks.portable.cases import Formula, dump_cases
from autograder.checks.portable.compare import agrees
from autograder.checks.portable.diagnose import did_no_work
from autograder.checks.portable.trials import run_trials
from autograder.checks.portable.verdict import (
    CheckedNames,
    check_expression,
    conclude,
    conclude_expression,
)
from autograder.checks.question import Declaration, Function, Group, Mistake, Question
from autograder.kinds.base import (
    GeneratedTest,
    QuestionBlock,
    Verification,
    require,
    share_for_cause,
)
from autograder.kinds.expression.reader import read
from autograder.kinds.formulas import find_formula
from autograder.kinds.function.verification import check_no_constant_earns, try_listed
from autograder.kinds.variable import VariableKind, form_problem
from autograder.model import Credit, Diagnosis

Domain = str | tuple[float, float]  # "positive", "real", "integer", or a range
_HIDDEN_CASES = 16
_WORDS = {"positive": "positive", "real": "real, of either sign", "integer": "a positive integer"}


@dataclass(frozen=True)
class Expression(Declaration):
    """A formula that students derive with sympy. See docs/questions/derivation.md."""

    name: str
    answer: Function
    points: float = 1
    symbols: dict[str, Domain] = field(default_factory=dict)
    assume: Sequence[str] = ()
    rtol: float = 1e-6
    mistakes: Sequence[Mistake] = ()
    alternatives: Sequence[Function] = ()
    slip_credit: float | None = None


@dataclass(frozen=True)
class Derivation(Declaration):
    """Several expressions, of which each may build on the earlier ones."""

    name: str
    steps: Sequence[Expression]
    symbols: dict[str, Domain] = field(default_factory=dict)
    assume: Sequence[str] = ()


def _parameters(function: Function) -> list[str]:
    return list(inspect.signature(function).parameters)


def _draw(domain: Domain, draw: Draw) -> float:
    if domain == "integer":
        return draw.integer(1, 7)
    if not isinstance(domain, str):
        return draw.uniform(*domain)
    signs: tuple[int, ...]
    signs = (1, -1, draw.choice([1, -1]), draw.choice([1, -1])) if domain == "real" else (1,)
    return float(draw.cycle(*signs)) * draw.log(0.2, 8)


class ExpressionQuestion(VariableKind):
    declared_as = (Expression, Derivation)
    declared: Expression | Derivation
    read = read
    packages = ("sympy",)

    @cached_property
    def _steps(self) -> dict[str, Expression]:
        steps = self.declared.steps if isinstance(self.declared, Derivation) else [self.declared]
        return {step.name: step for step in steps}

    @cached_property
    def _symbols(self) -> dict[str, Domain]:
        steps = self._steps.values()
        functions = [f for s in steps for f in (s.answer, *(m.function for m in s.mistakes))]
        used = (name for f in functions for name in _parameters(f) if name not in self._steps)
        symbols: dict[str, Domain] = dict.fromkeys(used, "positive")
        return symbols | {n: d for s in (*steps, self.declared) for n, d in s.symbols.items()}

    @cached_property
    def _assumptions(self) -> dict[str, Formula]:
        texts = (text for one in (self.declared, *self._steps.values()) for text in one.assume)
        return {text: Formula(f"lambda {', '.join(self._symbols)}: {text}") for text in texts}

    def _inputs(self, draw: Draw) -> dict[str, float]:
        for _ in range(1000):
            draw.drawn.clear()
            inputs = {name: _draw(domain, draw) for name, domain in self._symbols.items()}
            if all(holds(**inputs) for holds in self._assumptions.values()):
                return inputs
        raise DeclarationError("no values were found that meet `assume`. Give `symbols` ranges.")

    def _evaluate(self, function: Function, *row: float, **steps: Any) -> Any:
        """Call an author's function of some symbols and earlier steps. `steps` may give those."""
        known = dict(zip(self._symbols, row, strict=True)) | steps
        for name in (name for name in _parameters(function) if name not in known):
            known[name] = self._evaluate(self._steps[name].answer, *row)
        return function(*(known[name] for name in _parameters(function)))

    @cached_property
    def _cases(self) -> dict[str, CaseSet]:
        found = {}
        for name, step in self._steps.items():
            question = Question(
                name=name,
                reference=partial(self._evaluate, step.answer),
                params=dict.fromkeys(self._symbols, ""),
                returns="",
                rtol=step.rtol,
                why="",
                groups=[Group(name, self._inputs, step.points, _HIDDEN_CASES)],
                mistakes=[
                    replace(m, function=partial(self._evaluate, m.function)) for m in step.mistakes
                ],
                alternatives=[partial(self._evaluate, other) for other in step.alternatives],
            )
            found[name] = CaseSet(question, self.key.seed, self.key.scenario, [], {name: name})
        return found

    @property
    def variables(self) -> list[str]:
        return list(self._steps)

    def validate(self, block: QuestionBlock) -> None:
        require(self._steps, "it needs at least one step.")
        super().validate(block)
        domains = self._symbols.values()
        require(
            all(
                domain in _WORDS if isinstance(domain, str) else len(domain) == 2
                for domain in domains
            ),
            'a symbol is "positive", "real", "integer", or a range such as (0, 1).',
        )
        earlier: list[str] = []
        for name, cases in self._cases.items():
            later = self._steps.keys() - earlier
            require(
                later.isdisjoint(_parameters(self._steps[name].answer)),
                f"{name} may use only earlier steps.",
            )
            hidden = cases.hidden[0]
            require(
                not all(agrees(case.expected, hidden[0].expected, case) for case in hidden),
                f"{name} is a constant, which its check would give away. Declare it as a Value.",
            )
            check_no_constant_earns(cases)
            for other in earlier:
                trials = run_trials(self._cases[other].question.reference, cases.spec, hidden)
                text = f"{other} and {name} are equivalent, so one answer would earn both."
                require(not all(trial.passed for trial in trials), text)
            earlier.append(name)

    def parts(self) -> list[tuple[str, float]]:
        return [(f"`{name}` at other values", step.points) for name, step in self._steps.items()]

    def public_tests(self) -> list[GeneratedTest]:
        call = f"from selfcheck import check_public_expression as check\ncheck(env, {self.reader!r}"
        return [
            GeneratedTest(
                f"`{name}` in your notebook's check",
                0,
                False,
                f"{call}, {dump_cases(cases.spec, cases.public)!r})",
            )
            for name, cases in self._cases.items()
        ]

    def caption(self, points: str) -> str:
        by_words: dict[str, list[str]] = {}
        for name, domain in self._symbols.items():
            words = (
                _WORDS[domain] if isinstance(domain, str) else "from {:g} to {:g}".format(*domain)
            )
            by_words.setdefault(words, []).append(f"`{name}`")
        facts = [f"{', '.join(names)} {words}" for words, names in by_words.items()]
        facts += [f"`{text}`" for text in self._assumptions]
        each = ", ".join(f"{step.points:g} for `{name}`" for name, step in self._steps.items())
        worth = f"{points}: {each}" if len(self._steps) > 1 else points
        return f"{worth}. Any equivalent sympy expression is right, with {'; '.join(facts)}."

    def hidden_numbers(self) -> list[set[float]]:
        draws = (draw for cases in self._cases.values() for draw, _ in cases.hidden_draws[0])
        return [{abs(x) for x in draw.drawn if float(f"{x:.5g}") != x} for draw in draws]

    def find_copy(self, block: QuestionBlock, passage: str, *, is_own: bool) -> str | None:
        return next(filter(None, (find_formula(c, passage) for c in self._cases.values())), None)

    def worthless_answers(self) -> dict[str, str]:
        zeros = {"zeros": "\n".join(f"{name} = 0" for name in self._steps)}
        return super().worthless_answers() | zeros

    def prepare(self) -> None:
        for cases in self._cases.values():
            cases.prepare()

    def check_part(self, names: CheckedNames, index: int) -> None:
        cases = list(self._cases.values())[index]
        check_expression(names, self.reader, cases.spec, cases.hidden[0], public=False)

    def diagnose(self, names: CheckedNames) -> Diagnosis | None:
        for name in names.expressions:  # each step's credit rests on its own diagnosis
            conclude_expression(names, name)
        if finding := conclude(names):
            return Diagnosis(**vars(finding))
        readings = (names.read(self.reader, name, list(self._symbols), []) for name in self._steps)
        return next(filter(None, (form_problem(*reading) for reading in readings)), None)

    def partial_credit(
        self, names: CheckedNames, diagnosis: Diagnosis | None, credit: Credit
    ) -> tuple[float, str]:
        lost, earned, reasons = 0.0, 0.0, []
        for name, step in self._steps.items():
            own = names.expressions.get(name)
            if own and all(trial.passed for trial in own.trials if not trial.public):
                continue
            share, reason = self._credit_for(name, names, credit) if own else (0, "")
            lost, earned = lost + step.points, earned + share * step.points
            reasons += [f"`{name}`: {reason}" if len(self._steps) > 1 else reason] * bool(share)
        return earned / (lost or 1), " ".join(reasons)

    def _credit_for(self, name: str, names: CheckedNames, credit: Credit) -> tuple[float, str]:
        step, own = self._steps[name], names.expressions[name]
        if credit.follow_through and self._follows(name, names):
            return 1, "It follows from your earlier step, and you are charged for that only once."
        diagnosis = Diagnosis(**vars(own.finding)) if own.finding else None
        share = credit.slip if step.slip_credit is None else step.slip_credit
        return share_for_cause(diagnosis, step.mistakes, share)

    def _follows(self, name: str, names: CheckedNames) -> bool:
        """Return whether a step is what the student's own earlier steps would make it."""
        answer, cases = self._steps[name].answer, self._cases[name]
        earlier = [other for other in _parameters(answer) if other in self._steps]
        if not earlier or not all(other in names.expressions for other in earlier):
            return False
        theirs = {
            other: run_trials(names.expressions[other][other], cases.spec, cases.hidden[0])
            for other in [name, *earlier]
        }
        if any(did_no_work(trials) for trials in theirs.values()):
            return False
        for index, trial in enumerate(theirs[name]):
            steps = {other: np.real(theirs[other][index].attempt.value) for other in earlier}
            wanted = cases.outputs(partial(self._evaluate, answer, **steps), trial.case)
            if not (trial.got and wanted and agrees(trial.got, wanted, trial.case)):
                return False
        return True

    def verify(
        self, block: QuestionBlock, keys: Mapping[str, AnswerKey], solutions: dict[str, Any]
    ) -> Verification:
        row = Verification(self.name)
        terms = {term: ExpressionQuestion(self.name, key) for term, key in keys.items()}
        for index, name in enumerate(self._steps):
            by_term = {term: question._cases[name] for term, question in terms.items()}
            try_listed(row, by_term)
            for term, question in terms.items():
                try:
                    question.check_part(CheckedNames(solutions), index)
                except AssertionError as failure:
                    row.problems.append(f"the solution's {name} fails in term {term}: {failure}")
            for what, mutant in self._mutants(name).items():
                passed = [
                    term
                    for term, cases in by_term.items()
                    if all(
                        trial.passed for trial in run_trials(mutant, cases.spec, cases.hidden[0])
                    )
                ]
                row.caught += not passed
                row.survivors += [f"{name} {what} passes in term {term}" for term in passed[:1]]
        return row

    def _mutants(self, name: str) -> dict[str, Function]:
        cases = self._cases[name]

        def changed(factor: float, symbol: str, *row: float) -> Any:
            pairs = zip(self._symbols, row, strict=True)
            moved = (1.1 * value if one == symbol else value for one, value in pairs)
            return np.multiply(factor, cases.question.reference(*moved))

        factors = {"doubled": 2, "with the other sign": -1, "1% too large": 1.01}
        found: dict[str, Function] = {w: partial(changed, f, "") for w, f in factors.items()}
        return found | {f"with 1.1*{s} for {s}": partial(changed, 1, s) for s in cases.spec.needs}


KIND = ExpressionQuestion
