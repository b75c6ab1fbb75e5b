"""Decides which cells of a notebook to run, and in which versions of it an answer is judged."""

import builtins
import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from autograder.intake import names
from autograder.intake.alignment import Handout
from autograder.intake.code import (
    CodeBlock,
    code_blocks,
    code_in_prose,
    definitions,
    names_read,
    names_set,
    notebooks_run,
    parse,
    without_notebooks_run,
)
from autograder.model import Cell, Notebook

MOST_DRAFTS = 2  # with more definitions of a function than this, only the last one counts
MOST_RUN_CELLS = 1000  # from the notebooks that one cell runs
_CHECK = re.compile(r"""^[^#\n]*\.check\(\s*["'](\w+)["']""", re.MULTILINE)
_REFLECTION = {"eval", "exec", "globals", "locals", "vars", "get_ipython", "__main__"}
_HIDDEN_EFFECT = re.compile(r"^\s*(global |%?run |%%)", re.MULTILINE)


@dataclass(frozen=True)
class Step:
    """A cell to run."""

    number: int  # counted from 1 over all cells; a cell from elsewhere gets one past the end
    source: str
    own: bool
    figures: bool = False  # whether a marker will see its figures
    position: int = 0  # the number of the notebook's own cell at which it runs
    count: int | None = None  # its place in the order in which the student last ran the cells


Version = tuple[Step, ...]
"""The notebook as it stands once these steps have run."""


@dataclass
class Plan:
    steps: Version
    spare_numbers: Iterator[int]
    checks: dict[str, list[int]] = field(default_factory=dict)  # cell numbers, by question
    notes: list[str] = field(default_factory=list)
    variables: Mapping[str, list[str]] = field(default_factory=dict)  # of each such question

    @cached_property
    def _blocks(self) -> list[CodeBlock]:
        return [block for step in self.steps for block in code_blocks(step.source)]

    @cached_property
    def _is_untraceable(self) -> bool:
        """Whether some code could set a name, or write a module, without showing it."""
        return any(
            block.reads & _REFLECTION or _HIDDEN_EFFECT.search(block.text) for block in self._blocks
        )

    def defining_steps(self, name: str) -> list[Step]:
        if name in self.variables:
            return [
                s for s in self.steps if not names_set(s.source).isdisjoint(self.variables[name])
            ]
        return [step for step in self.steps if definitions(step.source, name)]

    def reach(self, name: str, stop_at: Collection[str] = ()) -> set[str]:
        """Return the global names that an answer may depend on, with its own.

        What the names in `stop_at` depend on in turn is left out.
        """
        blocks = [block for block in self._blocks if block.sets.isdisjoint(stop_at)]
        reach, size = {name, *self.variables.get(name, ())}, 0
        # A figure or a list is built up by statements that do not set it.
        for step in self.defining_steps(name) if name in self.variables else ():
            reach |= names_read(step.source)
        while size < len(reach):
            size = len(reach)
            reach.update(*[block.reads for block in blocks if block.sets & reach])
        return reach

    def code_behind(self, name: str) -> str:
        reach = self.reach(name)
        return "\n".join(block.text for block in self._blocks if block.sets & reach)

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
        below = [number for number in checks if start is None or number >= start.position]
        if below:
            last = max((i for i, s in enumerate(self.steps) if s.position <= below[0]), default=-1)
            return self.steps[: last + 1]
        return self.steps[: self.steps.index(start) + 1] if start else self.steps

    def sets_later(self, name: str, earlier: Version) -> bool:
        """Return whether a cell after this version sets something that an answer rests on."""
        reach = self.reach(name)
        return any(names_set(step.source) & reach for step in self.steps[len(earlier) :])

    def needed_for(self, name: str, version: Version) -> Version:
        """Return a version without the cells that cannot affect an answer, going by their text."""
        if self._is_untraceable:
            return version
        reach = self.reach(name)
        functions = {function for block in self._blocks for function in block.functions}
        imports = (b.sets for b in self._blocks if b.text.startswith(("import ", "from ")))
        modules = set[str]().union(*imports)
        # A value can be changed under another name, or by a function that uses it.
        values, size = reach.difference(vars(builtins), modules, functions), 0
        while size < len(values):
            size = len(values)
            values.update(*[block.sets for block in self._blocks if block.reads & values])
        settable = (modules - {"plt"}) | (functions & reach)  # as in `mp.dps = 50`

        def may_change_it(block: CodeBlock) -> bool:
            is_setting = not block.sets and block.text.partition(".")[0] in settable
            return is_setting or bool(block.reads & values)

        return tuple(
            step
            for step in version
            if names_set(step.source) & reach
            or "import " in step.source
            or (step.own and any(map(may_change_it, code_blocks(step.source))))
        )

    def at_last_check(self, name: str) -> Version | None:
        """Return the notebook at a variable's last check, if a later cell sets it again."""
        checks, setting = self.checks.get(name), self.defining_steps(name)
        if not checks or not setting or setting[-1].position <= checks[-1]:
            return None
        return tuple(step for step in self.steps if step.position <= checks[-1])

    def resting_on(self, name: str, version: Version, changed: Collection[str]) -> list[list[str]]:
        """Return the statements, by cell, that bring an answer up to date with `changed` names."""
        reach, stale, cells = self.reach(name), set(changed), []
        for step in version:
            blocks = [b for b in code_blocks(step.source) if b.sets.isdisjoint(changed)]
            if any(b.reads & stale for b in blocks) and any(b.sets & reach for b in blocks):
                stale.update(*(block.sets for block in blocks))
                cells.append([block.text for block in blocks])
        return cells

    def in_order_of_running(self, name: str) -> Version | None:
        """Return the cells in the order that the student ran them, if that matters to an answer."""
        ordered = tuple(sorted(self.steps, key=lambda step: step.count or 0))
        reach = self.reach(name)
        one, other = (
            [s for s in steps if names_set(s.source) & reach] for steps in (self.steps, ordered)
        )
        return ordered if one != other else None

    def followed_by(self, sources: Iterable[str]) -> Version:
        return (*self.steps, *(Step(next(self.spare_numbers), code, own=True) for code in sources))


