"""Tie each submission to one person on a list, or to nobody. Nothing is guessed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from autograder.intake import names
from autograder.intake.submission import Submission
from autograder.lms.people import Person
from autograder.lms.platforms import LIST, platform_named
from autograder.text import squash, words


@dataclass
class Matching:
    people: dict[str, Person] = field(default_factory=dict)  # by `Submission.student`
    missing: dict[str, Person] = field(default_factory=dict)  # by an id that no submission has
    unmatched: dict[str, str] = field(default_factory=dict)  # `Submission.student`: the reason


@dataclass(frozen=True)
class _Rule:
    """A way to match: the keys of a submission, and those of a person."""

    theirs: Callable[[Submission], Iterable[str]]
    listed: Callable[[Person], Iterable[str]]
    names_must_agree: bool = False


def match_people(
    submissions: Sequence[Submission], platform: str, people: Sequence[Person], listed_by: str
) -> Matching:
    """Apply rules from the surest down. Each must pair one submission with one person."""
    result = Matching()
    for rule in _rules(platform, listed_by):
        index: dict[str, set[Person]] = {}
        for person in people:
            for key in filter(None, rule.listed(person)):
                index.setdefault(key, set()).add(person)
        taken = {person: student for student, person in result.people.items()}
        claims: dict[Person, list[str]] = {}
        for own in submissions:
            if own.student in result.people or own.student in result.unmatched:
                continue
            found = {person for key in rule.theirs(own) for person in index.get(key, ())}
            if rule.names_must_agree:
                found = {person for person in found if _could_be(own.name, person.name)}
            if len(found) > 1:
                lines = " and ".join(map(str, sorted(person.line for person in found)))
                result.unmatched[own.student] = f"it fits more than one student (lines {lines})"
            elif found:
                claims.setdefault(found.pop(), []).append(own.student)
        for person, students in claims.items():
            if len(students) == 1 and person not in taken:
                result.people[students[0]] = person
                continue
            for student in students:
                rival = taken.get(person) or next(other for other in students if other != student)
                result.unmatched[student] = f"it fits {person.student}, but so does {rival}"
    for own in submissions:
        if own.student not in result.people:
            result.unmatched.setdefault(own.student, "nobody on the roster has that id or name")
    present = set(result.people.values())
    used = {own.student for own in submissions}
    for person in people:
        if person.expected and person not in present:
            free = [key for key in _ids(person) if key not in used]
            student = free[0] if free else names.unused(f"{person.student} (roster)", used)
            result.missing[student] = person
            used.add(student)
    return result


def _rules(platform: str, listed_by: str) -> list[_Rule]:
    rules = [_Rule(lambda own: [own.student], lambda person: [person.download_id])]
    # Another list's ids can equal a platform's private numbers by chance.
    private = platform_named(platform).private_ids

    def public(own: Submission) -> list[str]:
        return own.aliases if private and own.student.isdigit() else [own.student, *own.aliases]

    same = platform == listed_by and platform_named(platform).roster_has_download_ids
    if same or listed_by == LIST:
        key = _Rule(lambda own: [own.student], lambda one: [one.student], private and not same)
        rules.append(key)
    if private and listed_by == LIST:
        rules.append(_Rule(lambda own: [own.student], lambda person: person.aliases, True))
    for form in (str, str.casefold, _loosely):
        rules.append(_by_ids(public, form))
    if not same:
        rules.append(_Rule(lambda own: [squash(own.name or own.student)], _spellings))
    return rules


def _by_ids(theirs: Callable[[Submission], list[str]], form: Callable[[str], str]) -> _Rule:
    return _Rule(lambda own: map(form, theirs(own)), lambda person: map(form, _ids(person)))


def _ids(person: Person) -> list[str]:
    return [person.student, *person.aliases]


def _loosely(key: str) -> str:
    """Drop an id's case, leading zeros and email domain, which lists often change."""
    local = key.casefold().partition("@")[0]
    return local.lstrip("0") if local.isdigit() else local


def _spellings(person: Person) -> set[str]:
    """Return the ways to write the whole name, with the family name first or last."""
    parts = words(person.name or person.student)
    return {"".join(parts[n:] + parts[:n]) for n in range(len(parts))}


def _could_be(name: str, other: str) -> bool:
    return not name or not other or any(word in squash(name) for word in words(other) if word[1:])
