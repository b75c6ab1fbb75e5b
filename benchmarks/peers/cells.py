"""Turns a bundle and a notebook into plain cells and checks, for workers that are not otter."""

import ast
import json
import re
import zipfile
from pathlib import Path

STAND_IN = "class grader:\n    ready = staticmethod(lambda *names: True)"


def unpack(bundle, folder):
    """Put the bundle's files in `folder`. Returns each question's (points, code) checks."""
    checks = {}
    with zipfile.ZipFile(bundle) as archive:
        for name in archive.namelist():
            if name.startswith("files/"):
                path = Path(folder, name.removeprefix("files/"))
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.read(name))
            elif name.startswith("tests/"):
                body = ast.parse(archive.read(name)).body
                checks[Path(name).stem] = [
                    (
                        test.decorator_list[0].keywords[0].value.value,
                        "env = globals()\n" + "\n".join(map(ast.unparse, test.body)),
                    )
                    for test in body
                    if isinstance(test, ast.FunctionDef)
                ]
    return checks


def steps(notebook, checks):
    """The notebook's (code, question, points), with its checks in place of otter's cells."""
    yield STAND_IN, None, None
    for cell in json.loads(Path(notebook).read_bytes())["cells"][1:-1]:
        source = "".join(cell["source"])
        if match := re.fullmatch(r'grader\.check\("(\w+)"\)', source):
            yield from ((code, match[1], points) for points, code in checks[match[1]])
        elif cell["cell_type"] == "code":
            yield source, None, None
