"""Adds the generated tests to a master, and has `otter assign` split it."""

import copy
import re
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from autograder.authoring import otter_adapter
from autograder.authoring.config import MasterConfig
from autograder.authoring.libraries import notebooks
from autograder.authoring.master import QUESTION_SETTINGS
from autograder.authoring.source import AssignmentSource
from autograder.errors import UserError
from autograder.files import read_tree, read_zip
from autograder.kinds.base import GeneratedTest

LIBRARIES = ["numpy>=2", "scipy", "matplotlib"]
# These are not the author's to set: the build supplies its own first and last cells.
_SETTINGS = {
    "init_cell": False,
    "export_cell": False,
    "check_all_cell": False,
    "suppress_no_tests_warning": True,
}
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


@dataclass
class OtterOutput:
    """What `otter assign` made. Each cell from the master names its question in its metadata."""

    handout: Any
    solution: Any
    public_tests: dict[str, bytes]
    bundle: dict[str, bytes]
    data: dict[str, bytes]  # for students


def _test_cells(tests: dict[str, GeneratedTest]) -> list[Any]:
    return [
        notebooks.v4.new_code_cell(
            f'""" # BEGIN TEST CONFIG\npoints: {test.points}\nhidden: {test.hidden}\n'
            f'""" # END TEST CONFIG\ndef {name}(env):\n{textwrap.indent(test.body, "    ")}'
        )
        for name, test in tests.items()
    ]


def _with_tests(source: AssignmentSource, config: MasterConfig, doctests: bool) -> Any:
    """Return the master for otter. It takes one format of tests at a time.

    With `doctests`, each generated test is only a placeholder. Without, doctests are left out.
    """
    raw, master = notebooks.v4.new_raw_cell, source.master
    settings = {"name": source.name, **config.for_otter, **_SETTINGS}
    settings["tests"] = {"files": True, "ok_format": doctests}
    settings["requirements"] = [*LIBRARIES, "pydantic", "pint", *source.packages]
    cells = [raw("# ASSIGNMENT CONFIG\n" + yaml.safe_dump(settings))]
    pending = {name: _test_cells(tests) for name, tests in source.tests.items() if tests}
    if doctests:
        pending = {name: [notebooks.v4.new_code_cell("None")] for name in pending}
    for cell in source.master.cells:
        node = copy.deepcopy(cell.node)
        kept = {k: v for k, v in node.metadata.items() if k == "tags" and master.is_stock}
        node.metadata = kept | {"question": cell.question}
        is_doctest = master.has_doctests and cell.block == "TESTS" and not cell.boundary
        if node.cell_type == "code" and not is_doctest:  # a doctest's output is what it expects
            node.outputs, node.execution_count = [], None
        if (cell.boundary, cell.block) == ("BEGIN", "QUESTION"):
            own = {
                k: v for k, v in master.questions[cell.question].items() if k in QUESTION_SETTINGS
            }
            node.source = "# BEGIN QUESTION\n" + yaml.safe_dump(own | {"name": cell.question})
        if is_doctest and not doctests:
            continue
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


def assign(source: AssignmentSource, config: MasterConfig) -> OtterOutput:
    output = _run_otter(source, config, source.master.has_doctests)
    if source.master.has_doctests and source.key.declarations:
        generated = _run_otter(source, config, False)
        for path in (f"tests/{name}.py" for name in source.key.declarations):
            output.bundle[path] = generated.bundle[path]
            output.public_tests[path] = generated.public_tests[path]
    return output


def _run_otter(source: AssignmentSource, config: MasterConfig, doctests: bool) -> OtterOutput:
    filename = f"{source.name}.ipynb"
    with tempfile.TemporaryDirectory() as scratch:
        folder, result = Path(scratch).resolve() / "master", Path(scratch).resolve() / "result"
        folder.mkdir()
        for name, content in (config.data | config.grader_data).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        notebooks.write(_with_tests(source, config, doctests), folder / filename)
        try:
            otter_adapter.assign(folder / filename, result)
        except Exception as error:
            reason = re.sub(r",? ?cell number \d+", "", str(error))
            raise UserError(f"{source.master.path}: otter assign refused it: {reason}") from None
        bundle = read_zip(next((result / "autograder").glob("*.zip")).read_bytes())
        public = read_tree(result / "student" / "tests")
        return OtterOutput(
            notebooks.read(result / "student" / filename, 4),
            notebooks.read(result / "autograder" / filename, 4),
            {f"tests/{name}": text.replace(b"\r\n", b"\n") for name, text in public.items()},
            bundle,
            config.data,
        )
