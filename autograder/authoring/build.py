"""`gravgrade build`: all of the named assignments are made and proved, and only then written."""

import shutil
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from autograder.course import Course
from autograder.errors import UserError
from autograder.files import digest_files, package_sources, read_tree, write_atomically
from autograder.grading.kit import LIBRARY, Kit

if TYPE_CHECKING:
    from autograder.authoring.product import Product


def _sources_digest(course: Course, name: str) -> str:
    files = read_tree(course.source_dir(name)) | {"": f"{course.seed}/{course.term}".encode()}
    for package in (LIBRARY, "autograder.authoring", "autograder.checks"):
        files |= package_sources(package)
    return digest_files(files)


def _make(course: Course, names: Sequence[str]) -> list["Product"]:
    # Imported here: grading with a bundle that is up to date needs neither otter nor numpy.
    from autograder.authoring import product, proof, source

    products = [
        product.make(source.Source(course, name), _sources_digest(course, name), course.limits)
        for name in names
    ]
    for made in products:
        proof.check_no_leak(made, course.seed)
    return products


def _make_and_prove(course: Course, names: Sequence[str]) -> list["Product"]:
    from autograder.authoring.proof import check_marks
    from autograder.sandbox.trusted.launcher import Launcher

    try:
        # The only code that runs is the author's own, so this works where there is no sandbox.
        with Launcher(course.limits, "none") as launcher:
            products = _make(course, names)
            for made in products:
                check_marks(made, launcher)
    except UserError as error:
        raise UserError(f"{error}\n  Nothing in assignments/ or bundles/ was changed.") from None
    return products


def _write(folder: Path, files: dict[str, bytes]) -> None:
    """Make `folder` hold just these files. Each appears whole or not at all."""
    for name, content in files.items():
        write_atomically(folder / name, content)
    for name in read_tree(folder).keys() - files.keys():
        (folder / name).unlink()
    # Jupyter's copies of a handout that someone filled in would be published with it.
    shutil.rmtree(folder / ".ipynb_checkpoints", ignore_errors=True)


def build(course: Course, names: Sequence[str]) -> list[Kit]:
    products = _make_and_prove(course, names)
    for made in products:
        _write(course.handout_dir(made.source.name), made.handout)
        _write(course.bundle_dir(made.source.name), made.bundles)
    return [made.kit for made in products]


def stale_files(course: Course, names: Sequence[str]) -> list[Path]:
    """The files under `assignments/` that a build would add, change or remove."""
    stale = []
    for made in _make(course, names):
        folder = course.handout_dir(made.source.name)
        there = read_tree(folder)
        differing = (n for n in there | made.handout if there.get(n) != made.handout.get(n))
        stale += [folder / name for name in sorted(differing)]
    return stale


def current_kit(course: Course, name: str) -> Kit:
    """The bundle to grade with, rebuilt first if its sources have changed. Handouts are left."""
    course.assignment(name)
    try:
        kit = Kit.open((course.bundle_dir(name) / "autograder.zip").read_bytes())
        if kit.manifest.sources == _sources_digest(course, name):
            return kit
    except (OSError, KeyError, ValueError, zipfile.BadZipFile):
        pass  # a bundle that is missing or damaged is as good as a stale one
    (made,) = _make_and_prove(course, [name])
    given = read_tree(course.handout_dir(name))
    tests = [{n for n in files if n.startswith("tests/")} for files in (given, made.handout)]
    if given and tests[0] != tests[1]:
        raise UserError(
            f"{made.source.master.path} no longer has the same questions as the handout in "
            f"{course.handout_dir(name)}. Undo that edit, or run `gravgrade build {name}`."
        )
    _write(course.bundle_dir(name), made.bundles)
    return made.kit
