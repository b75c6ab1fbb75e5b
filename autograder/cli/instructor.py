"""Commands for whoever grades a class."""

import os
import stat
import sys
from collections.abc import Callable
from enum import Enum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from autograder.cli.options import AcceptDeadline, CourseDir

app = typer.Typer()


class Points(str, Enum):
    scale = "scale"
    keep = "keep"


@app.command()
def grade(
    name: Annotated[str, Argument(metavar="NAME", help="The assignment, as course.yml lists it.")],
    path: Annotated[
        Path,
        Argument(metavar="PATH", help="A platform's download, or a folder or zip of notebooks."),
    ],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for this assignment's results.")],
    jobs: Annotated[
        int | None, Option(min=1, metavar="N", help="Worker processes.  [default: one a core]")
    ] = None,
    roster: Annotated[
        Path | None,
        Option(metavar="FILE", help="The platform's gradebook export, or a plain class list."),
    ] = None,
    groups: Annotated[
        Path | None,
        Option(metavar="FILE", help="A table of each student's group, for group work."),
    ] = None,
    times: Annotated[
        Path | None,
        Option(metavar="FILE", help="A table of submission times, if the download has none."),
    ] = None,
    no_sandbox: Annotated[
        bool, Option("--no-sandbox", help="Run students' code with your own rights.")
    ] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Grade on this Dask cluster.")
    ] = None,
    course: CourseDir = None,
    bundle: Annotated[
        Path | None,
        Option(metavar="ZIP", help="Grade against this otter autograder.zip. It needs no course."),
    ] = None,
    regrade: Annotated[
        bool, Option("--regrade", help="Grade everyone again, keeping what people marked.")
    ] = False,
    points: Annotated[
        Points | None, Option(help="What to do with the marks of a question whose points changed.")
    ] = None,
    rename: Annotated[
        list[str] | None,
        Option(metavar="OLD=NEW", help="Carry the marks over to a renamed written question."),
    ] = None,
    drop: Annotated[
        list[str] | None, Option(metavar="QUESTION", help="Stop counting a removed question.")
    ] = None,
    accept_deadline: AcceptDeadline = False,
    accept_seed: Annotated[
        bool, Option("--accept-seed", help="Go on although the seed changed in mid-term.")
    ] = False,
    accept_download: Annotated[
        bool, Option("--accept-download", help="Go on although it seems another assignment's.")
    ] = False,
) -> None:
    """Grade a class. Run it again to grade only what has changed."""
    try:
        from autograder.course import load_course
        from autograder.gradebook import Choices
        from autograder.workflows.grade import grade, grade_with_bundle
        from autograder.workflows.summary import Summary

        choices = Choices(
            points=points.value if points else None,
            renames={old: new for old, _, new in (pair.partition("=") for pair in rename or [])},
            drops=drop or [],
            deadline=accept_deadline,
            seed=accept_seed,
            download=accept_download,
        )
        start: Callable[..., Summary]
        if bundle:
            start = partial(grade_with_bundle, bundle, load_course(course) if course else None)
        else:
            start = partial(grade, load_course(course))
        summary = start(
            name,
            path,
            out,
            jobs=jobs,
            roster=roster,
            groups=groups,
            times=times,
            mode="none" if no_sandbox else "sandbox",
            scheduler=scheduler,
            regrade=regrade,
            choices=choices,
        )
    except KeyboardInterrupt:
        typer.echo(
            "Stopped. What was graded is kept; the same command goes on from there.", err=True
        )
        raise typer.Exit(130) from None
    print(summary)
    raise typer.Exit(1 if summary.failed else 0)


@app.command()
def totals(
    directories: Annotated[list[Path], Argument(metavar="DIR...", help="Graded folders.")],
    accept_deadline: AcceptDeadline = False,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write them to this file, ready for Excel.")
    ] = None,
) -> None:
    """Print the term's totals across assignments, as CSV."""
    from autograder.files import write_atomically
    from autograder.gradebook.csv_files import for_excel
    from autograder.workflows.deadline import take_up_deadline
    from autograder.workflows.summary import tell
    from autograder.workflows.totals import totals

    for directory in directories:
        take_up_deadline(directory, accept_far=accept_deadline)
    term = totals(directories)
    if out:
        write_atomically(out, for_excel(term.csv))
    else:
        typer.echo(for_excel(term.csv) if _prints_to_a_file() else term.csv.encode(), nl=False)
    for note in term.notes:
        tell(note)
    raise typer.Exit(1 if term.failed else 0)


def _prints_to_a_file() -> bool:
    try:
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except OSError:
        return False
