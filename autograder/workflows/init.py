"""`gravgrade init`: an editable copy of the course that comes with the package, or an empty one."""

import json
import re
import secrets
from datetime import date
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
_ATTRIBUTES = """\
# Builds and results rest on digests of these files, so git must not change their line endings.
* -text
/assignments/** linguist-generated
/editions/** linguist-generated
"""
_EMPTY = """\
format: 1
title: {title}
term: "{year}"
{seed}  # secret: every hidden input is drawn from it
credit: on  # follow-through, and half of the lost points for one slip
refuse_leaks: true  # stop a build if an answer can be copied from any handout
packages: []  # what students may use besides numpy, scipy and matplotlib
assignments:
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


def init(folder: Path, *, empty: bool = False) -> None:
    """Lay out a course in a folder. Refuse if any part of a course is there already."""
    seed = f'seed: "{secrets.token_hex(16)}"'
    files: dict[str, bytes] = {}
    if empty:
        title = folder.resolve().name or "A course"
        quoted = json.dumps(title, ensure_ascii=False)
        settings = _EMPTY.format(title=quoted, year=date.today().year, seed=seed)
    else:
        source = packaged_course()
        title, settings = source.title, read_text(source.root / FILENAME)
        settings, count = re.subn(r"^seed:[^\r\n]*", seed, settings, flags=re.MULTILINE)
        if count != 1 or source.seed in settings:
            text = "write the seed once, on the line of `seed:`."
            raise UserError(f"{source.root / FILENAME}: {text}")
        files = {f"solutions/{n}": text for n, text in read_tree(source.root / "solutions").items()}
    files[".gitignore"] = _IGNORED.encode()
    if not (folder / ".gitattributes").exists():  # some git clients start a repository with one
        files[".gitattributes"] = _ATTRIBUTES.encode()
    files["README.md"] = _README.format(title=title).encode()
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
    (folder / "solutions").mkdir(exist_ok=True)
