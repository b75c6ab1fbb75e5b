"""The folded cell that carries a handout's checks, figures and small data files."""

import ast
import base64
import contextlib
import json
import sys
import zlib
from functools import cache
from typing import Any

from autograder.authoring.source import AssignmentSource
from autograder.checks.portable.environment import Rules
from autograder.course.requirements import package_names
from autograder.files import make_zip, package_sources
from autograder.grading.bundle import LIBRARY
from autograder.intake.notebook import PACKED_TEXT

LARGEST_DATA = 500_000  # bytes of data files that a notebook carries, in all
_PORTABLE = [
    *("environment", "cases", "compare", "time_limit", "trials", "patterns", "dimensions"),
    *("expressions", "edits", "line_edits", "variants", "slip_hints", "slips", "describe"),
    *("source_signs", "faults", "diagnose", "readers", "verdict", "history", "otter_format"),
    *("public_tests", "display", "pictures", "given_figures", "saved_notebook", "hints"),
    *("cell_watch", "grader"),
]
# Colab shows the title in place of the code. JupyterLite loads the packages that a cell imports.
_SETUP = """\
# @title Set-up: run this cell first. You need not read it.
def _unpack(text):
    import base64, io, sys, types, zipfile, zlib
    import matplotlib, numpy
{for_figures}
    if text:  # a zip of the checks, the figures' code and the data files; it holds no answers
        archive = zipfile.ZipFile(io.BytesIO(zlib.decompress(base64.b64decode(text))))
        module = sys.modules["selfcheck"] = types.ModuleType("selfcheck")
        exec(compile(archive.read("selfcheck.py"), "<selfcheck>", "exec"), vars(module))
        module.PACKED.update((name, archive.read(name)) for name in archive.namelist())


_unpack("")
from selfcheck import Grader

grader = Grader("{name}", term={term}{files})"""
_FOR_FIGURES = """
    def for_figures():  # never called: a browser loads the packages that it sees in a cell
        import {}
"""
FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}


@cache
def _portable_checks() -> str:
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
    return "\n\n\n".join(parts)


def selfcheck(source: AssignmentSource) -> bytes:
    """Join the portable checks into one module."""
    course, name = source.course, source.name
    limits = course.limits.call_seconds, course.limits.cell_seconds
    packages = package_names(source.packages)
    rules = Rules(course.python_for(name), packages, *limits)
    return f"{_portable_checks()}\n\n\nRULES = {rules!r}\n".encode()


def carried_data(data: dict[str, bytes]) -> dict[str, bytes]:
    """Return the data files that the notebook has room for, the smallest first."""
    carried, room = {}, LARGEST_DATA
    for name in sorted(data, key=lambda name: len(data[name])):
        if (room := room - len(data[name])) >= 0:
            carried[name] = data[name]
    return carried


@cache
def _imports_for(figures: str) -> str:
    """Name the further packages that the figures import, which a browser cannot see once packed."""
    modules: list[str] = []
    for node in ast.walk(ast.parse(figures)):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules.append(node.module)
    # An import of gravkit is refused later, and that error must name the figures' own file.
    skipped = {*sys.stdlib_module_names, "matplotlib", "mpl_toolkits", "numpy", LIBRARY}
    packages = sorted({module.split(".")[0] for module in modules} - skipped)
    return _FOR_FIGURES.format(", ".join(packages)) if packages else ""


def setup_code(source: AssignmentSource, data: dict[str, bytes]) -> str:
    """Return the cell with nothing packed in it. That is how the judge reads it, too."""
    beside = sorted(data.keys() - carried_data(data).keys())
    return _SETUP.format(
        name=source.name,
        for_figures=_imports_for(source.figures),
        term=json.dumps(source.term, ensure_ascii=False),
        files=f", files={json.dumps(beside)}" if beside else "",
    )


def pack_into(notebooks: list[Any], files: dict[str, bytes], source: AssignmentSource) -> None:
    """Fill in each notebook's set-up cell."""
    archive = make_zip(files)
    text = base64.b64encode(zlib.compress(archive, 9)).decode()
    # Another zlib may compress differently, and a handout must not change for that alone.
    with contextlib.suppress(OSError, TypeError, ValueError, zlib.error):
        issued = (source.course.handout_dir(source.name) / f"{source.name}.ipynb").read_text(
            "utf-8"
        )
        for old in PACKED_TEXT.findall(issued)[:1]:
            text = old if zlib.decompress(base64.b64decode(old)) == archive else text
    for cell in (cell for notebook in notebooks for cell in notebook.cells):
        if cell.metadata.get("cellView"):
            cell.source = cell.source.replace('_unpack("")', f'_unpack("{text}")')
