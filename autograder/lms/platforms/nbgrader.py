"""nbgrader: `submitted/mquill/orbits/orbits.ipynb`, beside a `timestamp.txt`."""

from autograder.errors import UserError
from autograder.intake import names
from autograder.intake.archive import FileEntry
from autograder.intake.submission import Submission
from autograder.lms.dates import timestamp
from autograder.lms.platforms.base import (
    ParsedDownload,
    Platform,
    small_text,
)
from autograder.text import some, squash

_STAMP = "timestamp.txt"


class Nbgrader(Platform):
    name = "nbgrader"

    def read_download(
        self, entries: list[FileEntry], assignment: str, folder: str
    ) -> ParsedDownload | None:
        inside = [entry for entry in entries if entry.path.startswith("submitted/")]
        paths = {e: e.path.removeprefix("submitted/").split("/", 2) for e in inside or entries}
        deep = {entry: parts for entry, parts in paths.items() if len(parts) == 3}
        work = [entry for entry in paths if names.is_work(entry.path)]
        stamped = any(parts[2] == _STAMP for parts in deep.values())
        named = (inside or folder == "submitted") and work and all(entry in deep for entry in work)
        if not (stamped or named):
            return None
        folders = sorted({parts[1] for parts in deep.values()})
        wanted = _choose(folders, assignment)
        students: dict[str, Submission] = {}
        for entry, (student, held, filename) in deep.items():
            if held != wanted:
                continue
            own = students.setdefault(student, Submission(student, source=f"{student}/{held}"))
            if filename == _STAMP:
                own.submitted_at = timestamp(small_text(entry))
            else:
                own.add(filename, entry)
        notes = [f"Of nbgrader's folders {some(folders)}, {wanted} was graded."] * (
            len(folders) > 1
        )
        rest = [entry for entry in paths if entry not in deep]
        return ParsedDownload(list(students.values()), rest, notes)


PLATFORM = Nbgrader()


def _choose(folders: list[str], assignment: str) -> str:
    name = squash(assignment)
    exact = [folder for folder in folders if squash(folder) == name]
    close = [folder for folder in folders if squash(folder) in name or name in squash(folder)]
    for choice in (exact, close, folders):
        if len(choice) == 1:
            return choice[0]
    raise UserError(
        f"This nbgrader folder holds several assignments ({some(folders)}), and none is called "
        f"{assignment}. Give the right one that name, or copy it to a folder of its own."
    )
