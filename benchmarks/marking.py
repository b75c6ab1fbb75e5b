"""Four markers mark 600 answers in Chromium, while a regrade runs and the server is killed once.

It checks every mark, and prints a table of docs/performance.md. The tests run a small version.
"""

import argparse
import json
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from autograder.authoring.synthetic import Answers
from autograder.course import load_course
from autograder.gradebook import Arrival, Gradebook, GradingRun
from autograder.gradebook.rubric import read_rubric
from autograder.model import Identity

GRAVGRADE = [sys.executable, "-c", "from autograder.cli import main; main()"]
MARKERS = ["Ann", "Bo", "Cy", "Di"]
ASSIGNMENT = "hohmann"  # it has two written questions
PATIENCE = 90  # seconds in which some marker must get on
WORDS = "the burn raises energy speed falls orbit climbs Jupiter frame pulls probe gains Sun"

SCREEN = """() => document.body.ariaBusy === "false" && {
  question: document.querySelector("#question").value,
  work: document.querySelector("#work").textContent,
  isOpen: !document.querySelector("#form").hidden,
  isMarked: !document.querySelector("#by").hidden,
  isAllMarked: document.querySelector("#progress").textContent.startsWith("Nothing left"),
  isRegrading: !document.querySelector("#regrading").hidden,
  hasClash: document.querySelector("#clash").open,
}"""


def answer_text(number):
    words = random.Random(number).choices(WORDS.split(), k=40)
    return f"Synthetic answer {number}: {' '.join(words)}."


def number_in(text):
    return int(re.search(r"Synthetic answer (\d+):", text)[1])


