"""Finds, from the numbers alone, a simple relation between a wrong answer and the right one.

A relation is reported only if it holds, within the question's tolerance, on every case that it
is claimed for, and on too many of them to be chance.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .cases import Case, Spec
from .compare import agrees, close
from .trials import Trial, assess, attempt

FEWEST = 3  # cases that must show a constant factor; a power law needs one more
PROBE_SECONDS = 2
COARSEST = 0.02  # with a looser tolerance than this, too many relations fit by chance
FACTORS = {
    "2": 2.0, "3": 3.0, "4": 4.0, "8": 8.0, "16": 16.0, "3/2": 1.5, "4/3": 4 / 3,
    "√2": math.sqrt(2), "√3": math.sqrt(3), "2√2": math.sqrt(8),
    "π": math.pi, "2π": math.tau, "4π": 2 * math.tau, "π/2": math.pi / 2, "4π²": math.tau**2,
}  # fmt: skip
OTHER_UNITS = {
    "rad": {"degrees": 180 / math.pi},
    "m": {"km": 1e-3, "fm": 1e15, "au": 1 / 149597870700},
    "m/s": {"km/s": 1e-3},
    "m^2": {"barns": 1e28, "km^2": 1e-6},
    "m^2/sr": {"barns per steradian": 1e28},
    "s": {"minutes": 1 / 60, "hours": 1 / 3600, "days": 1 / 86400},
    "J": {"MeV": 1 / 1.602176634e-13, "eV": 1 / 1.602176634e-19},
}


@dataclass(frozen=True)
class Finding:
    key: str
    label: str
    text: str
    is_slip: bool = False  # one small thing is wrong, and all else is right
    where: tuple[int, int] | None = None  # its cell and line


def is_numeric(output: Any) -> bool:
    return isinstance(output, np.ndarray) and output.dtype.kind == "f"


def _columns(trials: list[Trial], index: int) -> list[tuple[Trial, Any, Any]]:
    return [(t, t.got[index], t.case.expected[index]) for t in trials if t.got]


def _scaled_by(trials: list[Trial], index: int, factors: Any) -> bool:
    rows = zip(_columns(trials, index), np.broadcast_to(factors, len(trials)), strict=True)
    return all(close(np.array(g / f), w, t.case.rtol, t.case.atol[index]) for (t, g, w), f in rows)


def _ratios(trials: list[Trial], index: int) -> Any:
    """Return each case's result over its expected value, or nan where that is about zero."""
    ratios = []
    for trial, got, wanted in _columns(trials, index):
        at = np.argmax(abs(wanted))
        clear = abs(wanted.flat[at]) * COARSEST > trial.case.atol[index]
        ratios.append(got.flat[at] / wanted.flat[at] if clear else np.nan)
    return np.array(ratios)


def _factor(trials: list[Trial], index: int, subject: str, unit: str) -> Finding | None:
    ratios = _ratios(trials, index)
    ratios = ratios[np.isfinite(ratios) & (ratios != 0)]
    if len(ratios) < FEWEST or not _scaled_by(trials, index, np.median(ratios)):
        return None
    if _scaled_by(trials, index, -1):
        return Finding(
            "sign", "wrong sign", f"{subject} has the right size and the wrong sign.", True
        )
    for other, factor in OTHER_UNITS.get(unit, {}).items():
        if _scaled_by(trials, index, factor):
            text = f"{subject} is right in {other}, but the question asks for {unit}."
            return Finding(f"unit:{other}", f"{other} for {unit}", text, True)
    ratio = float(np.median(ratios))
    if abs(ratio - 1) < COARSEST:
        text = f"{subject} is always off by the same {abs(ratio - 1):.2%}. Is a constant rounded?"
        return Finding("factor:near", "a constant slightly off", text, True)
    sign, size = math.copysign(1, ratio), "large" if abs(ratio) > 1 else "small"
    also = ", and has the wrong sign" if ratio < 0 else ""
    for name, factor in FACTORS.items():
        if _scaled_by(trials, index, sign * (factor if size == "large" else 1 / factor)):
            text = f"{subject} is too {size} by a factor of {name} every time{also}."
            return Finding(
                f"factor:{name}:{size}", f"too {size} by a factor of {name}", text, ratio > 0
            )
    text = f"{subject} varies in the right way, but is too {size} by a constant factor{also}."
    return Finding("factor:other", "a constant factor", text, ratio > 0)


class TooSlow(Exception):
    """Inputs that the prompt never promised may make a function run for ever."""


