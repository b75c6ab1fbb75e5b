"""Checks that the solution earns every point and can be run, and worthless answers earn none."""

import re
import tempfile
import textwrap
from collections.abc import Iterable
from pathlib import Path

from autograder.authoring.assemble import BuiltAssignment
from autograder.checks.portable.environment import imported_modules, is_provided
from autograder.course.requirements import package_names
from autograder.errors import UserError
from autograder.grading.judge import Judge
from autograder.intake.code import code_blocks, parse
from autograder.intake.upload import read_cells
from autograder.kinds.base import PUBLIC_SHARE
from autograder.model import Cell, Notebook
from autograder.sandbox.trusted.launcher import Launcher


def check_marks(built: BuiltAssignment, launcher: Launcher, *, with_credit: bool = False) -> None:
    """Check that the solution earns every point, and that worthless answers earn none.

    `with_credit` also checks that they, and other undeserving answers, earn no partial credit.
    """
    master, name = built.source.master, built.source.name

    def report(question: str, error: UserError) -> None:
        if question in built.source.key.declarations:
            raise error
        master.complain(error)

    cases = [case for tests in built.bundle.manifest.tests.values() for case in tests.cases]
    public = sum(case.points for case in cases if not case.hidden)
    if public > PUBLIC_SHARE * sum(case.points for case in cases) + 1e-9:
        text = "public tests carry over a fifth of the points, and a student can read them."
        master.complain(UserError(f"{master.path}: {text} Lower their points."))

    with tempfile.TemporaryDirectory() as folder:
        judge = Judge(built.bundle, launcher, Path(folder))
        cells = read_cells(built.staff_files["solution.ipynb"])
        solution = Notebook(name, cells, files=built.solution_files)
        result, view = judge.run(solution, explain=with_credit)
        failed = [q for q in result.questions if not all(group.passed for group in q.groups)]
        explained = judge.run(solution)[0] if failed else result  # only an error needs the hints
        hints = {q.name: q.diagnosis.text for q in explained.questions if q.diagnosis}
        for question in failed:
            group = next(group for group in question.groups if not group.passed)
            words = [group.message, hints.get(question.name, "")]
            words += view.test_errors[question.name][:1] + explained.notes
            words += [flag.detail for flag in explained.flags if flag.cause == "score-failed"]
            why = textwrap.indent("\n".join(filter(None, dict.fromkeys(words))), "  ")
            cell = [*master.cells_of(question.name, "SOLUTION"), master.opening(question.name)][0]
            report(question.name, master.error(cell, f"the solution fails {group.idea!r}.\n{why}"))
        for step, fault in view.faults:
            cell = next((c for c in master.cells if c.node.source == step.source), master.cells[0])
            offset = fault.frames[0].line - 1 if fault.frames else 0
            master.complain(master.error(cell, f"{fault.exception}: {fault.message}", offset))

        kinds = [k for k in built.source.questions.values() if k.declaration or not master.is_stock]
        blank = {"the blank handout": read_cells(built.handout[f"{name}.ipynb"])}
        for what, cells in (blank | _by_description(k.worthless_answers() for k in kinds)).items():
            for question in judge.run(Notebook(name, cells), explain=with_credit)[0].questions:
                if question.points and (what in blank or question.name in [k.name for k in kinds]):
                    text = f"{what} earns {question.points:g} points. Make its tests stricter."
                    report(question.name, master.error(master.opening(question.name), text))
        undeserving = _by_description(kind.undeserving_answers() for kind in kinds if with_credit)
        for what, cells in undeserving.items():
            for question in judge.run(Notebook(name, cells))[0].questions:
                if question.strict is not None:
                    text = f"{what} earns partial credit. {question.credit} Set `slip_credit=0`."
                    raise master.error(master.opening(question.name), text)


def check_imports(built: BuiltAssignment) -> None:
    """Warn if the solution imports installed modules that are not declared."""
    cells = read_cells(built.staff_files["solution.ipynb"])
    blocks = (block for cell in cells if cell.kind == "code" for block in code_blocks(cell.source))
    trees = filter(None, (parse(block.text) for block in blocks))
    modules = {module for tree in trees for module in imported_modules(tree)}
    modules -= {re.split("[./]", path)[0] for path in built.handout | built.solution_files}
    declared = package_names(built.source.packages)
    if missing := sorted(module for module in modules if not is_provided(module, declared)):
        built.source.master.warnings.append(
            f"the solution of {built.source.name} imports {', '.join(missing)}. List that under "
            "`packages:` in course.yml, or students and Gradescope will not have it."
        )


def _by_description(answers: Iterable[dict[str, str]]) -> dict[str, list[Cell]]:
    """Gather the questions' answers that have one description into the cells of one notebook."""
    cells: dict[str, list[Cell]] = {}
    for what, code in (pair for one in answers for pair in one.items()):
        cells.setdefault(what, []).append(Cell("code", code))
    return cells
