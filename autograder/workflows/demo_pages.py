"""The demo's front page, and a copy of its handout that a browser can show."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from autograder.files import write_atomically
from autograder.gradebook import Gradebook
from autograder.intake.notebook import DIAGRAM_PICTURE
from autograder.reports.code import coloured_lines
from autograder.reports.prose import prose
from autograder.reports.publish import feedback_paths
from autograder.workflows.demo_class import SHOWCASE
from autograder.workflows.export import Export
from autograder.workflows.summary import Summary

_HERE = Path(__file__).parent
_TEMPLATES = Environment(
    loader=FileSystemLoader([_HERE / "templates", _HERE.parent / "reports" / "static"]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)


def _parts(notebook: Path) -> Iterator[tuple[str, object]]:
    """Yield each piece of code, prose or picture, after its kind."""
    for cell in json.loads(notebook.read_bytes())["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            is_folded = cell["metadata"].get("cellView")
            yield ("folded", "") if is_folded else ("code", coloured_lines(source))
            continue
        source, done = re.sub(r"(?s)<!--.*?-->", "", source), 0
        for picture in DIAGRAM_PICTURE.finditer(source):
            yield "prose", prose(source[done : picture.start()])
            yield "picture", Markup(picture[0])  # the build wrote this tag
            done = picture.end()
        yield "prose", prose(source[done:])


@dataclass(frozen=True)
class DemoPages:
    folder: Path
    notebook: Path
    summary: Summary
    exported: Export

    @property
    def front(self) -> Path:
        return self.folder.resolve() / "index.html"

    def command(self, name: str) -> str:
        """Return a command on the results that works in any folder, with no environment active."""
        program = shutil.which("gravgrade", path=sysconfig.get_path("scripts")) or "gravgrade"
        words = [program, name, str(self.summary.directory.resolve())]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def write(self, marking: str = "") -> None:
        """`marking` is the address of the marking page, while it is being served."""
        with Gradebook.open(self.summary.directory) as book:
            grades, outline = book.grades(), book.outline
        values = {
            "outline": outline,
            "grades": grades,
            "notebook": self.notebook,
            "parts": _parts(self.notebook),
            "feedback": feedback_paths(self.summary.directory, (one.student for one in grades)),
            "showcase": SHOWCASE,
            "summary": self.summary,
            "exported": self.exported,
            "marking": marking,
            "command": self.command,
            "link": lambda path: path.resolve().relative_to(self.folder.resolve()).as_posix(),
        }
        for template, name in (("demo.html", "index.html"), ("demo_handout.html", "handout.html")):
            page = _TEMPLATES.get_template(template).render(values)
            write_atomically(self.folder / name, page.encode())
