"""A function that students write, compared with a reference on drawn inputs."""

import ast
from collections.abc import Mapping
from typing import Any

from autograder.checks.answer_key import AnswerKey, CaseSet, DeclarationError
from autograder.checks.portable.cases import Formula, dump_cases
from autograder.checks.portable.diagnose import as_percent
from autograder.checks.portable.verdict import CheckedNames, conclude
from autograder.intake.code import definitions, parse
from autograder.kinds.base import (
    PUBLIC_SHARE,
    GeneratedTest,
    Kind,
    QuestionBlock,
    Verification,
    require,
)
from autograder.kinds.function.curves import plot_against
from autograder.kinds.function.verification import check_no_constant_earns, verify_function
from autograder.model import Diagnosis, Plot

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
        check_no_constant_earns(cases)

    def tests(self) -> list[GeneratedTest]:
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

    def hidden_numbers(self) -> list[set[float]]:
        draws = (draw for group in self._cases.hidden_draws for draw, _ in group)
        return [{abs(x) for x in draw.drawn if float(f"{x:.5g}") != x} for draw in draws]

    def verify(
        self, block: QuestionBlock, keys: Mapping[str, AnswerKey], solutions: dict[str, Any]
    ) -> Verification:
        by_term = {term: key.cases[self.name] for term, key in keys.items()}
        return verify_function(by_term, block.solution_code, solutions)

    def diagnose(self, names: CheckedNames) -> Diagnosis | None:
        finding = conclude(names)
        return Diagnosis(**vars(finding)) if finding else None

    def plot(self, names: CheckedNames) -> Plot | None:
        gave_wrong_numbers = any(trial.got and not trial.passed for trial in names.trials)
        return plot_against(self._cases, names.get(self.name)) if gave_wrong_numbers else None


def _parameters(definition: str) -> list[str] | None:
    node = tree.body[0] if (tree := parse(definition)) else None
    return [arg.arg for arg in node.args.args] if isinstance(node, ast.FunctionDef) else None


KIND = FunctionQuestion
