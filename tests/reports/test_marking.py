import csv
import re
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from autograder.errors import UserError
from autograder.gradebook import Arrival, GradingRun
from autograder.reports.marking import marking_app
from autograder.reports.publish import publish
from autograder.reports.server import serve
from tests.gradebook.support import inputs
from tests.reports.support import HOSTILE, fits, serious_faults, watched, whole_class

KEYS = {"\t": "Tab", "\n": "Enter", "␛": "Escape", "→": "ArrowRight", "←": "ArrowLeft"}


@pytest.fixture
def book(tmp_path):
    with whole_class(tmp_path, size=4) as book:
        yield book


@pytest.fixture
def review(book, browser):
    """The real command, with its page open."""
    command = [sys.executable, "-c", "from autograder.cli import main; main()", "review"]
    command += [book.directory, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            address = next(line.strip() for line in process.stdout if "http://127.0.0.1:" in line)
            with watched(browser, address) as page:
                expect(page.locator("#who")).to_contain_text("Answer 1 ")

                def keys(typed):
                    """As fast as the browser takes them. A key after ^ is pressed with Alt."""
                    for key in re.findall(r"\^?.", typed, re.DOTALL):
                        page.keyboard.press(KEYS.get(key, key.replace("^", "Alt+")))
                    expect(page.locator("body")).to_have_attribute("aria-busy", "false")

                yield SimpleNamespace(page=page, keys=keys, process=process)
        finally:
            process.kill()


def marks(book, question="why"):
    found = (standing.marks[question] for standing in book.grades())
    return sorted((mark.points, mark.comment) for mark in found if mark.points)


def row(book, student):
    with (book.directory / "grades.csv").open(encoding="utf-8-sig") as file:
        return next(row for row in csv.DictReader(file) if row["student"] == student)


def test_fast_typing_marks_each_answer_and_undo_takes_one_back(book, review):
    review.keys("1.5\tJust fix x^s\n^q\n2\tAlso^q\n^f\n→")
    given = [(1.5, "Also\nJust fix x"), (1.5, "Just fix x"), (1.5, "Just fix x"), (3, "")]
    assert marks(book) == given
    expect(review.page.locator("#progress")).to_have_text("2 left to mark, 1 not graded yet")
    review.keys("^z")
    assert marks(book) == given[:3]
    review.keys("←^x\n")
    assert marks(book) == given[1:3]
    expect(review.page.locator("#who")).to_contain_text("Answer 4 ")


def test_stray_words_and_half_typed_numbers_give_no_mark(book, review):
    page, words = review.page, "a fix, just for z/x [2]"
    review.keys(f"{words}\n")
    assert (page.input_value("#text"), marks(book)) == (words, [])
    expect(page.locator("#failure")).to_have_text("Give the points too.")
    review.keys("15\n")
    expect(page.locator("#status")).to_have_text("Not saved")
    review.keys("␛2 forces act\n")
    assert marks(book) == []
    review.keys("␛1.5\n")
    assert marks(book) == [(1.5, words)]

    review.keys("^1^2^1")
    assert marks(book) == [(1, ""), (1.5, words)]
    page.click("#items label >> nth=0")
    expect(page.locator("#points")).to_have_value("3")
    review.keys("␛2.5\t")
    expect(page.locator("#sum")).to_have_text("The items make 3, adjusted by −0.5.")

    # Another marker gets there first: neither a save nor an undo replaces their mark unasked.
    [student] = [grade.student for grade in book.grades() if grade.marks["why"].items]
    book.set_mark(student, "why", 0.5, "Theirs.", marker="Bo")
    review.keys("Mine\n1\n")
    expect(page.locator("#clash")).to_contain_text("Saved by Bo")
    assert marks(book) == [(0.5, "Theirs."), (1.5, words)]
    assert serious_faults(page) == []
    page.click("#keep-yours")
    expect(page.locator("#status")).to_have_text("Saved")
    assert marks(book) == [(1.5, words), (2.5, "Mine")]
    review.keys("^z")
    assert book.grade(student).marks["why"].marker == "Bo"
    review.keys("^z")
    expect(page.locator("#failure")).to_contain_text("Not undone")
    assert marks(book) == [(0.5, "Theirs."), (1.5, words)]
    for scheme, keys in (("light", ""), ("dark", "^/quarter\n^]^]^]")):
        page.emulate_media(color_scheme=scheme)
        review.keys(keys)
        assert serious_faults(page) == []


def test_names_stay_out_until_asked_for_and_hostile_text_stays_text(book, review):
    page, bodies, shown = review.page, [], []
    page.on("response", lambda response: bodies.append(response))
    page.reload()
    expect(page.locator("#who")).to_contain_text("Answer 1 ")
    for _ in range(9):
        shown.append(page.inner_text("#work"))
        assert page.locator("#work :is(script, style, a, img:not([src^=data]))").count() == 0
        review.keys("→")
    received = page.content() + "".join(response.text() for response in bodies)
    assert not any(name in received for name in ("Quartermain", "s0001", "unlucky"))
    assert any("By [name hidden]" in text for text in shown)

    review.keys("^/quarter\n")
    assert "By Ada Quartermain" in page.inner_text("#work")
    assert page.locator("#work mfrac").bounding_box()["height"] > 25
    assert page.locator("#work img").evaluate("image => image.naturalWidth") == 320
    assert "inverse cube" in page.inner_text("#rubric") and page.locator("#guide math").count() == 1
    review.keys("^/script\n")
    page.set_viewport_size({"width": 360, "height": 640})
    for keys in ("", "^]^]^]"):
        review.keys(keys)
        assert HOSTILE in page.inner_text("#work") and fits(page)


def test_an_override_needs_a_reason_and_reaches_the_pages_on_ctrl_c(book, review):
    review.keys("^/quarter\n^]^]^]3\n")
    assert "Yours goes as distance^-2" in review.page.inner_text("#work")
    assert "def tidal_range" in review.page.inner_text("#work")
    expect(review.page.locator("#failure")).to_contain_text("needs a reason")
    assert book.grade("ada").marks["tidal_range"].points == 1
    review.keys("A slip\n")
    review.process.send_signal(signal.SIGINT)
    assert review.process.wait() == 0
    assert row(book, "ada")["tidal_range"] == "3"
    assert "A slip" in (book.directory / "feedback/ada.html").read_text(encoding="utf-8")


def test_a_changed_answer_is_flagged_and_a_kill_loses_no_saved_mark(book, review):
    page = review.page
    book.set_mark("ada", "why", 1)
    result = book.result("ada")
    result.answers[0].text = "On second thoughts, the cube."
    with GradingRun(book.directory, "orbits") as recorder:
        recorder.record("ada", Arrival(), inputs("second"), result)
    review.keys("^/quarter\n")
    assert page.is_visible("#changed")
    review.keys("^a")
    assert not page.is_visible("#changed") and not book.grade("ada").marks["why"].changed

    review.keys("9\n")
    expect(page.locator("#failure")).to_contain_text("from 0 to 3")
    review.keys("^z2␛")
    expect(page.locator("#status")).to_have_text("Saved")
    review.process.kill()
    review.process.wait()
    page.keyboard.press("Alt+f")
    expect(page.locator("#status")).to_have_text("Not saved")
    assert "Quartermain" in page.inner_text("#who")
    publish(book)
    assert row(book, "ada")["why"] == "2"


@pytest.mark.parametrize(
    ("token", "headers", "edit", "status"),
    [
        ("token", {}, {}, 200),
        ("guess", {}, {}, 403),
        ("tökén", {}, {}, 403),
        ("token", {"Host": "elsewhere.invalid"}, {}, 403),
        ("token", {"Origin": "http://localhost:1"}, {}, 403),
        ("token", {"Origin": "null"}, {}, 403),
        ("token", {"Sec-Fetch-Site": "cross-site"}, {}, 403),
        ("token", {}, {"points": 3.5}, 400),
        ("token", {}, {"points": "NaN"}, 400),
        ("token", {}, {"text": None}, 400),
    ],
)
def test_only_a_sound_request_from_the_page_itself_marks(book, token, headers, edit, status):
    client = marking_app(book, {"token": ""}, lambda: None).test_client()
    handle = client.get("/token/questions/why").json["entries"][0]["id"]
    path, edit = f"/{token}/questions/why/answers/{handle}", {"points": 2, "text": ""} | edit
    response = client.put(path, json=edit, headers=headers)
    assert response.status_code == status
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert marks(book) == ([(2, "")] if status == 200 else [])


def test_a_busy_port_or_an_ungraded_folder_gets_a_message(book, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy, pytest.raises(UserError, match="--port"):
        serve(book.directory, busy.getsockname()[1], open_browser=False)
    with pytest.raises(UserError, match="no graded work"):
        serve(tmp_path / "nowhere", 0, open_browser=False)
