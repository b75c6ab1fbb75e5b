"""Small edits of a student's code, each of which would mend one kind of slip."""

import ast
import builtins
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .expressions import Chain, Token, all_tokens, called_name, find_chains, read_tokens

Splice = tuple[int, int, str]  # the start and end of some text, and what replaces it
_LONGEST_CHAIN = 14
_OTHER_OPERATORS = {
    "+": ["-", "*"], "-": ["+"], "*": ["/", "**", "+", "@"], "/": ["*"], "**": ["*"],
    "//": ["/"], "@": ["*"], "%": ["/"],
}  # fmt: skip
_OTHER_TESTS = {
    "<": ["<=", ">", ">="], "<=": ["<", ">", ">="], ">": [">=", "<", "<="], ">=": [">", "<", "<="],
    "==": ["!="], "!=": ["=="], "and": ["or"], "or": ["and"], "not": [""],
    "if": ["if not"], "True": ["False"], "False": ["True"],
}  # fmt: skip
_ALIKE_FUNCTIONS = [
    "sin cos tan arcsin arccos arctan", "sin cos tan asin acos atan", "log log10 log2 exp",
    "sin sinh", "cos cosh", "tan tanh", "sqrt cbrt", "min max", "minimum maximum", "argmin argmax",
    "sum mean", "sum cumsum", "radians degrees", "deg2rad rad2deg", "floor ceil", "dot cross",
    "zeros ones", "any all", "round int",
]  # fmt: skip
_TOLERANCES = {
    "brentq": "xtol=1e-300", "bisect": "xtol=1e-300, maxiter=2000", "quad": "epsabs=0",
    "solve_ivp": "rtol=1e-10", "odeint": "rtol=1e-11",
}  # fmt: skip


@dataclass(frozen=True)
class Edit:
    kind: str
    splices: tuple[Splice, ...]  # in order of position
    subject: str = ""  # the student's own text that it concerns
    pattern: str = ""  # edits with the same pattern are also tried together

    def applied_to(self, source: str) -> str:
        for start, end, text in reversed(self.splices):
            source = source[:start] + text + source[end:]
        return source


