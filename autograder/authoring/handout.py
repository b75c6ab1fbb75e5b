"""Finishes otter's notebooks for students, and packs what goes with them."""

import ast
import hashlib
import json
from collections import Counter
from typing import Any

from autograder.authoring.assign import LIBRARIES, Split, notebooks
from autograder.authoring.source import Source
from autograder.checks.portable.diagnose import as_percent
from autograder.files import package_sources
from autograder.grading.kit import HandoutCell, Role
from autograder.grading.layout import gist, marker
from autograder.model import Outline, QuestionOutline

REQUIREMENTS = ["jupyterlab>=4", "otter-grader>=7,<8", *LIBRARIES]
_PORTABLE = [
    "cases",
    "compare",
    "time_limit",
    "trials",
    "patterns",
    "diagnose",
    "verdict",
    "notebook",
]
_SETUP = """\
# Run this cell first. It starts otter, which checks your answers as you go.
try:
    from selfcheck import Grader
except ModuleNotFoundError as error:
    if error.name != "selfcheck":
        raise
    print("Upload these files from the handout's folder, beside this notebook, and run this again:")
    print({upload})
else:
    grader = Grader("{name}", term={term}, files={files})"""
_HAND_IN = """\
## Hand in

Restart the kernel and run all cells, to be sure that the notebook works from the top. **Save it**,
then run the cell below and hand in the zip that it makes."""


def selfcheck() -> bytes:
    """The portable checks as one module, which is one file to upload."""
    sources = package_sources("autograder.checks.portable")
    parts = [
        '"""Checks your answers and exports your notebook. Generated; there are no answers here."""'
    ]
    for module in _PORTABLE:
        text = sources[f"autograder/checks/portable/{module}.py"].decode()
        lines = text.split("\n")
        for node in reversed(ast.parse(text).body):
            if isinstance(node, ast.ImportFrom) and node.level:
                del lines[node.lineno - 1 : node.end_lineno]
        parts.append("\n".join(lines).strip())
    return ("\n\n\n".join(parts) + "\n").encode()


def _tool_cells(source: Source, split: Split) -> tuple[list[Any], list[Any]]:
    needed = [*split.data, "tests"]
    upload = ", ".join(
        ["selfcheck.py", *split.data, "and the folder tests, with all that is in it"]
    )
    setup = _SETUP.format(
        name=source.name,
        term=json.dumps(source.term, ensure_ascii=False),
        upload=json.dumps(upload),
        files=json.dumps(needed if split.public_tests else needed[:-1]),
    )
    code, prose = notebooks.v4.new_code_cell, notebooks.v4.new_markdown_cell
    return [code(setup)], [prose(_HAND_IN), code("grader.export()")]


def _footer(source: Source, name: str, points: float) -> str:
    text = f"{points:g} point{'' if points == 1 else 's'}"
    if source.master.questions[name].get("manual"):
        return f"*{text}, marked by a person.*"
    sheet = source.key.sheets.get(name)
    if sheet and sheet.question.rtol and any(case.observe is None for case in sheet.public):
        return f"*{text}. Numbers are checked to within {as_percent(sheet.question.rtol)}.*"
    return f"*{text}.*"


def finish(
    notebook: Any, source: Source, split: Split, points: dict[str, float]
) -> list[HandoutCell]:
    """Add the first and last cells and the points, and give the cells ids that last."""
    first, last = _tool_cells(source, split)
    notebook.cells = first + notebook.cells + last
    cells: list[HandoutCell] = []
    for node in notebook.cells:
        answer = bool(
            {"otter_answer_cell", "otter_assign_solution_cell"} & {*node.metadata.get("tags", [])}
        )
        tool = node.cell_type == "code" and "question" not in node.metadata
        # The cell that otter adds for a written answer has no metadata of ours.
        question = node.metadata.get("question", cells[-1].question if answer else "")
        role: Role = "answer" if answer else "tool" if tool else "given"
        cells.append(
            HandoutCell(
                kind=node.cell_type, source=node.source, id="", role=role, question=question
            )
        )
    for name, settings in source.master.questions.items():
        prompts = [c for c in cells if (c.question, c.role, c.kind) == (name, "given", "markdown")]
        prompts[-1].source += f"\n\n{_footer(source, name, points[name])}"
        if settings.get("manual"):
            prompts[0].source = f"{marker(name)}\n\n{prompts[0].source}"

    # An id follows its cell's words, not its position, so that it survives edits to the master.
    seen: Counter[str] = Counter()
    for cell, node in zip(cells, notebook.cells, strict=True):
        stem = hashlib.sha256(gist(cell.source).encode()).hexdigest()[:10]
        stem = f"answer-{cell.question}"[:60] if cell.role == "answer" else stem
        seen[stem] += 1
        cell.id = node["id"] = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
        node.source = cell.source
        node.metadata.pop("question", None)
        if cell.role == "tool":
            node.metadata.update(editable=False, deletable=False)
    return cells


def outline(source: Source, cells: list[HandoutCell], points: dict[str, float]) -> Outline:
    def prose(name: str, block: str) -> str:
        found = source.master.cells_of(name, block)
        return "\n\n".join(c.node.source for c in found if c.node.cell_type == "markdown")

    questions = []
    for name, settings in source.master.questions.items():
        question = QuestionOutline(name=name, points=points[name])
        if settings.get("manual"):
            answer, _, rubric = prose(name, "SOLUTION").partition("**Rubric**")
            question.written, question.prompt = True, prose(name, "QUESTION")
            question.model_answer, question.rubric = answer.strip(), rubric.strip()
        questions.append(question)
    lines = (line for c in cells if c.kind == "markdown" for line in c.source.split("\n"))
    return Outline(
        name=source.name,
        title=next((line[2:].strip() for line in lines if line.startswith("# ")), source.name),
        term=source.term,
        questions=questions,
        given_code=[cell.source for cell in cells if cell.kind == "code"],
    )


def as_bytes(notebook: Any) -> bytes:
    return str(notebooks.writes(notebook) + "\n").encode()


def handout_files(source: Source, split: Split) -> dict[str, bytes]:
    return {
        f"{source.name}.ipynb": as_bytes(split.handout),
        "selfcheck.py": selfcheck(),
        "requirements.txt": "".join(f"{line}\n" for line in REQUIREMENTS).encode(),
        **{name: text.replace(b"\r\n", b"\n") for name, text in split.public_tests.items()},
        **split.data,
    }
