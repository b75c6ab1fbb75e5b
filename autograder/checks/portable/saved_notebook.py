"""The notebook as it was last saved, and the files that go with it. A kernel sees only those."""

import json
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

LARGEST_FILE = 50_000_000  # bytes, of a file that is packed


def _squeezed(text: str) -> str:
    return "".join(text.split())


@dataclass
class SavedNotebook:
    path: Path
    cells: list[tuple[str, str]]  # the type and the source of each

    def lacks(self, code: Sequence[str]) -> list[str]:
        """Return those pieces of code that are in none of its cells."""
        saved = _squeezed("".join(source for kind, source in self.cells if kind == "code"))
        return [piece for piece in code if _squeezed(piece) not in saved]

    def has_answer(self, question: dict[str, Any]) -> bool:
        """Return whether anything was added between a question's prompt and the next given cell."""
        given, is_inside = [_squeezed(source) for source in question["cells"]], False
        for _, source in self.cells:
            text = _squeezed(source)
            is_inside = is_inside or given[0][:60] in text
            if is_inside and text.startswith(_squeezed(question["next"])[:60]):
                break
            if is_inside and text and text not in given:
                return True
        return False


def find_notebook(folder: Path, assignment: str, names: dict[str, Any]) -> SavedNotebook | None:
    """Return this notebook's file, among those of the assignment.

    That is the one which the editor names, or else the one with most of what has been run.
    """
    hints = (names.get("__vsc_ipynb_file__"), os.environ.get("JPY_SESSION_NAME"))
    named = [Path(hint).name for hint in hints if isinstance(hint, str)][:1]
    found = []
    for path in folder.glob("*.ipynb"):
        try:
            cells = [
                (c["cell_type"], "".join(c["source"]))
                for c in json.loads(path.read_bytes())["cells"]
            ]
        except (OSError, ValueError, KeyError, TypeError):
            continue
        if any(re.search(rf"Grader\(\s*.{assignment}\b", source) for _, source in cells):
            found.append(SavedNotebook(path, cells))

    def likelihood(saved: SavedNotebook) -> tuple[bool, int, float]:
        missing = len(saved.lacks(names.get("In", ())))
        return saved.path.name in named, -missing, saved.path.stat().st_mtime

    return max(found, key=likelihood, default=None)


def own_files(notebook: Path, left_out: Collection[str]) -> tuple[list[str], list[str]]:
    """Return the student's modules, and each file that the notebook or those refer to.

    With them come remarks on files that are not packed.
    """
    files: dict[str, Path] = {}
    for parent, folders, names in os.walk(notebook.parent):
        folders[:] = [n for n in folders if not n.startswith((".", "__")) and n != "tests"]
        if "pyvenv.cfg" in names or len(files) > 5000:
            folders[:] = names[:] = []
        paths = (Path(parent, n) for n in names if not n.startswith("."))
        files |= {p.relative_to(notebook.parent).as_posix(): p for p in paths if p.is_file()}
    for name in (notebook.name, "selfcheck.py", "requirements.txt", *left_out):
        files.pop(name, None)
    text = unquote(_text_of(notebook)).replace("\\", "/")
    chosen: list[str] = []
    while new := [n for n in files if n not in chosen and _is_referred_to(n, text)]:
        chosen += new
        text += "".join(_text_of(files[n]) for n in new if n.endswith((".py", ".ipynb")))
    remarks = []
    for name in [n for n in chosen if files[n].stat().st_size > LARGEST_FILE]:
        remarks.append(f"{name} is too large to hand in, and was left out.")
        chosen.remove(name)
    documents = (".pdf", ".docx", ".jpg", ".jpeg", ".heic")
    if left := [n for n in files if n not in chosen and n.lower().endswith(documents)]:
        remarks.append(
            f"Not packed: {', '.join(left[:5])}. To hand one in, name it in your answer."
        )
    return sorted(chosen), remarks


def _text_of(path: Path) -> str:
    text = path.read_text(encoding="utf-8", errors="replace")
    try:
        return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    except (ValueError, KeyError, TypeError):
        return text


def _is_referred_to(path: str, text: str) -> bool:
    folder, _, name = path.rpartition("/")
    if name.endswith(".py"):
        package = re.escape(folder.partition("/")[0])
        if not folder or re.search(rf"\b(import|from) +{package}\b", text):
            return True
    if "." not in name:  # it could be any word
        return f'"{path}"' in text or f"'{path}'" in text
    return (
        bool(re.search(rf"(?<![\w.-]){re.escape(name)}(?!\w)", text))
        and folder.rpartition("/")[2] in text
    )
