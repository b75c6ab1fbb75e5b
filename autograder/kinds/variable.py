"""What the kinds share whose answer is in a variable.

A kind's `read` function runs where the variable lives, and turns it into plain data (see
`checks/portable/readers.py`). Its source goes into the handout, so it imports what it needs, and
holds no answer. The judge trusts nothing that it returns.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar

from autograder.checks.answer_key import AnswerKey, DeclarationError
from autograder.checks.portable.readers import run_reader
from autograder.checks.portable.verdict import CheckedNames, CheckFailed
from autograder.checks.question import Mistake
from autograder.intake.code import names_set
from autograder.kinds.base import GeneratedTest, Kind, QuestionBlock, Verification, require
from autograder.model import Diagnosis

FORM_ONLY = "Your answer has the right form. Whether it is right is only judged at grading."
_PROBLEMS = {"missing": "not defined", "unanswered": "not attempted"}


@cache
def reader_source(read: Callable[..., object]) -> str:
    return f"from __future__ import annotations\n{inspect.getsource(read)}"


def listed_mistake(mistake: Mistake) -> Diagnosis:
    label = mistake.title or mistake.key.replace("_", " ")
    return Diagnosis(key=f"mistake:{mistake.key}", label=label, text=mistake.hint)


class VariableKind(Kind):
    declared_as: ClassVar[type | tuple[type, ...]]
    read: ClassVar[Callable[..., dict[str, Any]]]  # gives a "value", and perhaps some "advice"
    remark = FORM_ONLY  # what the notebook's check says when it passes

    def __init__(self, name: str, key: AnswerKey) -> None:
        super().__init__(name, key)
        self.declared: Any = self.declaration
        self._last: tuple[object, list[str | None]] | None = None

    # What a kind adds

    def settings(self) -> tuple[Any, ...]:
        """Return the literals that `read` takes after the answer. Students can see them."""
        return ()

    def parts(self) -> list[tuple[str, float]]:
        """Return the title and the points of each hidden test."""
        raise NotImplementedError

    def judge(self, answer: Any) -> list[str | None]:
        """Return why each part fails, or None where it passes."""
        raise NotImplementedError

    def hint(self, answer: Any) -> Diagnosis | None:
        return None

    def wrong_answers(self) -> dict[str, Any]:
        """Return answers that must lose points, by a description of each."""
        return {}

    def mistaken_answers(self) -> dict[str, Any]:
        """Return answers that must also get a certain diagnosis, by its key."""
        return {}

    def right_answers(self) -> Sequence[Any]:
        return ()

    # What follows from that

    @property
    def variables(self) -> list[str]:
        return [self.name]

    @property
    def reader(self) -> str:
        return reader_source(type(self).read)

    def for_term(self, given: Any, *args: Any) -> Any:
        """Call an author's function, with the scenario if it takes one more. Pass a value on."""
        if not callable(given):
            return given
        parameters = inspect.signature(given).parameters.values()
        needed = sum(p.default is p.empty and p.kind is not p.VAR_POSITIONAL for p in parameters)
        return given(*args, self.key.scenario) if needed > len(args) else given(*args)

    def accepts(self, block: QuestionBlock) -> bool:
        return isinstance(self.declaration, self.declared_as)

    def validate(self, block: QuestionBlock) -> None:
        if "points" in block.settings:
            text = "its points come from checks.py. Remove `points:` here."
            raise DeclarationError(text, "QUESTION")
        assigned = {name for cell in block.solution_code for name in names_set(cell.source)}
        for name in (name for name in self.variables if name not in assigned):
            raise DeclarationError(f"as in checks.py, it must set `{name}`.", "SOLUTION")
        require(all(points > 0 for _, points in self.parts()), "give it `points` above 0.")
        mistakes = getattr(self.declared, "mistakes", ())
        require(len({m.key for m in mistakes}) == len(mistakes), "two mistakes have the same key.")
        shares = [getattr(self.declared, "slip_credit", None), *(m.credit for m in mistakes)]
        require(all(s is None or 0 <= s <= 1 for s in shares), "a share of credit is from 0 to 1.")

    def public_tests(self) -> list[GeneratedTest]:
        arguments = ", ".join(map(repr, [self.remark, self.reader, self.name, *self.settings()]))
        body = f"from selfcheck import check_form\ncheck_form(env, {arguments})"
        return [GeneratedTest("the check in your notebook", 0, False, body)]

    def tests(self) -> list[GeneratedTest]:
        kind = type(self).__module__.split(".")[2]
        call = f"from autograder.kinds import check_part\ncheck_part(env, {kind!r}, {self.name!r}"
        return self.public_tests() + [
            GeneratedTest(title, points, True, f"{call}, {index})")
            for index, (title, points) in enumerate(self.parts())
        ]

    def worthless_answers(self) -> dict[str, str]:
        return {
            f"the answer {guess}": "\n".join(f"{name} = {guess}" for name in self.variables)
            for guess in ("None", "[]", "float('nan')")
        }

    def checked(self, found: Any) -> Any:
        """Return what the reader sent, once it is known to be valid, or else None."""
        names = {self.name: found.get("value")}
        status, again = run_reader(names, self.reader, self.name, *self.settings())
        return again if status == "read" else None

    def answer(self, names: CheckedNames) -> Any:
        """Return the student's answer as plain data, or None if it is not in the right form."""
        status, found = names.read(self.reader, self.name, *self.settings())
        return self.checked(found) if status == "read" else None

    def verdicts(self, names: CheckedNames) -> list[str | None]:
        if (answer := self.answer(names)) is None:
            return ["There is no answer in the form that was asked for."] * len(self.parts())
        if self._last is None or self._last[0] != answer:
            self._last = answer, self.judge(answer)
        return self._last[1]

    def check_part(self, names: CheckedNames, index: int) -> None:
        if failure := self.verdicts(names)[index]:
            raise CheckFailed(failure)

    def diagnose(self, names: CheckedNames) -> Diagnosis | None:
        answer = self.answer(names)
        if answer is not None:
            return self.hint(answer)
        return form_problem(*names.read(self.reader, self.name, *self.settings()))

    def verify(
        self, block: QuestionBlock, keys: Mapping[str, AnswerKey], solutions: dict[str, Any]
    ) -> Verification | None:
        terms = {term: type(self)(self.name, key) for term, key in keys.items()}
        faults: dict[tuple[str, str], str] = {}  # by the sort of answer and its description
        for term, question in terms.items():
            for label, fault in question._try_answers().items():
                faults[label] = faults.get(label) or (fault and f"{fault} in term {term}")
        row = Verification(self.name)
        for (sort, what), fault in faults.items():
            if sort == "wrong":
                row.caught += not fault
                row.survivors += [f"{what} {fault}"] * bool(fault)
                continue
            row.problems += [f"{sort} {what} {fault}"] * bool(fault)
            row.mistakes += sort == "mistake"
            row.named += sort == "mistake" and not fault
            row.alternatives += sort == "alternative"
            row.accepted += sort == "alternative" and not fault
        return row if row.mistakes or row.caught or row.survivors else None

    def _try_answers(self) -> dict[tuple[str, str], str]:
        def lost(answer: Any) -> str:
            return next(filter(None, self.verdicts(CheckedNames({self.name: answer}))), "")

        faults = {
            ("wrong", w): "" if lost(a) else "passes" for w, a in self.wrong_answers().items()
        }
        for number, answer in enumerate(self.right_answers(), 1):
            faults["alternative", str(number)] = (why := lost(answer)) and f"loses points ({why})"
        for key, answer in self.mistaken_answers().items():
            found = self.diagnose(CheckedNames({self.name: answer})) if lost(answer) else None
            told = f"is told {found.label!r}" if found else "gets no hint, or passes,"
            faults["mistake", repr(key.partition(":")[2])] = (
                "" if found and found.key == key else told
            )
        return faults


def form_problem(status: str, words: Any) -> Diagnosis | None:
    """Return a reader's problem as a diagnosis."""
    if status == "read":
        return None
    return Diagnosis(
        key=status, label=_PROBLEMS.get(status, "not in the form asked for"), text=words
    )
