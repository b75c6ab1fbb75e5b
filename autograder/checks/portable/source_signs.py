"""What an answer's text suggests, without running it."""

import re

from .edits import EditableCode
from .patterns import Finding

# A loop from 0 that reads the item before, with no test for its first pass
_WRAPS_ROUND = re.compile(
    r"(?s)for (\w+)(?:, *\w+)? in (?:range|enumerate)\([^,\n]*\):"
    r"(?:(?!if \1\b).)*?(\w+\[\1 ?- ?1\])(?!.*if \1\b)"
)
_ARITHMETIC_IN_CODE = re.compile(r"[\w)\]] *[-+*/]+ *[A-Za-z(]")
_SOLVERS = re.compile(
    r"while |brent|bisect|fsolve|newton|root|quad|minimize|solve_ivp|space\(|arange"
)


def without_comments(source: str) -> str:
    return re.sub(r'(?s)""".*?"""|#[^\n]*', "", source)


def iterates(source: str) -> bool:
    """Return whether the code seems to use a solver or a grid."""
    return bool(_SOLVERS.search(source))


def calculates(source: str) -> bool:
    return iterates(source) or bool(_ARITHMETIC_IN_CODE.search(source))


def index_wraps_round(source: str) -> Finding | None:
    if not (found := _WRAPS_ROUND.search(source)):
        return None
    text = (
        f"Look at `{found[2]}`. When `{found[1]}` is 0, that index is -1, and Python gives the "
        "last item. Is that what you mean?"
    )
    return Finding("index-wraps", "index -1 on the first pass", text)


def outside_numbers(source: str) -> list[str]:
    """Return the names that a function does arithmetic on, and that are not its own."""
    code = EditableCode(source) if source else None
    operands = (
        [o[0] for c, _, o, _ in code.operands() if c.operators and len(o) == 1] if code else []
    )
    own = ("pi", *(code.variables if code else ()))
    return list(dict.fromkeys(t.text for t in operands if t.kind == "name" and t.text not in own))
