import csv
import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

from autograder.errors import UserError
from autograder.gradebook import Arrival
from autograder.model import Identity, Result
from autograder.workflows.export import export
from tests.gradebook.support import graded, make_book
from tests.intake.made import roster as roster_for

HEAD = "Student,ID,Section,"
ZOE = Identity(student="40117", name="müllerzoë", platform="canvas", source="z_40117_9_hw.ipynb")
MARA = Identity(student="40118", name="cruzmara", platform="canvas", source="m_40118_8_hw.ipynb")


@pytest.fixture
def send(tmp_path):
    """Export a class in which, unless `results` says otherwise, Zoë has 7.5 of 10."""

    def send(text, results=None, to="canvas", book=None, people=(ZOE, MARA), **options):
        results = results or {"40117": graded(3.5, why="")}
        people = [person for person in people if person.student in results]
        make_book(tmp_path, results, people=people, **book or {}).close()
        roster = text and tmp_path / "roster.csv"
        if roster:
            roster.write_bytes(text if isinstance(text, bytes) else text.encode())
        return export(tmp_path / "orbits", to, roster=roster, **options)

    return send


def text(done):
    return done.grades.read_bytes().decode("utf-8-sig")


def warned(done, words):
    return any(words in warning for warning in done.warnings)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_only_our_column_goes_back_in_the_rosters_own_form(send, encoding):
    sheet = (
        'PHY 201\r\n\r\nStudent;"ID";Section;Quiz (1);Orbits (2)\r\n'
        "    Points Possible;;;5,00;10,00\r\n"
        '"Müller; Zoë" ;40117;"A\nB";4,50;{}\r\n;;;;\r\nAbsent, Ian;040120;A;;'
    )
    done = send(sheet.format("").encode(encoding))
    sent = 'Student;"ID";Section;Orbits (2)\r\n"Müller; Zoë" ;40117;"A\nB";7,5\r\n'
    assert done.grades.read_bytes() == sent.encode(encoding)
    assert not warned(done, "maximum") and warned(done, "Absent, Ian")


def test_a_decimal_comma_between_commas_is_quoted(send):
    done = send(HEAD + 'Orbits (2)\nPoints Possible,,,"10,00"\nZoë,40117,A,\n')
    assert text(done).endswith('A,"7,5"\n')


def test_a_workbook_goes_back_as_csv(send):
    book = openpyxl.Workbook()
    book.active.append(["Student", "ID", "Section", "Orbits (2)"])
    book.active.append(["Müller, Zoë", 40117, "A"])
    book.save(buffer := io.BytesIO())
    assert text(send(buffer.getvalue())) == HEAD + 'Orbits (2)\r\n"Müller, Zoë",40117,A,7.5\r\n'


def gradebook(headings, maxima, cells):
    return f"{HEAD}{headings}\nPoints Possible,,,{maxima}\nZoë,40117,A,{cells}\n"


@pytest.mark.parametrize(
    ("headings", "maxima", "cells", "column", "filled"),
    [
        ("Orbits quiz (1),Orbits (2)", "10,5", ",3", None, "Orbits (2)"),
        ("Tides (1),HW 3: orbits (2)", "10,10", "1,7.50", None, "HW 3: orbits (2)"),
        ("Tides (1),Orbits and moons (2)", "10,10", "1,", None, "Orbits and moons (2)"),
        ("PS 1 (1)", "10", "", None, "PS 1 (1)"),
        ("PS 1 (1),PS 2 (2)", "5,5", "1,2", "ps 2", "PS 2 (2)"),
        ("Orbits (1),Orbits (2)", "10,10", ",", "Orbits (1)", "Orbits (1)"),
    ],
)
def test_the_column_is_found(send, headings, maxima, cells, column, filled):
    done = send(gradebook(headings, maxima, cells), column=column)
    assert text(done) == f"{HEAD}{filled}\nZoë,40117,A,7.5\n"


