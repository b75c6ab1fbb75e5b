"""Commands for a newcomer."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where it all goes.")] = Path("demo"),
    serve: Annotated[
        bool,
        typer.Option("--serve", help="Then open the page, and serve marking until Ctrl+C."),
    ] = False,
) -> None:
    """Grade a synthetic class, and write one page that leads to all of the results."""
    from autograder.course import FILENAME, load_course
    from autograder.workflows.demo import demo, serve_marking
    from autograder.workflows.init import packaged_course

    near = any((folder / FILENAME).is_file() for folder in (Path.cwd(), *Path.cwd().parents))
    pages = demo(load_course() if near else packaged_course(), out, print)
    print(f"\nOpen this page in a browser:\n\n  {pages.front.as_uri()}\n")
    if serve:
        serve_marking(pages)
    raise typer.Exit(1 if pages.summary.failed else 0)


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
