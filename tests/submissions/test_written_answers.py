"""A marker sees all that could be a written answer, however it was added."""

import base64
import io
import zlib

import pytest
from PIL import Image

from autograder.authoring.build import build
from autograder.gradebook.records import AnswerSummary
from tests.submissions.kinds import right, zipped
from tests.support import as_bytes, code_cell, position, text_cell

WORDS = "Gravity is weaker up there"


def picture(kind="PNG", size=(40, 30)):
    Image.new("RGB", size, "red").save(file := io.BytesIO(), kind)
    return file.getvalue()


def encoded(data):
    return base64.b64encode(data).decode()


def shown(answer):
    return "\n".join([answer.text, *(p.text for p in answer.elsewhere if p.likely)])


def sizes(answer):
    figures = [*answer.figures, *(f for passage in answer.elsewhere for f in passage.figures)]
    return [Image.open(io.BytesIO(base64.b64decode(f.rpartition(",")[2]))).size for f in figures]


def waits(answer):
    return not AnswerSummary.of(answer).empty


@pytest.mark.parametrize(
    "name", ["answers.pdf", "answers.docx", "IMG_0042.HEIC", "report/q4.odt", "q4"]
)
def test_an_answer_waits_while_a_file_may_hold_it(grade, answers, name):
    packed = zipped({"code/mini.ipynb": as_bytes(right(answers)), name: b"%PDF-1.7"})
    result = grade(packed)
    assert (waits(result.answers[0]), result.flags) == (True, [])
    assert result.files == [f"mini.ipynb/{name}"]
    assert name in result.notes[0]


def test_the_handouts_files_and_remarks_on_code_leave_an_answer_empty(grade, mini, answers):
    folder = mini.handout_dir("mini")
    files = {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in folder.rglob("*.*")
        if p.suffix != ".ipynb"
    }
    remark = "def is_stable(n):\n    # print(n, 'is the value here')\n\n"
    remark += "    return n > -2  # from the notes"
    result = grade(right(answers, is_stable=remark, last=["x = 3 * 4"]), files)
    assert (waits(result.answers[0]), result.files, result.notes) == (False, [], [])


@pytest.mark.parametrize("place", ["def orbit_speed", "Question 4", "## Hand in", None])
@pytest.mark.parametrize(
    "source",
    [
        f"# {WORDS}",
        f"x = 1  # {WORDS}",
        f"print('{WORDS}')",
        f'"""{WORDS}"""',
        WORDS,
        f"%%markdown\n{WORDS}",
    ],
)
def test_words_in_a_code_cell_anywhere_wait_and_are_shown(grade, answers, place, source):
    notebook = right(answers)
    at = position(notebook, place) if place else len(notebook["cells"])
    notebook["cells"].insert(at, code_cell(source))
    (answer,) = grade(notebook).answers
    assert waits(answer) and WORDS in shown(answer)


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize(
    "rest", ["a new cell", "a comment", "the end marker", "the next given cell"]
)
def test_an_answer_that_runs_on_is_shown_whole(grade, answers, rest, ids):
    notebook = right(answers, why_slower="See below.")
    cells, end = notebook["cells"], position(notebook, "END QUESTION")
    if rest in ("a new cell", "a comment"):
        cells.insert(end + 1, text_cell(WORDS) if rest == "a new cell" else code_cell(f"# {WORDS}"))
    else:
        cell = cells[end + (rest == "the next given cell")]
        cell["source"] = f"{WORDS}\n\n{cell['source']}"
    for cell in [] if ids else cells:
        cell.pop("id", None)
    text = shown(grade(notebook).answers[0])
    assert text.split() == f"See below. {WORDS}".split()


def test_two_answers_in_one_cell_both_wait(judge_for, own_mini, answers):
    master = own_mini.source_dir("mini") / "mini.md"
    text = master.read_text()
    last = text[text.rindex("```otter\n# BEGIN QUESTION") :]
    master.write_text(
        text + "\n" + last.replace("why_slower", "why_else").replace("Why is", "How is")
    )
    build(own_mini, ["mini"])
    notebook = type(answers)(own_mini, "mini").notebook(
        {"why_slower": f"4. {WORDS}. 5. So is this."}
    )
    both = judge_for(own_mini)(notebook).answers
    assert [waits(answer) and "So is this" in shown(answer) for answer in both] == [True, True]


def test_a_fresh_notebooks_comments_are_all_shown(grade, answers):
    cells = [
        code_cell(f"# {WORDS},\n# and so it is slower.\n{code}") for code in answers.right.values()
    ]
    (answer,) = grade({"cells": [code_cell("import numpy as np"), *cells]}).answers
    assert not answer.found and f"{WORDS},\nand so it is slower." in shown(answer)


def test_every_way_of_adding_a_picture_shows_it_with_all_the_text(grade, answers):
    large = picture(size=(41, 30)) + bytes(200_000)
    text = f"![](attachment:a.png) ![](data:image/png;base64,{encoded(large)}) "
    text += f'<img src="figs/my%20sketch.jpg"> {WORDS}'
    notebook = right(answers, why_slower=text)
    at = position(notebook, WORDS)
    notebook["cells"][at]["attachments"] = {"a.png": {"image/png": encoded(picture())}}
    stored = [
        {"output_type": "display_data", "data": {"image/gif": encoded(picture("GIF", (44, 30)))}}
    ]
    notebook["cells"][at + 1 : at + 1] = [
        code_cell("from IPython.display import Image\nImage('c.png')"),
        code_cell("Image('/home/me/gone.gif')") | {"outputs": stored},
    ]
    files = {
        "figs/my sketch.jpg": picture("JPEG", (42, 30)),
        "c.png": picture(size=(43, 30)),
        "photo.jpg": picture("JPEG", (3200, 2400)),
    }
    (answer,) = grade(notebook, files).answers
    assert sorted(sizes(answer)) == [*((width, 30) for width in range(40, 45)), (1600, 1200)]
    assert WORDS in answer.text and len(answer.text) < 500


def test_a_picture_that_is_a_bomb_or_a_script_does_no_harm(grade, answers):
    header = b"IHDR" + (12_000).to_bytes(4, "big") * 2 + picture()[24:29]
    bomb = picture()[:12] + header + zlib.crc32(header).to_bytes(4, "big") + picture()[33:]
    svg = '<svg xmlns="http://www.w3.org/2000/svg" onload="run()">'
    svg += '<script>run()</script><circle r="9"/></svg>'
    notebook = right(answers, why_slower=WORDS)
    notebook["cells"][position(notebook, WORDS)]["attachments"] = {
        "bomb.png": {"image/png": encoded(bomb)},
        "page.png": {"image/png": encoded(b"<html><script>run()</script>")},
        "plot.svg": {"image/svg+xml": svg},
    }
    result = grade(notebook)
    (figure,) = result.answers[0].figures
    cleaned = base64.b64decode(figure.removeprefix("data:image/svg+xml;base64,"))
    assert b"circle" in cleaned and b"run()" not in cleaned
    assert "2 picture(s) could not be shown" in result.answers[0].text
    assert result.files == ["mini.ipynb"]
