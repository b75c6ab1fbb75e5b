"""The step with which `review`, `export` and `totals` take up a deadline that has moved."""

from pathlib import Path

from autograder.gradebook import Gradebook
from autograder.reports.publish import publish
from autograder.workflows.summary import describe_changes, tell

_UNPUBLISHED = "unpublished changes"  # a key in the gradebook


def take_up_deadline(directory: Path, *, accept_far: bool = False) -> None:
    """Apply the course's deadline to a graded folder, and print what that changes."""
    with Gradebook.open(directory) as book:
        course = book.course()
        if course and (refusal := book.update_deadline(course, accept_far=accept_far)):
            tell(f"{book.outline.name}: {refusal}")
        if changes := book.take_unreported():
            tell(f"{book.outline.name}, in {book.directory}:")
            for line in filter(None, describe_changes(changes, book.directory)):
                tell(line)
            book.remember(_UNPUBLISHED, "yes")
        if book.remembered(_UNPUBLISHED):  # it stays set if a file is open in another program
            publish(book)
            book.remember(_UNPUBLISHED, "")
