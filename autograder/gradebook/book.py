"""One assignment's gradebook: reading it, and the marks that people give."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timezone
from pathlib import Path
from typing import TypeVar

from autograder.course import FILENAME as COURSE_FILE
from autograder.course import Course, load_course
from autograder.errors import UserError
from autograder.gradebook.late import Deadline, deadline_for
from autograder.gradebook.records import Change, Comment, Decision, Entry, Run, digest
from autograder.gradebook.standing import Standing, derive
from autograder.gradebook.store import Store
from autograder.model import Identity, Outline, QuestionOutline, Result

FILENAME = "gradebook.sqlite"

_Book = TypeVar("_Book", bound="Gradebook")


class Gradebook:
    """`DIR/gradebook.sqlite`. Each change is committed before its method returns.

    Threads may share one, and processes may each open their own. `outline`, `run` and `deadline`
    are as they were when standings were last read.
    """

    outline: Outline
    run: Run
    deadline: Deadline

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._store = Store(directory / FILENAME)
        self._settings: list[str] = []

    @staticmethod
    def open(directory: Path) -> "Gradebook":
        """Open a graded folder. If its course is still there, today's deadlines take effect."""
        directory = directory.parent if directory.name == FILENAME else directory
        book = Gradebook(directory) if (directory / FILENAME).is_file() else None
        try:
            if book is None or book._store.get("outline") is None:
                raise UserError(
                    f"{directory} holds no graded work. Name the folder that you gave to "
                    "`gravgrade grade` as --out."
                )
            book._refresh()
            root = Path(book._store.get("course_root"))
            if (root / COURSE_FILE).is_file():
                book._follow(load_course(root))
        except BaseException:
            if book:
                book.close()
            raise
        return book

    def close(self) -> None:
        self._store.close()

    def __enter__(self: _Book) -> _Book:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def standings(self) -> list[Standing]:
        """Everyone, in order of `student`. This loads no results, so it is cheap."""
        with self._store.transaction(write=False):
            self._refresh()
            return [self._derive(entry) for entry in self._entries()]

    def standing(self, student: str) -> Standing:
        with self._store.transaction(write=False):
            self._refresh()
            return self._derive(self._entry(student))

    def result(self, student: str) -> Result:
        """The judge's result. For `missing` and `grader_error` it holds only the reason."""
        return self._with_result(student)[1]

    def results(self) -> Iterator[tuple[Standing, Result]]:
        """Everyone with their result, loading one at a time."""
        for (student,) in self._store.run("SELECT student FROM students ORDER BY student"):
            yield self._with_result(student)

    def identities(self) -> Iterator[Identity]:
        for entry in self._entries():
            yield entry.identity

    @property
    def notes(self) -> list[str]:
        """What the instructor should know about the download, the roster and the extensions."""
        return [*self.run.notes, *self.deadline.notes]

    def roster_file(self) -> tuple[str, bytes] | None:
        """The name and the bytes of the roster that was last given."""
        name = self._store.get("roster_name")
        return None if name is None else (name, self._store.get("roster"))

    def history(self, student: str | None = None) -> list[Change]:
        """Every change, or one student's, oldest first."""
        return self._changes("?1 IS NULL OR student = ?1", student)

    def set_mark(
        self,
        student: str,
        question: str,
        points: float | None,
        comment: str = "",
        *,
        seen: str | None = None,
    ) -> Standing:
        """Mark a written answer, or with None take the mark back.

        `seen` is the `answer_digest` that the marker had before them: if a run has replaced the
        answer meanwhile, the mark is flagged as `changed`.
        """
        if not self._question(question, points).written:
            raise UserError(f"{question} is marked automatically. Override its mark instead.")
        with self._deciding(student, question, "mark", comment) as entry:
            if points is None:
                entry.marks.pop(question, None)
            else:
                now = self._derive(entry).marks[question].answer_digest
                about = now if seen is None else seen
                entry.marks[question] = Decision(points=points, text=comment, about=about)
        return self.standing(student)

    def set_override(self, student: str, question: str, points: float, reason: str) -> Standing:
        """Replace one question's mark, whatever the status of the submission."""
        self._question(question, points)
        if not reason.strip():
            raise UserError("An override needs a reason. Say why this mark should differ.")
        with self._deciding(student, question, "override", reason) as entry:
            upload = entry.basis.upload if entry.basis else ""
            entry.overrides[question] = Decision(points=points, text=reason.strip(), about=upload)
        return self.standing(student)

    def clear_override(self, student: str, question: str) -> Standing:
        with self._deciding(student, question, "override", "The override was cleared.") as entry:
            entry.overrides.pop(question, None)
        return self.standing(student)

    def comments(self, question: str) -> list[Comment]:
        """A question's reusable comments, oldest first."""
        rows = self._store.run(
            "SELECT id, text, points FROM comments WHERE question = ? ORDER BY id", question
        )
        return [Comment(id=i, question=question, text=text, points=p) for i, text, p in rows]

    def add_comment(self, question: str, text: str, points: float | None = None) -> Comment:
        """Keep a comment for reuse. The same text again only changes its points."""
        self._question(question, points)
        if not (text := text.strip()):
            raise UserError("A reusable comment needs some text.")
        with self._store.transaction():
            self._store.run(
                "INSERT INTO comments (question, text, points) VALUES (?1, ?2, ?3)"
                " ON CONFLICT (question, text) DO UPDATE SET points = ?3",
                *(question, text, points),
            )
            return next(comment for comment in self.comments(question) if comment.text == text)

    def delete_comment(self, comment_id: int) -> None:
        """Stop offering a comment. Marks that used it keep its text."""
        self._store.run("DELETE FROM comments WHERE id = ?", comment_id)

    @property
    def stamp(self) -> str:
        """Changes with the outline, the run and the deadline: all that no standing covers."""
        return digest(*self._settings)

    def _refresh(self) -> None:
        stored = [self._store.get(key) or "{}" for key in ("outline", "run", "deadline")]
        if stored != self._settings:
            self.outline = Outline.model_validate_json(stored[0])
            self.run = Run.model_validate_json(stored[1])
            self.deadline = Deadline.model_validate_json(stored[2])
            self._settings = stored

    def _follow(self, course: Course) -> None:
        """Take the course's deadline, unless the course has moved on to another term."""
        listed = any(assignment.name == self.outline.name for assignment in course.assignments)
        if not listed or course.term != self.outline.term:
            return
        deadline = deadline_for(course, self.outline.name, self.identities())
        if deadline.model_dump_json() == self._store.get("deadline"):
            return
        with self._watching("the deadline or the late policy changed"):
            self._store.put("deadline", deadline.model_dump_json())

    @contextmanager
    def _watching(self, why: str) -> Iterator[None]:
        """Put in the history every total that the block moves."""
        with self._store.transaction():
            before = {standing.student: standing.total for standing in self.standings()}
            yield
            for now in self.standings():
                if before[now.student] != now.total:
                    self._log(now.student, "", "moved", before[now.student], now.total, why)

    def _derive(self, entry: Entry) -> Standing:
        return derive(entry, self.outline, self.deadline, self.run.checks)

    def _entries(self) -> Iterator[Entry]:
        rows = self._store.run("SELECT entry FROM students ORDER BY student")
        return (Entry.model_validate_json(text) for (text,) in rows)

    def _entry(self, student: str) -> Entry:
        rows = self._store.run("SELECT entry FROM students WHERE student = ?", student)
        if not rows:
            raise UserError(f"{self._store.path} has no student {student!r}.")
        return Entry.model_validate_json(rows[0][0])

    def _save(self, entry: Entry) -> None:
        self._store.run(
            "REPLACE INTO students VALUES (?, ?)", entry.identity.student, entry.model_dump_json()
        )

    def _with_result(self, student: str) -> tuple[Standing, Result]:
        with self._store.transaction(write=False):
            standing = self.standing(student)
            rows = self._store.run("SELECT result FROM results WHERE student = ?", student)
        if not rows or standing.status == "grader_error":
            return standing, Result(status=standing.status, reason=standing.reason)
        return standing, Result.model_validate_json(rows[0][0])

    def _question(self, name: str, points: float | None) -> QuestionOutline:
        self._refresh()
        question = next((q for q in self.outline.questions if q.name == name), None)
        if question is None:
            raise UserError(f"{self.outline.name} has no question {name!r}.")
        if points is not None and not (math.isfinite(points) and 0 <= points <= question.points):
            raise UserError(f"A mark for {name} is from 0 to {question.points:g}, not {points:g}.")
        return question

    @contextmanager
    def _deciding(self, student: str, question: str, kind: str, why: str) -> Iterator[Entry]:
        """Save what the block does to a student's entry, with a line in the history."""
        with self._store.transaction():
            self._refresh()
            old, new = self._entry(student), self._entry(student)
            yield new
            if new != old:
                self._save(new)
                marks = [self._derive(entry).marks.get(question) for entry in (old, new)]
                before, after = (mark.points if mark else None for mark in marks)
                self._log(student, question, kind, before, after, why)

    def _log(
        self,
        student: str,
        question: str,
        kind: str,
        before: float | None,
        after: float | None,
        why: str,
    ) -> None:
        at = datetime.now(timezone.utc).isoformat(timespec="seconds")
        self._store.run(
            "INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            *(at, student, question, kind, before, after, why),
        )

    def _changes(self, condition: str, value: object) -> list[Change]:
        fields = list(Change.model_fields)
        rows = self._store.run(
            f"SELECT {', '.join(fields)} FROM history WHERE {condition} ORDER BY id", value
        )
        return [Change.model_validate(dict(zip(fields, row, strict=True))) for row in rows]
