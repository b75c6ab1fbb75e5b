"""`gravgrade new`: a small working assignment to start from."""

from pathlib import Path

from autograder.authoring.master import find_master
from autograder.course import Course, add_assignment
from autograder.errors import UserError

_TEMPLATES = Path(__file__).with_name("templates")


def new_assignment(course: Course, name: str) -> tuple[Path, bool]:
    """List an assignment. Return its master, and whether that had to be written."""
    folder = course.source_dir(name)
    is_listed = name in [assignment.name for assignment in course.assignments]
    if folder.exists() and is_listed:
        raise UserError(f"{folder} is there already, and was left as it is. Choose another name.")
    existing = find_master(folder) if folder.exists() else None
    if not is_listed:
        add_assignment(course, name)
    if existing:
        return existing, False
    folder.mkdir(parents=True)
    (folder / f"{name}.md").write_bytes((_TEMPLATES / "master.md").read_bytes())
    for module in ("checks.py", "figures.py"):
        (folder / module).write_bytes((_TEMPLATES / f"{module}.txt").read_bytes())
    return folder / f"{name}.md", True
