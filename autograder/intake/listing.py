"""The files of a download, listed without being read."""

import os
import stat
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from autograder.errors import UserError
from autograder.intake import names
from autograder.intake.archive import MAX_BYTES, FileEntry, reading, zip_entries
from autograder.intake.notebook import Unreadable
from autograder.text import decode, printable

_RESULTS = "gradebook.sqlite"
_WRITTEN = (
    _RESULTS,
    "grades.csv",
    "answers.csv",
    "history.csv",
    "report.html",
    "feedback/",
    "export/",
)


def list_zip(path: Path, stack: ExitStack) -> list[FileEntry]:
    """List a zip's files. The zip stays open until `stack` closes."""
    file = stack.enter_context(path.open("rb"))
    try:
        with reading(str(path)):
            entries = zip_entries(stack.enter_context(zipfile.ZipFile(file)))
    except Unreadable:
        raise UserError(
            f"{path} is not a whole zip: it is damaged or cut off. Download it again."
        ) from None
    return _without_results(sorted(entries, key=lambda entry: entry.path))


def list_folder(path: Path) -> list[FileEntry]:
    return _without_results(list(_walk(path, "")))


def _without_results(entries: list[FileEntry]) -> list[FileEntry]:
    """Leave out results folders. Work beside a gradebook stays: a student may have forged it."""
    for home in [names.folder(e.path) for e in entries if names.base(e.path) == _RESULTS]:
        ours = tuple(home + name for name in _WRITTEN)
        entries = [entry for entry in entries if not entry.path.startswith(ours)]
        if not any(e.path.startswith(home) and names.is_work(e.path) for e in entries):
            entries = [entry for entry in entries if not entry.path.startswith(home)]
    return entries


def _walk(path: Path, prefix: str) -> Iterator[FileEntry]:
    for child in sorted(path.iterdir()):
        name = prefix + file_name(child)
        if names.is_junk(name):
            continue
        if child.is_symlink() or not child.is_dir():
            yield file_entry(child, name)
            continue
        try:
            yield from _walk(child, f"{name}/")
        except OSError:  # a locked folder is still a student's, and reading it will say why not
            yield FileEntry(f"{name}/{names.base(name)}.ipynb", 0, partial(_read, child, name))


def file_name(path: Path) -> str:
    return printable(decode(os.fsencode(path.name)).text).replace("\\", "_")


def file_entry(path: Path, name: str) -> FileEntry:
    status = path.lstat()
    link = not stat.S_ISREG(status.st_mode)  # a pipe or a device is no more to be read than a link
    return FileEntry(name, status.st_size, partial(_read, path, name), link)


def _read(path: Path, name: str) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(min(path.stat().st_size, MAX_BYTES))
    except OSError as error:
        raise Unreadable(f"{name} could not be opened: {error.strerror}.") from None
