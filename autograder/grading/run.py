"""One notebook in its sandbox."""

from collections.abc import Collection
from typing import Any

from autograder.checks.answer_key import AnswerKey
from autograder.checks.portable.slips import AnswerCode, SearchStopped, SourceBlock
from autograder.grading.namespace import Namespace
from autograder.grading.plan import Plan, Step, Version
from autograder.intake.code import CodeBlock, code_blocks
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted.session import Session
from autograder.sandbox.trusted.stand_ins import StandIns
from autograder.sandbox.wire import RUN_VARIANTS


class NotebookRun:
    """Runs a notebook's cells, and then brings back any version of it on request."""

    def __init__(self, plan: Plan, session: Session, key: AnswerKey) -> None:
        self.plan, self.session, self._key = plan, session, key
        self.sources = {step.number: step.source for step in plan.steps}
        self.notes = list(plan.notes)
        self.faults: list[tuple[Step, Fault]] = []
        self.figures: dict[int, tuple[bytes, ...]] = {}  # by the cell's position, from 0

    def run_cells(self) -> None:
        for step in self.plan.steps:
            report = self.session.run_cell(step.number, step.source, figures=step.figures)
            self.figures[step.number - 1] = report.figures
            self.faults += [(step, fault) for fault in report.faults]
            self.notes += [f"Cell {step.number}: {rescue}" for rescue in report.rescues]
            for fault in report.faults:
                if fault.kind == "budget":
                    self.notes.append("The notebook used up its time, and the rest was not run.")
                # An error in one of the handout's own cells only repeats an answer's.
                elif step.own or fault.kind != "error":
                    lines = [frame.line for frame in fault.frames if frame.cell == step.number]
                    where = f"Cell {step.number}" + (f", line {lines[0]}" if lines else "")
                    self.notes.append(f"{where} was skipped, and grading went on. {fault}")

    def failed_blocks(self) -> list[tuple[CodeBlock, Fault]]:
        """Return each top-level statement that failed, with its fault."""
        failed = []
        for step, fault in self.faults:
            line = next((frame.line for frame in fault.frames if frame.cell == step.number), 0)
            blocks = code_blocks(step.source)
            failed += [(b, fault) for b in [b for b in blocks if line in b.lines] or blocks]
        return failed

    def restart(self, version: Version, stand_ins: StandIns | None = None) -> None:
        """Throw the process away. The next call gets a new one, in which `version` has run."""
        self.sources |= {step.number: step.source for step in version}
        self.session.restart([(step.number, step.source) for step in version], stand_ins)

    def answer_code(self, name: str, version: Version, others: Collection[str]) -> AnswerCode:
        """Return the student's own statements behind an answer, apart from their other answers."""
        reach = self.plan.reach(name, stop_at=others)
        found = [
            (step.number, block)
            for step in version
            for block in (code_blocks(step.source) if step.own else ())
            if block.sets & reach and block.sets.isdisjoint(others) and not block.is_stub
        ]
        latest = {function: block for _, block in found for function in block.functions}
        blocks = [
            SourceBlock(block.text, cell, block.lines[0])
            for cell, block in found
            if all(latest[function] is block for function in block.functions)
            and not block.text.startswith(("import ", "from "))
        ]
        return AnswerCode(blocks, self._run_variants)

    def _run_variants(self, *request: object) -> list[tuple[Any, int]]:
        (report,) = self.session.call(RUN_VARIANTS, [(request, {})])
        if report.fault and report.fault.kind == "budget":
            raise SearchStopped
        rows = report.value if isinstance(report.value, list) else []
        valid = all(
            isinstance(row, tuple) and len(row) == 2 and type(row[1]) is int for row in rows
        )
        return [(outputs, max(steps, 0)) for outputs, steps in rows] if valid else []

    def namespace(self) -> Namespace:
        return Namespace(self.session, self._key, self.sources)
