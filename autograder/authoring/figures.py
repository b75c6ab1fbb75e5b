"""Reads an assignment's `figures.py`, and checks it against the master's calls of `grader.show`."""

import ast
import re

from autograder.authoring.master import Master
from autograder.errors import UserError
from autograder.intake.code import names_set
from autograder.text import decode

FILENAME = "figures.py"
_SHOW = re.compile(r"""^[^#\n]*\bgrader\.show\(\s*["'](\w+)""", re.MULTILINE)


def read_figures(master: Master) -> str:
    """Return the module's source, or nothing if the master shows no figure from it."""
    cells = [cell for cell in master.cells if cell.node.cell_type == "code"]
    first = next((cell for cell in cells if _SHOW.search(cell.node.source)), None)
    if first is None:
        return ""
    path = master.path.with_name(FILENAME)
    if not path.is_file():
        raise master.error(first, f"`grader.show` needs a {FILENAME} beside the master. Write one.")
    source = decode(path.read_bytes()).text.replace("\r\n", "\n")
    try:
        body = ast.parse(source).body
    except SyntaxError as error:
        raise UserError(f"{path}, line {error.lineno}: {error.msg}.") from None
    functions = {node.name: node for node in body if isinstance(node, ast.FunctionDef)}
    defined: set[str] = set()
    for cell in cells:
        defined |= names_set(cell.node.source)
        for name in _SHOW.findall(cell.node.source):
            if name not in functions or name.startswith("_"):
                raise master.error(cell, f"{FILENAME} has no figure {name!r}. Add that function.")
            for parameter in (a.arg for a in functions[name].args.args if a.arg not in defined):
                raise UserError(
                    f"{path}, line {functions[name].lineno}: `{name}` takes `{parameter}`, which "
                    "the master does not set before it shows this figure."
                )
    return source
