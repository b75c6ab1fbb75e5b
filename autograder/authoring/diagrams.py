"""Draws an assignment's `diagrams.py` into its notebooks.

The master, the judge and the record of editions know a diagram as `![alt text](diagram:name)`.
Only the notebooks hold its picture.
"""

import base64
import contextlib
import copy
import html
import io
import json
import re
import runpy
from functools import cache
from pathlib import Path
from typing import Any

from autograder.authoring.source import AssignmentSource
from autograder.checks.portable.pictures import as_png, safe_colours
from autograder.files import digest_files
from autograder.intake.notebook import DIAGRAM_PICTURE

FILENAME = "diagrams.py"
DIAGRAM = re.compile(r"!\[([^\]]*)\]\(diagram:(\w*)\)")
_TOOLKIT = Path(__file__).parents[1] / "diagrams.py"
_DPI, _SHOWN_DPI = 150, 90  # drawn finer than it is shown, for sharp screens


def split_at_diagrams(node: Any) -> list[Any]:
    """Give each diagram a cell, so that a student who opens the prose does not meet its data."""
    if (
        node.cell_type != "markdown"
        or node.metadata.get("question")
        or "(diagram:" not in node.source
    ):
        return [node]
    parts = []
    for text in filter(str.strip, re.split(r"(?m)^(!\[[^\]]*\]\(diagram:\w*\)) *$", node.source)):
        parts.append(copy.deepcopy(node))
        parts[-1].source = text.strip("\n")
    return parts


def draw_into(notebooks: list[Any], source: AssignmentSource) -> None:
    """Put each diagram's picture in place of its name."""
    path, master = source.folder / FILENAME, source.master
    wanted = [
        (cell, match)
        for cell in master.cells
        if cell.node.cell_type == "markdown"
        for match in DIAGRAM.finditer(cell.node.source)
    ]
    if not wanted:
        return
    if not path.is_file():
        raise master.error(
            wanted[0][0], f"a diagram needs a {FILENAME} beside the master. Write one."
        )
    drawn_by = {"": path.read_bytes(), "toolkit": _TOOLKIT.read_bytes()}
    stamp = digest_files({key: code.replace(b"\r\n", b"\n") for key, code in drawn_by.items()})[:10]
    # Another matplotlib draws other pixels, and a handout must not change for that alone.
    pictures = _issued_pictures(source, stamp)
    functions = cache(lambda: runpy.run_path(str(path)))
    for cell, match in wanted:
        alt, name = match.groups()
        offset = cell.node.source.count("\n", 0, match.start())
        if not alt.strip() or "$" in alt:
            text = "say in the brackets what this diagram shows, in words and with no `$`."
            raise master.error(cell, text, offset)
        with source.reporting_errors():
            if name not in pictures and not callable(functions().get(name)):
                text = f"{FILENAME} has no diagram {name!r}. Add that function."
                raise master.error(cell, text, offset)
            pictures[name] = pictures.get(name) or _picture(functions()[name])
        if not pictures[name]:
            raise master.error(cell, f"`{name}` in {FILENAME} must draw one figure.", offset)

    def image(match: re.Match[str]) -> str:
        alt = html.escape(match[1]).replace("\n", "&#10;")
        return f'<img data-diagram="{match[2]} {stamp}" alt="{alt}"{pictures[match[2]]}>'

    for node in (node for notebook in notebooks for node in notebook.cells):
        if node.cell_type == "markdown":
            node.source = DIAGRAM.sub(image, node.source)


def _issued_pictures(source: AssignmentSource, stamp: str) -> dict[str, str]:
    handout = source.course.handout_dir(source.name) / f"{source.name}.ipynb"
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        text = "\n".join("".join(c["source"]) for c in json.loads(handout.read_bytes())["cells"])
        return {
            m["name"]: m["picture"] for m in DIAGRAM_PICTURE.finditer(text) if m["stamp"] == stamp
        }
    return {}


def _picture(function: Any) -> str:
    """Return the attributes of an `img` that shows what `function` draws, if it is one figure."""
    import matplotlib.pyplot as plt
    from PIL import Image

    plt.switch_backend("agg")
    plt.close("all")  # `verify` runs a master's own plots in this process
    try:
        with safe_colours():
            function()
            if len(plt.get_fignums()) != 1:
                return ""
            image = Image.open(io.BytesIO(as_png(plt.gcf(), _DPI))).convert("RGB")
    finally:
        plt.close("all")
    file = io.BytesIO()
    image.quantize(128, Image.Quantize.MAXCOVERAGE).save(file, "PNG", optimize=True)
    data = base64.b64encode(file.getvalue()).decode()
    return f' width="{image.width * _SHOWN_DPI // _DPI}" src="data:image/png;base64,{data}"'
