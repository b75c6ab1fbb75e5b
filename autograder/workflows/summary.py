"""What a grading run shows on the terminal."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from autograder.gradebook import Change, Recorder, Standing
from autograder.model import Status
from autograder.text import printable, some

MOST_LINES = 8  # of any one list
WIDEST = 300


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr)


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[], None]]:
    """Gives the function to call as each submission is finished."""
    if not total:
        yield lambda: None
        return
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
    standings: list[Standing]
    moves: list[Change]
    notes: list[str]

    @classmethod
    def of(cls, book: Recorder, graded: int, unchanged: int) -> "Summary":
        standings, moves = book.standings(), book.take_moves()
        name = book.outline.name
        return cls(name, book.directory, graded, unchanged, standings, moves, book.notes)

    @property
    def failed(self) -> bool:
        """Whether anyone is left without a score through no fault of theirs."""
        return any(standing.status == "grader_error" for standing in self.standings)

    def __str__(self) -> str:
        """Safe to print, whatever students have put in their names and notebooks."""
        lines = (printable(line.replace("\n", " ")) for line in self._lines())
        return "\n".join(line[:WIDEST] + "..." if line[WIDEST:] else line for line in lines)

    def _lines(self) -> Iterator[str]:
        everyone = self.standings
        statuses = Counter(standing.status for standing in everyone)
        counts = ", ".join(f"{statuses[s]} {s}" for s in get_args(Status) if statuses[s])
        yield f"{self.name}: {_count(len(everyone), 'student')} ({counts})."
        yield f"This run graded {self.graded}; {self.unchanged} had not changed."
        if scores := [s.auto for s in everyone if s.status == "graded" and s.auto is not None]:
            mean = sum(scores) / len(scores)
            yield f"Mean automatic mark of those graded: {mean:.1f} of {everyone[0].auto_max:g}."
        if late := [_who(s) for s in everyone if s.late_days and not s.waived]:
            yield f"Late: {some(late)}."
        if missing := [_who(s) for s in everyone if s.status == "missing"]:
            yield f"Missing: {some(missing)}."
        for isolation, count in Counter(s.isolation for s in everyone if s.isolation).items():
            yield f"Isolation for {_count(count, 'notebook')}: {isolation}."

        faults = sorted(everyone, key=lambda standing: standing.status != "grader_error")
        yield from self._section("Note", self.notes)
        yield from self._section("Needs a person", _grouped(faults, _needs))
        yield from self._section("Marks that moved", list(map(_move, self.moves)), "history.csv")
        yield from self._section("Attempts and files", _grouped(everyone, lambda s: s.intake_notes))
        yield from self._section("Rescued or skipped", _grouped(everyone, lambda s: s.notes))

        yield ""
        if self.failed:
            yield "A grader_error is our fault, and has no score. The next run tries it again."
        if unmarked := sum(standing.unmarked for standing in everyone):
            yield f"{_count(unmarked, 'answer')} to mark: gravgrade review {self.directory}"
        yield f"Results in {self.directory}: grades.csv, report.html, feedback/"

    def _section(self, title: str, lines: list[str], rest: str = "report.html") -> Iterator[str]:
        if lines:
            yield from ("", f"{title}:", *(f"  {line}" for line in lines[:MOST_LINES]))
        if len(lines) > MOST_LINES:
            yield f"  ... and {len(lines) - MOST_LINES} more: see {self.directory / rest}"


def _needs(standing: Standing) -> list[str]:
    fine = standing.status in ("graded", "missing")
    return ([] if fine else [f"{standing.status}. {standing.reason}"]) + standing.attention


def _grouped(standings: list[Standing], texts: Callable[[Standing], list[str]]) -> list[str]:
    """A line for each text, naming those of whom it is true."""
    groups: dict[str, list[str]] = {}
    for standing in standings:
        for text in dict.fromkeys(texts(standing)):
            groups.setdefault(text, []).append(_who(standing))
    return [f"{some(students, 3)}: {text}" for text, students in groups.items()]


def _who(standing: Standing) -> str:
    named = standing.name and standing.name != standing.student
    return f"{standing.student} ({standing.name})" if named else standing.student


def _move(change: Change) -> str:
    before, after = ("no score" if n is None else f"{n:g}" for n in (change.before, change.after))
    return f"{change.student}: {before} to {after}, because {change.why}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
