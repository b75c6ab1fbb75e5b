"""The `grader` object in a student's notebook, which checks answers and exports the work."""

import json
import os
import re
import sys
import textwrap
import time
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from .diagnose import blame
from .environment import RULES, version_problem, warnings_about
from .history import code_behind
from .slips import AnswerCode, SearchStopped, SourceBlock
from .time_limit import TimeLimitExceeded, time_limit
from .trials import is_empty
from .variants import run_variants
from .verdict import CheckedNames, conclude

SEARCH_SECONDS = 1.5  # no mark rests on a student's own search, so the clock may bound it
LARGEST_FILE = 50_000_000  # bytes, of a file that `export` packs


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
        _watch_cell_times()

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
            "\n".join(
                filter(None, [r.test_case.failure_message, r.message.split("CheckFailed: ", 1)[-1]])
            )
            for r in results
            if not r.passed
        ]
        return failures, record

    def check(self, name: str) -> CheckResult:
        """Run a question's public checks."""
        if self._otter is None and (problem := self._start()):
            return CheckResult(False, problem)
        names = sys._getframe(1).f_globals
        failures, record = self._run(name, names)
        warned = [textwrap.fill(f"Warning: {text}", 96) for text in self._warnings(name, record)]
        if not failures:
            text = "These are the public checks; hidden checks on other inputs follow at grading."
            body = textwrap.indent("\n".join([record.remark or text, *warned]), "  ")
            return CheckResult(True, f"{name}: All test cases passed!\n{body}")
        broken = []
        if record.spec and record.trials:
            found = code_behind([name], names.get("In", ()), record.spec.siblings)
            behind = "\n".join(text for _, text in found)
            used = [
                *getattr(getattr(names[name], "__code__", None), "co_names", ()),
                *re.findall(r"(\w+)\(", behind),
            ]
            called = [other for other in record.spec.siblings if other in used]
            # While stock otter grades, each further check would be scored as one more question.
            if not self._otter._grading_mode:
                broken = [other for other in called if self._run(other, names)[0]]
                record.code = None if broken else _answer_code(name, found, names)
        if record.expressions and not self._otter._grading_mode:
            found = code_behind(record.expressions, names.get("In", ()))
            record.code = _answer_code("|".join(record.expressions), found, names)
        try:
            finding = conclude(record)
        except SearchStopped:
            record.code = None
            finding = conclude(record)
        if finding and (record.trials or record.expressions):
            finding = blame(finding, name, broken)
            failures.append(textwrap.fill("Hint: " + finding.text, 96))
        return CheckResult(
            False, f"{name}: not yet\n" + textwrap.indent("\n".join(failures + warned), "  ")
        )

    def _warnings(self, name: str, record: CheckedNames) -> list[str]:
        """Return what grading would not accept in an answer, even if it works here."""
        sources = code_behind([name], record.get("In", ()))
        found = [text for _, source in sources for text in warnings_about(source, self._folder)]
        for tried in (trial.attempt for trial in record.trials):
            if problem := version_problem(tried.exception, tried.message):
                found.append(problem[1])
            if tried.deprecated:
                found.append(f"This may fail at grading, on a newer library: {tried.deprecated}")
        slowest = max((trial.attempt.seconds for trial in record.trials), default=0)
        if slowest > RULES.call_seconds / 2:
            found.append(
                f"One call took {slowest:.1f} s. Grading stops a call after "
                f"{RULES.call_seconds:g} s, and its machine may be slower than yours."
            )
        return list(dict.fromkeys(found))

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

    def _own_files(self, notebook: Path) -> list[str]:
        """Return the student's modules, and each file that the notebook or those refer to."""
        files: dict[str, Path] = {}
        for parent, folders, names in os.walk(self._folder):
            folders[:] = [n for n in folders if not n.startswith((".", "__")) and n != "tests"]
            if "pyvenv.cfg" in names or len(files) > 5000:
                folders[:] = names[:] = []
            paths = (Path(parent, n) for n in names if not n.startswith("."))
            files |= {p.relative_to(self._folder).as_posix(): p for p in paths if p.is_file()}
        for name in (notebook.name, Path(__file__).name, "requirements.txt"):
            files.pop(name, None)
        text = unquote(_text_of(notebook)).replace("\\", "/")
        chosen: list[str] = []
        while new := [n for n in files if n not in chosen and _is_referred_to(n, text)]:
            chosen += new
            text += "".join(_text_of(files[n]) for n in new if n.endswith((".py", ".ipynb")))
        for name in [n for n in chosen if files[n].stat().st_size > LARGEST_FILE]:
            print(f"{name} is too large to hand in, and was left out.")
            chosen.remove(name)
        documents = (".pdf", ".docx", ".jpg", ".jpeg", ".heic")
        if left := [n for n in files if n not in chosen and n.lower().endswith(documents)]:
            print(f"Not packed: {', '.join(left[:5])}. To hand one in, name it in your answer.")
        return sorted(chosen)

    def export(self) -> None:
        """Pack the notebook, your .py files and the files it refers to, as a zip to hand in."""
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
        own = self._own_files(notebook)
        here = Path.cwd()
        os.chdir(self._folder)
        try:
            in_jupyter = "JPY_SESSION_NAME" in os.environ
            self._otter.export(
                notebook.name, pdf=False, files=own, force_save=in_jupyter, ignore_log=True
            )
        finally:
            os.chdir(here)
        if own := [name for name in own if name not in self._files]:
            print(f"Packed {notebook.name} as last saved, with {', '.join(own)}. Hand in the zip.")
        else:
            print(
                f"Packed {notebook.name} as last saved. Hand in the zip, or that notebook itself."
            )


