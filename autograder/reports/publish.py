"""Keeps the feedback pages, the class report and grades.csv in step with the gradebook.

Each page ends with a stamp of all that it was made from. So a page is known to be stale from the
page itself, whatever was killed, deleted or running at the same time.
"""

import itertools
import os
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from autograder.files import write_atomically
from autograder.gradebook import Grade, Gradebook, write_grades
from autograder.gradebook.csv_files import Value, answer_rows, write_answers
from autograder.gradebook.records import digest

WHOLE_RUBRIC = "whole rubric"  # the key of the instructor's choice in the gradebook

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME = 100  # bytes; Windows allows 260 characters in a whole path


def publish(book: Gradebook, students: Iterable[str] | None = None) -> None:
    """Rewrite whatever is stale. Given `students`, nobody else's feedback page is looked at."""
    grades = book.grades()
    write_grades(book, grades)
    paths = feedback_paths(book.directory, (grade.student for grade in grades))
    wanted = paths.keys() if students is None else set(students)
    whole_rubric = shows_whole_rubric(book)
    layout = digest(_design(), book.outline.model_dump_json(), str(whole_rubric))

    def stamp(grade: Grade) -> str:
        return digest(layout, grade.stamp)

    stamps = {grade.student: stamp(grade) for grade in grades}
    stale = {s for s in stamps if s in wanted and not _is_current(paths[s], stamps[s])}
    report = book.directory / "report.html"
    report_stamp = digest(layout, book.stamp, *stamps.values())
    has_answers = (book.directory / "answers.csv").exists()
    report_is_stale = not (has_answers and _is_current(report, report_stamp))
    del grades
    if not stale and not report_is_stale:
        return

    # Imported here so that a run with nothing to write pays for neither Jinja nor numpy.
    from autograder.reports.class_statistics import ClassStatistics
    from autograder.reports.pages import feedback_page, report_page

    stats = ClassStatistics(book.outline)
    rows: list[list[Value]] = []
    for grade, result in book.results():
        if grade.student in stale:
            page = feedback_page(book.outline, grade, result, whole_rubric=whole_rubric)
            _write(paths[grade.student], page, stamp(grade))
        if report_is_stale:
            stats.add(grade, result)
            rows += answer_rows(grade, result)
    if report_is_stale:
        write_answers(book.directory, rows)
        _write(report, report_page(book, stats, paths), report_stamp)


def prepare_to_publish(book: Gradebook) -> None:
    """Do the slow first steps of `publish` while the last results are awaited. Nothing is written.

    The templates and each student's fingerprints are then in their caches.
    """
    from autograder.reports.pages import load_templates
    from autograder.reports.similarity import MOST_REMEMBERED, SimilaritySearch

    load_templates(book.outline)
    search = SimilaritySearch(book.outline.given_code)
    for grade, result in itertools.islice(book.results(), MOST_REMEMBERED):
        search.add(grade.student, result.own_code)


def shows_whole_rubric(book: Gradebook) -> bool:
    return book.remembered(WHOLE_RUBRIC) == str(True)


def feedback_paths(directory: Path, students: Iterable[str]) -> dict[str, Path]:
    """Return the path of each student's page. Pass the whole class.

    An id is its own file name unless some system forbids that, or would take it for a classmate's.
    """
    folder = directory / "feedback"
    paths, taken = {}, set()
    for student in sorted(students):
        name = "".join(c if c.isprintable() and c not in '<>:"/\\|?*~' else "_" for c in student)
        name = name.encode()[:_LONGEST_NAME].decode(errors="ignore").lstrip(". ")
        name = _DEVICE.sub(r"\1_", name, count=1) if _DEVICE.match(name) else name
        folded = unicodedata.normalize("NFKD", name).casefold()
        if name and name == student and folded not in taken:
            taken.add(folded)
        else:
            name += f"~{digest(student)[:12]}"
        paths[student] = folder / f"{name}.html"
    return paths


@cache
def _design() -> str:
    """Return a digest of the pages' code and templates, so that an upgrade redraws them."""
    here = Path(__file__).parent
    patterns = ("*.py", "templates/*.html", "static/*.css", "../kinds/*.html")
    files = sorted(file for pattern in patterns for file in here.glob(pattern))
    return digest(*(file.read_text(encoding="utf-8") for file in files))


def _ending(stamp: str) -> bytes:
    return f"\n<!-- {stamp} -->\n".encode()


def _is_current(path: Path, stamp: str) -> bool:
    ending = _ending(stamp)
    try:
        with path.open("rb") as page:
            page.seek(-len(ending), os.SEEK_END)
            return page.read() == ending
    except OSError:
        return False


def _write(path: Path, html: str, stamp: str) -> None:
    write_atomically(path, html.encode("utf-8", "replace") + _ending(stamp))
