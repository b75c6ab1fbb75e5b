"""The records that pass from intake to grading, and on to the gradebook and the reports.

`Result` and `Outline` are stored in gradebooks as JSON: a new field needs a default, and any
other change needs a step in `gradebook/migrations.py`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Status = Literal["graded", "blank", "unreadable", "wrong_assignment", "missing", "grader_error"]
Role = Literal["given", "answer", "tool"]  # a tool cell sets up, checks or exports

Upload = dict[str, bytes]
"""One student's files as they were handed in, by relative name. Archives are still packed."""


@dataclass(frozen=True)
class Cell:
    kind: Literal["code", "markdown", "raw"]
    source: str
    id: str = ""
    # What was saved with it:
    ignored: bool = field(default=False, compare=False)  # by stock otter
    tests: tuple[str, ...] = field(default=(), compare=False)  # that stock otter runs after it
    count: int | None = field(default=None, compare=False)  # its place in the order of running
    printed: str = field(default="", compare=False)  # the start of its text output
    failed: bool = field(default=False, compare=False)  # its output holds an error
    pictures: tuple[bytes, ...] = field(default=(), compare=False)  # attached or output, undecoded


@dataclass(frozen=True)
class Notebook:
    """A student's notebook, read, with the helper files that came beside it."""

    filename: str
    cells: list[Cell]
    assignment: str = ""  # from the notebook's metadata, where that survives
    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was repaired or chosen
    python: tuple[int, ...] = ()  # the version that it was last run with, if it says
    others: list["Notebook"] = field(default_factory=list)  # the upload's other notebooks
    other_files: dict[str, bytes] = field(default_factory=dict)  # all else, by path in the upload


class RosterRow(BaseModel):
    """A student's row in the roster."""

    platform: str  # whose export the roster is, or "list"
    id: str
    name: str = ""
    aliases: list[str] = []


class Identity(BaseModel):
    """Who a student is, according to the download and the roster."""

    student: str
    name: str = ""  # as the download gives it
    platform: str = ""  # of the download; empty if they have handed nothing in
    source: str = ""  # where their work was in the download
    aliases: list[str] = []  # the download's other ids for them
    group: str = ""  # if their work was handed in for a group, a name that only its members share
    listed: RosterRow | None = None
    unmatched: str = ""  # why the roster has no row for them

    @property
    def best_name(self) -> str:
        return (self.listed.name if self.listed else "") or self.name

    @property
    def label(self) -> str:
        """Their id, and their name if that says more."""
        is_named = self.best_name not in ("", self.student)
        return f"{self.student} ({self.best_name})" if is_named else self.student


class HandoutCell(BaseModel):
    kind: Literal["code", "markdown", "raw"]
    source: str
    id: str
    role: Role
    question: str = ""


class Edition(BaseModel):
    """What has been issued for one assignment in one term."""

    format: int = 1
    term: str
    seed: str  # a fingerprint of the seed that the handout's numbers were drawn from
    streams: dict[str, dict[str, str]] = {}  # see `AnswerKey`
    fingerprints: list[str] = []  # of every cell that has been issued
    retired: list[HandoutCell] = []  # issued cells that the master no longer has


class Credit(BaseModel):
    """The `credit` section of `course.yml`. Each share is of the points that an answer lost."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    follow_through: bool = True
    slip: float = Field(default=0.5, ge=0, le=1)
    outputs: bool = True


class QuestionOutline(BaseModel):
    name: str
    points: float
    kind: str = "function"
    marked_by_person: bool = False
    counts: bool = True  # an optional question does not, unless the course says so
    prompt: str = ""  # Markdown for the marker, as are the next two
    model_answer: str = ""
    rubric: str = ""


class Outline(BaseModel):
    """As much of an assignment as the gradebook and the reports need."""

    name: str
    title: str
    term: str
    questions: list[QuestionOutline]
    given_code: list[str] = []  # the handout's code cells, stubs included
    # A stock otter course may scale the automatic total, or make it pass or fail at this share.
    points_possible: float | None = None
    score_threshold: float | None = None

    @property
    def points(self) -> float:
        return self.automatic_points + sum(q.points for q in self.counted if q.marked_by_person)

    @property
    def counted(self) -> list[QuestionOutline]:
        """The questions whose points are part of the total."""
        return [question for question in self.questions if question.counts]

    @property
    def _unscaled_points(self) -> float:
        return sum(q.points for q in self.counted if not q.marked_by_person)

    @property
    def automatic_points(self) -> float:
        return self.points_possible or self._unscaled_points

    def automatic_total(self, points: Mapping[str, float | None]) -> float:
        """Return what these points, by question, count for on the automatic questions."""
        earned = math.fsum(points.get(q.name) or 0 for q in self.counted if not q.marked_by_person)
        if self.points_possible is None and self.score_threshold is None:
            return earned
        share = earned / (self._unscaled_points or 1)
        if self.score_threshold is not None:
            share = float(share >= self.score_threshold - 1e-6)
        return share * self.automatic_points

    @property
    def automatic(self) -> dict[str, float]:
        """The points of each question that the judge marks."""
        return {q.name: q.points for q in self.questions if not q.marked_by_person}

    @property
    def for_markers(self) -> list[str]:
        """The questions that a person marks."""
        return [q.name for q in self.questions if q.marked_by_person]


class GroupResult(BaseModel):
    idea: str  # what this group of checks tested, in the student's words
    points: float
    possible: float
    passed: bool
    public: bool = False
    message: str = ""  # what went wrong; a hidden group keeps its values back


class Diagnosis(BaseModel):
    key: str  # the same for the same mistake in every submission, such as "mistake:one_burn"
    label: str  # a few words for the class report
    text: str  # for the student
    is_slip: bool = False  # one small thing is wrong, and all else is right
    where: tuple[int, int] | None = None  # its cell, and its line in that cell

    @property
    def is_students_own(self) -> bool:
        """False where the grading environment is at fault, and not the student's physics."""
        return not self.key.startswith("environment:")