def plan(
    notebook: Notebook,
    handout: Handout,
    figures: Collection[int] = (),
    variables: Mapping[str, list[str]] | None = None,
) -> Plan:
    """Choose the cells to run. `figures` lists those whose figures a marker will see."""
    variables = variables or {}
    asked = set(handout.outline.automatic).union(*variables.values())
    cells, steps, notes = notebook.cells, [], []
    checks: dict[str, list[int]] = {}
    spare = itertools.count(len(cells) + 1)
    for i, cell in enumerate(cells):
        if cell.kind == "code" and cell.source.strip():
            found = _steps_of(cell, notebook, handout, spare)
            if found and found[-1].number == 0:
                found[-1] = replace(found[-1], number=i + 1, figures=i in figures, count=cell.count)
            steps += [replace(step, position=i + 1) for step in found]
            for name in _CHECK.findall(cell.source) if ".check(" in cell.source else ():
                checks.setdefault(name, []).append(i + 1)
    for step in _code_saved_as_text(steps, cells, handout, asked):
        steps.append(step)
        notes.append(
            f"Cell {step.number} is not a code cell, but its code is needed, so it was run."
        )
    steps = _without_needless_stubs(sorted(steps, key=lambda step: step.position))
    needed = _without_unseen_figures(steps, asked)
    restored, lost = _deleted_given_cells(steps, needed, handout, spare)
    if restored:
        notes.append(
            f"The handout's code that sets {', '.join(lost)} was missing, so it was put back."
        )
    return Plan((*restored, *needed), spare, checks, notes, variables)


def _steps_of(cell: Cell, notebook: Notebook, handout: Handout, spare: Iterator[int]) -> list[Step]:
    """Return a cell's step, numbered 0, after those of any notebooks that it runs with `%run`."""
    given = handout.code.get(cell.source.strip())
    if given and given.role == "tool":
        return []
    others = {names.base(other.filename): other for other in notebook.others}
    wanted = notebooks_run(cell.source)
    if not wanted or not set(wanted) <= others.keys():
        return [Step(0, cell.source, own=given is None)]
    steps = []
    for name in wanted:
        rest = replace(notebook, others=[o for o in notebook.others if o is not others[name]])
        for inner in others[name].cells:
            found = _steps_of(inner, rest, handout, spare) if inner.kind == "code" else []
            steps += [replace(step, number=step.number or next(spare)) for step in found]
    return [*steps[:MOST_RUN_CELLS], Step(0, without_notebooks_run(cell.source), own=True)]


def _code_saved_as_text(
    steps: list[Step], cells: list[Cell], handout: Handout, asked: set[str]
) -> list[Step]:
    """Return the student's Markdown and raw cells whose code sets a name that is lacking."""
    blocks = [block for step in steps for block in code_blocks(step.source) if not block.is_stub]
    have = set(vars(builtins)).union(*(block.sets for block in blocks))
    lacking = asked.union(*(block.reads for block in blocks)) - have
    texts = {i + 1: c for i, c in enumerate(cells) if c.kind != "code" and handout.is_own(c)}
    candidates = {number: code_in_prose(cell.source) for number, cell in reversed(texts.items())}
    chosen: list[Step] = []
    for _ in range(len(candidates)):
        number = next((n for n, code in candidates.items() if _provides(code) & lacking), None)
        if number is None:
            break
        chosen.append(Step(number, candidates.pop(number), own=True, position=number))
        have |= names_set(chosen[-1].source)
        lacking = (lacking | names_read(chosen[-1].source)) - have
    return chosen


def _provides(code: str) -> set[str]:
    blocks = (b for b in code_blocks(code) if not b.is_stub and (b.functions or parse(b.text)))
    return {name for block in blocks for name in block.sets}


def _without_needless_stubs(steps: list[Step]) -> list[Step]:
    """Leave out each untouched stub whose name the student has set in a cell above it."""
    kept, theirs = [], set[str]()
    for step in steps:
        blocks = code_blocks(step.source)
        if step.own or not blocks or not all(b.is_stub and b.sets <= theirs for b in blocks):
            kept.append(step)
        if step.own:
            theirs |= names_set(step.source)
    return kept


def _needs(step: Step) -> frozenset[str]:
    reads = names_read(step.source)
    return reads if step.own else reads - names_set(step.source)


def _without_unseen_figures(steps: list[Step], asked: set[str]) -> list[Step]:
    """Leave out the handout's own plotting cells, unless a cell that runs reads what they set."""
    skipped = {
        step
        for step in steps
        if not (step.own or step.figures)
        and ("grader.ready(" in step.source or "plt" in names_read(step.source))
    }
    needed = asked | {name for step in steps if step not in skipped for name in _needs(step)}
    while wanted := {s for s in skipped if needed & (names_set(s.source) | _REFLECTION)}:
        skipped -= wanted
        needed.update(*map(_needs, wanted))
    return [step for step in steps if step not in skipped]


def _deleted_given_cells(
    steps: list[Step], needed: list[Step], handout: Handout, spare: Iterator[int]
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
            restored.insert(0, Step(next(spare), source, own=False))
    return restored, sorted(found)
