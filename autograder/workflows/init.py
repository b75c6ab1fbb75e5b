"""`gravgrade init`: an editable copy of the course that comes with the package."""

import re
import secrets
from pathlib import Path

from autograder.course import FILENAME, Course, load_course
from autograder.course.reading import read_text
from autograder.errors import UserError
from autograder.files import read_tree, write_atomically

_IGNORED = """\
/bundles/
/demo/
/results/
/.venv/
__pycache__/
.ipynb_checkpoints/
.OTTER_LOG
"""
_README = """\
# {title}

Edit `solutions/NAME/NAME.md` and the `checks.py` beside it. Then:

    gravgrade build
    gravgrade grade NAME DOWNLOAD --out results/NAME

**Publish `assignments/` and nothing else.** If this folder is a repository, keep it private.

| Keep from students | Because it holds |
|---|---|
| `course.yml` | the seed from which every hidden input is drawn |
| `solutions/`, `bundles/`, `editions/` | the answers, the hidden checks and what was issued |
| `results/` | students' work and marks |
"""


def packaged_course() -> Course:
    """Return the course in the wheel, or the checkout's own in an editable install."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / "packaged", package.parent):
        if (folder / FILENAME).is_file():
            return load_course(folder)
    raise UserError(f"{package} has lost the course that comes with it. Install gravkit again.")


def init(folder: Path) -> None:
    """Copy the course into a folder. Refuse if any part of a course is there already."""
    source = packaged_course()
    settings = read_text(source.root / FILENAME)
    seed = f'seed: "{secrets.token_hex(16)}"'
    settings, count = re.subn(r"^seed:[^\r\n]*", seed, settings, flags=re.MULTILINE)
    if count != 1 or source.seed in settings:
        raise UserError(f"{source.root / FILENAME}: write the seed once, on the line of `seed:`.")
    files = {
        f"solutions/{name}": content
        for name, content in read_tree(source.root / "solutions").items()
    }
    files[".gitignore"] = _IGNORED.encode()
    files["README.md"] = _README.format(title=source.title).encode()
    files[FILENAME] = settings.encode()  # last, since it is what makes the folder a course

    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file. Name a new or empty folder.")
    names = (FILENAME, "solutions", "assignments", "bundles", "editions", ".gitignore", "README.md")
    if taken := [n for n in names if (folder / n).exists() or (folder / n).is_symlink()]:
        raise UserError(
            f"{folder} already holds {', '.join(taken)}. Name a new or empty folder.\n"
            "  Nothing was changed."
        )
    for name, content in files.items():
        write_atomically(folder / name, content)
