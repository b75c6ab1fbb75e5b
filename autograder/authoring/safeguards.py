"""The checks that every build must pass before it writes anything."""

import re
import tempfile
import textwrap
from collections.abc import Iterable
from pathlib import Path

from autograder.authoring.assemble import BuiltAssignment
from autograder.errors import UserError
from autograder.grading.bundle import LIBRARY
from autograder.grading.judge import Judge
from autograder.intake.upload import read_cells
from autograder.kinds.base import PUBLIC_SHARE
from autograder.model import Cell, Notebook
from autograder.sandbox.trusted.launcher import Launcher

_TELLING = 16  # a shorter expression, such as `n > -2`, may fairly turn up in the prose
_FLOAT = re.compile(r"\d+\.\d+(?:e[+-]?\d+)?|\d+e[+-]?\d+|\d{6,}")


def _squeezed(text: str) -> str:
    return "".join(text.split())


def check_no_leak(built: BuiltAssignment, course_seed: str) -> None:
    source, master = built.source, built.source.master
    texts = {name: content.decode(errors="replace") for name, content in built.handout.items()}
    texts[f"{source.name}.ipynb"] = "\n".join(cell.source for cell in built.bundle.manifest.cells)
    texts["figures.py"] = source.figures
    texts.pop("selfcheck.py", None)  # the same for every course

    def refuse(name: str, found: str, what: str) -> UserError:
        text = f"{what} would reach students, in {name}. Take it out."
        for cell in master.cells:
            for offset, line in enumerate(cell.node.source.split("\n")):
                if found in line and line not in cell.secret and cell.block != "TESTS":
                    return master.error(cell, text, offset)
        return UserError(f"{source.folder}: {text}")

    imports = re.compile(
        rf"\b(?:import|from)\s+(?:[\w., ]+,\s*)?(?:{LIBRARY}|autograder)\b|['\"]{LIBRARY}['\".]"
    )
    hidden = [numbers for q in source.questions.values() for numbers in q.hidden_numbers()]
    for name, text in texts.items():
        if match := imports.search(text):
            raise refuse(name, match[0], f"`{match[0]}`")
        for seed in (course_seed, source.seed):
            if seed in text:
                raise refuse(name, seed, "the seed")
        numbers = {float(token): token for token in _FLOAT.findall(text)}
        for drawn in hidden:
            if drawn and drawn <= numbers.keys():
                raise refuse(name, numbers[min(drawn)], "a hidden input")
        for question in source.questions.values():
            if found := question.find_leak(text, is_prose=name.endswith(".ipynb")):
                raise refuse(name, found, f"the answer to {question.name}, `{found[:80]}`,")

    everything = _squeezed("\n".join(texts.values()))
    for cell in master.cells:
        lines = [
            s.partition(" # ")[0].strip() for s in cell.secret if not s.strip().startswith("#")
        ]
        lines = [_squeezed(line) for line in lines]
        bare = [s.removeprefix("return") if len(s) > _TELLING + 6 else s for s in lines]
        copied = sum(len(line) for line in bare if len(line) > 8 and line in everything)
        if 2 * copied > sum(map(len, bare)):
            text = "most of this solution also stands in the handout. Take it out there."
            master.complain(master.error(cell, text))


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
        solution = read_cells(built.staff_files["solution.ipynb"])
        result, view = judge.run(Notebook(name, solution, files=built.solution_files))
        for question in result.questions:
            for group in [group for group in question.groups if not group.passed][:1]:
                words = [group.message, question.diagnosis.text if question.diagnosis else ""]
                words += view.test_errors[question.name][:1] + result.notes
                words += [flag.detail for flag in result.flags if flag.cause == "score-failed"]
                why = textwrap.indent("\n".join(filter(None, dict.fromkeys(words))), "  ")
                cell = [*master.cells_of(question.name, "SOLUTION"), master.opening(question.name)][
                    0
                ]
                report(
                    question.name, master.error(cell, f"the solution fails {group.idea!r}.\n{why}")
                )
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


def _by_description(answers: Iterable[dict[str, str]]) -> dict[str, list[Cell]]:
    """Gather the questions' answers that have one description into the cells of one notebook."""
    cells: dict[str, list[Cell]] = {}
    for what, code in (pair for one in answers for pair in one.items()):
        cells.setdefault(what, []).append(Cell("code", code))
    return cells
