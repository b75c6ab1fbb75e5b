"""The deadline in force, and what missing it costs."""

import math
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from autograder.course import FILENAME, Assignment, Course, Extension, LatePolicy
from autograder.errors import UserError
from autograder.intake.submission import Submission
from autograder.lms.extensions import read_extensions
from autograder.lms.matching import match_people
from autograder.lms.people import Person
from autograder.model import Identity
from autograder.text import squash


class Deadline(BaseModel):
    due: datetime | None = None
    timezone: str | None = None
    late: LatePolicy = LatePolicy()
    extensions: dict[str, Extension] = {}  # by student
    notes: list[str] = []  # extensions that could not be given

    def local(self, moment: datetime) -> datetime:
        """The moment on the course's clock. One with no zone is taken to be on it already."""
        if self.timezone is None:
            return moment
        zone = ZoneInfo(self.timezone)
        return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)

    def due_for(self, student: str) -> datetime | None:
        """An extension never shortens: the class's deadline may have moved past it."""
        if self.due is None:
            return None
        extension = self.extensions.get(student, Extension())
        return max(self.local(self.due) + extension.longer, self.local(extension.due or self.due))

    def waived(self, student: str) -> bool:
        return student in self.extensions and self.extensions[student].waived

    def days_late(self, student: str, submitted: datetime | None) -> int:
        """Days begun since the due time, on the wall clock. 23:59:40 is on time for 23:59."""
        due = self.due_for(student)
        if due is None or submitted is None:
            return 0
        submitted = self.local(submitted).replace(second=0, microsecond=0)
        elapsed = submitted.astimezone(timezone.utc) - due.astimezone(timezone.utc)
        if elapsed <= timedelta(minutes=self.late.grace_minutes):
            return 0
        return max(1, math.ceil((submitted - due) / timedelta(days=1)))

    def share_lost(self, student: str, days: int) -> float:
        percent = min(days * self.late.percent_per_day, self.late.max_percent)
        return 0 if self.waived(student) else percent / 100


def deadline_for(course: Course, name: str, people: Iterable[Identity]) -> Deadline:
    """The course's terms for one assignment, with each extension given to the student it names."""
    assignment = course.assignment(name)
    deadline = Deadline(
        due=assignment.due,
        timezone=course.timezone,
        late=course.late.model_copy(update=assignment.late.model_dump(exclude_unset=True)),
    )
    granted = _granted(course, assignment, deadline.notes)
    if granted:
        students = [_findable(identity) for identity in people]
        matching = match_people(students, "folder", [Person(key) for key in granted], "list")
        for student, person in sorted(matching.people.items()):
            deadline.extensions[student] = granted.pop(person.student)[0]
    for key, (_, where) in granted.items():
        deadline.notes.append(
            f"The extension for {key} ({where}) was not given: it matches nobody, more than one "
            "student, or a student who has another. Name them once, as in grades.csv."
        )
    return deadline


def _findable(identity: Identity) -> Submission:
    listed = [identity.listed.id, *identity.listed.aliases] if identity.listed else []
    return Submission(identity.student, identity.best_name, aliases=identity.aliases + listed)


def _granted(
    course: Course, assignment: Assignment, notes: list[str]
) -> dict[str, tuple[Extension, str]]:
    """Each extension with where it is written, by whatever it calls the student."""
    granted = {key: (terms, FILENAME) for key, terms in assignment.extensions.items()}
    if assignment.extensions_file is None:
        return granted
    assert course.timezone
    names = {squash(other.name) for other in course.assignments}
    for row in read_extensions(course.root / assignment.extensions_file, ZoneInfo(course.timezone)):
        if row.assignment and squash(row.assignment) != squash(assignment.name):
            if squash(row.assignment) not in names:
                notes.append(
                    f"The extension for {row.student} ({row.where}) was not given: "
                    f"{FILENAME} has no assignment {row.assignment!r}."
                )
            continue
        terms = Extension(due=row.due, longer=timedelta(days=row.days), waived=row.waived)
        first, where = granted.setdefault(row.student, (terms, row.where))
        if first != terms:
            raise UserError(
                f"{row.where}: {row.student} already has another extension ({where}). Keep one."
            )
    return granted
