"""Lists the class: everyone graded before, everyone in this download, and the roster."""

from collections.abc import Iterable

from autograder.intake.names import unused
from autograder.intake.submission import Submission
from autograder.lms.download import Download
from autograder.lms.people import Person
from autograder.lms.platforms import FOLDER
from autograder.lms.roster import Roster, match
from autograder.model import Identity, RosterRow


def use_known_ids(download: Download, known: Iterable[Identity]) -> None:
    """Give a loose file that bears another id of a known student, such as a login, their own id."""
    people = [who for who in known if who.platform]
    owners: dict[str, set[str]] = {}
    for who in (who for who in people if who.platform != FOLDER):
        listed = [who.listed.id, *who.listed.aliases] if who.listed else []
        for key in [*who.aliases, *listed]:
            owners.setdefault(key.casefold(), set()).add(who.student)
    here, theirs = {own.student for own in download.submissions}, {who.student for who in people}
    for own in download.submissions if download.platform == FOLDER else ():
        fits = owners.get(own.student.casefold(), set())
        if own.student not in theirs and len(fits) == 1 and fits.isdisjoint(here):
            own.notes.append(f"The file {own.source} bears another id of theirs.")
            (own.student,) = fits
            here.add(own.student)


def enrol(known: Iterable[Identity], download: Download, roster: Roster | None) -> list[Identity]:
    here = {own.student for own in download.submissions}
    sources = {own.source: own.group for own in download.submissions}

    def is_displaced(who: Identity) -> bool:
        """Return whether their work has turned out to be that of a group they are not in."""
        grouped = who.source in sources and bool(who.group or sources[who.source])
        return grouped and who.student not in here

    people = {who.student: who for who in known if who.platform and not is_displaced(who)}
    for own in download.submissions:
        before = people.get(own.student)
        # A file mended by hand, and named by the student's id, is still that platform's student.
        if before is None or download.platform != FOLDER or before.platform == FOLDER:
            people[own.student] = Identity(
                student=own.student,
                name=own.name,
                platform=download.platform,
                source=own.source,
                aliases=own.aliases,
                group=own.group,
            )
    if roster:
        _match(people, roster)
    return list(people.values())


def _match(people: dict[str, Identity], roster: Roster) -> None:
    """Tie everyone to the roster afresh, and add those on it who have handed nothing in."""

    def listing(person: Person) -> RosterRow:
        return RosterRow(
            platform=roster.platform, id=person.student, name=person.name, aliases=person.aliases
        )

    taken: dict[Person, str] = {}
    # Where a platform's download and a loose file claim one row, the platform's has it.
    for platform in sorted({p.platform for p in people.values()}, key=lambda p: (p == FOLDER, p)):
        group = [identity for identity in people.values() if identity.platform == platform]
        work = [Submission(p.student, p.name, aliases=p.aliases) for p in group]
        matching = match(Download(platform, work), roster)
        for identity in group:
            person = matching.people.get(identity.student)
            identity.listed, identity.unmatched = None, matching.unmatched.get(identity.student, "")
            if person and taken.setdefault(person, identity.student) == identity.student:
                identity.listed = listing(person)
            elif person:
                identity.unmatched = f"it fits {person.student}, but so does {taken[person]}"
    for student, person in matching.missing.items():
        if person not in taken:
            student = unused(student, people)
            people[student] = Identity(student=student, listed=listing(person))
