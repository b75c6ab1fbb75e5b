"""The answer key: a `checks.py`, with its inputs drawn and its answers worked out for a seed."""

import copy
import dis
import importlib
import itertools
import json
import math
import sys
import types
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from autograder.checks.draw import Draw
from autograder.checks.portable.cases import Case, Formula, Outputs, Spec
from autograder.checks.portable.compare import NotComparable, agrees, form_of, measure, read_outputs
from autograder.checks.portable.environment import RULES
from autograder.checks.portable.trials import attempt
from autograder.checks.portable.verdict import check_cases
from autograder.checks.question import Group, Inputs, Question

FOLDER = "answer_key"  # in a bundle: checks.py, what it imports and reads, and the manifest
MANIFEST = "manifest.json"
PUBLIC_CASES = 5  # about the fewest from which a power law can be told
Part = Literal["checks", "QUESTION", "SOLUTION", "TESTS"]  # checks.py, or a block of the master
Streams = dict[str, dict[str, str]]
_packages = itertools.count()


class DeclarationError(Exception):
    """A question is declared wrongly. `part` says where the author should look."""

    def __init__(self, text: str, part: Part = "checks") -> None:
        super().__init__(text)
        self.part = part


def load_checks(folder: Path) -> types.ModuleType:
    """Import `checks.py` afresh, in a package of its own, so that it can import its neighbours."""
    if not (folder / "checks.py").is_file():  # a stock otter master needs none
        empty = types.ModuleType("checks")
        vars(empty)["QUESTIONS"] = []
        return empty
    package = types.ModuleType(f"_course_checks_{next(_packages)}")
    package.__path__ = [str(folder)]
    sys.modules[package.__name__] = package
    # Cached bytecode would hide an edit made within the same second as the last import.
    previous, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        return importlib.import_module(f"{package.__name__}.checks")
    finally:
        sys.dont_write_bytecode = previous


def _unread(function: Any, question: Question) -> list[str]:
    """Return the question's parameters that a function's code never reads."""
    code = getattr(function, "__code__", None)
    if code is None:
        return []
    read = set(code.co_cellvars)
    for step in dis.get_instructions(code):
        if "LOAD_FAST" in step.opname:
            read.update(step.argval if isinstance(step.argval, tuple) else [step.argval])
    pairs = zip(question.params, code.co_varnames[: code.co_argcount], strict=False)
    return [name for name, own in pairs if own not in read]


def _rounded(outputs: Outputs, case: Case) -> Outputs:
    """Round to a thousandth of the tolerance, so that every machine builds the same handout."""

    def one(x: float, atol: float) -> float:
        tolerance = case.rtol * abs(x) + atol
        if not 0 < tolerance < math.inf:
            return x
        return round(x, 3 - math.floor(math.log10(tolerance))) + 0.0

    atols = case.atol if len(case.atol) == len(outputs) else [0.0] * len(outputs)
    return [
        np.array([one(x, atol) for x in out.ravel().tolist()]).reshape(out.shape)
        if isinstance(out, np.ndarray) and out.dtype.kind == "f"
        else out
        for out, atol in zip(outputs, atols, strict=True)
    ]


class _WhenAsked(dict[str, Outputs | None]):
    """Works out each entry when it is first asked for. Only a wrong answer needs any."""

    def __init__(self, work_out: Callable[[str], Outputs | None]) -> None:
        self._work_out = work_out

    def __missing__(self, key: str) -> Outputs | None:
        self[key] = self._work_out(key)
        return self[key]


