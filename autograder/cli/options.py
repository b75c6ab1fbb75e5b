"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

CourseDir = Annotated[
    Path | None,
    Option("--course", metavar="DIR", help="The course's folder.  [default: here, or above]"),
]
ResultsDir = Annotated[
    Path, Argument(metavar="DIR", help="The folder that `grade` was given as --out.")
]
AcceptDeadline = Annotated[
    bool,
    Option("--accept-deadline", help="Take up a due time that was removed, or is months away."),
]
