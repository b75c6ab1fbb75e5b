"""Accounts for each file beside a notebook: it is run with it, or else shown to a marker."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from autograder.intake import names
from autograder.intake.alignment import AlignedNotebook
from autograder.text import some

_DATA = (".csv", ".tsv", ".dat", ".txt", ".json", ".npy", ".npz", ".pkl", ".xlsx", ".zip")


@dataclass
class StudentFiles:
    for_sandbox: dict[str, bytes]  # by path from the notebook, with the handout's data
    for_marker: dict[str, bytes]  # by path in the upload
    replaced: list[str]  # the student's changed copies of the handout's data, which are not used

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.for_marker:
            notes.append(f"Not run, but your marker can open: {some(list(self.for_marker), 10)}.")
        if self.replaced:
            notes.append(f"Your copy of {some(self.replaced)} was not used; the handout's was.")
        return notes


def sort_files(
    aligned: AlignedNotebook, data: dict[str, bytes], theirs_counts: Collection[str]
) -> StudentFiles:
    """Sort an upload's files. `theirs_counts` lists the `data` that a student's copy replaces."""
    notebook = aligned.notebook
    given = {
        n: content
        for n, content in data.items()
        if n not in theirs_counts or n not in notebook.files
    }

    def clashes(name: str) -> bool:
        return any(f"{a}/".startswith(f"{b}/") for d in given for a, b in ((name, d), (d, name)))

    beside = {name: content for name, content in notebook.files.items() if not clashes(name)}
    replaced = [n for n in given if notebook.files.get(n, given[n]).split() != given[n].split()]

    own = aligned.handout.own_files(notebook)
    code = "\n".join(cell.source for cell in notebook.cells if cell.kind == "code") if own else ""
    used: set[str] = set()
    while new := {path for path in own.keys() - used if _is_used(path, code)}:
        used |= new
        code += "".join(own[path].decode(errors="replace") for path in new if path.endswith(".py"))
    unused = {path: content for path, content in own.items() if path not in used}
    # The handout's files go first: on macOS and Windows, Data.csv would take data.csv's place.
    return StudentFiles(given | beside, unused, replaced)


def _is_used(path: str, code: str) -> bool:
    """Return whether this is a module that the code imports, or data that it names."""
    if path.endswith(".py"):
        module = (
            names.base(names.folder(path)[:-1])
            if path.endswith("__init__.py")
            else names.stem(path)
        )
        return bool(re.search(rf"\b(import|from|run|exec)\b.*\b{re.escape(module)}\b", code))
    return path.lower().endswith(_DATA) and names.base(path) in code