@contextmanager
def review(directory):
    """The real command, and the links that it prints. It ends with SIGKILL."""
    command = [*GRAVGRADE, "review", directory, *(f"--marker={name}" for name in MARKERS)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            lines = (line.split() for line in process.stdout if "http://" in line)
            yield dict(next(lines) for _ in MARKERS)
        finally:
            process.kill()


def mark_together(browser, directory, start_regrade, pause=0.0):
    """Mark every answer, check each mark, and return the figures. Even answers get a rubric item.

    The markers take turns at the keys, and none waits for another's reply. Each begins an
    answer about `pause` seconds after their last one.
    """
    with Gradebook.open(directory) as book:
        questions, total = book.outline.for_markers, sum(g.unmarked for g in book.grades())
    given, saves, during_regrade, is_killed = {}, [], 0, False

    def note(request):
        if request.method == "PUT":
            saves.append(request.timing["responseEnd"])

    with ExitStack() as tabs, ExitStack() as server:
        links, pages = server.enter_context(review(directory)), {}
        for marker, link in links.items():
            pages[marker] = tabs.enter_context(browser.new_context()).new_page()
            pages[marker].on("requestfinished", note)
            pages[marker].goto(link)
        start_regrade()
        started = last = time.monotonic()
        due = dict.fromkeys(pages, started)
        while pages:
            next(iter(pages.values())).wait_for_timeout(20)
            assert time.monotonic() - last < PATIENCE, f"stuck after {len(given)} marks"
            for marker, page in list(pages.items()):
                if time.monotonic() < due[marker] or not (screen := page.evaluate(SCREEN)):
                    continue
                assert not screen["hasClash"] and "Grader error" not in screen["work"], screen
                if screen["isOpen"] and not screen["isMarked"]:
                    number = number_in(screen["work"])
                    assert number not in given, f"answer {number} was handed out twice"
                    given[number], last = marker, time.monotonic()
                    due[marker] = last + pause * random.uniform(0.5, 1.5)
                    during_regrade += screen["isRegrading"]
                    for key in ["1", ".", "5", "Enter"] if number % 2 else ["Alt+1", "Enter"]:
                        page.keyboard.press(key)
                    if not is_killed and len(given) > total // 3:  # with that save on its way
                        server.close()
                        assert server.enter_context(review(directory)) == links
                        is_killed = True
                elif screen["isOpen"] and not screen["isAllMarked"]:
                    page.keyboard.press("Enter")  # keys count for nothing while a save is stuck
                elif screen["question"] != questions[-1]:
                    page.keyboard.press("Alt+]")
                else:
                    del pages[marker]
        seconds = time.monotonic() - started
    assert len(given) == total and is_killed
    return {"given": given, "saves": saves, "during_regrade": during_regrade, "seconds": seconds}


def check(directory, given):
    """Every answer has the mark that was typed for it, from that marker, and was marked once."""
    with Gradebook.open(directory) as book:
        asked = {q.name: read_rubric(q.rubric, q.points) for q in book.outline.questions}
        stored = {}
        for grade, result in book.results():
            for answer in result.answers:
                mark, number = grade.marks[answer.name], number_in(answer.text)
                assert mark.points == (1.5 if number % 2 else asked[answer.name].items[0].points)
                assert not mark.changed
                stored[number] = mark.marker
        times = Counter((c.student, c.question) for c in book.history() if c.kind == "mark")
    assert stored == given
    assert list(times.values()) == [1] * len(given)


def graded_class(folder, size):
    """Make a course and a graded class, and return the command that grades it again.

    The notebooks differ only in their written answers, so one real result stands in for all.
    """
    subprocess.run([*GRAVGRADE, "init", folder / "course"], check=True, capture_output=True)
    course = ["--course", folder / "course"]
    subprocess.run([*GRAVGRADE, "build", ASSIGNMENT, *course], check=True, capture_output=True)
    answers = Answers(load_course(folder / "course"), ASSIGNMENT)
    (folder / "class").mkdir()
    for student in range(size):
        first = student * len(answers.written)
        written = {name: answer_text(n) for n, name in enumerate(answers.written, first)}
        notebook = json.dumps(answers.notebook(answers.right | written))
        (folder / "class" / f"s{student:04}.ipynb").write_text(notebook, encoding="utf-8")
    grade = [*GRAVGRADE, "grade", ASSIGNMENT, "--out", folder / "out", *course]
    subprocess.run([*grade, folder / "class/s0000.ipynb"], check=True, capture_output=True)
    with GradingRun(folder / "out", ASSIGNMENT) as run:
        result, inputs = run.result("s0000"), run.records()["s0000"].inputs
        people = [Identity(student=f"s{student:04}") for student in range(size)]
        run.begin(run.course(), run.outline, run.run, people, {})
        for student, person in enumerate(people):
            for n, answer in enumerate(result.answers, student * len(result.answers)):
                answer.text = answer_text(n)
            run.record(person.student, Arrival(), inputs, result)
    return [*grade, folder / "class", "--regrade", "--accept-download", "--jobs=1"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--pause", type=float, default=1, help="seconds for each answer")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as name,
        sync_playwright() as playwright,
        ExitStack() as runs,
    ):
        folder, regrades = Path(name), []
        grade = graded_class(folder, options.students)

        def start_regrade():
            run = subprocess.Popen(grade, stdout=subprocess.DEVNULL)
            regrades.append(runs.enter_context(run))

        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        found = mark_together(browser, folder / "out", start_regrade, options.pause)
        load = os.getloadavg()[0]
        assert regrades[0].wait() == 0
        check(folder / "out", found["given"])
    saves = found["saves"]
    print("| Measure | Value |\n|---|---|")
    print(f"| Answers marked, each once and as typed | {len(found['given'])} |")
    print(f"| By each marker | {', '.join(map(str, Counter(found['given'].values()).values()))} |")
    print(f"| Marked while the regrade ran | {found['during_regrade']} |")
    print(f"| Save, median | {statistics.median(saves):.0f} ms |")
    print(f"| Save, 95th percentile | {statistics.quantiles(saves, n=20)[-1]:.0f} ms |")
    print(f"| The whole sitting | {found['seconds']:.0f} s |")
    print(f"| Load average at its end, on {os.cpu_count()} cores | {load:.1f} |")


if __name__ == "__main__":
    main()
