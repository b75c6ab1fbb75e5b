"""Finds the notebook to grade in a student's upload, and the files that go with it."""

import html
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace

from autograder.intake import archive
from autograder.intake import names as paths
from autograder.intake.code import code_blocks, notebooks_run
from autograder.intake.notebook import Unreadable, read_notebook
from autograder.model import Cell, Notebook, Upload
from autograder.text import decode, printable, some, squash

__all__ = ["Unreadable", "file_in", "read_cells", "read_upload", "readable_text"]

_LARGEST_TEXT = 100_000  # bytes
_REFERENCE = re.compile(r"(?:^|/)gravkit(?:[-./]|$)", re.I)


def read_cells(data: bytes) -> list[Cell]:
    return read_notebook(data, "The file").cells


def read_upload(upload: Upload, assignment: str, names: Collection[str]) -> Notebook:
    """Find the notebook for `assignment`, which asks for the functions in `names`.

    Among notebooks that are equally likely, the first in `upload` is taken.
    """
    found = _unpack(upload)
    notebooks = found.notebooks
    if not notebooks:
        if found.faults:
            raise Unreadable(found.faults[0])
        held = f", only {some(list(found.files))}" if found.files else ""
        raise Unreadable(f"There is no notebook (.ipynb) in what was handed in{held}.")
    best = notebooks[0]
    if len(notebooks) > 1:
        # A notebook that another one runs is a part of that one.
        parts = {name for one in notebooks for c in one.cells for name in notebooks_run(c.source)}
        wholes = [one for one in notebooks if paths.base(one.filename) not in parts] or notebooks
        best = max(wholes, key=lambda notebook: _likelihood(notebook, assignment, names))
    if found.faults and names and not _answered(best, names):
        raise Unreadable(found.faults[0])  # the real work is in the file that can't be read
    notes = [*best.notes, *(f"Skipped: {fault}" for fault in found.faults)]
    others = [notebook for notebook in notebooks if notebook.cells != best.cells]
    run = {name for cell in best.cells for name in notebooks_run(cell.source)}
    if unused := [other.filename for other in others if paths.base(other.filename) not in run]:
        notes.append(f"Of several notebooks, {best.filename} was graded, not {some(unused)}.")
    files = _helpers(found, best.filename)
    if any(_REFERENCE.search(path) for path in files):
        notes.append("Files named gravkit were left out: answers must be your own code.")
        files = {path: data for path, data in files.items() if not _REFERENCE.search(path)}
    rest = {path: data for path, data in found.files.items() if not _REFERENCE.search(path)}
    return replace(best, files=files, notes=notes, others=others, other_files=rest | found.damaged)


def file_in(upload: Upload, path: str) -> bytes | None:
    """Return one file of an upload, by the path that a result gives it."""
    found = _Contents()
    with suppress(Unreadable):
        found = _unpack(upload)
    return ({printable(name): data for name, data in upload.items()} | found.everything).get(path)


def _unpack(upload: Upload) -> "_Contents":
    found = _Contents()
    found.add({printable(path): data for path, data in upload.items()}, "", 1)
    return found


@dataclass
class _Contents:
    """An upload with each archive opened as if it were a folder: `hw.zip/hw.ipynb`."""

    notebooks: list[Notebook] = field(default_factory=list)
    files: Upload = field(default_factory=dict)
    opened: list[str] = field(default_factory=list)  # the archives that hold notebooks
    damaged: Upload = field(default_factory=dict)  # the notebooks and archives behind `faults`
    everything: Upload = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    budget: archive.Budget = field(default_factory=archive.Budget)

    def add(self, files: Upload, prefix: str, depth: int) -> None:
        for name, data in files.items():
            if paths.is_junk(name):
                continue
            path = prefix + name
            self.everything[path] = data
            try:
                if archive.is_packed(name, data):
                    self._open(path, data, depth)
                elif paths.is_work(name) or _is_misnamed_notebook(data):
                    self.notebooks.append(read_notebook(data, path))
                else:
                    self.files[path] = data
            except archive.Refused:
                raise
            except Unreadable as fault:
                self.faults.append(str(fault))
                self.damaged[path] = data

    def _open(self, path: str, data: bytes, depth: int) -> None:
        before = len(self.notebooks)
        self.add(archive.unpack(data, path, self.budget, depth), f"{path}/", depth + 1)
        if len(self.notebooks) > before:
            self.opened.append(path)
        elif not any(p.startswith(f"{path}/") and _REFERENCE.search(p) for p in self.files):
            self.files[path] = data  # data, which the notebook may open for itself


def _is_misnamed_notebook(data: bytes) -> bool:
    return bool(re.match(rb'(?:\xef\xbb\xbf)?\s*\{\s*"(?:cells|nbformat)"\s*:', data[:200]))


def _answered(notebook: Notebook, names: Collection[str]) -> int:
    """Count the `names` that the notebook defines as more than a stub."""
    code = [cell.source for cell in notebook.cells if cell.kind == "code"]
    blocks = [block for source in code for block in code_blocks(source) if not block.is_stub]
    return sum(any(name in block.sets for block in blocks) for name in names)


def _likelihood(notebook: Notebook, assignment: str, names: Collection[str]) -> tuple[int, ...]:
    text = "\n".join(cell.source for cell in notebook.cells)
    return (
        _answered(notebook, names),
        notebook.assignment == assignment,
        sum(name in text for name in names),
        -len(re.findall(r"^[\w ,]*=? *\.\.\. *$", text, re.MULTILINE)),  # gaps still to fill in
        not paths.is_untitled(notebook.filename),
        not paths.stem(notebook.filename).endswith("-checkpoint"),
        squash(assignment) in squash(paths.base(notebook.filename)),
        paths.copy_number(notebook.filename),
    )


def _helpers(found: _Contents, notebook: str) -> Upload:
    """Return the files beside or below the notebook, and beside each archive that holds it."""
    around = [path for path in found.opened if notebook.startswith(f"{path}/")]
    helpers: Upload = {}
    folders: set[str] = set()
    for home in map(paths.folder, [notebook, *around]):
        for path, data in found.files.items():
            name = path.removeprefix(home)
            parts = name.split("/")
            parents = {"/".join(parts[:n]) for n in range(1, len(parts))}
            if (
                path.startswith(home)
                and _is_safe(name)
                and not any(map(paths.is_work, parents))
                and name not in helpers
                and name not in folders
                and parents.isdisjoint(helpers)
            ):
                helpers[name] = data
                folders |= parents
    return helpers


def _is_safe(name: str) -> bool:
    parts = name.split("/")
    return (
        not paths.escapes(name)
        and not re.search(r"[\\:]", name)
        and len(name.encode()) < 1000
        and all(0 < len(part.encode()) <= 255 for part in parts)
    )


def readable_text(path: str, data: bytes) -> str | None:
    """Return the words in a text file or a web page, or None for any other kind of file."""
    if not path.lower().endswith((".py", ".txt", ".md", ".tex", ".html", ".htm")):
        return None
    if len(data) > _LARGEST_TEXT:
        return None
    text = decode(data).text.replace("\r\n", "\n").replace("\0", "")
    if path.lower().endswith((".html", ".htm")):
        text = re.sub(r"(?i)<br ?/?>|</(p|div|li|h\d)>", "\n", text)
        text = html.unescape(re.sub(r"<[^<>]*>", "", text)).replace("\xa0", " ")
    return text
