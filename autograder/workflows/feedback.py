"""Packs the feedback pages in the form that a platform gives back to students."""

from dataclasses import replace
from pathlib import Path

from autograder.gradebook import Grade, Gradebook
from autograder.lms.feedback_files import converted
from autograder.lms.platforms.base import Platform, path_part
from autograder.lms.upload import feedback_zip
from autograder.model import Identity
from autograder.reports.pages import feedback_page
from autograder.reports.publish import shows_whole_rubric
from autograder.text import some


def pack_feedback(
    book: Gradebook, grades: list[Grade], pages: dict[str, Path], platform: Platform | None
) -> tuple[bytes, list[str]]:
    """Return the zip, and warnings about those whom their feedback will not reach."""
    files: list[tuple[str, bytes]] = []
    readers: dict[str, list[Grade]] = {}  # by a name under which the platform knows their work
    by_hand, unequal = [], []
    for own in grades:
        page, listed = pages[own.student], own.identity.listed
        if platform and (name := platform.feedback_name(own.identity)):
            readers.setdefault(name, []).append(own)
            continue
        name = f"{path_part(listed.id)}.html" if platform and listed else page.name
        files.append((name, page.read_bytes()))
        if platform and platform.takes_feedback:
            by_hand.append(own)
    for name, sharers in readers.items():
        if len(sharers) > 1:  # the platform shows one file to the whole group
            data = _group_page(book, sharers)
            unequal += sharers if len({own.total for own in sharers}) > 1 else []
        else:
            data = pages[sharers[0].student].read_bytes()
        if file := converted(data, name):
            files.append((name, file))
        else:
            files.append((pages[sharers[0].student].name, data))
            by_hand += sharers
    troubles = {
        "The platform cannot return a file that opens to": by_hand,
        "A group shares one feedback file, but the totals differ for": unequal,
    }
    return feedback_zip(files), [
        f"{what} {some([own.name or own.student for own in whom], 10)}. Send them their own "
        f"pages from {book.directory / 'feedback'}."
        for what, whom in troubles.items()
        if whom
    ]


def _group_page(book: Gradebook, members: list[Grade]) -> bytes:
    """Return a page in the group's name, from the member with the least that is theirs alone."""

    def personal(own: Grade) -> int:
        overrides = sum(bool(mark.override_reason) for mark in own.marks.values())
        return overrides + (own.student in book.deadline.extensions)

    plain = min(members, key=personal)
    group = Identity(student=plain.student, name=plain.identity.group)
    shared, result = replace(plain, identity=group), book.result(plain.student)
    page = feedback_page(book.outline, shared, result, whole_rubric=shows_whole_rubric(book))
    return page.encode("utf-8", "replace")
