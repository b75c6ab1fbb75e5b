"""Commands for whoever marks written answers and looks at flags."""

from typing import Annotated

import typer

from autograder.cli.options import AcceptDeadline, ResultsDir

app = typer.Typer()


@app.command()
def review(
    directory: ResultsDir,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The local port; 0 takes any that is free.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the page's address, and open nothing.")
    ] = False,
    accept_deadline: AcceptDeadline = False,
) -> None:
    """Mark written answers and override marks, in a local page."""
    from autograder.reports.server import serve
    from autograder.workflows.deadline import take_up_deadline

    take_up_deadline(directory, accept_far=accept_deadline)
    serve(directory, port, open_browser=not no_browser)


@app.command()
def settle(
    directory: ResultsDir,
    causes: Annotated[
        list[str] | None, typer.Argument(metavar="[CAUSE]...", help="With none, flags are listed.")
    ] = None,
    student: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Settle it for this student alone.")
    ] = None,
    reason: Annotated[
        str, typer.Option(metavar="TEXT", help="For the history.")
    ] = "the marks stand",
) -> None:
    """List what needs a person, by cause, or settle a whole group of flags."""
    from autograder.workflows.settle import settle

    print(settle(directory, causes or [], reason, student or []))