@pytest.mark.parametrize(
    ("headings", "maxima", "cells"),
    [
        ("Tides (1)", "10", ""),
        ("Orbits reading quiz (1)", "10", ""),
        ("HW 3: orbits (1)", "10", "3"),
        ("HW 3: orbits (1)", "10", "complete"),
        ("HW 3: orbits (1)", "5", ""),
        ("HW 3: orbits (1)", "", ""),
        ("Orbits (1),Orbits (2)", "10,10", ","),
    ],
)
def test_a_doubtful_column_is_never_filled(send, tmp_path, headings, maxima, cells):
    with pytest.raises(UserError, match=r"Say which with --column: '.* \(1\)'"):
        send(gradebook(headings, maxima, cells))
    assert not (tmp_path / "orbits/export").exists()


def test_the_column_is_remembered_by_its_id(send):
    send(gradebook("A (1),B (2)", "10,10", ","), column="B")
    assert send(gradebook("Orbits (1),Renamed (2)", "10,10", ",3")).column == "Renamed (2)"
    with pytest.raises(UserError, match="'Renamed', is gone"):
        send(gradebook("Orbits (1)", "10", ""))


def test_a_new_column_is_found_again_once_it_is_imported(send):
    send(gradebook("A (1)", "10", ""), column="Week 3")
    assert send(gradebook("A (1)", "10", "")).column == "Week 3"
    assert send(gradebook("A (1),Week 3 (9)", "10,10", ",2")).column == "Week 3 (9)"


def test_a_new_canvas_column_carries_its_maximum(send):
    done = send("Student,ID,Section\nPoints Possible,,\nZoë,40117\n")
    assert text(done) == HEAD + "Orbits\nPoints Possible,,,10\nZoë,40117,,7.5\n"
    assert warned(done, "new column")


def test_a_new_brightspace_column_goes_before_the_end_of_line(send):
    zoe = Identity(student="61204", name="Zoë Müller", platform="brightspace", source="61204-7")
    sheet = "OrgDefinedId,Download ID,End-of-Line Indicator\n#0042,61204,#\n"
    done = send(sheet, {"61204": graded(why="")}, "brightspace", people=[zoe])
    assert text(done) == "OrgDefinedId,Orbits Points Grade,End-of-Line Indicator\n#0042,8,#\n"


def test_a_translated_worksheet_and_work_from_a_plain_folder(send):
    sheet = (
        "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Änderbar\n"
        'Teilnehmer/in5521,Zoë Müller,zoe@example.edu,-,{},"5,00",Ja\n'
    )
    zoe = Identity(student="zoe", platform="folder", source="zoe.ipynb")
    done = send(sheet.format(""), {"zoe": graded(3.5, why="")}, "moodle", people=[zoe])
    assert text(done) == 'ID,Vollständiger Name,Bewertung\nTeilnehmer/in5521,Zoë Müller,"7,5"\n'
    assert warned(done, "is 5,00, but these grades are out of 10") and warned(done, "will skip")
    assert zipfile.ZipFile(done.feedback).namelist() == [
        "Zoë Müller_5521_assignsubmission_file/feedback.html"
    ]


@pytest.mark.parametrize(
    ("result", "row", "reason", "forced"),
    [
        (graded(), "Mara,40118,A,{}\n", "unmarked: why", "8"),
        (Result(status="grader_error", reason="Ours."), "Mara,40118,A,{}\n", "grader error", ""),
        (graded(why=""), "", "not on the roster", ""),
    ],
)
def test_what_stops_an_export_unless_it_is_forced(send, tmp_path, result, row, reason, forced):
    sheet = HEAD + "Orbits (2)\nZoë,40117,A,{}\n" + row
    with pytest.raises(UserError, match=f"40118 .*{reason}"):
        send(sheet.format("", ""), {"40117": graded(why=""), "40118": result})
    assert not (tmp_path / "orbits/export").exists()
    done = export(tmp_path / "orbits", "canvas", roster=tmp_path / "roster.csv", force=True)
    assert warned(done, "40118")
    assert text(done).splitlines()[1:] == ["Zoë,40117,A,8", *["Mara,40118,A,8"] * bool(forced)]
    assert len(zipfile.ZipFile(done.feedback).namelist()) == 1 + bool(forced)


