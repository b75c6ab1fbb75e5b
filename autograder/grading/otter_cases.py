"""Runs one of a stock otter course's test cases in the sandbox, and says how it went."""

import builtins
import doctest
import re
import textwrap
from dataclasses import dataclass
from typing import Any

from autograder.grading.bundle import CaseInfo
from autograder.sandbox import wire
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted.session import Session

LONGEST_SHOWN = 2000
_NUMPY_SCALAR = re.compile(r"np\.(True|False)_|np\.(?:u?int|float|str_)\d*\(([^()]*)\)")
_GARBLED = Fault("crash", "The test's result could not be read.")


@dataclass(frozen=True)
class Failure:
    """Why a case failed. Only `summary` is free of the test's text."""

    summary: str
    details: str = ""
    raised: tuple[str, str] | None = None  # the class and the text of an unexpected exception
    stopped: bool = False
    only_numpy_repr: bool = False  # it would pass if numbers printed as they did before numpy 2


def run_case(session: Session, source: str, index: int, case: CaseInfo) -> Failure | None:
    """Run the case at `index` of a test file, and return its failure if it has one."""
    if case.doctest is None:
        outcome = _call(session, wire.RUN_TEST_CASE, source, index)
        match outcome:
            case None:
                return None
            case (str(exception), str(message), int(line)):
                lines = source.split("\n")
                code = lines[line - 1].strip() if 0 < line <= len(lines) else ""
                return _raised(exception, message, code)
        return _stopped(outcome)
    examples = doctest.DocTestParser().get_examples(case.doctest)
    examples = [example for example in examples if not example.options.get(doctest.SKIP)]
    outcome = _call(session, wire.RUN_DOCTEST, [example.source for example in examples])
    if not isinstance(outcome, list) or len(outcome) != len(examples):
        return _stopped(outcome)
    failures = [
        failure for pair in zip(examples, outcome, strict=True) if (failure := _check(*pair))
    ]
    return min(failures, key=lambda failure: failure.only_numpy_repr, default=None)


def _call(session: Session, service: str, *arguments: object) -> Any:
    (report,) = session.call(service, [(arguments, {})])
    return report.fault or report.value


def _stopped(outcome: object) -> Failure:
    fault = outcome if isinstance(outcome, Fault) else _GARBLED
    return Failure("It had to be stopped.", f"It had to be stopped. {fault}", stopped=True)


def _raised(exception: str, message: str, code: str) -> Failure:
    details = f"{code}\n  raised {exception}: {message[:LONGEST_SHOWN]}".rstrip(": ")
    if exception == "AssertionError":
        return Failure("An assertion in it failed.", details)
    named = exception if hasattr(builtins, exception) else "an exception"
    return Failure(f"It raised {named}.", details, (exception, message))


def _check(example: doctest.Example, outcome: object) -> Failure | None:
    """Compare an example's output with the expected one, by doctest's rules."""
    flags = sum(flag for flag, is_on in example.options.items() if is_on)
    code = example.source.strip()

    def agree(want: str, got: str) -> bool:
        return doctest.OutputChecker().check_output(want, got, flags)

    match outcome:
        case (str(), str(raised)):
            exception, _, message = raised.strip().partition(":")
            exception, wanted = exception.rpartition(".")[2], example.exc_msg or ""
            same_class = wanted.strip().partition(":")[0].rpartition(".")[2] == exception
            if agree(wanted, raised) or (same_class and flags & doctest.IGNORE_EXCEPTION_DETAIL):
                return None
            return _raised(exception, message.strip(), code)
        case (str(got), None):
            got += "\n" if got and not got.endswith("\n") else ""
            if agree(example.want, got):
                return None
            parts = [_block("expected", example.want), _block("got", got)]
            as_before = agree(example.want, _NUMPY_SCALAR.sub(lambda m: m[1] or m[2], got))
            summary = "It gave another result than the expected one."
            return Failure(summary, "\n".join([code, *parts]), only_numpy_repr=as_before)
    return _stopped(outcome)


def _block(heading: str, text: str) -> str:
    text = text[:LONGEST_SHOWN].rstrip() or "nothing"
    return f"  {heading}" + (f"\n{textwrap.indent(text, '    ')}" if "\n" in text else f" {text}")
