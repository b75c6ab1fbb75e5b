"""Finishes otter's notebooks for students, and packs what goes with them."""

import ast
import json
import re
from collections import Counter
from typing import Any

from packaging.requirements import Requirement

from autograder.authoring.assign import LIBRARIES, OtterOutput, notebooks
from autograder.authoring.source import AssignmentSource
from autograder.checks.portable.environment import Rules
from autograder.files import package_sources
from autograder.intake.alignment import fingerprint, marker
from autograder.model import HandoutCell, Outline, QuestionOutline, Role

REQUIREMENTS = ["jupyterlab>=4", "otter-grader>=7,<8", *LIBRARIES]
_PORTABLE = [
    *("environment", "cases", "compare", "time_limit", "trials", "patterns", "dimensions"),
    *("expressions", "edits", "line_edits", "variants", "slip_hints", "slips", "describe"),
    *("source_signs", "faults", "diagnose", "readers", "verdict", "history", "grader"),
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


def selfcheck(source: AssignmentSource) -> bytes:
    """Join the portable checks into one module, so that a student has one file to upload."""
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
    course, name = source.course, source.name
    limits = course.limits.call_seconds, course.limits.cell_seconds
    packages = tuple(Requirement(text).name for text in source.packages)
    parts.append(f"RULES = {Rules(course.python_for(name), packages, *limits)!r}")
    return ("\n\n\n".join(parts) + "\n").encode()


def _tool_cells(source: AssignmentSource, output: OtterOutput) -> tuple[list[Any], list[Any]]:
    needed = [*output.data, "tests"]
    upload = ", ".join(
        ["selfcheck.py", *output.data, "and the folder tests, with all that is in it"]
    )
    setup = _SETUP.format(
        name=source.name,
        term=json.dumps(source.term, ensure_ascii=False),
        upload=json.dumps(upload),
        files=json.dumps(needed if output.public_tests else needed[:-1]),
    )
    code, prose = notebooks.v4.new_code_cell, notebooks.v4.new_markdown_cell
    return [code(setup)], [prose(_HAND_IN), code("grader.export()")]


def finish(
    notebook: Any, source: AssignmentSource, output: OtterOutput, points: dict[str, float]
) -> list[HandoutCell]:
    """Add the first and last cells and the points, and give the cells ids that last."""
    first, last = _tool_cells(source, output)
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
    for name, kind in source.questions.items():
        prompts = [c for c in cells if (c.question, c.role, c.kind) == (name, "given", "markdown")]
        worth = f"{points[name]:g} point{'' if points[name] == 1 else 's'}"
        for prompt in prompts[-1:]:
            endings = [prompt.source, kind.prompt_ending(), f"*{kind.caption(worth)}*"]
            prompt.source = "\n\n".join(filter(None, endings))
        if kind.marked_by_person and prompts:
            prompts[0].source = f"{marker(name)}\n\n{prompts[0].source}"

    # An id follows its cell's words, not its position, so that it survives edits to the master.
    seen: Counter[str] = Counter()
    for cell, node in zip(cells, notebook.cells, strict=True):
        stem = fingerprint(cell.source)
        if cell.role == "answer":
            stem = re.sub(r"[^\w-]", "_", f"answer-{cell.question}", flags=re.ASCII)[:60]
        seen[stem] += 1
        cell.id = node["id"] = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
        node.source = cell.source
        node.metadata.pop("question", None)
        if cell.role == "tool":
            node.metadata.update(editable=False, deletable=False)
    return cells


def outline(
    source: AssignmentSource, cells: list[HandoutCell], points: dict[str, float]
) -> Outline:
    questions = [
        QuestionOutline(
            name=name,
            points=points[name],
            kind=source.kinds[name],
            marked_by_person=question.marked_by_person,
            **question.marking_guide(source.master.block(name)),
        )
        for name, question in source.questions.items()
    ]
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


def handout_files(source: AssignmentSource, output: OtterOutput) -> dict[str, bytes]:
    major, minor = source.course.python_for(source.name)
    lines = [f"# For Python {major}.{minor} or later.", *REQUIREMENTS]
    lines += source.packages
    return {
        f"{source.name}.ipynb": as_bytes(output.handout),
        "selfcheck.py": selfcheck(source),
        "requirements.txt": "".join(f"{line}\n" for line in lines).encode(),
        **{name: text.replace(b"\r\n", b"\n") for name, text in output.public_tests.items()},
        **output.data,
    }