@dataclass(eq=False)
class CaseSet:
    """One function's public and hidden cases, for one seed."""

    question: Question
    seed: str
    scenario: dict[str, Any]
    siblings: list[str]
    streams: dict[str, str]

    @cached_property
    def _bare_spec(self) -> Spec:
        q = self.question
        returns = {"": q.returns} if isinstance(q.returns, str) else q.returns
        hints = {m.key: m.hint for m in q.mistakes}
        titles = {m.key: m.title for m in q.mistakes if m.title}
        ignores = {m.key: names for m in q.mistakes if (names := _unread(m.function, q))}
        return Spec(q.name, q.params, returns, hints, [], self.siblings, titles, ignores)

    @cached_property
    def spec(self) -> Spec:
        plain = [case for case in self._shown if case.observe is None]
        needs = [name for name in self.question.params if any(self.moves(c, name) for c in plain)]
        return replace(self._bare_spec, needs=needs)

    def prepare(self) -> None:
        _ = self.spec, self.hidden

    def moves(self, case: Case, name: str) -> bool:
        """Return whether a small change of this input is seen to change the right answer."""
        if type(case.inputs[name]) is not float:
            return False
        moved = self.outputs(self.question.reference, case, {name: case.inputs[name] * 1.05})
        return moved is not None and not agrees(moved, case.expected, case)

    def outputs(self, function: Any, case: Case, changes: Inputs | None = None) -> Outputs | None:
        """Return a trusted function's numbers on a case, or None if it gives no real number."""
        (tried,) = attempt(function, [{**case.inputs, **(changes or {})}])
        try:
            return (
                None if tried.fault else measure(tried.value, self._bare_spec, case, strict=False)
            )
        except NotComparable:
            return None

    def case(self, group: Group, inputs: Inputs) -> Case:
        """Make a case from these inputs and the reference's answer to them."""
        q = self.question
        if set(inputs) != set(q.params):
            raise DeclarationError(f"{group.idea!r} gives {list(inputs)}, not {list(q.params)}.")
        inputs = {
            n: inputs[n].item() if isinstance(inputs[n], np.generic) else inputs[n]
            for n in q.params
        }
        args = [v.function if isinstance(v, Formula) else v for v in inputs.values()]
        rtol = q.rtol if group.rtol is None else group.rtol
        case = Case(group.idea, inputs, [], [], rtol, [], group.observe, group.observed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            value = q.reference(*copy.deepcopy(args))
        try:
            case.form = form_of(read_outputs(value, list(self._bare_spec.returns)))
            if group.expect:
                case.expected = read_outputs(group.expect(**inputs), [""])
            else:
                case.expected = measure(value, self._bare_spec, case)
        except NotComparable as problem:
            raise DeclarationError(f"on {inputs}, the reference returned {problem}.") from None
        atol = q.atol if group.atol is None else group.atol
        atols = np.atleast_1d(atol(**inputs) if callable(atol) else atol)
        atols = np.broadcast_to(atols[: len(case.expected)], len(case.expected))
        case.atol = [float(f"{a:.3g}") for a in atols]
        case.mistaken = _WhenAsked(partial(self._mistaken, case))
        return case

    def _mistaken(self, case: Case, key: str) -> Outputs | None:
        return self.outputs(next(m.function for m in self.question.mistakes if m.key == key), case)

    def draws(self, group: Group, indices: range, *, public: bool) -> list[tuple[Draw, Inputs]]:
        stream = f"{self.seed}/{self.question.name}/{self.streams[group.idea]}"
        draws = [Draw(stream, index, public=public) for index in indices]
        return [(draw, group.inputs(draw)) for draw in draws]

    @cached_property
    def hidden_draws(self) -> list[list[tuple[Draw, Inputs]]]:
        return [self.draws(g, range(g.cases), public=False) for g in self.question.groups]

    @cached_property
    def hidden(self) -> list[list[Case]]:
        """The cases of each group."""
        return [
            [self.case(group, inputs) for _, inputs in draws]
            for group, draws in zip(self.question.groups, self.hidden_draws, strict=True)
        ]

    @cached_property
    def _shown(self) -> list[Case]:
        """The prose's example, and a few cases from each group that no hidden case repeats."""
        q = self.question
        taken = [repr(inputs) for draws in self.hidden_draws for _, inputs in draws]
        chosen = [(q.groups[0], q.example(self.scenario))] if q.example else []
        for group in q.groups:
            wanted = math.ceil(PUBLIC_CASES / len(q.groups)) if group.shown is None else group.shown
            fresh = [i for _, i in self.draws(group, range(4 * wanted), public=True)]
            fresh = list({repr(i): i for i in fresh if repr(i) not in taken}.values())
            if len(fresh) < wanted:
                raise DeclarationError(
                    f"{group.idea!r} has no cases to show but its hidden ones. Give it shown=0."
                )
            chosen += [(group, inputs) for inputs in fresh[:wanted]]
        cases = [self.case(group, inputs) for group, inputs in chosen]
        for case in cases:
            case.expected = _rounded(case.expected, case)
        return cases

    @cached_property
    def public(self) -> list[Case]:
        """The cases that are shown, with every mistake's result, as a handout carries them."""
        for case in self._shown:
            outputs = {key: case.mistaken[key] for key in self._bare_spec.hints}
            case.mistaken = {key: out and _rounded(out, case) for key, out in outputs.items()}
        return self._shown


class AnswerKey:
    """The questions that a `checks.py` declares, with their cases for one seed.

    Each group of cases is drawn from a random stream that has a name. `streams` gives those
    names by question and by the group's idea. A new stream is named after its idea, and keeps
    that name when the idea is reworded, so that rewording draws no new inputs.
    """

    def __init__(self, checks: types.ModuleType, seed: str, streams: Streams | None = None) -> None:
        draw = Draw(f"{seed}/scenario")
        self.seed = seed
        self.scenario: dict[str, Any] = checks.scenario(draw) if hasattr(checks, "scenario") else {}
        self.declarations: dict[str, Any] = {q.name: q for q in checks.QUESTIONS}
        if len(self.declarations) != len(checks.QUESTIONS):
            raise ValueError("two of the QUESTIONS have the same name")
        self.streams: Streams = {}
        self.cases: dict[str, CaseSet] = {}
        for name, question in self.declarations.items():
            if isinstance(question, Question):
                own = self.streams[name] = _keep_streams(question, (streams or {}).get(name, {}))
                others = [other for other in self.declarations if other != name]
                self.cases[name] = CaseSet(question, seed, self.scenario, others, own)


def _keep_streams(question: Question, earlier: dict[str, str]) -> dict[str, str]:
    ideas = [group.idea for group in question.groups]
    free = iter([stream for idea, stream in earlier.items() if idea not in ideas])
    return {idea: earlier.get(idea) or next(free, idea) for idea in ideas}


@cache
def _bundled_key() -> AnswerKey:
    """Load the key under stock otter, which unpacks it beside this package."""
    folder = Path(__file__).resolve().parents[2] / FOLDER
    manifest = json.loads((folder / MANIFEST).read_bytes())
    RULES.call_seconds = manifest["call_seconds"]
    return AnswerKey(load_checks(folder), manifest["seed"], manifest["edition"]["streams"])


def key_of(env: dict[str, Any]) -> AnswerKey:
    """Return the answer key for a hidden test, in the judge or under stock otter."""
    return getattr(env, "key", None) or _bundled_key()


def check_hidden(env: dict[str, Any], name: str, group: int) -> None:
    """Run one group of hidden cases. Bundles that gradebooks keep call this, so it must stay."""
    cases = key_of(env).cases[name]
    check_cases(env, cases.spec, cases.hidden[group], public=False)
