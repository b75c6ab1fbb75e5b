"""An assignment's `autograder.zip`, and the manifest inside it that tells the judge what it holds.

A gradebook keeps the bundle that it was graded with, so a new manifest field needs a default.
"""

import hashlib
import io
import zipfile
from dataclasses import dataclass
from functools import cache, cached_property

from pydantic import BaseModel, ConfigDict

from autograder.files import digest_files, package_sources
from autograder.intake.alignment import Handout
from autograder.model import Credit, Edition, HandoutCell, Outline

LIBRARY = "gravkit"  # the reference that checks import; here it is only ever copied and hashed
KEY_FOLDER = "files/answer_key"
MANIFEST = f"{KEY_FOLDER}/manifest.json"


class CaseInfo(BaseModel):
    """One test case of an otter test file."""

    function: str
    title: str
    points: float
    hidden: bool
    generated: bool  # by the question's kind, and not written by the author
    failure_message: str = ""
    doctest: str | None = None  # its text, if it is one


class TestFileInfo(BaseModel):
    cases: list[CaseInfo]
    all_or_nothing: bool
    in_process: bool = False  # it runs beside the student's code, as in stock otter
    file: str = ""  # what `grader.check` calls it, if that is not the question's name

    @property
    def points(self) -> float:
        return round(sum(case.points for case in self.cases), 6)


class OtterSettings(BaseModel):
    """The keys of a stock `otter_config.json` that bear on marks or feedback."""

    model_config = ConfigDict(allow_inf_nan=False)

    assignment_name: str | None = None
    seed: int | None = None
    seed_variable: str | None = None
    show_hidden: bool = False
    points_possible: float | None = None
    score_threshold: float | None = None


class Manifest(BaseModel):
    sources: str  # a digest of all that the bundle was built from
    seed: str  # for this assignment and term alone
    outline: Outline
    cells: list[HandoutCell]
    edition: Edition
    tests: dict[str, TestFileInfo]  # by question
    data: list[str]  # the handout's data files
    student_files: list[str] = []  # those of them that a student's own copy replaces
    credit: Credit | None = None
    call_seconds: float = 10  # for stock otter; the judge is given the course's limits
    otter: OtterSettings | None = None  # for a stock otter bundle or master
    packages: list[str] = []  # that a stock otter bundle asks for


@dataclass(frozen=True)
class Bundle:
    archive: bytes
    manifest: Manifest
    grader: str  # the `grader_digest` of the machine that opened it

    @classmethod
    def open(cls, archive: bytes) -> "Bundle":
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            return cls(archive, Manifest.model_validate_json(files.read(MANIFEST)), grader_digest())

    @property
    def outline(self) -> Outline:
        return self.manifest.outline

    @cached_property
    def handout(self) -> Handout:
        manifest = self.manifest
        alias = manifest.otter and manifest.otter.assignment_name
        return Handout(self.outline, manifest.cells, manifest.edition, manifest.data, alias or "")

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the parts that a result depends on. Prose and rubrics are left out."""
        manifest = self.manifest
        with zipfile.ZipFile(io.BytesIO(self.archive)) as archive:
            names = [n for n in archive.namelist() if n.startswith(("tests/", KEY_FOLDER))]
            names += [f"files/{name}" for name in manifest.data]
            files = {name: archive.read(name) for name in names}
        questions = [(question.name, question.kind) for question in self.outline.questions]
        settings = manifest.seed, manifest.edition.streams, questions, self.outline.given_code
        files["policy"] = ascii([manifest.student_files, manifest.credit]).encode()
        if manifest.otter:
            files["otter"] = manifest.otter.model_dump_json().encode()
        return digest_files(files | {MANIFEST: ascii(settings).encode()})


def seed_fingerprint(seed: str) -> str:
    return hashlib.sha256(seed.encode()).hexdigest()[:16]


@cache
def grader_digest() -> str:
    """Return a digest of the code that judges a notebook, the reference included."""
    parts = ("checks", "grading", "intake", "kinds", "sandbox")
    packages = [LIBRARY, *(f"autograder.{part}" for part in parts)]
    return digest_files({k: v for name in packages for k, v in package_sources(name).items()})
