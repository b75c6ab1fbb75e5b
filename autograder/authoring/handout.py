"""Finishes otter's notebooks for students, and packs what goes with them."""

import copy
import json
import re
from collections import Counter
from typing import Any

from autograder.authoring.assign import LIBRARIES, OtterOutput
from autograder.authoring.diagrams import split_at_diagrams
from autograder.authoring.figures import FILENAME as FIGURES
from autograder.authoring.libraries import notebooks
from autograder.authoring.setup_cell import FOLDED, carried_data, selfcheck, setup_code
from autograder.authoring.source import AssignmentSource
from autograder.intake.alignment import OTTERS_PLACEHOLDER, fingerprint, marker
from autograder.intake.code import names_set
from autograder.model import Edition, HandoutCell, Outline, QuestionOutline, Role

_WRITE_HERE = "> ✏️ **Type your answer here**, in place of these words. Double-click to begin."
_HAND_IN = """\
## Hand in

Restart the kernel and run all cells, to be sure that the notebook works from the top. **Save it**,
then run the two cells below. The first shows where you stand, and the second makes the zip to
hand in."""


def _add_tool_cells(notebook: Any, source: AssignmentSource, output: OtterOutput) -> None:
    code, prose = notebooks.v4.new_code_cell, notebooks.v4.new_markdown_cell
    first = notebook.cells[0]
    has_title = first.cell_type == "markdown" and not first.metadata.get("question")
    setup = code(setup_code(source, output.data), metadata=copy.deepcopy(FOLDED))
    notebook.cells.insert(int(has_title), setup)
    notebook.cells += [prose(_HAND_IN), code("grader.progress()"), code("grader.export()")]


def finish(
    notebook: Any, source: AssignmentSource, output: OtterOutput, points: dict[str, float]
) -> list[HandoutCell]:
    """Add the first and last cells and the points, and give the cells ids that last."""
    _add_tool_cells(notebook, source, output)
    notebook.cells = [part for node in notebook.cells for part in split_at_diagrams(node)]
    cells: list[HandoutCell] = []
    for node in notebook.cells:
        answer = bool(
            {"otter_answer_cell", "otter_assign_solution_cell"} & {*node.metadata.get("tags", [])}
        )
        tool = node.cell_type == "code" and "question" not in node.metadata
        # The cell that otter adds for a written answer has no metadata of ours.
        question = node.metadata.get("question", cells[-1].question if answer else "")
        node.source = _WRITE_HERE if node.source == OTTERS_PLACEHOLDER else node.source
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
            caption = "Optional. " * source.master.is_optional(name) + kind.caption(worth)
            endings = [prompt.source, kind.prompt_ending(), f"*{caption}*"]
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
            counts=source.course.counts_optional(source.name)
            or not source.master.is_optional(name),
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


def _questions_for_students(
    source: AssignmentSource, cells: list[HandoutCell], points: dict[str, float]
) -> bytes:
    """Return what `grader.progress` needs to tell whether each question is begun."""
    questions = []
    for name, kind in source.questions.items():
        own = [index for index, cell in enumerate(cells) if cell.question == name]
        entry: dict[str, object] = {"name": name, "points": points[name]}
        entry |= {"optional": source.master.is_optional(name), **kind.for_notebook()}
        if kind.marked_by_person:
            after = next(cell for cell in cells[own[-1] + 1 :] if cell.source.strip())
            entry |= {
                "sets": [],
                "cells": [cells[i].source for i in own],
                "next": after.source[:99],
            }
        else:
            stubs = [
                cells[i].source for i in own if (cells[i].role, cells[i].kind) == ("answer", "code")
            ]
            solutions = (cell.source for cell in source.master.block(name).solution_code)
            asked = kind.variables or ([name] if kind.declaration else [])
            shown = sorted(
                set().union(*map(names_set, solutions)) & set().union(*map(names_set, stubs))
            )
            entry |= {"sets": asked or shown, "cells": stubs}
        questions.append(entry)
    return json.dumps(questions, ensure_ascii=False).encode()


def carried_files(
    source: AssignmentSource,
    output: OtterOutput,
    cells: list[HandoutCell],
    points: dict[str, float],
) -> dict[str, bytes]:
    """Return the files that go into the set-up cell."""
    return {
        "selfcheck.py": selfcheck(source),
        "questions.json": _questions_for_students(source, cells, points),
        FIGURES: source.figures.encode(),
        **output.public_tests,
        **{f"data/{name}": content for name, content in carried_data(output.data).items()},
    }


def handout_files(
    source: AssignmentSource, output: OtterOutput, edition: Edition
) -> dict[str, bytes]:
    """Return the notebook, with its data and its tests again as otter's own tools expect them."""
    major, minor = source.course.python_for(source.name)
    lines = [
        f"# For Python {major}.{minor} or later.",
        "jupyterlab>=4",
        *LIBRARIES,
        *source.packages,
    ]
    if any(re.search(r"^(import|from) otter", cell.source, re.M) for cell in output.handout.cells):
        lines.append("otter-grader>=7,<8")
    files = {
        f"{source.name}.ipynb": as_bytes(output.handout),
        "requirements.txt": "".join(f"{line}\n" for line in lines).encode(),
        **output.public_tests,
        **output.data,
    }
    # A notebook that gravkit 1.0 issued this term imports its checks from beside it.
    is_needed = any(cell.source.startswith("# Run this cell first") for cell in edition.retired)
    return files | ({"selfcheck.py": selfcheck(source)} if is_needed else {})
