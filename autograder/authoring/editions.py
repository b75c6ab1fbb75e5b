"""The record of what has been issued this term, kept in `editions/NAME.json`."""

import hashlib
import json
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from autograder.course import Course
from autograder.errors import UserError
from autograder.files import digest_files, package_sources, read_tree, write_atomically
from autograder.grading.bundle import KEY_FOLDER, LIBRARY, MANIFEST, seed_fingerprint
from autograder.intake.alignment import (
    fingerprint,
    has_own_fingerprint,
    marked_questions,
    stated_origin,
)
from autograder.intake.code import code_blocks
from autograder.intake.notebook import Unreadable, read_notebook
from autograder.model import Edition, HandoutCell, Role

_SETUP_LINES = ("# @title Set-up", "# Run this cell first")  # the second is from gravkit 1.0


def term_seed(course: Course, name: str, term: str) -> str:
    """Return the seed that a bundle holds. It gives away no other term's or assignment's."""
    return hashlib.sha256(f"{course.seed}/{name}/{term}".encode()).hexdigest()


def sources_digest(course: Course, name: str) -> str:
    """Return a digest of all that an assignment's bundle is built from."""
    settings = f"{course.seed}/{course.term}/{course.credit}/{course.counts_optional(name)}"
    files = read_tree(course.source_dir(name)) | {"": settings.encode()}
    for package in (LIBRARY, "autograder.authoring", "autograder.checks", "autograder.kinds"):
        files |= package_sources(package)
    return digest_files(files)


def recorded_edition(course: Course, name: str) -> Edition:
    """Return the record of the course's term, which is empty if nothing has been issued in it."""
    edition = _from_file(course.edition_file(name))
    if edition is None or edition.term != course.term:
        edition = _from_last_bundle(course, name)
    if edition is None or edition.term != course.term:
        edition = Edition(
            term=course.term, seed=seed_fingerprint(term_seed(course, name, course.term))
        )
    return edition


def issued_edition(course: Course, name: str) -> Edition:
    """Return all that has been issued in the course's term, up to the handout now on disk.

    Every cell of that handout is listed as retired. `with_cells` then drops those that stay.
    """
    edition = recorded_edition(course, name)
    known = {cell.source for cell in edition.retired}
    on_disk = [cell for cell in _handout_cells(course, name, edition) if cell.source not in known]
    return edition.model_copy(update={"retired": edition.retired + on_disk})


def with_cells(edition: Edition, cells: list[HandoutCell]) -> Edition:
    """Return the edition once a handout of these cells has been added to it."""
    current = {cell.source for cell in cells}
    added = {fingerprint(cell.source) for cell in [*cells, *edition.retired]}
    retired = [cell for cell in edition.retired if cell.source not in current]
    fingerprints = sorted({*edition.fingerprints, *added})
    return edition.model_copy(update={"fingerprints": fingerprints, "retired": retired})


def save_edition(course: Course, name: str, edition: Edition) -> None:
    entries = (
        f" {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in edition.model_dump().items()
    )
    write_atomically(course.edition_file(name), ("{\n" + ",\n".join(entries) + "\n}\n").encode())


def _from_file(path: Path) -> Edition | None:
    if not path.is_file():
        return None
    try:
        edition = Edition.model_validate_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
    except ValidationError:
        raise UserError(
            f"{path} is damaged. It is written by `gravgrade build`: restore it from version "
            "control, or delete it to start the record again from the present handout."
        ) from None
    if edition.format != 1:
        raise UserError(f"{path} was written by a newer gravgrade. Upgrade gravkit.")
    return edition


def _from_last_bundle(course: Course, name: str) -> Edition | None:
    """Recover the record from the last bundle. A course from gravkit 1.0 has no other."""
    with (
        suppress(OSError, KeyError, ValueError, zipfile.BadZipFile),
        zipfile.ZipFile(course.bundle_dir(name) / "autograder.zip") as bundle,
    ):
        manifest = json.loads(bundle.read(MANIFEST))
        if "edition" in manifest:
            return Edition.model_validate(manifest["edition"])
        from autograder.checks.answer_key import AnswerKey, load_checks

        with tempfile.TemporaryDirectory() as folder:
            bundle.extractall(folder, [n for n in bundle.namelist() if n.startswith(KEY_FOLDER)])
            key = AnswerKey(load_checks(Path(folder, KEY_FOLDER)), manifest["seed"])
        term = manifest["outline"]["term"]
        return Edition(term=term, seed=seed_fingerprint(key.seed), streams=key.streams)
    return None


def _handout_cells(course: Course, name: str, edition: Edition) -> list[HandoutCell]:
    """Return this term's handout in `assignments/`, less any cell that someone has typed in."""
    try:
        notebook = read_notebook((course.handout_dir(name) / f"{name}.ipynb").read_bytes(), name)
    except (OSError, Unreadable):
        return []
    if stated_origin(notebook)[1] != course.term:
        return []
    cells, question = [], ""
    for cell in notebook.cells:
        question = next(iter(marked_questions(cell.source)), question)
        role: Role = "answer" if cell.id.startswith("answer-") else "given"
        if cell.kind == "code" and cell.source.startswith(("grader.", *_SETUP_LINES)):
            role = "tool"
        is_known = has_own_fingerprint(cell) or fingerprint(cell.source) in edition.fingerprints
        if is_known or (cell.kind == "code" and all(b.is_stub for b in code_blocks(cell.source))):
            cells.append(
                HandoutCell(
                    kind=cell.kind, source=cell.source, id=cell.id, role=role, question=question
                )
            )
        if role == "answer":
            question = ""
    return cells