class EditableCode:
    """One top-level statement, such as a function. Each rule is a method that yields edits."""

    def __init__(self, source: str) -> None:
        self.source, self.tree = source, ast.parse(source)
        self.tokens = read_tokens(source)
        self.chains = [c for c in find_chains(self.tokens) if len(c.operands) <= _LONGEST_CHAIN]
        nodes = list(ast.walk(self.tree))
        stored = [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        self.variables = list(
            dict.fromkeys([n.arg for n in nodes if isinstance(n, ast.arg)] + stored)
        )
        if not isinstance(self.tree.body[0], ast.FunctionDef):
            self.variables = [n.arg for n in nodes if isinstance(n, ast.arg)]

    def operands(self) -> Iterator[tuple[Chain, int, list[Token], str]]:
        for chain in self.chains:
            for i, operand in enumerate(chain.operands):
                yield chain, i, operand, self.source[operand[0].start : operand[-1].end]

    def replaced(self, kind: str, start: int, end: int, text: str) -> Edit:
        old = self.source[start:end]
        return Edit(kind, ((start, end, text),), old, f"{old} {text}")

    def wrapped(self, kind: str, span: tuple[int, int], form: str) -> Edit:
        return self.replaced(kind, *span, form.replace("_", self.source[span[0] : span[1]], 1))

    def subject_of(self, edit: Edit) -> str:
        """Return the student's text that an edit concerns: a whole power, subscript or count."""
        at, subject = edit.splices[0][0], edit.subject
        for chain, i, operand, text in self.operands():  # outer ones come first
            if not operand[0].start - 1 <= at <= operand[-1].end:
                continue
            if edit.kind == "power" and i and chain.operators[i - 1].text == "**":
                subject = self.source[slice(*chain.span(i - 1, i))]
            elif edit.kind in ("index", "bound") and operand[-1].start < at and len(operand) > 1:
                subject = text
        return " ".join(subject.strip("*/ ").split())

    def caret(self) -> Iterator[Edit]:
        if carets := [(t.start, t.end, "**") for t in all_tokens(self.tokens) if t.text == "^"]:
            yield Edit("caret", tuple(sorted(carets)))

    def missing_brackets(self) -> Iterator[Edit]:
        return iter(sorted(self._added_brackets(), key=lambda edit: edit.kind != "divisor"))

    def _added_brackets(self) -> Iterator[Edit]:
        for chain in self.chains:
            signs = ["+", *(operator.text for operator in chain.operators), "+"]
            runs = itertools.combinations(range(len(chain.operands)), 2)
            for i, j in sorted(runs, key=lambda run: signs[run[0]] not in ("/", "**")):
                if _brackets_matter(signs[i], signs[i + 1 : j + 1], signs[j + 1]):
                    start, end = chain.span(i, j)
                    is_product = not any(sign in "+-" for sign in signs[i + 1 : j + 1])
                    kind = "divisor" if signs[i] == "/" and is_product else "brackets"
                    kind = "minus" if signs[i] == "-" and signs[j + 1] in "+-" else kind
                    pattern = f"{signs[i]} {chain.operands[i][0].text} {signs[i + 1 : j + 1]}"
                    splices = (start, start, "("), (end, end, ")")
                    yield Edit(kind, splices, self.source[chain.start : chain.end], pattern)

    def misplaced_brackets(self) -> Iterator[Edit]:
        for chain, i, operand, text in self.operands():
            if (group := operand[-1]).text != "(" or not group.inside:
                continue
            opening, closing = (group.start, group.start + 1, ""), (group.end - 1, group.end, "")
            moves: list[tuple[Splice, ...]] = [(opening, closing)] if len(operand) == 1 else []
            for later in chain.operands[i + 1 :]:
                moves.append((closing, (later[-1].end, later[-1].end, ")")))
            head = self.source[operand[0].start : group.start + 1]  # such as `np.sqrt(`
            no_head = (operand[0].start, group.start + 1, "")
            for earlier in chain.operands[:i]:
                moves.append(((earlier[0].start, earlier[0].start, head), no_head))
            for inner in (c for c in self.chains if c.start == group.inside[0].start):
                for part in inner.operands[:-1] if inner.end == group.inside[-1].end else ():
                    moves.append(((part[-1].end, part[-1].end, ")"), closing))
                for part in inner.operands[1:] if inner.end == group.inside[-1].end else ():
                    moves.append((no_head, (part[0].start, part[0].start, head)))
            yield from (Edit("bracket-place", splices, text) for splices in moves)

    def outside_names(self) -> Iterator[Edit]:
        for _, _, operand, text in self.operands():
            first = operand[0]
            if first.kind != "name" or first.text in (*self.variables, "True", "False", "None"):
                continue
            is_constant = (
                all(token.kind != "group" for token in operand) and operand[-1].text != "pi"
            )
            if is_constant or (len(operand) > 1 and operand[1].kind == "group"):
                end = operand[-1].end if is_constant else first.end
                if is_constant or not hasattr(builtins, text.partition("(")[0]):
                    yield from (
                        self.replaced("outside-name", first.start, end, v) for v in self.variables
                    )

    def operators(self) -> Iterator[Edit]:
        for chain in self.chains:
            for i, operator in enumerate(chain.operators):
                shown = whole = self.source[slice(*chain.around(i))]
                if operator.text in "+-":
                    sides = [term for term in chain.terms() if term[1] == i or term[0] == i + 1]
                    whole = self.source[slice(*chain.span(sides[0][0], sides[-1][1]))]
                for other in _OTHER_OPERATORS.get(operator.text, []):
                    kind = "sign" if {operator.text, other} == {"+", "-"} else "operator"
                    kind = "power" if chain.context == "power" else kind
                    yield Edit(kind, ((operator.start, operator.end, other),), whole, shown + other)

    def signs(self) -> Iterator[Edit]:
        for chain in self.chains:
            first = self.source[chain.start : chain.span(*chain.terms()[0])[1]]
            kind = chain.context or "sign"
            splice = (
                (chain.start, chain.minus.end, "")
                if chain.minus
                else (chain.start, chain.start, "-")
            )
            yield Edit(kind, (splice,), first, first)
            if len(chain.terms()) > 1:
                yield self.wrapped(kind, (chain.start, chain.end), "-(_)")
            for i, operator in enumerate(chain.operators):
                after = operator.end, chain.operands[i + 1][0].start
                if operator.text == "**" or "-" in self.source[slice(*after)]:
                    text = "" if "-" in self.source[slice(*after)] else "-"
                    shown = self.source[slice(*chain.span(i, i + 1))]
                    yield Edit(chain.context_of(i + 1) or "sign", ((*after, text),), shown)

    def numbers(self) -> Iterator[Edit]:
        for chain, i, operand, text in self.operands():
            context = chain.context_of(i)
            if operand[0].kind == "number" and len(operand) == 1 and not text.endswith("j"):
                for other in _other_numbers(text, context):
                    splices = ((operand[0].start, operand[0].end, other),)
                    edit = Edit(context or "constant", splices, text)
                    yield replace(edit, pattern=f"{self.subject_of(edit)} {other}")
            elif context and operand[0].kind != "group":
                for form in ("(_ + 1)", "(_ - 1)"):
                    yield self.wrapped(context, chain.span(i, i), form)
        for chain, i, operand, text in self.operands():
            if called_name(operand) in ("range", "arange") and "," not in text:
                at = operand[-1].start + 1
                yield Edit("bound", ((at, at, "1, "),), text)
            # A fraction that is upside down, such as 3/4 for 4/3 or r1/r2 for r2/r1
            if i < len(chain.operators) and chain.operators[i].text in "/-":
                (a, b), (c, d) = chain.span(i, i), chain.span(i + 1, i + 1)
                swap = (a, b, self.source[c:d]), (c, d, text)
                kind = "upside-down" if chain.operators[i].text == "/" else "sign"
                yield Edit(kind, swap, self.source[a:d], self.source[a:d])

    def names(self) -> Iterator[Edit]:
        for chain, _, operand, _ in self.operands():
            if (first := operand[0]).text in self.variables and chain.context != "index":
                others = (name for name in self.variables if name != first.text)
                yield from (self.replaced("name", first.start, first.end, name) for name in others)

    def functions(self) -> Iterator[Edit]:
        for _, _, operand, text in self.operands():
            name, group = called_name(operand), operand[-1]
            if not name:
                continue
            alike = [o for row in _ALIKE_FUNCTIONS if name in row.split() for o in row.split()]
            for other in dict.fromkeys(alike):
                if other != name:
                    yield self.replaced("function", operand[-2].start, operand[-2].end, other)
            commas = [token for token in group.inside if token.text == ","]
            if name in ("arctan", "atan"):
                for slash in (token for token in group.inside if token.text == "/"):
                    splices = (group.start, group.start, "2"), (slash.start, slash.end, ",")
                    yield Edit("quadrant", splices, text)
            if name in ("norm", "sum", "mean", "diff", "cumsum") and "axis" not in text:
                for axis in ("axis=-1", "axis=0"):
                    at = group.end - 1
                    yield Edit("axis", ((at, at, f", {axis}" if group.inside else axis),), text)
            if name in ("quad", "fsolve", "curve_fit", "polyfit"):
                yield Edit("several-values", ((group.end, group.end, "[0]"),), name, name)
            if name == "append" and not commas:
                yield Edit("shared-array", ((group.end - 1, group.end - 1, " + 0"),), text, "copy")

    def accuracy(self) -> Iterator[Edit]:
        """Ask for more accuracy: a smaller tolerance, or more points or rounds."""
        for chain, i, operand, text in self.operands():
            start, end = chain.span(i, i)
            if (
                re.fullmatch(r"[\d.]+(e-\d+)?", text)
                and 0 < float(text) <= 0.001
                and not chain.context
            ):
                for tighter in (float(text) * 1e-4, 1e-13, 1e-300):
                    yield self.replaced("tolerance", start, end, repr(tighter))
            elif text.isdigit() and int(text) >= 5 and chain.context == "bound":
                yield from (self.replaced("count", start, end, text + more) for more in ("0", "00"))
            elif (wanted := _TOLERANCES.get(called_name(operand))) and wanted[:4] not in text:
                at = operand[-1].inside[-1].end if operand[-1].inside else end - 1
                yield Edit(
                    "default-tolerance", ((at, at, f", {wanted}"),), called_name(operand), ""
                )

    def extra_functions(self) -> Iterator[Edit]:
        for _, _, operand, _ in self.operands():
            inside = [token.text for token in operand[-1].inside]
            if called_name(operand) and inside and "," not in inside:
                yield self.replaced("extra-function", operand[0].start, operand[-1].start, "")

    def comparisons(self) -> Iterator[Edit]:
        for token in all_tokens(self.tokens):
            for other in _OTHER_TESTS.get(token.text, []):
                yield Edit(
                    "comparison", ((token.start, token.end, other),), "", f"{token.text} {other}"
                )
            if token.kind == "string" and (word := token.text.strip("'\"")) in ("True", "False"):
                yield self.replaced("quoted", token.start, token.end, word)

    def powers(self) -> Iterator[Edit]:
        for chain in (chain for chain in self.chains if not chain.context):
            if len(terms := chain.terms()) == 2 and not chain.minus:
                a, b = (self.source[slice(*chain.span(*term))] for term in terms)
                yield self.replaced(
                    "quadrature", chain.start, chain.end, f"(({a})**2 + ({b})**2)**0.5"
                )
            for form in ("(_)**0.5", "(_)**2", "1/(_)", "abs(_)") if chain.operators else ():
                kind = {"1": "upside-down", "a": "absolute"}.get(form[0], "root")
                yield self.wrapped(kind, (chain.start, chain.end), form)
        for chain, i, operand, _ in self.operands():
            is_raised = i < len(chain.operators) and chain.operators[i].text == "**"
            if operand[0].kind != "number" and not is_raised and not chain.context_of(i):
                for form in ("_**2", "_**3", "_**0.5", "_**1.5", "abs(_)"):
                    kind = "absolute" if form == "abs(_)" else "no-power"
                    yield self.wrapped(kind, chain.span(i, i), form)

    def extra_parts(self) -> Iterator[Edit]:
        for chain in self.chains:
            for i, operator in enumerate(chain.operators):
                if operator.text in ("*", "/"):
                    yield self.replaced(
                        "extra-factor", operator.start, chain.span(i + 1, i + 1)[1], ""
                    )
                if operator.text == "*" and (i == 0 or chain.operators[i - 1].text in "+-"):
                    yield self.replaced("extra-factor", chain.span(i, i)[0], operator.end, "")
            for first, last in chain.terms() if len(chain.terms()) > 1 else ():
                yield self.replaced(chain.context or "extra-term", *chain.span(first, last), "0")

    def missing_twos(self) -> Iterator[Edit]:
        return self._factors("factor", ["2"], self.chains)

    def missing_numbers(self) -> Iterator[Edit]:
        rarer = ["3.141592653589793", "6.283185307179586", "4", "3"]
        return self._factors("factor", rarer, [c for c in self.chains if c.is_outermost])

    def angle_units(self) -> Iterator[Edit]:
        has_angles = re.search(r"sin|cos|tan", self.source)
        return self._factors("angle", ["57.29577951308232"], self.chains if has_angles else [])

    def missing_factors(self) -> Iterator[Edit]:
        return self._factors("variable-factor", self.variables, self.chains)

    def missing_terms(self) -> Iterator[Edit]:
        for chain in (c for c in self.chains if not c.context and not c.is_number):
            terms = ["1"] * bool(chain.operators) + self.variables * chain.is_outermost
            for sign, term in itertools.product("+-", terms):
                yield self.wrapped("term", (chain.start, chain.end), f"_ {sign} {term}")

    def _factors(self, kind: str, factors: list[str], chains: list[Chain]) -> Iterator[Edit]:
        chains = [c for c in chains if c.context in ("", "power") and not c.is_number]
        for factor, chain, sign in itertools.product(factors, chains, "*/"):
            spans = [chain.span(*term) for term in chain.terms()]
            for span in [(chain.start, chain.end), *spans] if len(spans) > 1 else spans:
                yield self.wrapped(chain.context or kind, span, f"(_) {sign} {factor}")

    def swaps(self) -> Iterator[Edit]:
        """Exchange neighbours in a call, a list or a returned tuple."""
        for one, other in itertools.permutations(self.chains, 2):
            if one.end < other.start and re.fullmatch(
                r"\s*,\s*", self.source[one.end : other.start]
            ):
                a, b = self.source[one.start : one.end], self.source[other.start : other.end]
                splices = (one.start, one.end, b), (other.start, other.end, a)
                yield Edit("swapped", splices, self.source[one.start : other.end])


Rule = Callable[[EditableCode], Iterator[Edit]]


def _brackets_matter(before: str, within: list[str], after: str) -> bool:
    """Return whether brackets around a run of operands would change its value."""
    if any(sign in "+-" for sign in within):
        return before != "+" or after not in "+-"
    if set(within) == {"**"}:
        return False
    return before in ("/", "**", "%", "//") or after == "**"


def _other_numbers(text: str, context: str) -> list[str]:
    value = float(text)
    if context in ("index", "bound"):
        return [f"({value + step:.0f})" for step in (1, -1)] if value == round(value) else []
    others = [value + 1, value - 1, 2 * value, value / 2, 1, 2, 3, 4, 0.5, 1.5]
    if value != round(value):  # it may be a fraction, or pi, that was rounded
        exact = [p / q for q in (3, 6, 9) for p in range(1, 14)]
        exact += [3.141592653589793 * p for p in (0.5, 1, 4 / 3, 2, 4)] + [2**0.5, 3**0.5]
        others = [x for x in exact if abs(x / value - 1) < 0.06] + [1 / value, *others]
    if not context:
        others += [0, 10 * value, value / 10] if value < 100 else [1, 1000 * value, value / 1000]
    return [f"({x:.17g})" for x in dict.fromkeys(others) if x != value]


def with_repeats(edits: Iterator[Edit]) -> Iterator[Edit]:
    """Yield the edits; and then, for a slip that may have been made twice, alike ones together."""
    alike: dict[str, list[Edit]] = {}
    for edit in edits:
        yield edit
        if edit.pattern:
            alike.setdefault(edit.pattern, []).append(edit)
    for first, *rest in alike.values():
        splices = sorted(splice for edit in (first, *rest) for splice in edit.splices)
        if rest and all(a[1] <= b[0] for a, b in itertools.pairwise(splices)):
            yield Edit(first.kind, tuple(splices), first.subject)
