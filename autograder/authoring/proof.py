"""What every build must show before it writes anything."""

import re
import tempfile
from pathlib import Path

from autograder.authoring.product import Product
from autograder.authoring.source import PUBLIC_SHARE
from autograder.errors import UserError
from autograder.grading.judge import Examiner
from autograder.grading.kit import LIBRARY
from autograder.intake.work import read_cells
from autograder.model import Cell, Work
from autograder.sandbox.trusted.launcher import Launcher

_TELLING = 16  # a shorter expression, such as `n > -2`, may fairly turn up in the prose
_FLOAT = re.compile(r"\d+\.\d+(?:e[+-]?\d+)?|\d+e[+-]?\d+|\d{6,}")


def _squeezed(text: str) -> str:
    return "".join(text.split())


def check_no_leak(product: Product, course_seed: str) -> None:
    source, master = product.source, product.source.master
    texts = {name: content.decode(errors="replace") for name, content in product.handout.items()}
    texts[f"{source.name}.ipynb"] = "\n".join(cell.source for cell in product.kit.manifest.cells)
    del texts["selfcheck.py"]  # the same for every course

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
    hidden = [
        {abs(x) for x in draw.drawn if float(f"{x:.5g}") != x}
        for sheet in source.key.sheets.values()
        for draws in sheet.hidden_draws
        for draw, _ in draws
    ]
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

    everything = _squeezed("\n".join(texts.values()))
    for cell in master.cells:
        lines = [
            s.partition(" # ")[0].strip() for s in cell.secret if not s.strip().startswith("#")
        ]
        lines = [_squeezed(line) for line in lines]
        bare = [s.removeprefix("return") if len(s) > _TELLING + 6 else s for s in lines]
        found = sum(len(line) for line in bare if len(line) > 8 and line in everything)
        if 2 * found > sum(map(len, bare)):
            raise master.error(
                cell, "most of this solution also stands in the handout. Take it out there."
            )


def check_marks(product: Product, launcher: Launcher) -> None:
    """The solution earns every point; the blank handout and constant answers earn none."""
    master, name = product.source.master, product.source.name
    with tempfile.TemporaryDirectory() as folder:
        examiner = Examiner(product.kit, Path(folder))
        cases = [case for tests in examiner.tests.values() for case in tests.cases]
        public = sum(case.points for case in cases if not case.hidden)
        if public > PUBLIC_SHARE * sum(case.points for case in cases) + 1e-9:
            raise UserError(
                f"{master.path}: public tests carry over a fifth of the points. Lower them."
            )

        solution = read_cells(product.bundles["solution.ipynb"])
        results, examination = examiner.examine(Work(name, solution), launcher)
        for result in results:
            for group in (group for group in result.groups if not group.passed):
                words = [group.message, result.diagnosis.text if result.diagnosis else ""]
                why = "\n".join(filter(None, words + examination.notes))
                cell = master.cells_of(result.name, "SOLUTION")[0]
                raise master.error(cell, f"the solution fails {group.idea!r}.\n{why}")
        for number, faults in examination.faults.items():
            for fault in faults:
                source = solution[number - 1].source
                cell = next((c for c in master.cells if c.node.source == source), master.cells[0])
                offset = fault.frames[0].line - 1 if fault.frames else 0
                raise master.error(cell, f"{fault.exception}: {fault.message}", offset)

        worthless = {"the blank handout": read_cells(product.handout[f"{name}.ipynb"])}
        for constant in ("None", "True", "False", "0.0"):
            code = "\n".join(f"def {f}(*a, **k): return {constant}" for f in examiner.tests)
            worthless[f"always returning {constant}"] = [Cell("code", code)]
        for what, cells in worthless.items():
            for result in examiner.examine(Work(name, cells), launcher)[0]:
                if result.points:
                    text = f"{what} earns {result.points:g} points. Make its tests stricter."
                    raise master.error(master.opening(result.name), text)
