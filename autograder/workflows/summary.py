"""What a grading run shows on the terminal."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from autograder.gradebook import Change, Grade, GradingRun
from autograder.gradebook.grades import flag_groups
from autograder.model import Flag, Status
from autograder.text import counted, printable, some

MOST_LINES = 8  # of any one list
WIDEST = 400


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr)


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[], None]]:
    """Show a progress bar, and yield the function that advances it."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task("Grading", total=total)
        yield lambda: bar.advance(task)


@dataclass(frozen=True)
class Summary:
    name: str
    directory: Path
    graded: int  # in this run
    unchanged: int
    grades: list[Grade]
    moves: list[Change]
    notes: list[str]

    @classmethod
    def of(cls, book: GradingRun, graded: int, unchanged: int) -> "Summary":
        grades, moves = book.grades(), book.take_unreported()
        name = book.outline.name
        return cls(name, book.directory, graded, unchanged, grades, moves, book.notes)

    @property
    def failed(self) -> bool:
        """Whether anyone is left without a score through no fault of theirs."""
        return any(grade.status == "grader_error" for grade in self.grades)

    def __str__(self) -> str:
        """Return text that is safe to print, whatever students put in their names and work."""
        lines = (printable(line.replace("\n", " ")) for line in self._lines())
        return "\n".join(line[:WIDEST] + "..." if line[WIDEST:] else line for line in lines)

    def _lines(self) -> Iterator[str]:
        everyone = self.grades
        statuses = Counter(grade.status for grade in everyone)
        counts = ", ".join(f"{statuses[s]} {s}" for s in get_args(Status) if statuses[s])
        yield f"{self.name}: {counted(len(everyone), 'student')} ({counts})."
        yield f"This run graded {self.graded}; {self.unchanged} had not changed."
        if scores := [s.auto for s in everyone if s.status == "graded" and s.auto is not None]:
            mean = sum(scores) / len(scores)
            yield f"Mean automatic mark of those graded: {mean:.1f} of {everyone[0].auto_max:g}."
        if late := [s.identity.label for s in everyone if s.late_days and not s.waived]:
            yield f"Late: {some(late)}."
        if blank := [s.identity.label for s in everyone if s.status == "blank"]:
            yield f"Blank: {some(blank)}."
        if untimed := [s.identity.label for s in everyone if s.late_without_time]:
            yield f"Late by the platform, with no time and so no penalty here: {some(untimed)}."
        if missing := [s.identity.label for s in everyone if s.status == "missing"]:
            yield f"Missing: {some(missing)}."
        for isolation, count in Counter(s.isolation for s in everyone if s.isolation).items():
            yield f"Isolation for {counted(count, 'notebook')}: {isolation}."

        yield from self._section("Note", self.notes)
        if groups := flag_groups(everyone):
            yield from ("", "Needs a person:")
            yield from list(describe_flags(groups))[: 2 * MOST_LINES]
            yield f"  To see all of these and settle them: gravgrade settle {self.directory}"
        yield from describe_changes(self.moves, self.directory)
        yield from self._section("Attempts and files", _grouped(everyone, lambda s: s.intake_notes))
        yield from self._section("Rescued or skipped", _grouped(everyone, lambda s: s.notes))

        yield ""
        if self.failed:
            yield "A grader_error is our fault, and has no score. The next run tries it again."
        if unmarked := sum(grade.unmarked for grade in everyone):
            yield f"{counted(unmarked, 'answer')} to mark: gravgrade review {self.directory}"
        yield f"Results in {self.directory}: grades.csv, answers.csv, report.html, feedback/"

    def _section(self, title: str, lines: list[str]) -> Iterator[str]:
        return _section(title, lines, self.directory / "report.html")


def describe_changes(changes: list[Change], directory: Path) -> Iterator[str]:
    settings = [change.why for change in changes if not change.student]
    yield from _section("Changes taken up", settings, directory / "history.csv")
    moves = [_move(change) for change in changes if change.student]
    yield from _section("Marks that moved", moves, directory / "history.csv")


def _section(title: str, lines: list[str], rest: Path) -> Iterator[str]:
    if lines:
        yield from ("", f"{title}:", *(f"  {line}" for line in lines[:MOST_LINES]))
    if len(lines) > MOST_LINES:
        yield f"  ... and {len(lines) - MOST_LINES} more: see {rest}"


def describe_flags(
    groups: dict[str, list[tuple[Grade, Flag]]], *, in_full: bool = False
) -> Iterator[str]:
    """Yield two lines for each cause; or, `in_full`, a line for each student as well."""
    for cause, members in groups.items():
        flag = members[0][1]
        who = "" if in_full else f": {some([grade.identity.label for grade, _ in members], 3)}"
        yield f"  [{cause}] {counted(len(members), 'student')}{who}"
        yield f"    {flag if len(members) == 1 and not in_full else flag.summary}"
        for grade, own in members if in_full else ():
            yield f"      {grade.identity.label}: {own.model_copy(update={'summary': ''})}".rstrip(
                ": "
            )


def _grouped(grades: list[Grade], texts: Callable[[Grade], list[str]]) -> list[str]:
    """Return a line for each text, naming the students whom it is about."""
    groups: dict[str, list[str]] = {}
    for grade in grades:
        for text in dict.fromkeys(texts(grade)):
            groups.setdefault(text, []).append(grade.identity.label)
    return [f"{some(students, 3)}: {text}" for text, students in groups.items()]


def _move(change: Change) -> str:
    before, after = ("no score" if n is None else f"{n:g}" for n in (change.before, change.after))
    return f"{change.student}: {before} to {after}, because {change.why}"
