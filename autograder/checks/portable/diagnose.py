"""Says why a function fell short. Only a public case's values ever appear in the words."""

import contextlib
import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .cases import Case, Outputs, Spec
from .compare import NotComparable, agrees, close, measure
from .dimensions import wrong_dimensions
from .faults import why_unusable
from .patterns import Finding, TooSlow, find_pattern, is_numeric, probe, simple_relation
from .slip_hints import PYTHON_SLIPS
from .slips import SEARCH_STEPS, AnswerCode, find_slip
from .source_signs import calculates, index_wraps_round, iterates, outside_numbers, without_comments
from .trials import Trial

_NO_REAL_NUMBER = ("ValueError", "ZeroDivisionError", "OverflowError", "FloatingPointError")
_CLOSE = 0.03  # a result within this share of the right one is called close


def _makes(key: str, trials: list[Trial], spec: Spec) -> bool:
    """Return whether the answer gives a known mistake's result on every case."""
    evidence = False
    for trial in trials:
        theirs, tried = trial.case.mistaken[key], trial.attempt
        if tried.fault and tried.exception not in _NO_REAL_NUMBER:
            return False
        got = trial.got
        if got is None and not tried.fault:
            try:
                got = measure(tried.value, spec, trial.case, strict=False)
            except NotComparable as problem:
                if problem.kind != "finite":
                    return False
        if got is None or theirs is None:
            if got is not theirs:
                return False
        elif agrees(got, theirs, trial.case):
            evidence = evidence or any(output is not None for output in got)
        else:
            return False
    return evidence


def _regimes(trials: list[Trial]) -> str:
    results: dict[str, list[bool]] = {}
    for trial in trials:
        results.setdefault(trial.case.idea, []).append(trial.passed)
    right = [idea for idea, passed in results.items() if all(passed) and len(passed) > 1]
    wrong = [idea for idea, passed in results.items() if not all(passed)]
    never = "not always" if any(any(results[idea]) for idea in wrong) else "not"
    text = f"It is right for {'; '.join(right)}, but {never} for {'; '.join(wrong)}."
    return text if right else ""


def right_outputs(spec: Spec, trials: list[Trial]) -> list[str]:
    """Return those of several outputs that are right in every case, and took some working out."""
    plain = [t for t in trials if t.case.observe is None and t.case.form != ["none"]]
    names = list(spec.returns)
    if len(names) < 2 or not plain or not all(t.got and len(t.got) == len(names) for t in plain):
        return []

    def is_right(trial: Trial, i: int) -> bool:
        case = trial.case
        return close((trial.got or [])[i], case.expected[i], case.rtol, case.atol[i])

    return [
        name
        for i, name in enumerate(names)
        if all(is_right(t, i) for t in plain)
        and not _is_trivial(plain, [t.case.expected[i] for t in plain])
    ]


def _is_trivial(trials: list[Trial], values: list[Any]) -> bool:
    """Return whether these values, one for each case, are a constant or one of the arguments."""
    candidates = [[t.case.inputs[name] for t in trials] for name in trials[0].case.inputs]
    candidates.append([values[0]] * len(values))
    return any(all(map(np.array_equal, values, candidate)) for candidate in candidates)


def did_no_work(trials: list[Trial]) -> bool:
    """Return whether every output of the answer is a constant, or merely one of its arguments."""
    plain = [t for t in trials if t.case.observe is None and t.got]
    outputs = zip(*(t.got or [] for t in plain), strict=False)
    return len(plain) > 2 and all(_is_trivial(plain, list(values)) for values in outputs)


def _known_mistake(spec: Spec, trials: list[Trial], source: str) -> Finding | None:
    known = [key for key in spec.hints if _makes(key, trials, spec)]
    if len(known) != 1:
        return None
    (key,) = known
    # A mistake of leaving an argument out is not the mistake of code that uses that argument.
    if any(len(re.findall(rf"\b{name}\b", source)) > 1 for name in spec.ignores.get(key, [])):
        return None
    return Finding(f"mistake:{key}", spec.titles.get(key, key.replace("_", " ")), spec.hints[key])


def _nearly_right(failed: list[Trial]) -> Finding | None:
    gaps = []
    for trial in failed:
        if trial.case.observe or not trial.got:
            return None
        for got, wanted in zip(trial.got, trial.case.expected, strict=False):
            if not is_numeric(wanted):
                return None
            if not np.array_equal(got, wanted):
                with np.errstate(all="ignore"):
                    gaps.append(np.max(abs(got - wanted)) / np.max(abs(wanted)))
    if not gaps or not np.median(gaps) < _CLOSE or not max(gaps) < 5 * _CLOSE:
        return None
    text = (
        f"Your numbers are close, typically within {float(np.median(gaps)) * 100:.2g}%, but not "
        "close enough. Look for a rounded constant, too coarse a grid or step, a loose tolerance, "
        "or an approximation that leaves out a small term."
    )
    return Finding("close", "close, but not close enough", text)


def _prefixed(words: str, finding: Finding) -> Finding:
    return replace(finding, text=f"{words}: {finding.text[0].lower()}{finding.text[1:]}")


def _followed_by(finding: Finding, text: str) -> Finding:
    return replace(finding, text=f"{finding.text} {text}".strip())


