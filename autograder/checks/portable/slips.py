"""Searches for one small edit that makes a wrong answer right, and names the slip that it mends.

The mended code is never shown. The search is bounded by steps, so its result is repeatable.
"""

import itertools
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .cases import Formula, Spec
from .edits import Edit, EditableCode, Rule, with_repeats
from .line_edits import assignments, extra_lines, loops, order, repeated_tests, returns
from .patterns import Finding
from .slip_hints import MOVABLE_SLIPS, SLIP_HINTS
from .trials import Attempt, Trial, assess
from .variants import Job

SEARCH_STEPS = 700_000
_LONGEST_CODE = 6000  # characters
_MOST_STEPS = 200_000  # for one call
_NEEDS_SYMBOLS = re.compile(r"solve|diff|integrate|subs|series|limit|Eq\(")
# The likeliest slips come first. So do those that explain more, where two edits both work.
_RULES: list[Rule] = [
    EditableCode.caret, returns, EditableCode.extra_parts, EditableCode.missing_brackets,
    EditableCode.outside_names, EditableCode.accuracy, EditableCode.comparisons, repeated_tests,
    EditableCode.operators, EditableCode.signs, EditableCode.functions, EditableCode.numbers,
    assignments, order, loops, extra_lines, EditableCode.missing_twos,
    EditableCode.misplaced_brackets, EditableCode.swaps, EditableCode.names, EditableCode.powers,
    EditableCode.extra_functions, EditableCode.missing_numbers, EditableCode.angle_units,
    EditableCode.missing_factors, EditableCode.missing_terms,
]  # fmt: skip


@dataclass(frozen=True)
class SourceBlock:
    text: str
    cell: int  # 0 where it is not known
    line: int  # of its first line, within the cell


@dataclass
class AnswerCode:
    """The statements behind an answer, and a way to call `run_variants` where they live."""

    blocks: list[SourceBlock]
    run: Callable[..., list[tuple[Any, int]]]
    fixed_lines: Collection[int] = ()  # of each block, counted from 0


def as_function(code: AnswerCode, spec: Spec, steps: Collection[str]) -> AnswerCode | None:
    """Return the statements that set an expression, as a function of its symbols' values.

    Those that set another of the `steps` are judged apart, and so are not to be edited.
    """
    sets = re.compile(rf"{re.escape(spec.name)} *= *")
    own = [block for block in code.blocks if not re.search(r"(?i)symbols?\(", block.text)]
    last = next((block for block in reversed(own) if sets.match(block.text)), None)
    if last is None:
        return None
    body = [block for block in own[: own.index(last)] if block.cell == last.cell]
    body.append(replace(last, text=sets.sub("return ", last.text, count=1)))
    if any(_NEEDS_SYMBOLS.search(block.text) for block in body):
        return None
    lines, fixed = [f"def {spec.name}({', '.join(spec.params)}):"], {0}
    for block in body:  # each line keeps its number
        lines += [""] * (block.line - len(lines))
        start = len(lines)
        lines += [f"    {line}" for line in block.text.split("\n")]
        if block.text.partition("=")[0].strip() in steps:
            fixed.update(range(start, len(lines)))
    found = AnswerCode([SourceBlock("\n".join(lines), last.cell, 0)], code.run, fixed)
    return found if _editable(found) else None


@dataclass(frozen=True)
class Slip:
    kind: str  # a key of SLIP_HINTS
    pointer: str  # the sentence that names its line
    finding: Finding


class SearchStopped(Exception):
    """The clock ran out before the steps did."""


class _SlipSearch:
    def __init__(self, code: AnswerCode, spec: Spec, trials: list[Trial], steps: int) -> None:
        self._code, self._spec, self._trials = code, spec, trials
        self._calls = [
            tuple(v.function if isinstance(v, Formula) else v for v in trial.case.inputs.values())
            for trial in trials
        ]
        sizes = (sum(np.prod(f) for f in t.case.form if isinstance(f, list)) for t in trials)
        self._most_numbers, self._most_steps = int(max(sizes)) + 10, _MOST_STEPS
        self.steps_left, self._screening_steps = steps, _MOST_STEPS
        self.timed_out = False  # whether the clock stopped any job

    def _run(self, jobs: list[Job]) -> Iterator[tuple[Job, Any, int]]:
        """Yield each job with its outputs and its steps, for as long as there are steps left."""
        texts = [block.text for block in self._code.blocks]
        while jobs and self.steps_left > 0:
            used = sorted({call for _, _, call in jobs})
            sent = [(block, text, used.index(call)) for block, text, call in jobs]
            calls, limits = [self._calls[i] for i in used], (self._most_steps, self._most_numbers)
            done = self._code.run(
                self._spec.name, list(self._spec.returns), texts, sent, calls, limits
            )
            if not done:  # the first job alone ran out of time
                done, self.timed_out = [(None, _MOST_STEPS)], True
            for job, (outputs, steps) in zip(jobs, done, strict=False):
                self.steps_left -= steps
                yield job, outputs, steps
            jobs = jobs[len(done) :]

    def _passes(self, outputs: Any, call: int) -> bool:
        if not isinstance(outputs, list) or not outputs:
            return False
        value = outputs[0] if len(outputs) == 1 else outputs
        return assess(Attempt(value), self._spec, self._trials[call].case).passed

    def cheapest_failure(self) -> int | None:
        """Return the failing case that takes the fewest steps, if the answer can be searched."""
        failed = [i for i, trial in enumerate(self._trials) if not trial.passed]
        failed.sort(key=lambda i: sum(np.size(x) for x in self._trials[i].case.expected))
        tried = list(self._run([(-1, "", i) for i in failed[:3]]))
        if not tried or any(self._passes(outputs, job[2]) for job, outputs, _ in tried):
            return None
        job, outputs, steps = min(tried, key=lambda one: one[2])
        # An answer that draws random numbers could pass by luck, whatever the edit.
        if steps >= _MOST_STEPS or any(
            repr(again) != repr(outputs) for _, again, _ in self._run([job])
        ):
            return None
        self._screening_steps = 3 * steps + (1000 if outputs else 30_000)
        return job[2]

    def mends(self, edits: list[tuple[int, Edit, str]], call: int) -> Iterator[tuple[int, Edit]]:
        self.steps_left -= sum(len(text) for _, _, text in edits)  # for compiling them
        self._most_steps = self._screening_steps
        screened = list(self._run([(block, text, call) for block, _, text in edits]))
        self._most_steps = _MOST_STEPS
        for (block, edit, text), (_, outputs, _) in zip(edits, screened, strict=False):
            if self._passes(outputs, call) and self._passes_all(block, text):
                yield block, edit

    def _passes_all(self, block: int, text: str) -> bool:
        # A few cases from across the groups go first, since most edits fail one of those.
        calls = sorted(range(len(self._trials)), key=lambda i: i % 5)
        left, self.steps_left = self.steps_left, 10 * SEARCH_STEPS  # a likely mend is finished
        passed = 0
        for batch in (calls[:4], calls[4:]):
            results = self._run([(block, text, call) for call in batch])
            passed += sum(
                1 for _ in itertools.takewhile(lambda r: self._passes(r[1], r[0][2]), results)
            )
            if passed < min(4, len(calls)):
                break
        self.steps_left = left - (10 * SEARCH_STEPS - self.steps_left)
        return passed == len(calls)


