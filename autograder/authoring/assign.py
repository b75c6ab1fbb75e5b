"""Adds the generated tests to a master, and has `otter assign` split it."""

import copy
import re
import tempfile
import textwrap
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import yaml

from autograder.authoring import otter_adapter
from autograder.authoring.source import AssignmentSource
from autograder.errors import UserError
from autograder.files import read_tree
from autograder.kinds.base import GeneratedTest, Kind

notebooks: Any = nbformat  # which has no annotations
LIBRARIES = ["numpy>=2", "scipy", "matplotlib"]
# These are not the author's to set: the build supplies its own first and last cells.
_SETTINGS = {
    "init_cell": False,
    "export_cell": False,
    "check_all_cell": False,
    "generate": {"filtering": False},
    "suppress_no_tests_warning": True,
    "tests": {"files": True, "ok_format": False},
}
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


@dataclass
class OtterOutput:
    """What `otter assign` made. Each cell from the master names its question in its metadata."""

    handout: Any
    solution: Any
    public_tests: dict[str, bytes]
    bundle: dict[str, bytes]
    data: dict[str, bytes]


def named_tests(question: Kind) -> dict[str, GeneratedTest]:
    """Return a question's generated tests, by the name of the function that each becomes."""
    tests = question.tests()
    public = [test for test in tests if not test.hidden]
    named = {f"test_public_{i}" if i else "test_public": test for i, test in enumerate(public)}
    hidden = [test for test in tests if test.hidden]
    return named | {f"test_hidden_{i}": test for i, test in enumerate(hidden)}


def _test_cells(question: Kind) -> list[Any]:
    return [
        notebooks.v4.new_code_cell(
            f'""" # BEGIN TEST CONFIG\npoints: {test.points}\nhidden: {test.hidden}\n'
            f'""" # END TEST CONFIG\ndef {name}(env):\n{textwrap.indent(test.body, "    ")}'
        )
        for name, test in named_tests(question).items()
    ]


def _with_tests(source: AssignmentSource) -> Any:
    raw = notebooks.v4.new_raw_cell
    config = {"name": source.name, "files": source.master.config.get("files", []), **_SETTINGS}
    config["requirements"] = [*LIBRARIES, "pydantic", *source.course.packages_for(source.name)]
    cells = [raw("# ASSIGNMENT CONFIG\n" + yaml.safe_dump(config))]
    pending = {name: tests for name, q in source.questions.items() if (tests := _test_cells(q))}
    for cell in source.master.cells:
        node = copy.deepcopy(cell.node)
        node.metadata = {"question": cell.question}
        if node.cell_type == "code":
            node.outputs, node.execution_count = [], None
        if (cell.boundary, cell.block) == ("BEGIN", "TESTS") and cell.question in pending:
            cells += [node, *pending.pop(cell.question)]
        elif (cell.boundary, cell.block) == ("END", "QUESTION") and cell.question in pending:
            tests = pending.pop(cell.question)
            cells += [raw("# BEGIN TESTS"), *tests, raw("# END TESTS"), node]
        else:
            cells.append(node)
    for number, node in enumerate(cells):
        node["id"] = f"cell-{number}"
    return notebooks.v4.new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})


def _data_files(source: AssignmentSource) -> dict[str, bytes]:
    """Return the data files that the master lists. Students get no other file from its folder."""
    master = source.master
    if unknown := set(master.config) - {"files", "student_files", "name"}:
        raise UserError(f"{master.path}: the build sets {min(unknown)!r} itself. Remove it.")
    tree = read_tree(source.folder)
    data: dict[str, bytes] = {}
    for listed in master.config.get("files", []):
        found = {n: content for n, content in tree.items() if f"{n}/".startswith(f"{listed}/")}
        if not found or {"checks.py", master.path.name} & set(found):
            raise UserError(
                f"{master.path}: `files:` lists {listed!r}, which is not a data file here."
            )
        data |= found
    theirs = master.config.get("student_files", [])
    if not isinstance(theirs, list) or not set(map(str, theirs)) <= data.keys():
        raise UserError(f"{master.path}: `student_files:` must list some of the files in `files:`.")
    return data


def assign(source: AssignmentSource) -> OtterOutput:
    data = _data_files(source)
    filename = f"{source.name}.ipynb"
    with tempfile.TemporaryDirectory() as scratch:
        folder, result = Path(scratch).resolve() / "master", Path(scratch).resolve() / "result"
        folder.mkdir()
        for name, content in data.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        notebooks.write(_with_tests(source), folder / filename)
        try:
            otter_adapter.assign(folder / filename, result)
        except Exception as error:
            reason = re.sub(r",? ?cell number \d+", "", str(error))
            raise UserError(f"{source.master.path}: otter assign refused it: {reason}") from None
        with zipfile.ZipFile(next((result / "autograder").glob("*.zip"))) as archive:
            bundle = {name: archive.read(name) for name in archive.namelist()}
        return OtterOutput(
            notebooks.read(result / "student" / filename, 4),
            notebooks.read(result / "autograder" / filename, 4),
            {f"tests/{n}": t for n, t in read_tree(result / "student" / "tests").items()},
            bundle,
            data,
        )
