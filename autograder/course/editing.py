"""Changes to `course.yml` that leave its comments and layout alone."""

import json
import re

import yaml

from autograder.course.reading import compose, parse, read_text
from autograder.course.settings import FILENAME, NAME_PATTERN, Course
from autograder.errors import UserError
from autograder.files import write_atomically


def with_term(course: Course, label: str) -> Course:
    """Return the course as it would be in another term."""
    if not label.strip() or not label.isprintable():
        raise UserError(f"{label!r} cannot label a term. Use something like 2027-spring.")
    return course.model_copy(update={"term": label})


def set_term(course: Course, label: str) -> Course:
    """Write a new term into `course.yml`, and return the course as it now is."""
    with_term(course, label)
    text = read_text(course.root / FILENAME)
    node = _value(course, text, "term")
    assert node is not None
    quoted = json.dumps(label, ensure_ascii=False)
    return _save(course, text[: node.start_mark.index] + quoted + text[node.end_mark.index :])


def add_assignment(course: Course, name: str) -> Course:
    """List one more assignment, last, in `course.yml`, and return the course as it now is."""
    if not re.fullmatch(NAME_PATTERN, name):
        raise UserError(
            f"{name!r} cannot name an assignment. Start with a letter, and use lower-case "
            "letters, digits and underscores, as in circular_orbits."
        )
    if any(assignment.name == name for assignment in course.assignments):
        raise UserError(f"{course.root / FILENAME} already lists {name}. Choose another name.")
    text = read_text(course.root / FILENAME)
    newline = "\r\n" if "\r\n" in text else "\n"
    text = text if text.endswith("\n") else text + newline
    node = _value(course, text, "assignments")
    if node is None:
        text += f"assignments:{newline}"
        return _save(course, f"{text}  - name: {_scalar(name)}{newline}")
    if isinstance(node, yaml.SequenceNode) and node.flow_style:
        at = node.value[-1].end_mark.index if node.value else node.end_mark.index - 1
        entry = f"{', ' if node.value else ''}{{name: {_scalar(name)}}}"
    else:
        indent = node.start_mark.column if isinstance(node, yaml.SequenceNode) else 2
        at = text.index("\n", _end(node) - 1) + 1
        entry = f"{' ' * indent}- name: {_scalar(name)}{newline}"
    return _save(course, text[:at] + entry + text[at:])


def _scalar(name: str) -> str:
    return name if yaml.safe_load(name) == name else json.dumps(name)


def _value(course: Course, text: str, key: str) -> yaml.Node | None:
    top = compose(text, course.root / FILENAME)
    return next((value for name, value in top.value if name.value == key), None)


def _end(node: yaml.Node) -> int:
    """Return where a node's own text ends, before any comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1]
        return _end(last[1] if isinstance(node, yaml.MappingNode) else last)
    return int(node.end_mark.index)


def _save(course: Course, text: str) -> Course:
    changed = parse(text, course.root / FILENAME)
    write_atomically(course.root / FILENAME, text.encode("utf-8"))
    return changed
