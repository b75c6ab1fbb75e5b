"""One assignment's master and checks, read together for one term."""

import ast
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from autograder.authoring.editions import recorded_edition, term_seed
from autograder.authoring.figures import read_figures
from autograder.authoring.master import read_master
from autograder.checks.answer_key import AnswerKey, DeclarationError, load_checks
from autograder.course import Course
from autograder.course.requirements import package_names
from autograder.errors import UserError
from autograder.kinds import KINDS, Kind
from autograder.kinds.base import GeneratedTest


def _named_tests(question: Kind) -> dict[str, GeneratedTest]:
    tests = question.tests()
    public = [test for test in tests if not test.hidden]
    named = {f"test_public_{i}" if i else "test_public": test for i, test in enumerate(public)}
    hidden = [test for test in tests if test.hidden]
    return named | {f"test_hidden_{i}": test for i, test in enumerate(hidden)}


class AssignmentSource:
    def __init__(self, course: Course, name: str, *, validate: bool = True) -> None:
        """Without `validate`, the checks are not tried, which is most of the work."""
        course.assignment(name)
        self.course, self.name, self.term = course, name, course.term
        self.folder = course.source_dir(name)
        self.seed = term_seed(course, name, course.term)
        streams = recorded_edition(course, name).streams
        with self.reporting_errors():
            self.checks = load_checks(self.folder)
            self.key = AnswerKey(self.checks, self.seed, streams)
            self.master = read_master(self.folder, self.key.scenario)
        self.figures = read_figures(self.master)
        for stray in self.key.declarations.keys() - self.master.questions.keys():
            with self.reporting_errors(stray):
                raise DeclarationError(f"{self.master.path.name} has no autograded {stray!r}.")
        self.kinds: dict[str, str] = {}  # by question
        self.questions: dict[str, Kind] = {}
        for question in self.master.questions:
            with self.reporting_errors(question):
                self._add(question, validate)
        needed = (package for question in self.questions.values() for package in question.packages)
        self.packages = course.packages_for(name)  # that students may use
        self.packages += sorted(set(needed) - set(package_names(self.packages)))

    @cached_property
    def tests(self) -> dict[str, dict[str, GeneratedTest]]:
        """Each question's generated tests, by the name of the function that each becomes."""
        return {name: _named_tests(question) for name, question in self.questions.items()}

    @contextmanager
    def reporting_errors(self, question: str = "") -> Iterator[None]:
        """Turn a fault in the author's files into a UserError that names the file and line."""
        checks = self.folder / "checks.py"
        line = getattr(self.key.declarations.get(question), "line", 1) if question else 1
        try:
            yield
        except UserError:
            raise
        except DeclarationError as error:
            if error.part == "checks":
                raise UserError(f"{checks}, line {line} (question {question}): {error}") from None
            inner = [] if error.part == "QUESTION" else self.master.cells_of(question, error.part)
            cell = inner[0] if inner else self.master.opening(question)
            raise self.master.error(cell, str(error)) from None
        except Exception as error:
            frames = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
            if isinstance(error, SyntaxError):
                frames.append((error.filename or "", error.lineno))
            own = [frame for frame in frames if self.folder in Path(frame[0]).parents]
            file, at = own[-1] if own else (checks, line)
            raise UserError(f"{file}, line {at}: {type(error).__name__}: {error}") from None

    def _add(self, name: str, validate: bool) -> None:
        master, is_declared = self.master, name in self.key.declarations

        def complain(text: str) -> None:
            master.complain(master.error(master.opening(name), text))

        if master.is_stock and not is_declared:
            self._fit_stock_question(name, complain)
        block = master.block(name)
        if not master.is_stock and not master.cells_of(name, "SOLUTION"):
            complain("this question has no solution block. Add one.")
        if not block.prompt:
            complain("this question has no prompt. Write one below this line.")
        kind = next((key for key in KINDS if KINDS[key](name, self.key).accepts(block)), None)
        if kind is None:
            left_out = " Until then it has no marks." if master.is_stock else ""
            complain(
                f"nothing checks it. Declare it in checks.py, or add `manual: true`.{left_out}"
            )
            return
        self.kinds[name], self.questions[name] = kind, KINDS[kind](name, self.key)
        if validate:
            self.questions[name].validate(block)
        if master.is_stock and is_declared and block.has_tests:
            text = "checks.py now checks this question. Remove its tests block."
            raise DeclarationError(text, "TESTS")
        for cell in () if master.is_stock else master.cells_of(name, "TESTS"):
            body = ast.parse(cell.node.source).body if cell.node.cell_type == "code" else []
            body = [node for node in body if not isinstance(node, ast.Expr)]
            if len(body) != 1 or not isinstance(body[0], ast.FunctionDef):
                raise master.error(cell, "a test cell holds one def, and at most one call of it.")

    def _fit_stock_question(self, name: str, complain: Callable[[str], None]) -> None:
        """Settle what stock otter leaves to whoever marks a written question."""
        settings = self.master.questions[name]
        if settings.get("manual") and self.master.cells_of(name, "TESTS"):
            complain(
                "it is manual and has tests. Its tests alone will mark it; or split it in two."
            )
            settings["manual"] = False
        elif settings.get("manual") and settings.get("points") is None:
            complain("this written question has no `points:`, so it is worth 1.")
            settings["points"] = 1
        elif settings.get("manual") and settings["points"] == 0:
            settings["manual"] = False
