"""One assignment's master and checks, read together for one term."""

import ast
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from autograder.authoring.editions import issued_edition, term_seed
from autograder.authoring.master import read_master
from autograder.checks.answer_key import AnswerKey, DeclarationError, load_checks
from autograder.course import Course
from autograder.errors import UserError
from autograder.kinds import KINDS, Kind


class AssignmentSource:
    def __init__(self, course: Course, name: str) -> None:
        course.assignment(name)
        self.course, self.name, self.term = course, name, course.term
        self.folder = course.source_dir(name)
        self.seed = term_seed(course, name, course.term)
        self.edition = issued_edition(course, name)
        if not (self.folder / "checks.py").is_file():
            raise UserError(f"{self.folder / 'checks.py'} is missing. `gravgrade new` writes one.")
        with self.reporting_errors():
            self.checks = load_checks(self.folder)
            self.key = AnswerKey(self.checks, self.seed, self.edition.streams)
            if len(self.key.declarations) != len(self.checks.QUESTIONS):
                raise ValueError("two of the QUESTIONS have the same name")
            self.master = read_master(self.folder, self.key.scenario)
        for stray in self.key.declarations.keys() - self.master.questions.keys():
            with self.reporting_errors(stray):
                raise DeclarationError(f"{self.master.path.name} has no autograded {stray!r}.")
        self.kinds: dict[str, str] = {}  # by question
        self.questions: dict[str, Kind] = {}
        for question in self.master.questions:
            with self.reporting_errors(question):
                self._add(question)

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

    def _add(self, name: str) -> None:
        block = self.master.block(name)
        if not self.master.cells_of(name, "SOLUTION"):
            raise DeclarationError("this question has no solution block. Add one.", "QUESTION")
        if not block.prompt:
            text = "this question has no prompt. Write one below this line."
            raise DeclarationError(text, "QUESTION")
        kind = next((key for key in KINDS if KINDS[key](name, self.key).accepts(block)), None)
        if kind is None:
            raise DeclarationError("nothing checks it. Add a Question to checks.py.", "QUESTION")
        self.kinds[name], self.questions[name] = kind, KINDS[kind](name, self.key)
        self.questions[name].validate(block)
        for cell in self.master.cells_of(name, "TESTS"):
            body = ast.parse(cell.node.source).body if cell.node.cell_type == "code" else []
            body = [node for node in body if not isinstance(node, ast.Expr)]
            if len(body) != 1 or not isinstance(body[0], ast.FunctionDef):
                text = "a test cell holds one def, and at most one call of it."
                raise self.master.error(cell, text)
