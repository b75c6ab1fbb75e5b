"""pyproject.toml lists what is imported, and nothing else."""

import ast
import sys

from packaging.requirements import Requirement

from tests.support import ROOT

NOT_IMPORTED_BY_NAME = {"tzdata"}  # zoneinfo loads it
PACKAGE_OF = {
    "PIL": "pillow",
    "dateutil": "python-dateutil",
    "markdown_it": "markdown-it-py",
    "otter": "otter-grader",
    "yaml": "pyyaml",
}
EXTRAS = {"distributed"}


def imported_modules():
    for folder in ("autograder", "gravkit", "solutions"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module


def test_the_dependencies_are_the_packages_that_are_imported():
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    listed = project.partition("\ndependencies = ")[2].partition("\n]")[0] + "\n]"
    declared = {Requirement(line).name for line in ast.literal_eval(listed)}
    modules = {name.partition(".")[0] for name in imported_modules()}
    modules -= {*sys.stdlib_module_names, "autograder", "gravkit"}
    imported = {PACKAGE_OF.get(module, module.lower().replace("_", "-")) for module in modules}
    assert imported - EXTRAS == declared - NOT_IMPORTED_BY_NAME