def probe(
    function: Any, spec: Spec, cases: list[Case], inputs: list[dict[str, Any]]
) -> list[Trial]:
    """Call the function on other inputs, and compare the results with those of `cases`."""
    attempts = attempt(function, inputs, PROBE_SECONDS)
    if any(tried.fault not in ("", "error") for tried in attempts):
        raise TooSlow
    return [assess(tried, spec, case) for tried, case in zip(attempts, cases, strict=True)]


def _nudged(function: Any, spec: Spec, trials: list[Trial], name: str, by: float) -> list[Any]:
    """Return the student's outputs with one argument scaled, or None where a call fails."""
    inputs = [{**t.case.inputs, name: t.case.inputs[name] * by} for t in trials]
    return [t.got for t in probe(function, spec, [t.case for t in trials], inputs)]


def _offset(trials: list[Trial], index: int, subject: str, unit: str) -> Finding | None:
    rows = _columns(trials, index)

    def off_by(gaps: list[Any]) -> bool:
        pairs = zip(rows, gaps, strict=True)
        return all(
            close(np.array(g - gap), w, t.case.rtol, t.case.atol[index]) for (t, g, w), gap in pairs
        )

    for turn, words in ((math.tau, "whole turns"), (math.pi, "half turns")):
        if unit == "rad" and off_by([turn * np.round((g - w) / turn) for _, g, w in rows]):
            text = f"{subject} is off by {words}. Which range of angles is asked for?"
            return Finding(f"offset:{words}", f"off by {words}", text, True)
    varied = len({float(w.flat[0]) for _, _, w in rows}) >= FEWEST
    if varied and off_by([np.median([g.flat[0] - w.flat[0] for _, g, w in rows])] * len(rows)):
        text = f"{subject} is off by the same added amount every time."
        return Finding("offset", "a constant added", text)
    return None


def _jumbled(trials: list[Trial], index: int, subject: str, unit: str) -> Finding | None:
    for trial, got, wanted in _columns(trials, index):
        got, wanted = np.sort(got, axis=None), np.sort(wanted, axis=None)
        if not close(got, wanted, trial.case.rtol, trial.case.atol[index]):
            return None
    text = f"{subject} holds the right numbers, in another order. Check which axis is which."
    return Finding("order", "numbers out of order", text)


def _simple(power: float, slack: float) -> Fraction | None:
    if not math.isfinite(power):
        return None
    fraction = Fraction(power).limit_denominator(4)
    return fraction if fraction and abs(fraction - power) < slack else None


def _power(
    function: Any, spec: Spec, trials: list[Trial], index: int, subject: str
) -> Iterator[Finding]:
    ratios = abs(_ratios(trials, index))
    if len(trials) <= FEWEST or not np.all(np.isfinite(ratios) & (ratios > 0)):
        return
    for name in _scalar_arguments(trials):
        x = np.array([t.case.inputs[name] for t in trials], dtype=float)
        if x.min() <= 0 or len(set(x)) <= FEWEST or x.max() < 1.2 * x.min():
            continue
        excess = _simple(np.polyfit(np.log(x), np.log(ratios), 1)[0], 0.02)
        if excess is None:
            continue
        scale = x ** float(excess)
        if not _scaled_by(trials, index, scale * np.median(_ratios(trials, index) / scale)):
            continue
        own = set()
        nudged = _nudged(function, spec, trials, name, 1.01)
        for (_, got, _), moved in zip(_columns(trials, index), nudged, strict=True):
            growth = np.linalg.norm(moved[index]) / np.linalg.norm(got) if moved else np.nan
            own.add(_simple(float(np.log(growth)) / math.log(1.01), 1e-3))
        text = f"{subject} has the wrong power of `{name}`"
        if len(own) == 1 and (power := own.pop()):
            text += f": yours goes as {name}^{power if power.denominator == 1 else f'({power})'}"
        yield Finding(f"power:{name}", f"wrong power of {name}", f"{text}.")


def _scalar_arguments(trials: list[Trial]) -> list[str]:
    first = trials[0].case.inputs
    return [n for n in first if all(type(t.case.inputs[n]) in (int, float) for t in trials)]


def _ignored(function: Any, spec: Spec, trials: list[Trial]) -> Finding | None:
    def unmoved(name: str, by: float) -> bool:
        pairs = zip(trials, _nudged(function, spec, trials, name, by), strict=True)
        return all(new and t.got and all(map(np.array_equal, new, t.got)) for t, new in pairs)

    names = [n for n in _scalar_arguments(trials) if n in spec.needs]
    names = [n for n in names if unmoved(n, 1.37) and unmoved(n, 0.11)]
    if not names:
        return None
    listed = " or ".join(f"`{name}`" for name in names)
    text = f"Your result stays the same when {listed} changes, and the right one does not."
    return Finding(f"ignored:{','.join(names)}", f"ignores {', '.join(names)}", text)


