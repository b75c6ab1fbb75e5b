"""`gravgrade settle`: lists the flags by cause, and records that a person has dealt with them."""

from collections.abc import Collection
from pathlib import Path

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.gradebook.grades import flag_groups
from autograder.reports.publish import publish
from autograder.text import printable, some
from autograder.workflows.summary import describe_flags


def settle(directory: Path, causes: list[str], reason: str, students: Collection[str]) -> str:
    """Settle the flags of these causes, and return the text to show. With none, list them all."""
    with Gradebook.open(directory) as book:
        if causes:
            publish(book)  # the last run may have settled them, and then found grades.csv open
        groups, lines = flag_groups(book.grades()), []
        if unknown := [cause for cause in causes if cause not in groups]:
            raise UserError(
                f"No flag in {directory} has the cause {unknown[0]!r}. The causes are: "
                f"{', '.join(groups) or 'none'}. Nothing was changed."
            )
        flagged = {grade.student for cause in causes or groups for grade, _ in groups[cause]}
        if strangers := [student for student in students if student not in flagged]:
            raise UserError(
                f"{some(strangers)} has no such flag. Name students as grades.csv does."
            )
        for cause in causes:
            settled = book.settle(cause, reason, students)
            lines.append(f"Settled {cause} for {some(settled, 10) or 'nobody: grade again first'}.")
        if causes:
            publish(book)
        groups = flag_groups(book.grades())
    lines += describe_flags(groups, in_full=not causes)
    if groups:
        lines.append(
            f"Change marks with `gravgrade review {directory}`. When a group's marks are right, "
            f"run `gravgrade settle {directory} CAUSE`."
        )
    return (
        "\n".join(printable(line) for line in lines) if groups or causes else "Nothing is flagged."
    )
