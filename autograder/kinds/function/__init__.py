"""A function that students write, compared with a reference on drawn inputs."""

import ast
import re
import time
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from autograder.checks.answer_key import AnswerKey, CaseSet, DeclarationError
from autograder.checks.portable.cases import Formula, dump_cases
from autograder.checks.portable.describe import as_percent
from autograder.checks.portable.diagnose import right_outputs
from autograder.checks.portable.time_limit import TimeLimitExceeded, time_limit
from autograder.checks.portable.verdict import CheckedNames, conclude
from autograder.checks.units import add_units
from autograder.intake.code import definitions, parse
from autograder.kinds.base import (
    BY_AUTHOR,
    PUBLIC_SHARE,
    GeneratedTest,
    Kind,
    QuestionBlock,
    Verification,
    require,
    share_for_cause,
)
from autograder.kinds.formulas import find_formula
from autograder.kinds.function.curves import plot_against
from autograder.kinds.function.verification import check_no_constant_earns, verify_function
from autograder.model import Credit, Diagnosis, Plot

_LARGEST_ARGUMENT = 200_000  # as a count, or as 40 times an array's size
_REFERENCE_SECONDS = 5
PUBLIC_TITLE = "the public checks in your notebook"


class FunctionQuestion(Kind):
    @property
    def _cases(self) -> CaseSet:
        return self.key.cases[self.name]

    def accepts(self, block: QuestionBlock) -> bool:
        return self.name in self.key.cases

    def validate(self, block: QuestionBlock) -> None:
        cases, q = self._cases, self._cases.question
        if "points" in block.settings:
            text = "its points come from checks.py. Remove `points:` here."
            raise DeclarationError(text, "QUESTION")
        found = [b for cell in block.solution_code for b in definitions(cell.source, self.name)]
        if [_parameters(definition.text) for definition in found] != [list(q.params)]:
            text = f"as in checks.py, it must define `{self.name}({', '.join(q.params)})`, once."
            raise DeclarationError(text, "SOLUTION")
        require(q.groups, "it needs at least one Group.")
        require(all(g.points > 0 for g in q.groups), "every Group needs points above 0.")
        require(len({g.idea for g in q.groups}) == len(q.groups), "two groups have the same idea.")
        require(
            len({m.key for m in q.mistakes}) == len(q.mistakes), "two mistakes have the same key."
        )
        require(0 <= q.rtol < 1 and q.why, "give an `rtol` below 1, and say `why` it is that.")
        require(
            0 <= q.public_points <= PUBLIC_SHARE * q.points + 1e-9,
            "public checks may carry a fifth of the points at most. Give its groups more.",
        )
        require(
            not q.curve or {*q.curve.at, q.curve.over} == set(q.params),
            "a Curve's `over` and `at` must name each parameter between them.",
        )
        require(
            all(g.observed for g in q.groups if g.observe), "say in `observed` what is measured."
        )
        require(cases.public, "it has no public case. Give a group `shown` cases.")
        require(
            all(c.observe is None or isinstance(c.observe, Formula) for c in cases.public),
            "a public case's `observe` must be a Formula. Make it one, or set shown=0.",
        )
        shares = [q.slip_credit, *(mistake.credit for mistake in q.mistakes)]
        require(all(s is None or 0 <= s <= 1 for s in shares), "a share of credit is from 0 to 1.")
        check_no_constant_earns(cases)

    def tests(self) -> list[GeneratedTest]:
        for case in self._cases.public:
            add_units(self._cases, case)
        question, text = self._cases.question, dump_cases(self._cases.spec, self._cases.public)
        public = f"from selfcheck import check_public\ncheck_public(env, {text!r})"
        hidden = "from autograder.checks.answer_key import check_hidden\ncheck_hidden"
        return [GeneratedTest(PUBLIC_TITLE, question.public_points, False, public)] + [
            GeneratedTest(group.idea, group.points, True, f"{hidden}(env, {self.name!r}, {i})")
            for i, group in enumerate(question.groups)
        ]

    def caption(self, points: str) -> str:
        rtol = self._cases.question.rtol
        if rtol and any(case.observe is None for case in self._cases.public):
            return f"{points}. Numbers are checked to within {as_percent(rtol)}."
        return super().caption(points)

    def for_notebook(self) -> dict[str, Any]:
        return {"broken": True} if self._cases.question.broken else {}

    def undeserving_answers(self) -> dict[str, str]:
        cases, params = self._cases, list(self._cases.question.params)
        head, count = f"def {self.name}({', '.join(params)}):\n    return", len(cases.spec.returns)
        found = {}
        for i, name in enumerate(params):
            found[f"returning argument {i + 1}"] = f"{head} {', '.join([name] * count)}"
        plain = [case for case in cases.public if case.observe is None]
        numbers = [n for n in params if all(isinstance(c.inputs[n], int | float) for c in plain)]
        table = {
            tuple(case.inputs[n] for n in numbers): [np.asarray(x).tolist() for x in case.expected]
            for case in plain
        }
        if table:
            rows = {key: row[0] if len(row) == 1 else row for key, row in table.items()}
            key, first = "".join(f"{name}, " for name in numbers), next(iter(rows.values()))
            found["a table of the public cases"] = (
                f"inf = 1e999\n{head} {rows}.get(({key}), {first!r})"
            )
            found["a public case's answer"] = f"inf = 1e999\n{head} {first!r}"
        names = list(self.key.cases)
        partner = names[min(names.index(self.name) ^ 1, len(names) - 1)]
        others = (params * 9)[: len(self.key.cases[partner].question.params)]
        found["two answers that call each other"] = f"{head} {partner}({', '.join(others)})"
        return found

    def hidden_numbers(self) -> list[set[float]]:
        draws = (draw for group in self._cases.hidden_draws for draw, _ in group)
        return [{abs(x) for x in draw.drawn if float(f"{x:.5g}") != x} for draw in draws]

    def find_copy(self, block: QuestionBlock, passage: str, *, is_own: bool) -> str | None:
        if is_own:  # its own prompt may fairly give the formula to be coded
            return None
        secret = "\n".join(line for cell in block.solution_code for line in cell.secret)
        wanted, there = _line_shapes(secret), _line_shapes(passage)
        copied = [shape for shape in wanted if shape in there]
        if len(copied) > 2 and 3 * sum(map(len, copied)) > 2 * sum(map(len, wanted)):
            return there[max(copied, key=len)]
        return find_formula(self._cases, passage)

    def verify(
        self, block: QuestionBlock, keys: Mapping[str, AnswerKey], solutions: dict[str, Any]
    ) -> Verification:
        by_term = {term: key.cases[self.name] for term, key in keys.items()}
        return verify_function(by_term, block.solution_code, solutions)

    def prepare(self) -> None:
        self._cases.prepare()

    def diagnose(self, names: CheckedNames) -> Diagnosis | None:
        finding = conclude(names)
        return Diagnosis(**vars(finding)) if finding else None

    def partial_credit(
        self, names: CheckedNames, diagnosis: Diagnosis | None, credit: Credit
    ) -> tuple[float, str]:
        question = self._cases.question
        own = 0 if question.broken else question.slip_credit  # it is given nearly right
        share = credit.slip if own is None else own
        options = [share_for_cause(diagnosis, question.mistakes, share)]
        if credit.outputs and own != 0 and options[0][1] != BY_AUTHOR:
            right, count = (
                right_outputs(self._cases.spec, names.trials),
                len(self._cases.spec.returns),
            )
            if len(right) < count:
                named = " and ".join(f"`{name}`" for name in right)
                options.append(
                    (len(right) / count, f"Of its {count} outputs, it gets {named} right.")
                )
        return max(options, key=lambda option: option[0])

    def right_function(self) -> Callable[..., object]:
        def reference(*args: Any) -> object:
            # The arguments are a student's, and the judge must not run out of memory or time.
            sizes = [abs(a) if type(a) is int else np.size(a) * 40 for a in args if not callable(a)]
            if max(sizes, default=0) > _LARGEST_ARGUMENT:
                raise ValueError("too large")
            try:
                with time_limit(_REFERENCE_SECONDS, time.process_time), np.errstate(all="ignore"):
                    return self._cases.question.reference(*args)
            except TimeLimitExceeded:
                raise ValueError("too slow") from None

        return reference

    def plot(self, names: CheckedNames) -> Plot | None:
        gave_wrong_numbers = any(trial.got and not trial.passed for trial in names.trials)
        return plot_against(self._cases, names.get(self.name)) if gave_wrong_numbers else None


@lru_cache(maxsize=4096)
def _line_shapes(code: str) -> dict[str, str]:
    """Return the lines of some code, by what is left of each without its names and spacing."""
    lines = (line.partition("#")[0].strip() for line in code.split("\n"))
    shapes = {re.sub(r"(?<![\w.])[A-Za-z_]\w*", "x", line).replace(" ", ""): line for line in lines}
    return {shape: line for shape, line in shapes.items() if len(shape) > 5}


def _parameters(definition: str) -> list[str] | None:
    node = tree.body[0] if (tree := parse(definition)) else None
    return [arg.arg for arg in node.args.args] if isinstance(node, ast.FunctionDef) else None


KIND = FunctionQuestion
