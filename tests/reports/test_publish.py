import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.reports.class_statistics import ClassStatistics
from autograder.reports.publish import feedback_paths, publish
from tests.gradebook.support import graded, make_book
from tests.reports.support import whole_class


def rewritten(book, students=None):
    def files():
        found = [*book.directory.rglob("*.html"), *book.directory.glob("grades.csv")]
        return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in found}

    before = files()
    publish(book, students)
    return {name for name, version in files().items() if before.get(name) != version}


def test_only_what_is_stale_is_rewritten(tmp_path):
    with whole_class(tmp_path) as book:
        assert rewritten(book, ["ada"]) == {"ada.html", "report.html", "grades.csv"}
        assert len(rewritten(book)) == len(book.grades()) - 1
        assert rewritten(book) == set()
        book.set_mark("ada", "why", 2)
        assert rewritten(book) == {"ada.html", "report.html", "grades.csv"}


def test_a_deleted_cut_or_older_page_is_made_again(tmp_path):
    with whole_class(tmp_path) as book:
        publish(book)
        pages = book.directory / "feedback"
        older = (pages / "ada.html").read_bytes()
        book.set_mark("ada", "why", 2)
        publish(book)
        (pages / "ada.html").write_bytes(older)
        (pages / "s0001.html").unlink()
        (pages / "s0002.html").write_bytes(b"")
        assert rewritten(book) == {"ada.html", "s0001.html", "s0002.html"}


@pytest.mark.parametrize("results", [{}, {"absent": None}, {"alone": graded()}])
def test_the_smallest_classes_have_a_report(tmp_path, results):
    with make_book(tmp_path, results) as book:
        publish(book)
    assert "No pair stands out" in (book.directory / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "student", ["00123", "José García", "o'brien", "hw (2)", "a.b@uni.example"]
)
def test_a_plain_id_is_its_own_file_name(tmp_path, student):
    assert feedback_paths(tmp_path, [student])[student] == tmp_path / "feedback" / f"{student}.html"


AWKWARD = ["../x", "a/b", "a_b", "a\\b", "Ann", "ann", "é", "e\u0301", "NUL", "", ".", "é" * 300]


@given(st.sets(st.text()))
def test_any_ids_get_distinct_files_on_any_system(tmp_path_factory, more):
    folder = tmp_path_factory.getbasetemp()
    paths = feedback_paths(folder, {*AWKWARD, *more}).values()
    assert len({path.name.casefold() for path in paths}) == len({*AWKWARD, *more})
    for path in paths:
        assert path.parent == folder / "feedback" and len(path.name.encode()) < 256
        assert not set(path.name) & set('<>:"\\|?*\0\n') and path.stem not in ("NUL", ".html")


def surveyed(root, results):
    with make_book(root, results) as book:
        stats = ClassStatistics(book.outline)
        for standing, result in book.results():
            stats.add(standing, result)
    return stats


def test_the_statistics_leave_out_the_question_itself_and_the_absent(tmp_path):
    rng = random.Random(0)
    marks = np.array([[rng.randint(0, 4), rng.randint(0, 4)] for _ in range(20)])
    results = {str(i): graded(*row) for i, row in enumerate(marks.tolist())}
    stats = surveyed(tmp_path, results | {"absent": None})
    speed, _, why = stats.items()
    assert speed.discrimination == pytest.approx(np.corrcoef(marks.T)[0, 1])
    assert speed.earned == pytest.approx(marks[:, 0].mean() / 4)
    assert (why.earned, why.discrimination) == (None, "no marks yet")
    assert stats.spread().bins == np.histogram(marks.sum(1), 10, (0, 8))[0].tolist()


def test_an_undefined_discrimination_says_why(tmp_path):
    stats = surveyed(tmp_path / "a", {str(i): graded(4, i % 4) for i in range(6)})
    reasons = [item.discrimination for item in stats.items()[:2]]
    assert reasons == ["all scored alike", "no spread elsewhere"]
    stats = surveyed(tmp_path / "b", {str(i): graded(i, i) for i in range(3)})
    assert stats.items()[0].discrimination == "too few marks"
