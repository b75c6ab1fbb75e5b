"""All of the build's use of otter."""

import warnings
from pathlib import Path
from typing import Any

from autograder.authoring.libraries import otter
from autograder.grading.bundle import CaseInfo, TestFileInfo


def describe_tests(source: str, name: str, titles: dict[str, str]) -> TestFileInfo:
    """Have otter work out a test file's points. `titles` names the tests that were generated."""
    file = otter.test_files.ExceptionTestFile.from_string(source, path=name)
    cases = []
    for case in file.test_cases:
        function = case.body.test_func.__name__
        cases.append(
            CaseInfo(
                function=function,
                title=titles.get(function) or function.removeprefix("test_").replace("_", " "),
                points=case.points,
                hidden=case.hidden,
                generated=function in titles,
                failure_message=case.failure_message or "",
            )
        )
    return TestFileInfo(cases=cases, all_or_nothing=bool(file.all_or_nothing))


def split_fenced_cells(cell: Any) -> list[Any]:
    """Split a Markdown cell into raw cells for its ```otter blocks, and the prose between."""
    return list(otter.assign.blocks.extract_all_fenced_otter_cells([cell]))


def assign(master: Path, result: Path) -> None:
    """Run `otter assign`, which writes `student/` and `autograder/` under `result`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        otter.assign.main(str(master), str(result), no_pdfs=True, no_run_tests=True)
