"""Works out a student's grade from what is stored. No total is ever stored."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from autograder.gradebook.late import Deadline
from autograder.gradebook.records import ManualMark, ResultSummary, StudentRecord, digest
from autograder.model import Identity, Outline, QuestionOutline, Status

NOTHING = ResultSummary(digest="", status="missing", reason="Nothing was handed in.")


@dataclass(frozen=True)
class Mark:
    """One question. `points` is what counts; it is None while a person or a rerun is awaited."""

    name: str
    points: float | None
    possible: float
    kind: str
    marked_by_person: bool
    given: float | None  # the judge's or the marker's points, before any override
    comment: str  # the marker's
    override_reason: str  # empty unless overridden
    answered: bool  # a written question with something to read
    unmarked: bool  # it waits for a person: a written answer, or a question newer than the result
    changed: bool  # the work is no longer what was marked or overridden; the points still count
    answer_digest: str  # for `Gradebook.set_mark`


@dataclass(frozen=True)
class Grade:
    identity: Identity
    status: Status
    reason: str
    filename: str
    marks: dict[str, Mark]  # every question, in the outline's order
    auto: float | None  # None, like `total`, for a grader error
    auto_max: float
    total: float | None  # automatic and written marks so far, less the penalty
    max: float
    submitted: datetime | None  # on the course's clock
    due: datetime | None  # with their extension
    late_days: int
    penalty: float  # in points
    waived: bool
    intake_notes: list[str]  # such as which attempt was chosen
    notes: list[str]  # what the judge rescued or skipped
    attention: list[str]  # why a person should look; not for the student
    isolation: str
    result_digest: str  # changes with the stored result, and with nothing else

    @property
    def student(self) -> str:
        return self.identity.student

    @property
    def name(self) -> str:
        return self.identity.best_name

    @property
    def unmarked(self) -> int:
        return sum(mark.unmarked for mark in self.marks.values())

    @property
    def stamp(self) -> str:
        """Changes whenever anything in this grade or in its result does."""
        return digest(repr(self))


def derive(entry: StudentRecord, outline: Outline, deadline: Deadline, checks: str) -> Grade:
    student, summary = entry.identity.student, entry.failure or entry.summary or NOTHING
    marks = {q.name: _mark(q, entry, summary) for q in outline.questions}
    most = _sum(mark.possible for mark in marks.values())
    earned = _sum(mark.points for mark in marks.values())
    automatic = [marks[name] for name in outline.automatic]
    submitted = entry.arrival.submitted
    days = deadline.days_late(student, submitted)
    penalty = min(earned, round(most * deadline.share_lost(student, days), 4))
    return Grade(
        identity=entry.identity,
        status=summary.status,
        reason=summary.reason,
        filename=summary.filename,
        marks=marks,
        auto=_sum(mark.points for mark in automatic) if _known(automatic) else None,
        auto_max=_sum(mark.possible for mark in automatic),
        total=round(earned - penalty, 4) if _known(marks.values()) else None,
        max=most,
        submitted=submitted and deadline.local(submitted),
        due=deadline.due_for(student),
        late_days=days,
        penalty=penalty,
        waived=deadline.waived(student),
        intake_notes=entry.arrival.notes,
        notes=summary.notes,
        attention=[*summary.attention, *_concerns(entry, marks, deadline, checks)],
        isolation=summary.isolation,
        result_digest=summary.digest,
    )


def _known(marks: Iterable[Mark]) -> bool:
    return all(mark.points is not None or mark.unmarked for mark in marks)


def _sum(points: Iterable[float | None]) -> float:
    return round(math.fsum(value or 0 for value in points), 4)


def _mark(question: QuestionOutline, entry: StudentRecord, summary: ResultSummary) -> Mark:
    name = question.name
    marked = entry.marks.get(name) if question.marked_by_person else None
    override, answer = entry.overrides.get(name), summary.answers.get(name)
    given: float | None
    if marked:
        given = marked.points
    elif summary.status != "graded":
        given = None if summary.status == "grader_error" else 0.0
    elif question.marked_by_person:
        given = 0.0 if answer and answer.empty else None
    else:
        given = summary.points.get(name)
    points = override.points if override else given
    answer_digest = answer.digest if answer else ""
    if override:
        changed = override.about != (entry.inputs.upload if entry.inputs else "")
    else:
        changed = marked is not None and marked.about != answer_digest
    return Mark(
        name=name,
        points=points,
        possible=question.points,
        kind=question.kind,
        marked_by_person=question.marked_by_person,
        given=given,
        comment=marked.text if marked else "",
        override_reason=override.text if override else "",
        answered=answer is not None and not answer.empty,
        unmarked=points is None and summary.status == "graded",
        changed=changed and not entry.failure,
        answer_digest=answer_digest,
    )


def _concerns(
    entry: StudentRecord, marks: dict[str, Mark], deadline: Deadline, checks: str
) -> Iterator[str]:
    student = entry.identity.student
    if entry.identity.unmatched:
        yield f"This work has no row in the roster: {entry.identity.unmatched}."
    if entry.failure and entry.summary:
        yield "Their earlier result is kept, but does not count until grading succeeds again."
    elif entry.inputs and entry.inputs.checks not in ("", checks):
        yield "These marks are from an earlier version of the checks. Grade their file again."
    untimed = entry.arrival.flagged_late and entry.arrival.submitted is None
    if untimed and deadline.due and deadline.share_lost(student, 1):
        yield "The platform calls this late but gives no time, so no penalty was taken."
    for mark in marks.values():
        if mark.changed and mark.override_reason:
            yield f"{mark.name}: the submission has changed since this mark was overridden."
        elif mark.changed:
            yield f"{mark.name}: the answer has changed since it was marked."
        elif (override := entry.overrides.get(mark.name)) and _outdated(override, mark):
            yield (
                f"{mark.name}: the automatic mark has become {mark.given:g} since it was "
                f"overridden, and the override of {override.points:g} still counts."
            )
        if (mark.points or 0) > mark.possible + 1e-9:
            yield f"{mark.name}: {mark.points:g} is more than the {mark.possible:g} now possible."


def _outdated(override: ManualMark, mark: Mark) -> bool:
    """Return whether the judge now gives points that the person who overrode it never saw."""
    return not mark.marked_by_person and mark.given not in (
        None,
        override.replaces,
        override.points,
    )
