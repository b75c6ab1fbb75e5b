"""What the tests share. The fixtures `mini`, `own_mini` and `answers` are in conftest.py."""

import base64
import csv
import json
import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

from autograder.authoring.build import build
from autograder.course import load_course
from autograder.files import read_zip
from autograder.intake.notebook import PACKED_TEXT
from autograder.workflows.init import init

ROOT = Path(__file__).parent.parent
GRAVGRADE = str(Path(sys.executable).with_name("gravgrade"))
FULL_MARKS = {"orbit_speed": 3, "hohmann_burns": 4, "is_stable": 3}  # and why_slower, written: 2


def copy_course(source, target):
    """A course's sources in a new folder."""
    shutil.copytree(source / "solutions", target / "solutions")
    shutil.copy(source / "course.yml", target)
    if (source / "editions").exists():
        shutil.copytree(source / "editions", target / "editions")
    return load_course(target)


def empty_course(folder):
    """A new course with a fixed seed, so that every run of the tests draws the same numbers."""
    init(folder, empty=True)
    edit(folder / "course.yml", load_course(folder).seed, "the-seed-of-the-tests")
    return load_course(folder)


def build_once(source, tmp_path_factory, names):
    """A built copy of a course, shared by all of the run's workers. Do not change it."""
    from filelock import FileLock

    base = tmp_path_factory.getbasetemp()
    base = base.parent if base.name.startswith("popen-") else base
    target = base / f"built-{'-'.join(names)}"
    with FileLock(f"{target}.lock"):
        if not (target / "bundles").exists():
            shutil.rmtree(target, ignore_errors=True)
            build(copy_course(source, target), names)
    return load_course(target)


def carried_files(course, name):
    """The files that a handout's set-up cell carries."""
    notebook = (course.handout_dir(name) / f"{name}.ipynb").read_text(encoding="utf-8")
    return read_zip(zlib.decompress(base64.b64decode(PACKED_TEXT.search(notebook)[0])))


def gravgrade(course, *args, **options):
    """Run the real command in a course's folder."""
    command = [GRAVGRADE, *map(str, args)]
    return subprocess.run(command, cwd=course.root, capture_output=True, text=True, **options)


def code_cell(source):
    cell = {"cell_type": "code", "source": source, "metadata": {}}
    return cell | {"outputs": [], "execution_count": None}


def text_cell(source, kind="markdown"):
    return {"cell_type": kind, "source": source, "metadata": {}}


def points(result):
    return {question.name: question.points for question in result.questions}


def position(notebook, text):
    """The index of the first cell that holds `text`."""
    return next(i for i, cell in enumerate(notebook["cells"]) if text in "".join(cell["source"]))


def as_bytes(notebook):
    return json.dumps(notebook, ensure_ascii=False).encode()


def answer_rows(folder):
    with open(folder / "answers.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def grades(out):
    """The rows of grades.csv, by student."""
    with open(out / "grades.csv", encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def run_in_kernel(notebook, folder, barred=("gravkit", "autograder", "otter")):
    """The code cells, run in a real kernel that cannot import `barred`. An error raises."""
    import nbformat
    from nbclient import NotebookClient

    (folder / "renamed (1).ipynb").write_bytes(as_bytes(notebook))
    guard = code_cell(f"import sys; sys.modules.update(dict.fromkeys({barred}))")
    cells = [cell | {"id": str(i)} for i, cell in enumerate([guard, *notebook["cells"]])]
    node = nbformat.reads(json.dumps(notebook | {"cells": cells}), 4)
    env = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    place = {"metadata": {"path": folder}}
    NotebookClient(node, timeout=300, resources=place, shutdown_kernel="immediate").execute(env=env)
    return [cell for cell in node.cells[1:] if cell.cell_type == "code"]


def shown(cell):
    return "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in cell.outputs)