def _answer_code(
    name: str, found: list[tuple[int, str]], names: dict[str, Any]
) -> AnswerCode | None:
    """Return an answer's own cell and the functions that it calls, to search for a slip."""
    homes = [index for index, text in found if re.search(rf"^(def )?({name})\b", text, re.M)]
    own = [text for index, text in found if index in homes or text.startswith("def ")]
    end = time.monotonic() + SEARCH_SECONDS

    def run(*request: Any) -> list[tuple[Any, int]]:
        try:
            with time_limit(max(end - time.monotonic(), 0)):
                return run_variants(names, *request)
        except TimeLimitExceeded:
            raise SearchStopped from None

    return AnswerCode([SourceBlock(text, 0, 1) for text in own], run) if homes else None


def _text_of(path: Path) -> str:
    text = path.read_text(encoding="utf-8", errors="replace")
    try:
        return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    except (ValueError, KeyError, TypeError):
        return text


def _is_referred_to(path: str, text: str) -> bool:
    folder, _, name = path.rpartition("/")
    if name.endswith(".py"):
        package = re.escape(folder.partition("/")[0])
        if not folder or re.search(rf"\b(import|from) +{package}\b", text):
            return True
    if "." not in name:  # it could be any word
        return f'"{path}"' in text or f"'{path}'" in text
    return (
        bool(re.search(rf"(?<![\w.-]){re.escape(name)}(?!\w)", text))
        and folder.rpartition("/")[2] in text
    )


def _watch_cell_times() -> None:
    """In IPython, warn after any cell that runs for longer than grading allows."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or getattr(shell, "times_cells_for_grading", False):
        return
    shell.times_cells_for_grading = True
    began: list[float] = []

    def after(result: Any) -> None:
        seconds = time.monotonic() - began.pop() if began else 0
        if seconds > RULES.cell_seconds and "grader." not in result.info.raw_cell:
            print(
                f"Warning: this cell took {seconds:.0f} s. Grading skips the rest of a statement "
                f"after {RULES.cell_seconds:g} s, so no answer should depend on it."
            )

    shell.events.register("pre_run_cell", lambda *_: began.append(time.monotonic()))
    shell.events.register("post_run_cell", after)
