"""Commands for a newcomer."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where it all goes.")] = Path("demo"),
) -> None:
    """Make a synthetic class, grade it, and say where to look."""
    from autograder.course import FILENAME, load_course
    from autograder.workflows.demo import demo
    from autograder.workflows.init import packaged_course

    near = any((folder / FILENAME).is_file() for folder in (Path.cwd(), *Path.cwd().parents))
    raise typer.Exit(0 if demo(load_course() if near else packaged_course(), out, print) else 1)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    empty: Annotated[
        bool, typer.Option("--empty", help="Start a course on any subject, with no assignments.")
    ] = False,
) -> None:
    """Lay out your own copy of the course, with a fresh secret seed."""
    from autograder.workflows.init import init

    init(folder, empty=empty)
    print(f"The course is in {folder}. Keep it private: it holds the answers and the seed.")
    first = "`gravgrade new NAME` and " if empty else ""
    print(f"Next, run {first}`gravgrade build` there, and publish assignments/ alone.")