class Excerpt(BaseModel):
    """Some of the student's own code."""

    cell: int  # counted from 1, over all cells
    source: str
    failing_line: int | None = None  # counted from 1, within `source`


class Plot(BaseModel):
    """The student's function beside the expected one. None is a gap in the curve."""

    x_label: str
    y_label: str
    x: list[float]
    expected: list[float | None]
    theirs: list[float | None]
    log_x: bool = False
    log_y: bool = False


Line = tuple[list[float], list[float]]  # its x and its y


class Drawing(BaseModel):
    """An answer to an open task, as a route on a map."""

    rank: float  # the higher, the better
    words: str  # what it achieves
    unit: str
    path: Line
    places: dict[str, tuple[float, float]]
    backdrop: dict[str, Line]


class Exhibit(BaseModel):
    """Something that feedback shows about an answer: a reply to a choice, or a picture."""

    heading: str  # the author's Markdown, as is the next
    text: str = ""
    png: str = ""  # in base64
    is_right: bool | None = None
    tallied: bool = False  # the class report counts the students with this heading
    drawing: Drawing | None = None  # the class report shows the best


class QuestionResult(BaseModel):
    name: str
    points: float
    possible: float
    strict: float | None = None  # the points before any credit; None if there is no credit
    credit: str = ""  # what was credited, and why
    groups: list[GroupResult] = []
    diagnosis: Diagnosis | None = None
    code: list[Excerpt] = []
    plot: Plot | None = None
    exhibits: list[Exhibit] = []


class Passage(BaseModel):
    """Something of the student's that is outside an answer's place, but may be part of it."""

    where: str
    text: str = ""  # Markdown
    figures: list[str] = []
    likely: bool = True  # if not, the marker has to open it


class Answer(BaseModel):
    """A written answer, for a person to mark."""

    name: str
    text: str = ""  # Markdown; empty if the student wrote nothing in its place
    figures: list[str] = []  # each a data URI, or a PNG in base64
    found: bool = True  # whether the notebook has the question's place at all
    elsewhere: list[Passage] = []
    files: str = ""  # a digest of the result's `files`, if one of them may hold the answer


class Flag(BaseModel):
    """A reason for a person to look at a submission. Students are never shown one."""

    cause: str  # a key that groups the students, such as "missing-module:sympy"
    summary: str  # the same for the whole group, with what to do about it
    detail: str = ""  # about this student
    questions: list[str] = []  # those whose points it puts in doubt, where that is known
    blocks_export: bool = True  # it may hide points

    def __str__(self) -> str:
        questions = f"It concerns {', '.join(self.questions)}." if self.questions else ""
        return " ".join(filter(None, [self.summary, self.detail, questions]))


class Result(BaseModel):
    """All that the judge found in one submission. Unless `graded`, it has no questions."""

    status: Status
    reason: str = ""  # for every status but `graded`
    filename: str = ""
    questions: list[QuestionResult] = []
    answers: list[Answer] = []
    notes: list[str] = []  # what was rescued or skipped; for student and instructor
    flags: list[Flag] = []
    files: list[str] = []  # the files of the upload that a marker can open
    own_code: list[str] = []  # the code cells that are not the handout's, to compare
    isolation: str = ""

    @classmethod
    def ungraded(cls, status: Status, reason: str, **more: Any) -> "Result":
        """Return a zero for work that could not be graded, flagged for a person to confirm."""
        summary = {
            "unreadable": "The upload could not be read, and scores 0.",
            "wrong_assignment": "The notebook is another assignment's, and scores 0.",
        }[status]
        advice = "Get the right file and grade it, or mark it by hand."
        flag = Flag(cause=status.replace("_", "-"), summary=f"{summary} {advice}", detail=reason)
        return cls(status=status, reason=reason, flags=[flag], **more)
