"""One or several of a list of options. With no points, it is a prediction."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from autograder.checks.portable.verdict import CheckedNames
from autograder.checks.question import Declaration
from autograder.kinds.base import QuestionBlock, require
from autograder.kinds.variable import FORM_ONLY, VariableKind
from autograder.model import Diagnosis, Exhibit


@dataclass(frozen=True)
class Option:
    """One option of a `Choice`, with the reply to a student who chooses it."""

    text: str  # Markdown, as is the next
    reply: str  # for a student who chose it, in their feedback
    right: bool = False


@dataclass(frozen=True)
class Choice(Declaration):
    """A choice among options, or a prediction. See docs/questions/choice.md."""

    name: str
    options: Sequence[Option]
    points: float = 1
    several: bool = False


def read(answer: Any, options: dict[str, str], several: bool) -> dict[str, Any]:
    import re

    by_text = {text.strip(" .").lower(): letter for letter, text in options.items()}
    chosen = set()
    for item in [answer] if isinstance(answer, str) or not hasattr(answer, "__iter__") else answer:
        text = item.strip(" .").lower() if isinstance(item, str) else "?"
        if len(text) > 1 and text in by_text:
            chosen.add(by_text[text])
        else:
            chosen.update(re.sub(r"\b(and|options?)\b|[\s,;.&()\[\]'\"]", "", text).upper())
    first, second, *_ = options
    if not chosen or not chosen <= options.keys():
        example = f'letters in quotes, like ["{first}", "{second}"]'
        wanted = example if several else f'a letter in quotes, like "{first}"'
        raise ValueError(f"It should be {wanted}. The options are {', '.join(options)}.")
    if len(chosen) > 1 and not several:
        raise ValueError("It has more than one letter. Choose one.")
    return {"value": sorted(chosen)}


class ChoiceQuestion(VariableKind):
    declared_as = Choice
    declared: Choice
    read = read

    @property
    def remark(self) -> str:  # type: ignore[override]
        return FORM_ONLY if self.declared.points else "Your prediction is noted. It has no points."

    @property
    def _options(self) -> dict[str, Option]:
        return dict(zip(ascii_uppercase, self.declared.options, strict=False))

    @property
    def _right(self) -> list[str]:
        return [letter for letter, option in self._options.items() if option.right]

    def validate(self, block: QuestionBlock) -> None:
        options = self.declared.options
        require(2 <= len(options) <= 12, "it needs from 2 to 12 options.")
        require(
            all(isinstance(o, Option) and o.reply for o in options), "each Option needs a reply."
        )
        require(self._right or not self.declared.points, "mark an option with `right=True`.")
        require(
            len(self._right) <= 1 or self.declared.several,
            "more than one option is right. Add `several=True`.",
        )
        super().validate(block)

    def settings(self) -> tuple[Any, ...]:
        return {letter: o.text for letter, o in self._options.items()}, self.declared.several

    def parts(self) -> list[tuple[str, float]]:
        return [("your choice", self.declared.points)] if self.declared.points else []

    def prompt_ending(self) -> str:
        return "\n".join(f"- **{letter}.** {o.text}" for letter, o in self._options.items())

    def caption(self, points: str) -> str:
        what = "a list of the letters of all that apply" if self.declared.several else "one letter"
        how = f"Set `{self.name}` to {what}, in quotes."
        if not self.declared.points:
            return f"A prediction, with no points. {how}"
        return f"{points}. {how} The check below looks only at its form."

    def for_notebook(self) -> dict[str, Any]:
        if self.declared.points:
            return {}
        options = {letter: vars(option) for letter, option in self._options.items()}
        return {"prediction": options, "reading": [self.reader, self.name, *self.settings()]}

    def judge(self, answer: Any) -> list[str | None]:
        return [None if answer["value"] == self._right else "It is not the right choice."]

    def hint(self, answer: Any) -> Diagnosis:
        wrong = [letter for letter in answer["value"] if letter not in self._right]
        if not wrong:
            text = "Each option that you chose is right, but those are not all of the right ones."
            return Diagnosis(key="choice:incomplete", label="a right option left out", text=text)
        options = [self._options[letter] for letter in wrong]
        return Diagnosis(
            key=f"choice:{''.join(wrong)}",
            label=f"chose {' and '.join(wrong)}",
            text=" ".join(option.reply for option in options),
        )

    def exhibits(self, names: CheckedNames) -> list[Exhibit]:
        answer = self.answer(names)
        return [
            Exhibit(
                heading=f"{letter}. {option.text}",
                text=option.reply,
                is_right=option.right if self._right else None,
                tallied=True,
            )
            for letter, option in self._options.items()
            if answer and letter in answer["value"]
        ]

    def find_leak(self, text: str, *, is_prose: bool) -> str | None:
        """Find a reply, or an example in the handout that assigns the right letters."""
        if not self.declared.points:
            return None
        for match in re.finditer(rf"\b{self.name} *=[^\n#`]*", text):
            if sorted(re.findall(r"['\"]([A-Z])['\"]", match[0].upper())) == self._right:
                return match[0]
        replies = (option.reply for option in self.declared.options if len(option.reply) > 30)
        return next((reply for reply in replies if reply in text), None)

    def find_copy(self, block: QuestionBlock, passage: str, *, is_own: bool) -> str | None:
        return self.find_leak(passage, is_prose=True)

    def worthless_answers(self) -> dict[str, str]:
        everything = {"choosing every option": f"{self.name} = {list(self._options)}"}
        return super().worthless_answers() | everything

    def wrong_answers(self) -> dict[str, Any]:
        sizes = range(1, len(self._options) + 1) if self.declared.points else ()
        every = (list(some) for n in sizes for some in itertools.combinations(self._options, n))
        allowed = (some for some in every if self.declared.several or len(some) == 1)
        return {f"choosing {', '.join(some)}": some for some in allowed if some != self._right}

    def mistaken_answers(self) -> dict[str, Any]:
        wrong = [letter for letter in self._options if letter not in self._right]
        return {f"choice:{letter}": letter for letter in wrong if self.declared.points}

    def right_answers(self) -> Sequence[Any]:
        return [", ".join(self._right).lower()] if self.declared.points else []


KIND = ChoiceQuestion