def _misread(function: Any, spec: Spec, trials: list[Trial]) -> Iterator[Finding]:
    """Find the units or the order of arguments with which the function would be right."""
    cases = [t.case for t in trials]

    def right_with(inputs: list[dict[str, Any]]) -> bool:
        if not probe(function, spec, cases[:1], inputs[:1])[0].passed:
            return False
        return all(t.passed for t in probe(function, spec, cases, inputs))

    names = _scalar_arguments(trials)
    for unit, other in (("rad", "degrees"), ("m", "km")):
        factor, these = OTHER_UNITS[unit][other], [n for n in names if spec.params[n] == unit]
        inputs = [{**c.inputs, **{n: c.inputs[n] * factor for n in these}} for c in cases]
        if these and right_with(inputs):
            listed = " and ".join(f"`{name}`" for name in these)
            text = f"Your function reads {listed} in {other}, but is given {unit}."
            yield Finding(f"argument-unit:{other}", f"reads {unit} as {other}", text, True)
    reals = [n for n in names if all(isinstance(c.inputs[n], float) for c in cases)]
    for a, b in itertools.combinations(reals, 2):
        if right_with([{**c.inputs, a: c.inputs[b], b: c.inputs[a]} for c in cases]):
            text = f"Your function would be right with `{a}` and `{b}` the other way round."
            yield Finding(f"exchanged:{a},{b}", f"{a} and {b} exchanged", text, True)


def find_pattern(function: Any, spec: Spec, trials: list[Trial]) -> Finding | None:
    """Return one relation to the right answer that holds for all of `trials`."""
    trials = [t for t in trials if t.got and all(map(is_numeric, t.got + t.case.expected))]
    if sum(not t.passed for t in trials) < FEWEST or any(t.case.rtol > COARSEST for t in trials):
        return None
    names = list(spec.returns)
    for i, j in itertools.combinations(range(len(names)), 2):
        order = [{i: j, j: i}.get(k, k) for k in range(len(names))]
        if all(
            t.got and agrees([t.got[k] for k in order], t.case.expected, t.case) for t in trials
        ):
            text = f"Your values are right, but `{names[i]}` and `{names[j]}` have changed places."
            return Finding("swapped", "outputs swapped", text, True)
    wrong = [i for i in range(len(names)) if not _scaled_by(trials, i, 1)]
    subjects = {i: f"Your `{names[i]}`" if names[i] else "Your result" for i in wrong}
    with np.errstate(all="ignore"), contextlib.suppress(TooSlow):
        told = [(trials, i, subjects[i], spec.returns[names[i]]) for i in wrong]
        factors = [_factor(*args) or _offset(*args) or _jumbled(*args) for args in told]
        if all(factors) and not any(f and f.key == "factor:other" for f in factors):
            return _joined(factors)
        if ignored := _ignored(function, spec, trials):
            return ignored
        # A relation that can be told in two ways is not told at all.
        misread = list(_misread(function, spec, trials))
        if len(misread) == 1 and not all(factors):
            return misread[0]
        for k, i in enumerate(wrong):
            powers = list(_power(function, spec, trials, i, subjects[i]))
            factors[k] = factors[k] or (powers[0] if len(powers) == 1 else None)
    return _joined(factors) if any(factors) else None


def simple_relation(spec: Spec, trials: list[Trial]) -> Finding | None:
    """Return the one sign, unit or factor by which every failing case is off, if there is one."""
    wrong = [t for t in trials if not t.passed]
    if any(t.case.observe or t.case.rtol > COARSEST for t in wrong):
        return None
    if not all(t.got and all(map(is_numeric, t.got + t.case.expected)) for t in wrong):
        return None
    with np.errstate(all="ignore"):
        found = [
            _factor(wrong, i, f"Your `{name}`" if name else "Your result", unit)
            for i, (name, unit) in enumerate(spec.returns.items())
            if not _scaled_by(wrong, i, 1)
        ]
    if not found or not all(f and found[0] and f.key == found[0].key and f.is_slip for f in found):
        return None
    return found[0] if len(found) == 1 else _joined(found)


def _joined(findings: list[Finding | None]) -> Finding:
    found = [f for f in findings if f]
    is_slip = len(found) == len(findings) and all(
        f.is_slip and f.key == found[0].key for f in found
    )
    return Finding(found[0].key, found[0].label, " ".join(f.text for f in found), is_slip)
