"""The interface that each kind of question implements. docs/extending.md shows how to add one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from autograder.checks.answer_key import AnswerKey, DeclarationError
from autograder.checks.portable.verdict import CheckedNames
from autograder.checks.question import Mistake
from autograder.intake.alignment import AlignedNotebook
from autograder.model import Answer, Credit, Diagnosis, Exhibit, Flag, Plot

PUBLIC_SHARE = 0.2  # the most of the points that public tests may carry
BY_AUTHOR = "Your instructor gives that share for this mistake."


@dataclass(frozen=True)
class SolutionCell:
    source: str
    secret: list[str]  # the lines that students do not see
    place: str  # with `line`, where it starts in the master
    line: int


@dataclass(frozen=True)
class QuestionBlock:
    """A question as its master gives it."""

    name: str
    settings: dict[str, Any]  # the lines below `# BEGIN QUESTION`
    prompt: str  # Markdown
    solution_text: str  # Markdown
    solution_code: list[SolutionCell]
    has_tests: bool  # the author wrote otter tests for it


@dataclass(frozen=True)
class GeneratedTest:
    """An otter test case. Its `body` finds the student's names in `env`.

    It fails by raising AssertionError, whose text the student reads. Any other exception is the
    grader's fault. A test that is not hidden goes into the handout, where `grader.check` runs it.
    """

    title: str
    points: float
    hidden: bool
    body: str


@dataclass
class Media:
    """The pictures and files of one submission."""

    drawn: Mapping[int, tuple[bytes, ...]]  # PNG figures from running it, by the cell's position
    decode: Callable[[bytes], str | None]  # makes a safe data URI, or None if it cannot
    files: dict[str, bytes]  # those that a marker can open, by path
    all_shown: bool = True  # if not, the marker can open the notebook itself too


@dataclass
class Verification:
    """What `verify` found for one question. Each count is of those that held on every seed."""

    name: str
    mistakes: int = 0
    alternatives: int = 0
    named: int = 0
    accepted: int = 0
    caught: int = 0
    equivalent: int = 0
    survivors: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class Kind:
    """A kind of question. An instance is one question, with its answer key for one term.

    Feedback and the marking page use the macros in `kinds/MODULE.html`, or else `default.html`.
    """

    marked_by_person = False
    packages: tuple[str, ...] = ()  # that students need for it

    def __init__(self, name: str, key: AnswerKey) -> None:
        self.name, self.key = name, key
        self.declaration = key.declarations.get(name)  # its entry in checks.py, if it has one

    @property
    def variables(self) -> list[str]:
        """The variables that hold the answer, unless it is a function. They get a single try."""
        return []

    # Building

    def accepts(self, block: QuestionBlock) -> bool:
        """Return whether the question is declared as one of this kind."""
        raise NotImplementedError

    def validate(self, block: QuestionBlock) -> None:
        """Raise DeclarationError if the question cannot be built as it is declared."""

    def tests(self) -> list[GeneratedTest]:
        """Return the tests that give its points, beside any that the author wrote."""
        return []

    def prompt_ending(self) -> str:
        """Return Markdown to add to its prompt."""
        return ""

    def caption(self, points: str) -> str:
        """Return the line that closes its prompt. `points` is text, such as "3 points"."""
        return f"{points}."

    def for_notebook(self) -> dict[str, Any]:
        """Return what the handout's `grader` needs to know of it. Students can read this."""
        return {}

    def marking_guide(self, block: QuestionBlock) -> dict[str, str]:
        """Return the `prompt`, `model_answer` and `rubric` that a marker is shown."""
        return {}

    def worthless_answers(self) -> dict[str, str]:
        """Return code that must earn nothing, by a description of it."""
        return {
            f"always returning {constant}": f"def {self.name}(*a, **k): return {constant}"
            for constant in ("None", "True", "False", "0.0")
        }

    def undeserving_answers(self) -> dict[str, str]:
        """Return code that may pass some tests, but must earn no partial credit."""
        return {}

    def hidden_numbers(self) -> list[set[float]]:
        """Return sets of numbers, none of which may stand whole in the handout."""
        return []

    def find_leak(self, text: str, *, is_prose: bool) -> str | None:
        """Return a piece of a handout's file that gives the answer away."""
        return None

    def find_copy(self, block: QuestionBlock, passage: str, *, is_own: bool) -> str | None:
        """Return a piece of a cell or file, from any handout, that a student could copy for marks.

        `is_own` says that it is from this question's handout, which `find_leak` has also searched.
        """
        return None

    def verify(
        self, block: QuestionBlock, keys: Mapping[str, AnswerKey], solutions: dict[str, Any]
    ) -> Verification | None:
        """Try the checks with each term's key. `solutions` holds the master's names."""
        return None

    # Grading. The judge runs the tests itself, and asks for a hint and a plot only afterwards.

    def prepare(self) -> None:
        """Work out and keep what every submission will need. The workers then share it."""

    def figure_cells(self, notebook: AlignedNotebook) -> list[int]:
        """Return the positions of the cells whose figures `collect` needs."""
        return []

    def collect(self, notebook: AlignedNotebook, media: Media) -> Answer | None:
        """Return what a marker should read."""
        return None

    def diagnose(self, names: CheckedNames) -> Diagnosis | None:
        """Return the likely reason that an answer failed."""
        return None

    def partial_credit(
        self, names: CheckedNames, diagnosis: Diagnosis | None, credit: Credit
    ) -> tuple[float, str]:
        """Return the share of its lost points that a failed answer earns, and the reason."""
        return 0, ""

    def right_function(self) -> Callable[..., object] | None:
        """Return what to put in place of a broken answer, for a later answer that calls it."""
        return None

    def right_value(self) -> str:
        """Return code that puts the right answer in place, for a later answer that uses it."""
        return ""

    def doubt(self, names: CheckedNames) -> Flag | None:
        """Return a reason for a person to look at a failed answer."""
        return None

    def exhibits(self, names: CheckedNames) -> list[Exhibit]:
        """Return what feedback shows about an answer, right or wrong."""
        return []

    def plot(self, names: CheckedNames) -> Plot | None:
        """Return a failed answer's curve beside the expected one."""
        return None


def share_for_cause(
    diagnosis: Diagnosis | None, mistakes: Sequence[Mistake], slip_share: float
) -> tuple[float, str]:
    """Return the share that the author set for a listed mistake, or else the share for a slip."""
    key = diagnosis.key if diagnosis else ""
    listed = next((m for m in mistakes if key == f"mistake:{m.key}"), None)
    if listed and listed.credit is not None:
        return listed.credit, BY_AUTHOR
    if diagnosis and diagnosis.is_slip:
        return slip_share, "Your answer is one small slip away from right."
    return 0, ""


def require(condition: object, text: str) -> None:
    """Report a fault in checks.py unless `condition` holds."""
    if not condition:
        raise DeclarationError(text)
