"""Assembles an assignment's handout and bundles in memory."""

from dataclasses import dataclass

from autograder.authoring import diagrams, gradescope, handout
from autograder.authoring.assign import assign
from autograder.authoring.config import read_config
from autograder.authoring.editions import issued_edition, sources_digest, with_cells
from autograder.authoring.figures import FILENAME as FIGURES
from autograder.authoring.otter_adapter import describe_tests
from autograder.authoring.setup_cell import pack_into
from autograder.authoring.source import AssignmentSource
from autograder.course import Course
from autograder.errors import UserError
from autograder.files import make_zip, package_sources, read_tree
from autograder.grading.bundle import (
    KEY_FOLDER,
    LIBRARY,
    MANIFEST,
    Bundle,
    Manifest,
    TestFileInfo,
    seed_fingerprint,
)
from autograder.grading.otter_files import describe_files
from autograder.model import Edition

# What a `checks.py` may import, with all that those modules import in turn.
_FOR_CHECKS = ("errors.py", "files.py", "model.py", "text.py", "checks/", "intake/", "kinds/")


@dataclass
class BuiltAssignment:
    source: AssignmentSource
    bundle: Bundle
    handout: dict[str, bytes]  # the files of assignments/NAME
    staff_files: dict[str, bytes]  # the files of bundles/NAME
    solution_files: dict[str, bytes]  # that the solution needs beside it


def _describe_tests(source: AssignmentSource, files: dict[str, bytes]) -> dict[str, TestFileInfo]:
    tests, master = {}, source.master
    stock = [
        name
        for name, question in source.questions.items()
        if master.is_stock and not (question.marked_by_person or question.declaration)
    ]
    data = {n.removeprefix("files/"): files[n] for n in files if n.startswith("files/")}
    in_process = {f"tests/{name}.py": files[f"tests/{name}.py"] for name in stock}
    described = describe_files(in_process, data, str(master.path))
    for name, question in source.questions.items():
        if name in stock:
            tests[name] = described[name]
        elif not question.marked_by_person:
            titles = {function: test.title for function, test in source.tests[name].items()}
            try:
                tests[name] = describe_tests(files[f"tests/{name}.py"].decode(), name, titles)
            except (SyntaxError, ValueError) as error:
                text = f'otter cannot load its tests ({error}). Is there a " in a failure_message?'
                raise source.master.error(source.master.opening(name), text) from None
    return tests


def assemble(course: Course, name: str, *, issue: bool = False) -> BuiltAssignment:
    """With `issue`, the edition takes today's seed, as it does when a handout is given out."""
    sources = sources_digest(course, name)  # first, so that an edit from now on leaves it stale
    source, edition = AssignmentSource(course, name), issued_edition(course, name)
    edition.streams = source.key.streams
    if issue:
        edition.seed = seed_fingerprint(source.seed)
    return _assemble(source, edition, sources)


def _assemble(source: AssignmentSource, edition: Edition, sources: str) -> BuiltAssignment:
    if not source.questions:
        text = 'has no questions with marks. Each starts with a raw cell "# BEGIN QUESTION".'
        raise UserError("\n".join([*source.master.warnings, f"{source.master.path} {text}"]))
    config = read_config(source.master)
    output = assign(source, config)
    tests = _describe_tests(source, output.bundle)
    points = {
        name: tests[name].points if name in tests else source.master.questions[name]["points"]
        for name in source.questions
    }
    cells = handout.finish(output.handout, source, output, points)
    handout.finish(output.solution, source, output, points)
    carried = handout.carried_files(source, output, cells, points)
    pack_into([output.handout, output.solution], carried, source)
    diagrams.draw_into([output.handout, output.solution], source)
    outline = handout.outline(source, cells, points)
    if config.otter:
        outline.points_possible = config.otter.points_possible
        outline.score_threshold = config.otter.score_threshold
    manifest = Manifest(
        sources=sources,
        seed=source.seed,
        outline=outline,
        cells=cells,
        edition=with_cells(edition, cells),
        tests=tests,
        data=list(config.data | config.grader_data),
        student_files=config.student_files,
        otter=config.otter,
        credit=source.course.credit,
        call_seconds=source.course.limits.call_seconds,
    )
    # Stock otter copies `files/` beside the submission, where the tests import it from.
    code = {"selfcheck.py": carried["selfcheck.py"], "autograder/__init__.py": b""}
    code |= package_sources(LIBRARY)
    for name, content in package_sources("autograder").items():
        if name.removeprefix("autograder/").startswith(_FOR_CHECKS):
            code[name] = content
    key = read_tree(source.folder)
    del key[source.master.path.name]
    if source.figures:
        del key[FIGURES]
    if any(diagrams.DIAGRAM.search(cell.source) for cell in cells):
        key.pop(diagrams.FILENAME, None)
    key = key if "checks.py" in key else {}
    archive = make_zip(
        output.bundle
        | {f"files/{name}": content for name, content in code.items()}
        | {f"{KEY_FOLDER}/{name}": content for name, content in key.items()}
        | {MANIFEST: manifest.model_dump_json().encode()}
    )
    solution = handout.as_bytes(output.solution)
    staff_files = {
        "autograder.zip": archive,
        "gradescope.zip": gradescope.pack(archive, solution, source),
        "solution.ipynb": solution,
    }
    files = handout.handout_files(source, output, manifest.edition)
    return BuiltAssignment(source, Bundle.open(archive), files, staff_files, config.solution_files)
