"""Turns a bundle and a notebook into plain cells and checks, for workers that are not otter."""

import ast
import base64
import io
import json
import re
import zipfile
import zlib
from pathlib import Path

# nbgrader draws the given figures, as stock otter does.
STAND_IN = """\
import inspect
class grader:
    ready = reveal = staticmethod(lambda *names: True)
    def show(name, drawn={{}}):
        drawn or exec({figures!r}, drawn)
        made = drawn[name](*map(globals().get, inspect.signature(drawn[name]).parameters))
        list(made or ())  # the frames of a moving figure"""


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


def code_cells(notebook):
    """The notebook's code, from its set-up cell on, without the two cells for handing in."""
    cells = json.loads(Path(notebook).read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells[:-2] if cell["cell_type"] == "code"]


def steps(notebook, checks):
    """The notebook's (code, question, points), with its checks in place of otter's cells."""
    set_up, *cells = code_cells(notebook)
    packed = re.search(r'_unpack\("(.+)"\)', set_up)[1]
    carried = zipfile.ZipFile(io.BytesIO(zlib.decompress(base64.b64decode(packed))))
    yield STAND_IN.format(figures=carried.read("figures.py").decode()), None, None
    for source in cells:
        if match := re.fullmatch(r'grader\.check\("(\w+)"\)', source):
            yield from ((code, match[1], points) for points, code in checks[match[1]])
        else:
            yield source, None, None
