"""Explains an answer that gives no usable value: it is missing, raises, or returns nothing."""

import builtins
import difflib
from collections.abc import Iterable
from typing import Any

from .cases import Spec
from .describe import why_stopped
from .patterns import Finding
from .trials import Trial, is_empty

# The errors that beginners meet, by words in the error: a key, a heading and some advice.
_ERRORS = {
    "for ^": ("caret", "^ used for a power", "In Python, `^` does not raise to a power."),
    "bitwise_xor": ("caret", "^ used for a power", "In Python, `^` does not raise to a power."),
    "must have different signs": (
        "bracket",
        "the root finder's bracket misses the root",
        "A root finder needs the function to have opposite signs at the two ends of its bracket. "
        "Either the bracket is too narrow for some inputs, or the function is not the right one.",
    ),
    "NameError": (
        "raises NameError",
        "a name is not defined",
        "Is that name misspelt, or is its import or definition missing?",
    ),
    "UnboundLocalError": (
        "unset",
        "a variable is not always set",
        "A variable is used before it has a value. Does every branch set it?",
    ),
    "ZeroDivisionError": (
        "zero",
        "division by zero",
        "Something there is zero for this input. Does that case need a formula of its own?",
    ),
    "math domain error": (
        "domain",
        "a function outside its domain",
        "A root or a logarithm was given a negative number, or an inverse sine or cosine was "
        "given a number beyond 1.",
    ),
    "truth value of an array": (
        "array-test",
        "an array used in a condition",
        "`if` needs one True or False, but it was given a whole array.",
    ),
    "converted to Python scalars": (
        "array-as-number",
        "an array where one number is needed",
        "The functions of `math` take one number at a time. Those of numpy take arrays.",
    ),
    "multiply sequence": (
        "list",
        "arithmetic on a list",
        "A list or a tuple cannot be multiplied like a vector. Make it a numpy array first.",
    ),
    "'list' and": (
        "list",
        "arithmetic on a list",
        "Lists do not work like vectors. Use numpy arrays.",
    ),
    "' object is not callable": (
        "not-callable",
        "a number used as a function",
        "A number stands right before a bracket. Is a `*` missing, or was a name reused?",
    ),
    "'NoneType'": (
        "none",
        "None used as a value",
        "Something there is None. Does a helper lack its `return`?",
    ),
    "broadcast": (
        "shapes",
        "arrays of different shapes",
        "Two arrays do not fit together. Print their shapes.",
    ),
    "IndexError": (
        "index",
        "an index out of range",
        "An index goes past the end. Counting starts from 0.",
    ),
    "interpreted as an integer": (
        "integer",
        "a count that is not whole",
        "A count must be a whole number, and `/` always gives a float.",
    ),
}


def why_uncallable(function: Any, name: str, defined: Iterable[str]) -> Finding | None:
    """Return a finding if the function is missing, is not a function or is still a stub."""
    if function is None:
        lower = {other.lower(): other for other in defined if other != name}
        near = difflib.get_close_matches(name.lower(), list(lower), 1, 0.8)
        if near:
            text = f"`{name}` is not defined, but `{lower[near[0]]}` is. Is that a misspelling?"
            return Finding("misspelt", "name misspelt", text)
        return Finding("missing", "not defined", f"`{name}` is not defined. Has its cell been run?")
    if not callable(function):
        text = f"`{name}` is not a function here. Was the name reused for something else?"
        return Finding("not-a-function", "not a function", text)
    if is_empty(function):
        text = f"`{name}` is still to do: replace the `...` in it with your code, and run its cell."
        return Finding("unanswered", "not attempted", text)
    return None


def why_unusable(trial: Trial, trials: list[Trial], spec: Spec) -> Finding | None:
    tried = trial.attempt
    if tried.fault:
        known = tried.exception if hasattr(builtins, tried.exception) else "an exception"
        label = f"raises {known}" if tried.fault == "error" else tried.fault.replace("_", " ")
        label = {"signature": "wrong parameters", "timeout": "never returns"}.get(label, label)
        text = f"Your function {why_stopped(tried, spec, public=trial.public)}"
        said = f"{tried.exception}: {tried.message}"
        for sign, (key, heading, advice) in _ERRORS.items():
            if sign in said:
                return Finding(f"fault:{key}", heading, f"{text} {advice}", where=tried.where)
        return Finding(f"fault:{label}", label, text, where=tried.where)
    if all(t.attempt.value is None for t in trials):
        if any(t.attempt.printed for t in trials):
            text = "Your function prints its answer and returns None. Use `return`, not `print`."
            return Finding("printed", "prints, and returns nothing", text)
        return Finding(
            "none", "returns nothing", "Your function returns None. Is `return` missing?"
        )
    if tried.value is None and trial.case.form != ["none"]:
        text = "Your function returns None for some inputs. Does every branch end in a `return`?"
        return Finding("none:sometimes", "sometimes returns nothing", text)
    if trial.problem and trial.problem.kind != "value":
        label = {"finite": "not a real number"}.get(
            trial.problem.kind, f"wrong {trial.problem.kind}"
        )
        return Finding(trial.problem.kind, label, f"Your function returned {trial.problem}.")
    return None
