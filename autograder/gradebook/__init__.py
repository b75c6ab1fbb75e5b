"""One assignment's results, marks and history, in `DIR/gradebook.sqlite`."""

from autograder.gradebook.book import Gradebook
from autograder.gradebook.recorder import Recorder
from autograder.gradebook.records import Basis, Change, Comment, Receipt, Run
from autograder.gradebook.sheet import write_grades
from autograder.gradebook.standing import Mark, Standing

__all__ = [
    "Basis",
    "Change",
    "Comment",
    "Gradebook",
    "Mark",
    "Receipt",
    "Recorder",
    "Run",
    "Standing",
    "write_grades",
]
