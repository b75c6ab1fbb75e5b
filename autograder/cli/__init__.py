"""The `gravgrade` command. Each command imports its work when it runs, so `--help` is quick."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from autograder.cli import author, doctor, export, instructor, review, start
from autograder.errors import UserError

app = typer.Typer(
    help="Build a notebook course, prove its checks, and grade a class.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(start.app)
app.add_typer(instructor.app)
app.add_typer(review.app)
app.add_typer(export.app)
app.add_typer(author.app)
app.add_typer(doctor.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"gravgrade {version('gravkit')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Declare the options that come before any command."""


def main() -> None:
    gc.set_threshold(50_000)  # imports make many objects that last, and no garbage to look for
    atexit.register(gc.freeze)  # or Python looks through every library for garbage as it ends
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every terminal can show every name
    try:
        app()
    except (UserError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
