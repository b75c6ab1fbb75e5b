"""Searches the course's handouts for answers that a student could copy.

Each question is tried on each passage, which is slow. So a build keeps a record of the pairs in
which it found nothing. The record only saves time, and it is safe to delete.
"""

import base64
import contextlib
import hashlib
import io
import json
import re
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pydantic import BaseModel

from autograder.authoring.editions import recorded_edition, term_seed
from autograder.course import Course
from autograder.errors import UserError
from autograder.files import digest_files, package_sources, read_tree, write_atomically
from autograder.grading.bundle import grader_digest
from autograder.intake.notebook import PACKED_TEXT, Unreadable, read_notebook
from autograder.sandbox.libraries import installed_names

if TYPE_CHECKING:
    from autograder.authoring.source import AssignmentSource


class _Passage(NamedTuple):
    handout: str
    where: str
    text: str
    digest: str


class SearchRecord(BaseModel):
    """None of these `questions` can be answered from any of these `passages`. All are digests."""

    sources: str = ""  # all that the assignment was read from
    questions: set[str] = set()
    passages: set[str] = set()


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def _record_file(course: Course, name: str) -> Path:
    return course.bundle_dir(name).parent / ".searched" / f"{name}.json"


def _recorded(course: Course, name: str) -> SearchRecord:
    with contextlib.suppress(OSError, ValueError):
        return SearchRecord.model_validate_json(_record_file(course, name).read_bytes())
    return SearchRecord()


def _texts(name: str, files: Mapping[str, bytes]) -> Iterator[tuple[str, str]]:
    """Yield each cell and file that a handout's reader can open, after where it is."""
    for path, data in files.items():
        if path.endswith(".ipynb"):
            with contextlib.suppress(Unreadable):
                cells = enumerate(read_notebook(data, path).cells, 1)
                yield from ((f"{name}/{path}, cell {i}", cell.source) for i, cell in cells)
        elif path != "selfcheck.py" and not path.startswith("tests/"):
            yield f"{name}/{path}", data.decode(errors="replace")
    packed = PACKED_TEXT.search(files.get(f"{name}.ipynb", b"").decode(errors="replace"))
    with contextlib.suppress(ValueError, KeyError, zlib.error, zipfile.BadZipFile):
        carried = zipfile.ZipFile(
            io.BytesIO(zlib.decompress(base64.b64decode(packed[0] if packed else "")))
        )
        for function in re.split(r"\n(?=def )", carried.read("figures.py").decode()):
            yield f"{name}'s figures.py", function
        for question in json.loads(carried.read("questions.json")):
            for option in question.get("prediction", {}).values():
                yield f"{name}'s prediction {question['name']}", option["reply"]


@dataclass
class Search:
    """The search for one assignment's answers."""

    course: Course
    name: str
    is_built: bool
    passages: list[_Passage]
    setting: str  # a digest of all that it rests on, besides the assignment's files
    files: dict[str, bytes]
    record: SearchRecord
    found: list[str] = field(default_factory=list)

    @property
    def sources(self) -> str:
        return _digest(self.setting, digest_files(self.files))

    @property
    def is_needed(self) -> bool:
        is_new = any(passage.digest not in self.record.passages for passage in self.passages)
        return is_new or self.sources != self.record.sources

    def run(self) -> "Search":
        """Return the search with what it `found`, and with its record brought up to date."""
        from autograder.authoring.source import AssignmentSource

        # A fault in an assignment that is not being built is for its own build to report.
        with contextlib.suppress(*() if self.is_built else (UserError,)):
            self._search(AssignmentSource(self.course, self.name, validate=False))
        return replace(self, passages=[], files={})

    def _search(self, source: "AssignmentSource") -> None:
        beside = digest_files(self.files | {source.master.path.name: b""})
        new = [passage for passage in self.passages if passage.digest not in self.record.passages]
        digests = set()
        for question, kind in source.questions.items():
            block, has_a_copy = source.master.block(question), set()
            # An edit above a question moves its lines, and changes none of its answers.
            code = [replace(cell, place="", line=0) for cell in block.solution_code]
            words = replace(block, solution_code=code)
            digests.add(digest := _digest(self.setting, beside, source.kinds[question], words))
            with source.reporting_errors(question):
                for other, where, text, _ in (
                    new if digest in self.record.questions else self.passages
                ):
                    if other not in has_a_copy and (
                        copy := kind.find_copy(block, text, is_own=other == self.name)
                    ):
                        has_a_copy.add(other)
                        self.found.append(
                            f"the answer to {question}, in {self.name}, can be copied from "
                            f"{where}: `{copy[:80]}`. Take it out there, and build {other}."
                        )
        if not self.found:
            earlier = self.record.passages if digests <= self.record.questions else set()
            passages = earlier | {passage.digest for passage in self.passages}
            self.record = SearchRecord(sources=self.sources, questions=digests, passages=passages)


def plan_searches(course: Course, built: Mapping[str, Mapping[str, bytes]]) -> list[Search]:
    """Return the searches for copies to or from the `built` handouts, less those on record."""
    names = [assignment.name for assignment in course.assignments]
    passages = [
        _Passage(name, where, text, _digest(name, text))
        for name in names
        for where, text in _texts(name, built.get(name) or read_tree(course.handout_dir(name)))
    ]
    present = {passage.digest for passage in passages}
    authoring = digest_files(package_sources("autograder.authoring"))
    program = _digest(grader_digest(), authoring, sys.version, installed_names())
    searches = []
    for name in sorted(names, key=lambda name: name not in built):  # the longest come first
        with contextlib.suppress(*() if name in built else (UserError,)):
            seed, edition = term_seed(course, name, course.term), recorded_edition(course, name)
            record = _recorded(course, name)
            record.passages &= present
            search = Search(
                course,
                name,
                name in built,
                [passage for passage in passages if name in built or passage.handout in built],
                _digest(program, seed, edition.streams),
                read_tree(course.source_dir(name)),
                record,
            )
            searches.append(search)
    return [search for search in searches if search.is_needed]


def save_records(searches: Iterable[Search]) -> None:
    for search in searches:
        path = _record_file(search.course, search.name)
        write_atomically(path, search.record.model_dump_json().encode())
