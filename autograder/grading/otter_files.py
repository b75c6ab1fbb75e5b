"""Reads the settings and the test files of a stock otter course, without importing otter."""

import ast
import doctest
import textwrap
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from autograder.errors import UserError
from autograder.grading.bundle import CaseInfo, OtterSettings, TestFileInfo
from autograder.intake.code import parse
from autograder.sandbox.limits import Limits
from autograder.sandbox.wire import READ_TEST_FILE
from autograder.text import decode

if TYPE_CHECKING:
    from autograder.sandbox.trusted.session import Session


def read_settings(config: Mapping[str, Any], where: str) -> OtterSettings:
    """Return what matters in an otter configuration, and refuse what cannot be honoured."""
    refused = {
        "R": str(config.get("lang") or "python").lower() != "python",
        "plugins": config.get("plugins"),
        "log grading (grade_from_log)": config.get("grade_from_log"),
    }
    if used := [name for name, is_used in refused.items() if is_used]:
        raise UserError(
            f"{where} uses {' and '.join(used)}, which gravgrade does not support. "
            "Use stock otter for this assignment."
        )
    try:
        return OtterSettings.model_validate({k: v for k, v in config.items() if v is not None})
    except ValidationError as error:
        detail = error.errors()[0]
        raise UserError(f"{where}: `{detail['loc'][0]}` is not valid. {detail['msg']}.") from None


def describe_files(
    tests: Mapping[str, bytes], data: Mapping[str, bytes], where: str
) -> dict[str, TestFileInfo]:
    """Describe test files, by question. One that is more than a literal is run in a sandbox."""
    described: dict[str, TestFileInfo] = {}
    with ExitStack() as stack:

        @cache
        def session() -> "Session":
            from autograder.sandbox.trusted.launcher import Launcher, best_mode

            launcher = stack.enter_context(Launcher(Limits(), best_mode()))
            return stack.enter_context(launcher.open(data))

        for path, content in tests.items():
            source = decode(content).text
            if (layout := _literal(source)) is None:
                (report,) = session().call(READ_TEST_FILE, [((source,), {})])
                if report.fault:
                    raise UserError(f"{where}: {path} cannot be loaded. {report.fault}")
                layout = report.value
            try:
                name, file = _describe(layout, PurePosixPath(path).stem)
            except (AttributeError, KeyError, TypeError, ValueError) as error:
                reason = f"it has no {error}" if isinstance(error, KeyError) else error
                raise UserError(f"{where}: {path} is not an otter test file: {reason}.") from None
            if described.setdefault(name, file) is not file:
                raise UserError(f"{where}: two test files have the name {name!r}. Rename one.")
    return described


def _literal(source: str) -> Any:
    """Return the value of `test`, if the file only assigns literals."""
    tree, names = parse(source), {}
    for node in tree.body if tree else ():
        match node:
            case ast.Assign(targets=[ast.Name(name)], value=value):
                with suppress(ValueError, TypeError):
                    names[name] = ast.literal_eval(value)
                    continue
        return None
    return names.get("test") if names.get("OK_FORMAT", True) else None


def _describe(layout: Any, stem: str) -> tuple[str, TestFileInfo]:
    name, (suite, *more) = str(layout["name"]), layout["suites"]
    if more or suite.get("setup") or suite.get("teardown"):
        raise ValueError("otter runs one suite, with no setup and no teardown")
    cases = []
    points = _points(layout.get("points"), [case.get("points") for case in suite["cases"]])
    for index, case in enumerate(suite["cases"]):
        is_doctest = "function" not in case
        hidden = bool(case.get("hidden", is_doctest))
        cases.append(
            CaseInfo(
                function=case.get("function", ""),
                title=str(
                    case.get("name") or f"{'hidden' if hidden else 'public'} test {index + 1}"
                ),
                points=points[index],
                hidden=hidden,
                generated=False,
                failure_message=str(case.get("failure_message") or ""),
                doctest=textwrap.dedent(case["code"]) if is_doctest else None,
            )
        )
        if is_doctest:  # otter too gives no marks at all if one cannot be parsed
            doctest.DocTestParser().parse(cases[-1].doctest or "", f"case {index + 1}")
    whole = bool(layout.get("all_or_nothing"))
    return name, TestFileInfo(cases=cases, all_or_nothing=whole, in_process=True, file=stem)


def _points(total: Any, own: list[Any]) -> list[float]:
    """Share a file's points among its cases, by otter's rules."""
    if isinstance(total, list):
        if len(total) != len(own):
            raise ValueError("its list of points does not have one entry for each case")
        total, own = None, total
    given = sum(points for points in own if points is not None)
    if total is None:
        total = given or 1
    if given > total:
        raise ValueError("its cases have more points than the whole file")
    return [(total - given) / own.count(None) if points is None else points for points in own]
