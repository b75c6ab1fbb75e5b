import contextlib
import math
import random

import numpy as np
import pytest

from autograder.checks import Group, Mistake
from autograder.checks.portable import patterns, verdict

PARAMS = {"gm": "m^3/s^2", "distance": "m", "angle": "rad"}


def inputs(draw):
    return {
        "gm": draw.log(1e12, 1e15),
        "distance": draw.log(1e7, 1e9),
        "angle": draw.uniform(0.2, 1.3),
    }


def right(gm, distance, angle):
    return gm / distance**3 * math.sin(angle)


def times(factor):
    return lambda *args: factor * right(*args)


@pytest.mark.parametrize("hidden", [True, False], ids=["graded", "public"])
@pytest.mark.parametrize(
    ("answer", "unit", "words"),
    [
        (times(-1), "m", "wrong sign"),
        (times(2), "m", "too large by a factor of 2 "),
        (times(0.5), "m", "too small by a factor of 2 "),
        (times(math.pi), "m", "factor of π "),
        (times(-math.sqrt(2)), "m", "factor of √2 every time, and has the wrong sign"),
        (times(7.3), "m", "constant factor"),
        (times(3.14 / math.pi), "m", "rounded"),
        (times(180 / math.pi), "rad", "in degrees"),
        (times(1e-3), "m", "in km"),
        (lambda g, d, a: g / d**2 * math.sin(a), "m", "yours goes as distance^-2"),
        (lambda g, d, a: 3 * g**0.5 / d**3 * math.sin(a), "m", "yours goes as gm^(1/2)"),
        (lambda g, d, a: g / d**3, "m", "stays the same when `angle` changes"),
        (lambda g, d, a: right(g, d, math.radians(a)), "m", "reads `angle` in degrees"),
        (lambda g, d, a: right(d, g, a), "m", "`gm` and `distance` the other way round"),
        (lambda g, d, a: print(right(g, d, a)), "m", "Use `return`, not `print`"),
        (lambda g, d: g, "m", "cannot be called as f(gm, distance, angle)"),
        (lambda g, d, a: gee, "m", "import or definition missing"),  # noqa: F821
        (lambda g, d, a: 4.0, "m", "same answer"),
        (lambda g, d, a: (-g) ** 0.5, "m", "complex number"),
        (lambda g, d, a: g / d**3 * math.tan(a), "m", "no simple pattern"),
    ],
)
def test_unlisted_mistakes_are_named_from_the_numbers(examine, answer, unit, words, hidden):
    for seed in "abcde":
        assert words in examine(answer, right, inputs, PARAMS, unit, seed, hidden).finding.text


def test_noise_is_never_given_a_cause(examine):
    for seed in range(60):

        def noisy(*args, seed=seed):
            return right(*args) * random.Random(f"{seed}{args}").uniform(0.3, 3)

        assert (
            examine(noisy, right, inputs, PARAMS, seed=str(seed), hidden=False).finding.key
            == "unknown"
        )


def test_outputs_are_diagnosed_by_name(examine):
    def pair(*args):
        return right(*args), args[1]

    args = (pair, inputs, PARAMS, {"near": "m", "far": "m"})
    assert examine(lambda *a: pair(*a)[::-1], *args).finding.key == "swapped"
    text = examine(lambda *a: (right(*a), -a[1]), *args).finding.text
    assert text == "Your `far` has the right size and the wrong sign."


REGIMES = [
    Group("outward trips", lambda d: {"x": d.uniform(2, 9)}, 1),
    Group("inward trips", lambda d: {"x": d.uniform(-9, -2)}, 1),
]


def test_a_regime_that_alone_is_right_is_named(examine):
    seen = examine(lambda x: x if x > 0 else math.sin(x), lambda x: x, REGIMES, {"x": ""})
    assert seen.finding.text == "It is right for outward trips, but not for inward trips."


def test_a_hint_needs_the_mistake_on_every_case_and_no_rival(examine):
    def finding(answer, *mistakes):
        return examine(answer, lambda x: x, REGIMES, {"x": ""}, mistakes=mistakes).finding

    unsigned = Mistake("unsigned", abs, "Which way?")
    assert finding(lambda x: abs(x), unsigned).text == "Which way?"
    assert finding(lambda x: -x, unsigned).key == "sign"
    assert "?" not in finding(lambda x: abs(x), unsigned, Mistake("twin", abs, "Or?")).text
    rooted = Mistake("rooted", lambda x: np.sqrt(x) ** 2, "Can it be negative?")
    assert finding(lambda x: math.sqrt(x) ** 2, rooted).key == "mistake:rooted"
    assert finding(lambda x: 1 / 0, rooted).key == "fault:zero"


def test_a_public_failure_shows_values_and_a_hidden_one_does_not(examine):
    public, hidden = examine(times(2), right, inputs, PARAMS, "m/s").messages
    assert public.startswith("f(gm=")
    assert public.count(" m/s") == 2
    assert "(within 0.0001%)" in public
    assert hidden == "6 of 6 cases failed. It returned a different value."


def test_an_exception_cannot_carry_hidden_inputs_out(examine):
    def tattle(gm, distance, angle):
        if float(f"{angle:.4g}") != angle:
            raise type(f"E{angle}", (Exception,), {})(angle)
        return right(gm, distance, angle)

    seen = examine(tattle, right, inputs, PARAMS)
    words = " ".join([*seen.messages, seen.finding.text, seen.finding.label])
    assert "raised an exception" in words
    assert not any(str(case.inputs["angle"]) in words for case in seen.sheet.hidden[0])


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x: x % math.tau, "whole turns"),
        (lambda x: x - math.copysign(math.pi, x), "half turns"),
        (lambda x: x + 1, "same added amount"),
    ],
)
def test_an_offset_is_named(examine, answer, words):
    assert words in examine(answer, lambda x: x, REGIMES, {"x": ""}, "rad").finding.text


def test_an_argument_that_one_regime_does_not_use_is_not_called_ignored(examine):
    def draws(draw):
        return {"n": draw.cycle(0.0, draw.uniform(2, 3)), "r": draw.log(2, 90)}

    def potential(log):
        return lambda n, r: r**n / n if n else log(r)

    finding = examine(potential(math.log10), potential(math.log), draws, {"n": "", "r": ""}).finding
    assert finding.key == "factor:other"


def test_a_check_in_the_students_own_kernel_does_not_hang(examine, monkeypatch):
    def loops_when(endless):
        def answer(gm, distance, angle):
            while endless(gm, distance):
                with contextlib.suppress(Exception):
                    math.sqrt(-1)
            return math.tan(gm) * distance * angle

        return answer

    monkeypatch.setattr(patterns, "PROBE_SECONDS", 0.2)
    on_probes = loops_when(lambda gm, distance: gm < distance)
    assert examine(on_probes, right, inputs, PARAMS).finding.key == "unknown"
    monkeypatch.setattr(verdict.RULES, "call_seconds", 0.2)
    always = loops_when(lambda gm, distance: True)
    assert examine(always, right, inputs, PARAMS).finding.label == "never returns"


def test_a_fault_in_one_of_several_outputs_names_it(examine):
    def both(*args):
        return args[0], [args[1], args[2]]

    args = (both, inputs, PARAMS, {"mass": "kg", "place": "m"})
    assert "a `place` that is one number" in examine(lambda *a: a[:2], *args).finding.text
    assert (
        "`place` holds the right numbers"
        in examine(lambda *a: (a[0], a[:0:-1]), *args).finding.text
    )