def _wrong_units(
    function: Any, spec: Spec, failed: list[Trial], may_iterate: bool
) -> Finding | None:
    def call(case: Case, rows: list[dict[str, Any]]) -> list[Outputs | None]:
        return [t.got for t in probe(function, spec, [case] * len(rows), rows)]

    for case in [t.case for t in failed if t.case.input_units and t.got][:2]:
        with contextlib.suppress(TooSlow):
            if finding := wrong_dimensions(partial(call, case), spec, case, may_iterate):
                return finding
    return None


def _from_numbers(
    function: Any, spec: Spec, trials: list[Trial], may_iterate: bool
) -> Finding | None:
    """Return what the failing cases' numbers show, without a look at the code."""
    failed = [t for t in trials if not t.passed]
    if finding := why_unusable(failed[0], trials, spec):  # the case that the student is shown
        return finding
    plain = [t for t in trials if t.case.observe is None]
    first = plain[0].got if len(plain) > 2 else None
    if first and all(t.got and all(map(np.array_equal, t.got, first)) for t in plain):
        text = "Your function gave the same answer in every case tried."
        return Finding("constant", "same answer every time", text)
    if all(t.got for t in failed):
        if finding := find_pattern(function, spec, plain):
            if not finding.key.startswith("power:"):
                return finding
            units = _wrong_units(function, spec, failed, may_iterate)
            return _followed_by(finding, units.text if units else "Check the units.")
        # Within one regime, the right answer too may not depend on an argument.
        wrong = [t for t in plain if not t.passed]
        if finding := find_pattern(function, replace(spec, needs=[]), wrong):
            return _followed_by(_prefixed("Where it fails", finding), _regimes(trials))
    if finding := _nearly_right(failed):
        return finding
    if finding := _wrong_units(function, spec, failed, may_iterate):
        return finding
    finding = next(filter(None, (why_unusable(t, trials, spec) for t in failed)), None)
    return finding and _prefixed("On other inputs", finding)


def diagnose(
    function: Any, spec: Spec, trials: list[Trial], code: AnswerCode | None = None
) -> Finding:
    """Return the likeliest cause of the failures, or only their count if no cause fits."""
    failed = [t for t in trials if not t.passed]
    blocks = [block.text for block in code.blocks] if code else []
    own = "\n".join(text for text in blocks if f"def {spec.name}" in text)
    source = without_comments(own)
    known, idle = _known_mistake(spec, trials, source), did_no_work(trials)
    relation = None if idle else simple_relation(spec, trials)
    # A listed mistake has its cause already. If its size is known too, a search adds only the line.
    steps = SEARCH_STEPS // (1 if not known else 10 if relation else 4)
    is_worth_it = not idle or calculates(source)
    slip = find_slip(code, spec, trials, steps) if code and is_worth_it else None
    if known and not (slip and slip.kind in PYTHON_SLIPS):
        known = replace(known, is_slip=bool(slip or relation))
        if slip and slip.kind != "term":
            return _followed_by(replace(known, where=slip.finding.where), slip.pointer)
        return known
    if slip:
        # What the numbers or the error show may say more than the edit does.
        first = None
        if failed[0].attempt.fault and slip.kind not in PYTHON_SLIPS:
            first = why_unusable(failed[0], trials, spec)
        elif relation and len(failed) == len(trials) and relation.key != "factor:other":
            first = relation
        found = slip.finding
        return replace(found, text=f"{first.text} {found.text}") if first else found

    may_iterate = not blocks or any(map(iterates, blocks))
    if finding := _from_numbers(function, spec, trials, may_iterate):
        has_numbers = all(t.got and not t.case.observe for t in failed)
        is_slip = not idle and bool(relation or (finding.is_slip and has_numbers))
        finding = replace(finding, is_slip=is_slip)
        if finding.key.startswith(("fault", "none", "finite")):
            finding = _followed_by(finding, _regimes(trials))
    else:
        finding = _where_it_fails(spec, trials)
    if finding.key in ("regime", "unknown") and (wraps := index_wraps_round(own)):
        return wraps
    outside = " and ".join(f"`{name}`" for name in outside_numbers(own))
    if outside and finding.key.startswith(("ignored", "units", "output", "regime", "unknown")):
        text = f"Your function takes {outside} from the notebook, and not from its arguments."
        return _followed_by(finding, text)
    return finding


def _where_it_fails(spec: Spec, trials: list[Trial]) -> Finding:
    right, regimes = right_outputs(spec, trials), _regimes(trials)
    wrong = [f"`{name}`" for name in spec.returns if name not in right]
    if right and wrong:
        verb = "is" if len(right) == 1 else "are"
        named = " and ".join(f"`{name}`" for name in right)
        text = f"Your {named} {verb} right. The fault is in {' or '.join(wrong)}."
        return Finding("output", "one output is wrong", f"{text} {regimes}".strip())
    if regimes:
        return Finding("regime", "right in some cases only", regimes)
    count = f"{sum(not t.passed for t in trials)} of {len(trials)} cases"
    return Finding(
        "unknown", "no pattern found", f"Your result differs in {count}, in no simple pattern."
    )


def blame(finding: Finding, name: str, broken: list[str], calls: str = "calls") -> Finding:
    """Point first to the other answers that this one calls, and that fail their own checks."""
    if not broken or finding.key.startswith("mistake:"):
        return finding
    listed = " and ".join(f"`{other}`" for other in broken)
    verb = "is" if len(broken) == 1 else "are"
    text = f"`{name}` {calls} {listed}, which {verb} not right yet. Mend {listed} first."
    return Finding(f"upstream:{broken[0]}", f"{calls} `{broken[0]}`, which is not right yet", text)
