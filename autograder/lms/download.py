"""Reads a platform's download into one submission for each student."""

from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from pathlib import Path

from autograder.errors import UserError
from autograder.intake import listing, names
from autograder.intake.archive import FileEntry
from autograder.intake.submission import Submission
from autograder.lms import folder as plain
from autograder.lms.platforms import FOLDER, PLATFORMS
from autograder.lms.platforms.base import ParsedDownload
from autograder.text import some


@dataclass
class Download:
    """Use it in a `with` block: submissions can be read until that ends."""

    platform: str  # a platform's name, or FOLDER
    submissions: list[Submission]
    strays: list[str] = field(default_factory=list)  # files that belong to nobody
    notes: list[str] = field(default_factory=list)
    single_file: bool = False  # the path named one student's file, and not a class's download
    _open: ExitStack = field(default_factory=ExitStack, repr=False)

    def __enter__(self) -> "Download":
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()


def open_download(path: Path, assignment: str, zone: tzinfo | None) -> Download:
    """See what `path` is, and whose work it holds. `zone` is for times that name none."""
    if not path.exists():
        raise UserError(f"There is no {path}. Give the folder or zip that holds the submissions.")
    with ExitStack() as stack:
        download = _read(path, assignment, stack)
        if not download.submissions:
            held = f"It holds only {some(download.strays)}." if download.strays else "It is empty."
            raise UserError(f"{path} has no notebooks or zips of notebooks to grade. {held}")
        download.notes += _place_times(download.submissions, zone)
        return replace(download, _open=stack.pop_all())


def _read(path: Path, assignment: str, stack: ExitStack) -> Download:
    if path.is_dir():
        download = _recognise(listing.list_folder(path), assignment, path.resolve().name)
        if download.platform == FOLDER and len(download.submissions) == 1:
            inner = path / download.submissions[0].source
            return _download_inside(inner, assignment, stack) or download
        return download
    name = listing.file_name(path)
    if not names.is_notebook(name) and (name.lower().endswith(".zip") or _is_zip(path)):
        entries = listing.list_zip(path, stack)
        if not plain.is_one_student([entry.path for entry in entries], assignment):
            return _recognise(entries, assignment, names.stem(name))
    alone = _recognise([listing.file_entry(path.resolve(), name)], assignment, "")
    return replace(alone, single_file=True)


def _is_zip(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def _download_inside(path: Path, assignment: str, stack: ExitStack) -> Download | None:
    """Open a folder's only zip, if it is a platform's whole download that was not unpacked."""
    if path.is_symlink() or not _is_zip(path):
        return None
    try:
        download = _recognise(listing.list_zip(path, stack), assignment, "")
    except UserError:
        return None
    return None if download.platform == FOLDER else download


def _recognise(entries: list[FileEntry], assignment: str, folder: str) -> Download:
    outside = [entry for entry in entries if names.escapes(entry.path)]
    entries = [e for e in entries if not names.escapes(e.path) and not names.is_junk(e.path)]
    while not (found := _ask_platforms(entries, assignment, folder)):
        folder = _wrapper(entries, assignment)
        if not folder:
            break
        outside += [entry for entry in entries if not entry.path.startswith(f"{folder}/")]
        entries = _within(entries, folder)
    platform, parsed = found or (FOLDER, ParsedDownload([], entries))
    extra = plain.read(parsed.rest, assignment, {own.student for own in parsed.attempts})
    notes = parsed.notes + extra.notes
    if parsed.attempts and extra.attempts:
        notes.append(
            f"Not named as {platform} names its files, and so graded under their own "
            f"names: {some([own.source for own in extra.attempts])}."
        )
    submissions = sorted(
        _latest_attempts(parsed.attempts + extra.attempts), key=lambda s: s.student
    )
    return Download(platform, submissions, sorted(e.path for e in outside + extra.rest), notes)


def _ask_platforms(
    entries: list[FileEntry], assignment: str, folder: str
) -> tuple[str, ParsedDownload] | None:
    for name, platform in PLATFORMS.items():
        if parsed := platform.read_download(entries, assignment, folder):
            return name, parsed
    return None


def _latest_attempts(attempts: list[Submission]) -> list[Submission]:
    """Return each student's last attempt that could hold a notebook."""
    by_student: dict[str, list[Submission]] = {}
    for attempt in attempts:
        by_student.setdefault(attempt.student, []).append(attempt)
    chosen = []
    for own in by_student.values():
        last = ([a for a in own if any(map(names.is_work, a.files))] or own)[-1]
        if others := [attempt.source for attempt in own if attempt is not last]:
            which = "the latest" if last is own[-1] else "the latest with a notebook"
            if not all(attempt.submitted_at for attempt in own):
                which = "whose times cannot all be read, the last listed"
            last.notes.append(
                f"Of {len(own)} attempts, {which} was graded: {last.source}, not {some(others)}."
            )
            _add_documents(last, own)
        chosen.append(last)
    return chosen


def _add_documents(chosen: Submission, attempts: list[Submission]) -> None:
    """Add what other attempts held besides notebooks: written answers are often sent apart."""
    chosen.files = dict(chosen.files)  # the members of a group share one
    later = attempts[attempts.index(chosen) + 1 :]
    for attempt in reversed(attempts):
        for name, entry in attempt.files.items():
            is_new = name not in chosen.files or attempt in later
            if is_new and not names.is_work(name) and not entry.link:
                chosen.files[names.unused(name, chosen.files)] = entry
                chosen.notes.append(f"{name} was added from the attempt {attempt.source}.")


def _wrapper(entries: list[FileEntry], assignment: str) -> str:
    """Return the one folder that holds all the work, unless it is a single student's."""
    tops = {entry.path.partition("/")[:2] for entry in entries if names.is_work(entry.path)}
    if len(tops) != 1:
        return ""
    ((top, slash),) = tops
    inside = [entry.path for entry in _within(entries, top)]
    return top if slash and not plain.is_one_student(inside, assignment) else ""


def _within(entries: list[FileEntry], folder: str) -> list[FileEntry]:
    inside = [entry for entry in entries if entry.path.startswith(f"{folder}/")]
    return [replace(entry, path=entry.path[len(folder) + 1 :]) for entry in inside]


def _place_times(submissions: list[Submission], zone: tzinfo | None) -> list[str]:
    """Give `zone` to the times that have none, and say what was assumed or is lacking."""
    notes = []
    untimed = [own.student for own in submissions if not own.submitted_at]
    if 0 < len(untimed) < len(submissions):
        notes.append(f"The download gives no time that can be read for {some(untimed)}.")
    placed = False
    for own in submissions:
        if own.submitted_at and not own.submitted_at.tzinfo:
            own.submitted_at = own.submitted_at.replace(tzinfo=zone) if zone else None
            placed = True
    if placed and zone:
        notes.append(f"The download's times name no zone, and were read as {zone}.")
    elif placed:
        notes.append("The download's times name no zone, nor does course.yml: they were not kept.")
    return notes
