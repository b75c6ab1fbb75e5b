"""What a gradebook holds besides the judge's results.

These are stored as JSON: a new field needs a default, and none may be dropped or change meaning.
"""

import hashlib
from datetime import datetime

from pydantic import BaseModel

from autograder.model import Answer, Identity, Result, Status


def digest(*parts: str) -> str:
    text = "".join(f"{len(part)}:{part}" for part in parts)
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:24]


class Receipt(BaseModel):
    """How the attempt that counts arrived."""

    submitted: datetime | None = None  # with no zone, it is in the course's
    flagged_late: bool = False  # by the platform, which may give no time
    notes: list[str] = []  # such as which attempt was chosen


class Basis(BaseModel):
    """All that a result depends on: while this stays the same, there is nothing to regrade."""

    upload: str
    checks: str
    limits: str
    mode: str


class Run(BaseModel):
    """The latest run of `gravgrade grade`."""

    platform: str = ""
    checks: str = ""  # the fingerprint of the kit
    mode: str = ""
    notes: list[str] = []  # about the download and the roster as a whole


class AnswerBrief(BaseModel):
    digest: str
    empty: bool
    found: bool

    @classmethod
    def of(cls, answer: Answer) -> "AnswerBrief":
        text = answer.text.strip()
        return cls(
            digest=digest(text, *answer.figures),
            empty=answer.found and not text and not answer.figures,
            found=answer.found,
        )


class Brief(BaseModel):
    """As much of a result as totals need, so that listing a class loads no figures."""

    digest: str
    status: Status
    reason: str = ""
    filename: str = ""
    points: dict[str, float] = {}
    answers: dict[str, AnswerBrief] = {}
    notes: list[str] = []
    attention: list[str] = []
    isolation: str = ""

    @classmethod
    def of(cls, result: Result) -> "Brief":
        return cls(
            digest=digest(repr(result)),
            points={question.name: question.points for question in result.questions},
            answers={answer.name: AnswerBrief.of(answer) for answer in result.answers},
            **result.model_dump(
                include={"status", "reason", "filename", "notes", "attention", "isolation"}
            ),
        )


class Decision(BaseModel):
    """A person's mark: a written mark with its comment, or an override with its reason."""

    points: float
    text: str = ""
    about: str = ""  # the digest of the answer, or of the upload, that they had before them


class Entry(BaseModel):
    """One student, as stored."""

    identity: Identity
    receipt: Receipt = Receipt()
    basis: Basis | None = None
    brief: Brief | None = None  # None if nothing was handed in, or nothing could be graded yet
    failure: Brief | None = None  # why their latest work has no result; an earlier one stays
    marks: dict[str, Decision] = {}
    overrides: dict[str, Decision] = {}


class Comment(BaseModel):
    """A reusable comment on one question, with the mark that usually goes with it."""

    id: int
    question: str
    text: str
    points: float | None = None


class Change(BaseModel):
    """A line of the history. Without a `question`, `before` and `after` are totals."""

    at: datetime
    student: str
    question: str
    kind: str  # "graded" (the first time), "moved" (by a run or a deadline), "mark" or "override"
    before: float | None
    after: float | None
    why: str
