"""`gravgrade demo`: an instructor's week, on a synthetic class, in a copy of the course."""

import shutil
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import yaml

from autograder.authoring.build import build
from autograder.authoring.synthetic import Answers
from autograder.course import FILENAME, Course, load_course
from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.gradebook.team import TeamBook
from autograder.sandbox.trusted.launcher import best_mode
from autograder.workflows import demo_class
from autograder.workflows.demo_pages import DemoPages
from autograder.workflows.export import export
from autograder.workflows.grade import grade

_SIGN = ".gravgrade-demo"  # marks a folder that the next demo may empty
_USUAL = "hohmann"  # the assignment to show, if the course has it
_GUEST = "Guest"  # the marker


def _copy_course(source: Course, name: str, root: Path) -> Course:
    shutil.copytree(source.source_dir(name), root / "solutions" / name)
    # A build takes the diagrams that have not changed from the last handout, of whichever term.
    if source.handout_dir(name).is_dir():
        shutil.copytree(source.handout_dir(name), root / "assignments" / name)
    settings = {
        "title": source.title,
        "term": "demo",
        "seed": "for-the-demo-alone",
        "credit": source.credit.model_dump() if source.credit else "off",
        "timezone": "UTC",
        "late": {"grace_minutes": 15, "percent_per_day": 10, "max_percent": 50},
        # One student's code never returns. The usual assignment's calls are known to be brief.
        "limits": {"cell_seconds": 3, "call_seconds": 0.5 if name == _USUAL else 1},
        "assignments": [
            {
                "name": name,
                "due": f"{demo_class.DUE:%Y-%m-%d %H:%M}",
                "extensions": {demo_class.EXTENDED: "3 days"},
            }
        ],
    }
    (root / FILENAME).write_text(yaml.safe_dump(settings, sort_keys=False), encoding="utf-8")
    return load_course(root)


def _mark_most(results: Path) -> None:
    """Give most written answers a mark, and leave a few to try `review` on."""
    with Gradebook.open(results) as book:
        waiting = [own for own in book.grades() if own.unmarked]
        for row in [own for own in waiting if own.student != demo_class.PICTURE][:-3]:
            for mark in (mark for mark in row.marks.values() if mark.unmarked):
                comment = "A synthetic mark, for the demo."
                book.set_mark(
                    row.student, mark.name, mark.possible / 2, comment, marker="Synthetic"
                )


def demo(source: Course, folder: Path, say: Callable[[str], None]) -> DemoPages:
    """Run the demo in `folder`, and `say` each step as it begins."""
    if folder.is_file():
        raise UserError(f"{folder} is a file. Give the demo a new folder with --out.")
    if folder.exists() and any(folder.iterdir()) and not (folder / _SIGN).exists():
        raise UserError(f"{folder} holds other files. Give the demo a new folder with --out.")
    names = [assignment.name for assignment in source.assignments]
    if not names:
        raise UserError(f"{source.root} has no assignment to show. Start one with `gravgrade new`.")
    name = _USUAL if _USUAL in names else names[0]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _SIGN).touch()

    course = _copy_course(source, name, folder / "course")
    say(f"Building the assignment {name}.")
    (bundle,) = build(course, [name])
    download, roster, results = folder / "download.zip", folder / "roster.csv", folder / "results"
    size = demo_class.write(Answers(course, name), bundle.outline, download, roster)

    say(f"Grading a synthetic class of {size}, as Blackboard would hand it over.")
    if (mode := best_mode()) == "none":
        say("There is no sandbox here. The demo's own notebooks can run without one.")
    summary = grade(course, name, download, results, roster=roster, mode=mode)
    if summary.failed:
        say(str(summary))

    say("Giving most written answers a synthetic mark, and exporting the grades.")
    _mark_most(results)
    exported = export(results, "blackboard", force=True)
    pages = DemoPages(folder, course.handout_dir(name) / f"{name}.ipynb", summary, exported)
    pages.write()
    return pages


def serve_marking(pages: DemoPages) -> None:
    """Serve the marking page on loopback until Ctrl+C, with a link to it on the front page."""
    from autograder.reports.server import serve

    results = pages.summary.directory
    with Gradebook.open(results) as book, socket.create_server(("127.0.0.1", 0)) as free:
        (token,), port = TeamBook(book).links([_GUEST]), free.getsockname()[1]
    pages.write(f"http://127.0.0.1:{port}/{token}/")
    threading.Thread(target=webbrowser.open, args=[pages.front.as_uri()], daemon=True).start()
    try:
        serve(results, port, open_browser=False, markers=[_GUEST])
    finally:
        pages.write()
