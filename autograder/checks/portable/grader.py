"""The `grader` object in a student's notebook, which checks answers and exports the work."""

import json
import os
import sys
import textwrap
from pathlib import Path
from typing import Any

from .diagnose import blame
from .trials import is_empty
from .verdict import CheckedNames, conclude


class CheckResult:
    """What `grader.check` shows."""

    def __init__(self, passed_all: bool, text: str) -> None:
        self.passed_all = passed_all
        self.text = text

    def __repr__(self) -> str:
        return self.text


class Grader:
    """Checks answers against the public cases, and exports the notebook."""

    def __init__(self, assignment: str, term: str, files: list[str]) -> None:
        self.assignment, self.term, self._files = assignment, term, files
        self._folder = Path(__file__).resolve().parent
        self._otter: Any = None
        if problem := self._start():
            print(problem)

    def _start(self) -> str:
        """Start otter, or say what it lacks."""
        missing = [name for name in self._files if not (self._folder / name).exists()]
        if missing:
            return (
                "Some of the handout's files are missing. Upload them beside this notebook (those "
                "under tests/ into a new folder named tests), and run the first cell again:\n  "
                + "\n  ".join(missing)
            )
        try:
            import otter
        except ImportError:
            return "Run  %pip install otter-grader  in a new cell, then run the first cell again."
        self._otter = otter.Notebook(tests_dir=str(self._folder / "tests"), nb_path="")
        return ""

    def _run(self, name: str, names: dict[str, Any]) -> tuple[list[str], CheckedNames]:
        record = CheckedNames(names)
        results = self._otter.check(name, record).test_case_results
        # Otter puts its test file's line above the exception's own words.
        failures = [
            r.message.partition("CheckFailed: ")[2] or r.message for r in results if not r.passed
        ]
        return failures, record

    def check(self, name: str) -> CheckResult:
        """Run a question's public checks."""
        if self._otter is None and (problem := self._start()):
            return CheckResult(False, problem)
        names = sys._getframe(1).f_globals
        failures, record = self._run(name, names)
        if not failures:
            text = "These are the public checks; hidden checks on other inputs follow at grading."
            return CheckResult(True, f"{name}: All test cases passed!\n  {text}")
        finding = conclude(record)
        if finding and record.spec and record.trials:
            used = getattr(getattr(names[name], "__code__", None), "co_names", ())
            called = [other for other in record.spec.siblings if other in used]
            # While stock otter grades, each further check would be scored as one more question.
            if not self._otter._grading_mode:
                finding = blame(finding, name, [c for c in called if self._run(c, names)[0]])
            failures.append(textwrap.fill("Hint: " + finding.text, 96))
        return CheckResult(False, f"{name}: not yet\n" + textwrap.indent("\n".join(failures), "  "))

    def ready(self, *functions: str) -> bool:
        """Return whether these functions have been written. If not, say which are still to do."""
        names = sys._getframe(1).f_globals
        to_do = [f for f in functions if not callable(names.get(f)) or is_empty(names[f])]
        if to_do:
            print(f"Still to do before this cell can run: {', '.join(to_do)}.")
        return not to_do

    def _notebook(self) -> Path | None:
        """Find this notebook's file: the one that Jupyter names, or else the last one saved."""
        for path in sorted(self._folder.glob("*.ipynb"), key=self._likelihood, reverse=True):
            try:
                cells = json.loads(path.read_bytes())["cells"]
                if any(f'"{self.assignment}"' in "".join(cell["source"]) for cell in cells):
                    return path
            except (ValueError, KeyError, TypeError):
                continue
        return None

    @staticmethod
    def _likelihood(path: Path) -> tuple[bool, float]:
        return path.name == Path(os.environ.get("JPY_SESSION_NAME", "")).name, path.stat().st_mtime

    def export(self) -> None:
        """Pack the notebook, and any .py files of your own beside it, as a zip to hand in."""
        if "google.colab" in sys.modules:
            print("On Colab, choose File > Download > Download .ipynb, and hand in that file.")
            return
        if self._otter is None and (problem := self._start()):
            print(problem)
            return
        if self._otter._grading_mode:
            return
        notebook = self._notebook()
        if notebook is None:
            print(
                f"No saved copy of this notebook is in {self._folder}. Hand in the .ipynb itself."
            )
            return
        own = [p.name for p in self._folder.glob("*.py") if p.name != Path(__file__).name]
        here = Path.cwd()
        os.chdir(self._folder)
        try:
            in_jupyter = "JPY_SESSION_NAME" in os.environ
            self._otter.export(
                notebook.name, pdf=False, files=own, force_save=in_jupyter, ignore_log=True
            )
        finally:
            os.chdir(here)
        print(f"Packed {notebook.name} as last saved. Hand in the zip, or that notebook itself.")