def test_canvas_test_student_and_a_student_in_two_sections(send):
    sheet = HEAD + 'Orbits (2)\nZoë,40117,A,\nZoë,40117,B,\n"Student, Test",40118,A,\n'
    people = (ZOE, MARA.model_copy(update={"name": "studenttest"}))
    done = send(sheet, {"40117": graded(why=""), "40118": graded(why="")}, people=people)
    assert text(done).splitlines()[1:] == ["Zoë,40117,A,8", '"Student, Test",40118,A,8']


def test_excused_and_missing_students(send):
    sheet = HEAD + "Orbits (2)\nZoë,40117,A,EX\nMara,40118,A,{}\nIan,3,A,{}\nJo,4,A,6\n"
    results = {"40117": graded(why=""), "40118": graded(why="")}
    done = send(sheet.format("2", ""), results, zero_missing=True)
    assert text(done).splitlines()[1:] == ["Mara,40118,A,8", "Ian,3,A,0"]
    assert warned(done, "left so: 40117 (Zoë)") and warned(done, "Mara (2 to 8)")


def test_marks_given_by_hand_to_a_missing_student_go_out(tmp_path):
    with make_book(tmp_path, {"iabsent": None}) as book:
        book.set_override("iabsent", "speed", 3, "Done on paper.")
    (tmp_path / "r.xls").write_bytes(roster_for("blackboard"))
    done = export(tmp_path / "orbits", "blackboard", roster=tmp_path / "r.xls")
    assert done.grades.read_text("utf-16").splitlines()[1:] == [
        '"Absent"\t"Ian"\t"iabsent"\t"0045"\t"3"'
    ]
    assert done.grades.suffix == ".xls" and warned(done, "is 20.00")


def test_canvas_is_warned_of_a_second_late_penalty(send):
    late = "    due: 2026-10-05 12:00\n    late: {percent_per_day: 10}\n"
    book = {"more": late, "arrivals": {"40117": Arrival(submitted=datetime(2026, 10, 5, 18))}}
    done = send(HEAD + "Orbits (2)\nZoë,40117,A,\n", book=book)
    assert text(done).endswith(",6.5\n") and warned(done, "may take a second one")


@pytest.mark.parametrize("to", ["canvas", "csv"])
def test_no_name_becomes_a_formula(send, to):
    done = send(HEAD + 'Orbits (2)\n"=HYPERLINK(""x"") Zoë",40117,A,\n@Ian\x1b[2J,3,A,\n', to=to)
    cells = [cell for row in csv.reader(io.StringIO(text(done))) for cell in row]
    assert '\'=HYPERLINK("x") Zoë' in cells and not any(
        cell.startswith(("=", "@")) for cell in cells
    )
    assert "\x1b" not in str(done)


def test_plain_csv_needs_no_roster(send):
    done = send(None, {"40117": graded(3.5, why=""), "ian": None}, "csv")
    assert text(done).splitlines() == [
        "student,roster_id,name,status,total,max",
        "40117,,müllerzoë,graded,7.5,10",
        "ian,,,missing,,10",
    ]
    assert zipfile.ZipFile(done.feedback).namelist() == ["40117.html"]


@pytest.mark.parametrize(
    ("sheet", "to", "message"),
    [
        (None, "canvas", "There is no roster"),
        ("id\n40117\n", "canvas", "is a plain list"),
        (roster_for("canvas"), "moodle", "is from Canvas.*offline grading worksheet"),
        ("Username,Availability\n40117,Yes\n", "blackboard", "text worth 0 points"),
    ],
    ids=range(4),
)
def test_the_wrong_roster_says_which_is_needed(send, sheet, to, message):
    with pytest.raises(UserError, match=message):
        send(sheet, to=to, force=True)
