"""Archives, opened in memory and within limits. Nothing here writes to disk."""

import gzip
import io
import stat
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial

from autograder.intake import names
from autograder.intake.notebook import Unreadable
from autograder.model import Upload
from autograder.text import printable

MAX_BYTES = 200_000_000  # each limit is for one student's upload, all archives unpacked
MAX_FILES = 2_000
MAX_DEPTH = 3
_LONGEST_PATH = 1_000

_AGAIN = "Hand in the notebook itself, or the zip that its export cell makes."


class Refused(Unreadable):
    """An archive that is unsafe or past a limit, rather than merely damaged."""


@dataclass(frozen=True, eq=False)
class FileEntry:
    """A file in a folder or archive, not yet read."""

    path: str
    size: int
    load: Callable[[], bytes]
    link: bool = False


@dataclass
class Budget:
    """What is left of one upload's limits."""

    size: int = field(default_factory=lambda: MAX_BYTES)  # lowered where memory is short
    files: int = MAX_FILES

    def spend(self, entries: list[FileEntry], where: str) -> None:
        self.size -= sum(entry.size for entry in entries)
        self.files -= len(entries)
        if self.files < 0:
            raise Refused(f"{where} holds too many files: the limit is {MAX_FILES:,}. {_AGAIN}")
        if self.size < 0:
            raise _too_large(where)


def _too_large(where: str) -> Refused:
    limit = MAX_BYTES // 1_000_000
    return Refused(f"{where} is too large: the size limit is {limit} MB, unpacked. {_AGAIN}")


@contextmanager
def reading(where: str) -> Iterator[None]:
    """Turn the many ways in which zipfile and tarfile fail on bad bytes into `Unreadable`."""
    try:
        yield
    except (Unreadable, MemoryError):
        raise
    except Exception as error:
        detail = printable(str(error))[:100] or type(error).__name__
        raise Unreadable(f"{where} is damaged or cut off ({detail}). {_AGAIN}") from None


def zip_entries(archive: zipfile.ZipFile) -> list[FileEntry]:
    entries = []
    for info in archive.infolist():
        name = info.filename
        if not info.flag_bits & 0x800:  # macOS and Linux write UTF-8 without saying so
            with suppress(UnicodeError):
                name = name.encode("cp437").decode("utf-8")
        if path := _tidy(name):
            link = stat.S_ISLNK(info.external_attr >> 16)
            entries.append(
                FileEntry(path, info.file_size, partial(_load, archive, info, path), link)
            )
    return entries


def _tidy(name: str) -> str:
    """Return a member's path in its plain form, or nothing for a folder."""
    name = printable(name).replace("\\", "/")
    if name.endswith("/"):
        return ""
    parts = [part for part in name.split("/") if part not in ("", ".")]
    return "/" * name.startswith("/") + "/".join(parts)


def _load(archive: zipfile.ZipFile, info: zipfile.ZipInfo, path: str) -> bytes:
    if info.flag_bits & 1:
        raise Unreadable(f"{path} is encrypted: its zip needs a password. {_AGAIN}")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile puts no bound on what the other methods expand to.
        raise Unreadable(f"{path} is packed by a method other than zip's usual one. {_AGAIN}")
    with reading(path), archive.open(info) as member:
        return member.read(info.file_size + 1)


def _tar_entries(data: bytes, where: str, budget: Budget) -> list[FileEntry]:
    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(budget.size + 1)
        if len(data) > budget.size:
            raise _too_large(where)
    entries = []
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for count, info in enumerate(archive):
            if info.size < 0 or count > 2 * MAX_FILES:
                raise Refused(f"{where} holds too many files: the limit is {MAX_FILES:,}. {_AGAIN}")
            if not info.isdir() and (path := _tidy(info.name)):
                body = memoryview(data)[info.offset_data : info.offset_data + info.size]
                entries.append(FileEntry(path, info.size, body.tobytes, link=not info.isreg()))
    return entries


def is_packed(path: str, data: bytes) -> bool:
    """Go by the content where the name is wrong: a zip called .ipynb, or the reverse."""
    if names.is_notebook(path):
        return data.startswith(b"PK\x03\x04")
    return names.is_archive(path) and not data[:100].lstrip().startswith(b"{")


def unpack(data: bytes, where: str, budget: Budget, depth: int) -> Upload:
    """Return the files of one archive, without junk. The outermost archive has `depth` 1."""
    if depth > MAX_DEPTH:
        raise Refused(f"{where} is nested too deep: the limit is {MAX_DEPTH} archives. {_AGAIN}")
    if not data:
        raise Unreadable(f"{where} is empty. {_AGAIN}")
    if data.startswith((b"7z\xbc\xaf", b"Rar!")):
        raise Unreadable(f"{where} is a 7z or RAR archive, which can't be opened here. {_AGAIN}")
    with reading(where):
        if data.startswith(b"\x1f\x8b") or data[257:262] == b"ustar":
            entries = _tar_entries(data, where, budget)
        else:
            entries = zip_entries(zipfile.ZipFile(io.BytesIO(data)))
    return load(entries, where, budget)


def load(entries: list[FileEntry], where: str, budget: Budget) -> Upload:
    """Check all of `entries`, then read those that aren't junk."""
    for entry in entries:
        if len(entry.path) > _LONGEST_PATH:
            raise Refused(f"{where} holds a path of over {_LONGEST_PATH:,} characters. {_AGAIN}")
        if names.escapes(entry.path):
            raise Refused(f"{where} holds {entry.path}, a path that escapes its folder. {_AGAIN}")
        if entry.link:
            raise Refused(f"{where}: {entry.path} is a link, and links are not followed. {_AGAIN}")
    budget.spend(entries, where)
    files: Upload = {}
    for entry in entries:
        if not names.is_junk(entry.path):
            files[names.unused(entry.path, files)] = entry.load()
    return files