def _editable(code: AnswerCode) -> list[tuple[int, EditableCode]]:
    found = []
    for index, block in reversed(list(enumerate(code.blocks))):
        try:
            found.append((index, EditableCode(block.text)))
        except (SyntaxError, ValueError, IndexError, RecursionError):
            return []
    return found


def _distinct_edits(
    blocks: list[tuple[int, EditableCode]], fixed_lines: Collection[int]
) -> Iterator[tuple[int, Edit, str]]:
    seen = {block.source for _, block in blocks}
    for rule, (index, block) in itertools.product(_RULES, blocks):
        for edit in with_repeats(rule(block)):
            if fixed_lines and block.source.count("\n", 0, edit.splices[0][0]) in fixed_lines:
                continue
            if (text := edit.applied_to(block.source)) not in seen:
                seen.add(text)
                yield index, edit, text


def find_slip(code: AnswerCode, spec: Spec, trials: list[Trial], steps: int) -> Slip | None:
    """Return the slip, if one edit makes the answer pass every one of `trials`."""
    stopped = any(trial.attempt.fault not in ("", "error") for trial in trials)
    if stopped or sum(len(block.text) for block in code.blocks) > _LONGEST_CODE:
        return None
    blocks = _editable(code)
    if not blocks:
        return None
    search = _SlipSearch(code, spec, trials, steps)
    call, edits, size = search.cheapest_failure(), _distinct_edits(blocks, code.fixed_lines), 16
    while call is not None and search.steps_left > 0:
        if not (batch := list(itertools.islice(edits, size))):
            break
        mends = itertools.islice(search.mends(batch, call), 3)
        if slips := [_slip_finding(code.blocks[i], dict(blocks)[i], edit) for i, edit in mends]:
            return _with_rival(slips)
        size = min(size + 16, 64)
    if search.timed_out:  # on a quicker machine, that job might have been the mend
        raise SearchStopped
    return None


def _with_rival(slips: list[Slip]) -> Slip:
    """Return the likeliest slip. If an edit of another line works as well, name that line too."""
    first = slips[0]
    rival = next((slip for slip in slips if slip.finding.where != first.finding.where), None)
    if rival is None or "If that line is right" in first.finding.text:
        return first
    text = f"{first.finding.text} If that line is right, l{rival.pointer[1:]}"
    return replace(first, finding=replace(first.finding, text=text))


def _is_whole(subject: str, expression: str) -> bool:
    return expression == subject or expression.startswith(subject + "(")


def _slip_finding(block: SourceBlock, code: EditableCode, edit: Edit) -> Slip:
    start = edit.splices[0][0]
    offset = block.text.count("\n", 0, start)
    quoted = block.text.split("\n")[offset].strip()
    label, hint = SLIP_HINTS[edit.kind]
    subject = code.subject_of(edit)
    is_rounded = edit.kind != "constant" or "." in subject
    optional = hint.partition("[")[2].partition("]")[0]
    hint = hint.replace(f"[{optional}]", optional if subject and is_rounded else "")
    hint = hint.format(f"`{subject}`" if 0 < len(subject) <= 80 else "the expression")
    target = re.match(r"(\w+)\s*=\s*-?(.*)", quoted.partition("#")[0].strip())
    if target and edit.kind in MOVABLE_SLIPS and _is_whole(subject, target[2]):
        hint += f" If that line is right, look at where `{target[1]}` is used."
    line = block.line + offset
    where = f"line {line}, `{quoted[:120]}`" if block.cell else f"the line `{quoted[:120]}`"
    pointer = f"Look at {where}."
    text = f"{pointer} {hint[0].upper()}{hint[1:]}"
    finding = Finding(f"slip:{edit.kind}", label, text, is_slip=True, where=(block.cell, line))
    return Slip(edit.kind, pointer, finding)
