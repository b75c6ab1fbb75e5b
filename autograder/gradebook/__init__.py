"""One assignment's results, marks and history, in `DIR/gradebook.sqlite`."""

from autograder.gradebook.book import Gradebook
from autograder.gradebook.csv_files import write_grades
from autograder.gradebook.grades import Grade, Mark
from autograder.gradebook.grading_run import GradingRun
from autograder.gradebook.records import Arrival, Change, Comment, GradingInputs, Run
from autograder.gradebook.revision import Choices

__all__ = [
    "Arrival",
    "Change",
    "Choices",
    "Comment",
    "Grade",
    "Gradebook",
    "GradingInputs",
    "GradingRun",
    "Mark",
    "Run",
    "write_grades",
]
