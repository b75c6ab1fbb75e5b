"""`gravgrade build`: all of the named assignments are made and proved, and only then written.

Every run of `grade` imports this module, so `stages` is imported only when there is work for it.
"""

import shutil
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from autograder.authoring.editions import (
    issued_edition,
    recorded_edition,
    save_edition,
    sources_digest,
    term_seed,
    with_cells,
)
from autograder.course import Course, with_term
from autograder.errors import UserError
from autograder.files import read_tree, write_atomically
from autograder.grading.bundle import Bundle, seed_fingerprint

if TYPE_CHECKING:
    from autograder.authoring.stages import Output


def _write(folder: Path, files: dict[str, bytes]) -> None:
    """Make `folder` hold just these files. Each appears whole or not at all."""
    # Removal comes first, since macOS and Windows take Data.csv and data.csv for one file.
    for name in read_tree(folder).keys() - files.keys():
        (folder / name).unlink()
    for name, content in files.items():
        write_atomically(folder / name, content)
    # Jupyter's copies of a handout that someone filled in would be published with it.
    shutil.rmtree(folder / ".ipynb_checkpoints", ignore_errors=True)


def build(
    course: Course, names: Sequence[str], warn: Callable[[str], None] = lambda _: None
) -> list[Bundle]:
    from autograder.authoring.copies import save_records
    from autograder.authoring.stages import UNCHANGED, build_all

    outputs, searches = build_all(course, names)
    copies = [text for search in searches for text in search.found]
    if copies and course.refuse_leaks:
        raise UserError("\n  ".join([*copies, UNCHANGED]))
    for name, output in outputs.items():
        # The record goes first, because it takes over the text of the handout that is replaced.
        save_edition(course, name, output.bundle.manifest.edition)
        _write(course.handout_dir(name), output.handout)
        _write(course.bundle_dir(name), output.staff_files)
    save_records(searches)
    for text in [*(text for output in outputs.values() for text in output.warnings), *copies]:
        warn(text)
    return [output.bundle for output in outputs.values()]


def reseeded(course: Course, names: Sequence[str]) -> list[str]:
    """Return the assignments whose handouts were issued this term from another seed."""
    seeds = {name: seed_fingerprint(term_seed(course, name, course.term)) for name in names}
    return [name for name in names if recorded_edition(course, name).seed != seeds[name]]


def _stale(course: Course, name: str, handout: dict[str, bytes]) -> list[Path]:
    folder = course.handout_dir(name)
    there = read_tree(folder)
    return [folder / n for n in sorted(there | handout) if there.get(n) != handout.get(n)]


def stale_files(course: Course, names: Sequence[str]) -> list[Path]:
    """Return the files under `assignments/` that a build would add, change or remove."""
    from autograder.authoring.stages import assemble_all

    outputs = assemble_all(course, names)
    return [path for name in names for path in _stale(course, name, outputs[name].handout)]


def issued_handouts(course: Course, names: Sequence[str]) -> dict[str, "Output"]:
    """Return the assignments as they were last built. Nobody can have typed an answer in these."""
    from autograder.authoring.stages import assemble_all

    outputs = assemble_all(course, names)
    for name, output in outputs.items():
        if stale := _stale(course, name, output.handout):
            raise UserError(
                f"{stale[0]} is not what its master gives. Run `gravgrade build {name}` first. "
                "Nothing was changed."
            )
    return outputs


def current_bundle(course: Course, name: str) -> Bundle:
    """Return the bundle to grade with, rebuilding it if it is stale. The handout is left alone."""
    course.assignment(name)
    # A bundle that is missing or damaged counts as stale.
    with suppress(OSError, KeyError, ValueError, zipfile.BadZipFile):
        bundle = Bundle.open((course.bundle_dir(name) / "autograder.zip").read_bytes())
        if bundle.manifest.sources == sources_digest(course, name):
            issued, known = issued_edition(course, name), bundle.manifest.edition
            wanted = with_cells(issued, bundle.manifest.cells).fingerprints
            if issued.seed == known.seed and set(wanted) <= set(known.fingerprints):
                return bundle
    from autograder.authoring.stages import checked

    built = checked(course, name)
    given = read_tree(course.handout_dir(name))
    tests = [{n for n in files if n.startswith("tests/")} for files in (given, built.handout)]
    if given and tests[0] != tests[1]:
        raise UserError(
            f"{built.source.master.path} no longer has the same questions as the handout in "
            f"{course.handout_dir(name)}. Undo that edit, or run `gravgrade build {name}`."
        )
    _write(course.bundle_dir(name), built.staff_files)
    return built.bundle


def bundle_for_term(course: Course, name: str, term: str) -> Bundle:
    """Build today's master with an earlier term's numbers, and write nothing."""
    from autograder.authoring.stages import checked

    return checked(with_term(course, term), name).bundle
