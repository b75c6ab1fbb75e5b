"""Reads a plain folder, which has a notebook, a zip or a subfolder for each student."""

import re

from autograder.intake import names
from autograder.intake.archive import FileEntry
from autograder.intake.submission import Submission
from autograder.lms.platforms.base import ParsedDownload
from autograder.text import squash


def read(entries: list[FileEntry], assignment: str, taken: set[str]) -> ParsedDownload:
    """Make a submission of each notebook, zip and subfolder. The ids in `taken` are in use."""
    tops: dict[str, list[Submission]] = {}
    folders: dict[str, list[FileEntry]] = {}
    loose = []
    for entry in sorted(entries, key=lambda entry: not names.is_notebook(entry.path)):
        top, slash, _ = entry.path.partition("/")
        if slash:
            folders.setdefault(top, []).append(entry)
        elif names.is_work(top):
            tops.setdefault(names.stem(top), []).append(_alone(entry))
        else:
            loose.append(entry)
    parsed = ParsedDownload([], [])
    for top, files in folders.items():
        paths = [entry.path for entry in files]
        if not any(names.is_work(p) or names.is_document(p) or p.endswith(".py") for p in paths):
            parsed.rest += files
            continue
        own = Submission(top, source=top)
        for entry in files:
            own.add(entry.path.partition("/")[2], entry)
        tops.setdefault(top, []).append(own)
        strangers = [p for p in paths if names.is_work(p) and not _is_usual(p, assignment)]
        if len(strangers) > 1:
            parsed.notes.append(
                f"The folder {top} was taken as one student's, but holds {len(strangers)} "
                "notebooks or zips. If it holds a class, move them up beside the others."
            )
    owners = {stem.casefold(): sharers for stem, sharers in tops.items()}
    for entry in loose:
        stem = names.stem(entry.path)
        # ann.pdf and ann_sketch.png go with ann.ipynb. But ann_lee.pdf may be another student's.
        starts = [stem[: cut.start()].casefold() for cut in re.finditer(r"[-_. ]|$", stem)]
        owner = next((start for start in reversed(starts) if start in owners), None)
        for own in owners[owner] if owner else ():
            own.add(entry.path, entry)
        if names.is_document(entry.path) and stem.casefold() not in (owner, "index"):
            tops.setdefault(stem, []).append(_alone(entry))
        elif not owner:
            parsed.rest.append(entry)
    _tell_apart(tops, set(taken), parsed)
    return parsed


def is_one_student(paths: list[str], assignment: str) -> bool:
    """Return whether the files of this folder or zip are one student's, and not a class's."""
    work = [path for path in paths if names.is_work(path) and not names.is_junk(path)]
    own = [path for path in work if not names.is_untitled(path)]
    alone = len(own) == 1 and "/" not in own[0]
    return alone and (_is_usual(own[0], assignment) or ".OTTER_LOG" in paths)


def _is_usual(path: str, assignment: str) -> bool:
    return names.is_untitled(path) or squash(names.original_stem(path)) == squash(assignment)


def _alone(entry: FileEntry) -> Submission:
    return Submission(names.stem(entry.path), source=entry.path, files={entry.path: entry})


def _tell_apart(tops: dict[str, list[Submission]], taken: set[str], parsed: ParsedDownload) -> None:
    """Give separate ids to files with the same stem, so that both are graded."""
    spellings: dict[str, str] = {}
    for stem, sharers in sorted(tops.items()):
        for own in sharers:
            if stem in taken:
                own.student = names.unused(own.source, {*taken, *tops})
                parsed.notes.append(
                    f"{own.source} is the second hand-in named {stem}, and was graded apart, as "
                    f"{own.student}. Remove the one that should not count."
                )
            taken.add(own.student)
            parsed.attempts.append(own)
        if (other := spellings.setdefault(stem.casefold(), stem)) != stem:
            parsed.notes.append(f"{other} and {stem} differ only by case, and were graded apart.")
