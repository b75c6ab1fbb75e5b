"""Splits source code into runs of operands and operators, as they are written.

A syntax tree has already applied the order of operations, which is often what a student got wrong.
"""

import keyword
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_TOKENS = re.compile(
    r"""(?P<skip>\#[^\n]*|\\\n|[ \t]+)
      | (?P<string>[A-Za-z]{0,2}(?:"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'))
      | (?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?j?)
      | (?P<name>\w+)
      | (?P<sign>(?:\*\*|//|[-+*/%@^<>=!:])=|\*\*|//|->|.)""",
    re.VERBOSE | re.DOTALL,
)
_ARITHMETIC = ("+", "-", "*", "/", "**", "%", "//", "@", "^")
_COUNTING = ("range", "arange", "linspace")


@dataclass
class Token:
    kind: str  # "name", "number", "string", "sign" or "group"
    start: int
    end: int
    text: str  # of a group, its opening bracket
    inside: list["Token"] = field(default_factory=list)


@dataclass
class Chain:
    """Operands joined by arithmetic operators, such as `-gm / 2 * a`."""

    operands: list[list[Token]]  # each with its attributes, calls and subscripts
    operators: list[Token]
    minus: Token | None  # before the first operand
    context: str  # "power", "index" or "bound" if it lies in one, and otherwise empty
    is_outermost: bool  # it is part of no other arithmetic

    @property
    def start(self) -> int:
        return self.minus.start if self.minus else self.operands[0][0].start

    @property
    def end(self) -> int:
        return self.operands[-1][-1].end

    @property
    def is_number(self) -> bool:
        return not self.operators and self.operands[0][0].kind == "number"

    def span(self, first: int, last: int) -> tuple[int, int]:
        return self.operands[first][0].start, self.operands[last][-1].end

    def around(self, operator: int) -> tuple[int, int]:
        """Return the span of an operator with its two operands, each with any power."""
        signs = [*(token.text for token in self.operators), ""]
        first = operator - (operator > 0 and signs[operator - 1] == "**")
        return self.span(first, operator + 1 + (signs[operator + 1] == "**"))

    def terms(self) -> list[tuple[int, int]]:
        """Return the first and last operand of each term of the sum."""
        cuts = [i + 1 for i, operator in enumerate(self.operators) if operator.text in "+-"]
        ends = [cut - 1 for cut in [*cuts, len(self.operands)]]
        return list(zip([0, *cuts], ends, strict=True))

    def context_of(self, index: int) -> str:
        return "power" if index and self.operators[index - 1].text == "**" else self.context


def read_tokens(source: str) -> list[Token]:
    """Return the tokens of valid Python, with each pair of brackets as one group."""
    stack = [Token("group", 0, len(source), "")]
    for match in _TOKENS.finditer(source):
        kind, text = match.lastgroup or "", match.group()
        if kind == "skip" or (text == "\n" and len(stack) > 1):
            continue
        if kind == "sign" and text in ")]}":
            if len(stack) > 1:
                stack.pop().end = match.end()
            continue
        if keyword.iskeyword(text) and text not in ("True", "False", "None"):
            kind = "sign"
        token = Token("group" if text in "([{" else kind, match.start(), match.end(), text)
        stack[-1].inside.append(token)
        if token.kind == "group":
            stack.append(token)
    return stack[0].inside


def all_tokens(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from all_tokens(token.inside)


def called_name(operand: list[Token]) -> str:
    """Return `sqrt` for `np.sqrt(x)`, and nothing for an operand that is not a call."""
    is_call = len(operand) > 1 and operand[-1].text == "(" and operand[-2].kind == "name"
    return operand[-2].text if is_call else ""


def find_chains(tokens: list[Token], context: str = "", outermost: bool = True) -> Iterator[Chain]:
    """Yield each chain that is worked out, outer ones first. Targets and `print` are left out."""
    at = 0

    def text(index: int) -> str:
        return tokens[index].text if 0 <= index < len(tokens) else "\n"

    def is_operand(index: int) -> bool:
        return index < len(tokens) and tokens[index].kind != "sign"

    while at < len(tokens):
        closers = {
            "def": ":",
            "lambda": ":",
            "for": "in",
            "import": "\n",
            "from": "\n",
            "raise": "\n",
        }
        if closer := closers.get(text(at)):
            while at < len(tokens) and text(at) != closer:
                at += 1
        if not is_operand(at):
            at += 1
            continue
        chain = Chain([], [], tokens[at - 1] if text(at - 1) == "-" else None, context, outermost)
        while True:
            start, at = at, at + 1
            while text(at) in ("(", "[") or (text(at) == "." and is_operand(at + 1)):
                at += 2 if text(at) == "." else 1
            chain.operands.append(tokens[start:at])
            step = 2 if text(at + 1) == "-" else 1  # as in `x ** -1`
            if text(at) not in _ARITHMETIC or not is_operand(at + step):
                break
            chain.operators.append(tokens[at])
            at += step
        first = chain.operands[0]
        if first[0].text == "print" or first[0].kind == "string":
            continue
        is_target = text(at) in ("=", "+=", "-=", "*=", "/=")
        is_list = (
            not chain.operators and len(first) == 1 and any(t.text == "," for t in first[0].inside)
        )
        if not is_target and not is_list:
            yield chain
        for i, operand in enumerate(chain.operands):
            for position, token in enumerate(operand):
                inner = chain.context_of(i)
                if position and token.text == "[":
                    inner = "index"
                elif position and token.text == "(":
                    inner = "bound" if operand[position - 1].text in _COUNTING else ""
                is_kept = is_list or called_name(operand) in ("append", "array")
                yield from find_chains(token.inside, inner, outermost and is_kept)
