"""The command that sends grades and feedback back to the platform."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def export(
    directory: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder that `grade` was given as --out.")
    ],
    to: Annotated[
        str,
        typer.Option(
            metavar="TARGET", help="The platform, such as canvas; or csv for a plain file."
        ),
    ],
    roster: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The platform's gradebook file, if not the one given to `grade`."
        ),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(
            metavar="TITLE", help="The column to fill, if its title is not the obvious one."
        ),
    ] = None,
    zero_missing: Annotated[
        bool, typer.Option("--zero-missing", help="Give 0 to students who handed in nothing.")
    ] = False,
    force: Annotated[
        bool,
        typer.Option(
            "--force", help="Go on despite unmarked answers, grader errors and unmatched work."
        ),
    ] = False,
) -> None:
    """Fill in the platform's gradebook file and pack the feedback, in DIR/export."""
    from autograder.workflows.export import export

    done = export(
        directory, to, roster=roster, column=column, zero_missing=zero_missing, force=force
    )
    print(done)
