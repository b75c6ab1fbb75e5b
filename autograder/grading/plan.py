"""Decides which cells of a notebook to run, and in which versions of it an answer is judged."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from autograder.intake.alignment import Handout
from autograder.intake.code import code_blocks, definitions, names_read, names_set
from autograder.model import Cell

MOST_DRAFTS = 2  # with more definitions of a function than this, only the last one counts
_CHECK = re.compile(r"""^[^#\n]*\.check\(\s*["'](\w+)["']""", re.MULTILINE)
_REFLECTION = {"eval", "exec", "globals", "locals", "vars", "get_ipython", "__main__"}


@dataclass(frozen=True)
class Step:
    """A cell to run."""

    number: int  # counted from 1 over all cells; a cell that is put back gets one past the end
    source: str
    own: bool
    figures: bool = False  # whether a marker will see its figures


Version = tuple[Step, ...]
"""The notebook as it stands once these steps have run."""


@dataclass
class Plan:
    steps: Version
    checks: dict[str, list[int]] = field(default_factory=dict)  # cell numbers, by question
    notes: list[str] = field(default_factory=list)

    def defining_steps(self, name: str) -> list[Step]:
        return [step for step in self.steps if definitions(step.source, name)]

    def reach(self, name: str) -> set[str]:
        """Return the global names that an answer may depend on, with its own."""
        blocks = [block for step in self.steps if step.own for block in code_blocks(step.source)]
        reach, size = {name}, 0
        while size < len(reach):
            size = len(reach)
            reach.update(*[block.reads for block in blocks if block.sets & reach])
        return reach

    def at_check(self, name: str) -> Version:
        """Return the notebook as it stood when the student checked this answer.

        That is the first check below the definition, or the definition itself if there is none.
        """
        drafts = [
            step
            for step in self.steps
            if any(name in b.functions and not b.is_stub for b in code_blocks(step.source))
        ]
        checks = self.checks.get(name, [])
        if not drafts:  # it may have been imported or assigned
            drafts = [step for step in self.steps if name in names_set(step.source)][:1]
            checks = checks[:1]
        start = drafts[-1 if len(drafts) > MOST_DRAFTS else 0] if drafts else None
        below = [number for number in checks if start is None or number >= start.number]
        if below:
            last = max((i for i, s in enumerate(self.steps) if s.number <= below[0]), default=-1)
            return self.steps[: last + 1]
        return self.steps[: self.steps.index(start) + 1] if start else self.steps


def plan(cells: list[Cell], handout: Handout, figures: Collection[int] = ()) -> Plan:
    """Choose the cells to run. `figures` lists those whose figures a marker will see."""
    steps, checks = [], dict[str, list[int]]()
    for i, cell in enumerate(cells):
        if cell.kind == "code" and cell.source.strip():
            given = handout.code.get(cell.source.strip())
            if given is None or given.role != "tool":
                steps.append(Step(i + 1, cell.source, own=given is None, figures=i in figures))
            for name in _CHECK.findall(cell.source) if ".check(" in cell.source else ():
                checks.setdefault(name, []).append(i + 1)
    needed = _without_unseen_figures(steps)
    restored, names = _deleted_given_cells(steps, needed, handout, len(cells))
    notes = [f"The handout's code that sets {', '.join(names)} was missing, so it was put back."]
    return Plan((*restored, *needed), checks, notes if restored else [])


def _needs(step: Step) -> frozenset[str]:
    reads = names_read(step.source)
    return reads if step.own else reads - names_set(step.source)


def _without_unseen_figures(steps: list[Step]) -> list[Step]:
    """Leave out the handout's own plotting cells, unless a cell that runs reads what they set."""
    skipped = {
        step
        for step in steps
        if not (step.own or step.figures)
        and ("grader.ready(" in step.source or "plt" in names_read(step.source))
    }
    needed = {name for step in steps if step not in skipped for name in _needs(step)}
    while wanted := {s for s in skipped if needed & (names_set(s.source) | _REFLECTION)}:
        skipped -= wanted
        needed.update(*map(_needs, wanted))
    return [step for step in steps if step not in skipped]


def _deleted_given_cells(
    steps: list[Step], needed: list[Step], handout: Handout, last: int
) -> tuple[list[Step], list[str]]:
    """Return the given cells that the notebook has lost and still needs, and the names at stake."""
    have = {name for step in steps for name in names_set(step.source)}
    lacking = {name for step in needed for name in _needs(step)} - have
    restored: list[Step] = []
    found: set[str] = set()
    given = [c.source for c in handout.cells if c.kind == "code" and c.role == "given"]
    for source in reversed(given):
        if names_set(source) & lacking and "grader.ready(" not in source:
            found |= names_set(source) & lacking
            lacking = (lacking | names_read(source)) - names_set(source)
            restored.insert(0, Step(last + len(restored) + 1, source, own=False))
    return restored, sorted(found)
