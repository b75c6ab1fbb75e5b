"""The gradebook as a grading run writes it."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from autograder.course import Course
from autograder.errors import UserError
from autograder.gradebook.book import Gradebook
from autograder.gradebook.records import Basis, Brief, Change, Entry, Receipt, Run
from autograder.gradebook.standing import Standing
from autograder.model import Identity, Outline, Result

UNFINISHED = Brief(
    digest="",
    status="grader_error",
    reason="Grading has not reached this submission yet.",
    attention=["A run is unfinished. If it was stopped, give the same command again."],
)

_CAUSES = {
    "upload": "the submission changed",
    "checks": "the checks changed",
    "limits": "the limits changed",
    "mode": "the isolation changed",
}


class Recorder(Gradebook):
    """Makes a gradebook, or goes on with one of the same assignment."""

    def __init__(self, directory: Path, course: Course, outline: Outline) -> None:
        directory.mkdir(parents=True, exist_ok=True)
        super().__init__(directory)
        self._course, self._new_outline = course, outline
        self.outline, self.run = outline, Run()
        if self._store.get("outline"):
            self._refresh()
        if self.outline.name != outline.name:
            self.close()
            raise UserError(
                f"{directory} holds the grades of {self.outline.name}, not {outline.name}. "
                "Give each assignment its own --out folder. Nothing was changed."
            )

    def stale(self, bases: Mapping[str, Basis]) -> set[str]:
        """Those of these students who have no result on this basis."""
        current = (e for e in self._entries() if e.basis == bases.get(e.identity.student))
        return set(bases) - {entry.identity.student for entry in current}

    def begin(
        self,
        run: Run,
        people: Iterable[Identity],
        arrivals: Mapping[str, tuple[Receipt, Basis]],
        roster: tuple[str, bytes] | None = None,
    ) -> None:
        """Take the outline, the deadline, the whole class and what this download holds.

        Work that is still to be graded has no score meanwhile, so a run that is cut short
        leaves nobody with a zero or an outdated mark.
        """
        store = self._store
        with store.transaction():
            outline = self._new_outline.model_dump_json()
            if store.get("outline") not in (None, outline):
                with self._watching("the questions changed"):
                    store.put("outline", outline)
            store.put("outline", outline)
            store.put("run", run.model_dump_json())
            store.put("course_root", str(self._course.root))
            if roster:
                store.put("roster_name", roster[0])
                store.put("roster", roster[1])
            self._refresh()
            self._enrol({identity.student: identity for identity in people})
            self._follow(self._course)
            for student, (receipt, basis) in arrivals.items():
                self._expect(self._entry(student), receipt, basis)

    def record(self, student: str, receipt: Receipt, basis: Basis, result: Result) -> None:
        """Commit one result. A grader error leaves the one before it in place."""
        with self._store.transaction():
            old = self._entry(student).model_copy(update={"failure": None})
            if result.status == "grader_error":
                new = old.model_copy(update={"failure": Brief.of(result)})
                why = "the grader failed"
            else:
                new = old.model_copy(update={"basis": basis, "brief": Brief.of(result)})
                new.receipt = _receipt(old.receipt, receipt)
                self._store.run(
                    "REPLACE INTO results VALUES (?, ?)", student, result.model_dump_json()
                )
                why = _cause(old, new)
            self._save(new)
            if old.basis is None:
                self._log(student, "", "graded", None, self._derive(new).total, why)
            else:
                self._log_move(old, new, why)

    def take_moves(self) -> list[Change]:
        """The marks that runs and deadlines have moved since this was last asked."""
        with self._store.transaction():
            moves = self._changes("id > ? AND kind = 'moved'", self._store.get("told") or 0)
            self._store.put("told", self._store.run("SELECT max(id) FROM history")[0][0] or 0)
        return moves

    def _enrol(self, people: dict[str, Identity]) -> None:
        known = {entry.identity.student: entry for entry in self._entries()}
        for student, identity in people.items():
            entry = known.get(student)
            if entry is None or entry.identity != identity:
                self._save(Entry.model_validate({**dict(entry or {}), "identity": identity}))
        # Only a roster's row can go: its student left, or has now handed in under another id.
        heirs = {person.listed.id: student for student, person in people.items() if person.listed}
        for student in known.keys() - people.keys():
            gone = known[student]
            heir = heirs.get(gone.identity.listed.id) if gone.identity.listed else None
            if heir:
                entry = self._entry(heir)
                entry.marks = gone.marks | entry.marks
                entry.overrides = gone.overrides | entry.overrides
                self._save(entry)
                self._store.run("UPDATE history SET student = ? WHERE student = ?", heir, student)
            if not gone.brief and (heir or not (gone.marks or gone.overrides)):
                self._store.run("DELETE FROM students WHERE student = ?", student)

    def _expect(self, old: Entry, receipt: Receipt, basis: Basis) -> None:
        if old.basis != basis:
            self._save(old.model_copy(update={"failure": UNFINISHED}))
            return
        new = old.model_copy(update={"failure": None, "receipt": _receipt(old.receipt, receipt)})
        if new != old:
            self._save(new)
            old.failure = None
            self._log_move(old, new, "the time of submission changed")

    def _log_move(self, old: Entry, new: Entry, why: str) -> None:
        before, after = self._derive(old), self._derive(new)
        if moved := _differences(before, after):
            why = f"{why} ({', '.join(moved)})"
            self._log(after.student, "", "moved", before.total, after.total, why)


def _receipt(old: Receipt, new: Receipt) -> Receipt:
    """A file that comes with no time, such as one mended by hand, is as late as the one before."""
    if new.submitted or not old.submitted:
        return new
    note = "This file came with no time, so that of the earlier submission stands."
    return new.model_copy(update={"submitted": old.submitted, "notes": [*new.notes, note]})


def _cause(old: Entry, new: Entry) -> str:
    if old.basis is None:
        return "graded for the first time"
    causes = [why for k, why in _CAUSES.items() if getattr(old.basis, k) != getattr(new.basis, k)]
    then, now = old.receipt.submitted, new.receipt.submitted
    if then and now and now.timestamp() < then.timestamp():
        causes.append("this attempt is older than the one graded before")
    return " and ".join(causes) or "graded again"


def _differences(before: Standing, after: Standing) -> list[str]:
    if before.status != after.status:
        return [f"{before.status} to {after.status}"]
    pairs = [(name, before.marks[name].points, mark.points) for name, mark in after.marks.items()]
    pairs.append(("late penalty", before.penalty, after.penalty))
    return [f"{name} {_shown(old)} to {_shown(new)}" for name, old, new in pairs if old != new]


def _shown(points: float | None) -> str:
    return "unmarked" if points is None else f"{points:g}"
