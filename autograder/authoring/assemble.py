"""Assembles an assignment's handout and bundles in memory."""

from dataclasses import dataclass

from autograder.authoring import gradescope, handout
from autograder.authoring.assign import assign, named_tests
from autograder.authoring.editions import with_cells
from autograder.authoring.otter_adapter import describe_tests
from autograder.authoring.source import AssignmentSource
from autograder.errors import UserError
from autograder.files import make_zip, package_sources, read_tree
from autograder.grading.bundle import KEY_FOLDER, LIBRARY, MANIFEST, Bundle, Manifest, TestFileInfo

# What a `checks.py` may import, with all that those modules import in turn.
_FOR_CHECKS = ("errors.py", "files.py", "model.py", "text.py", "checks/", "intake/", "kinds/")


@dataclass
class BuiltAssignment:
    source: AssignmentSource
    bundle: Bundle
    handout: dict[str, bytes]  # the files of assignments/NAME
    staff_files: dict[str, bytes]  # the files of bundles/NAME


def _describe_tests(source: AssignmentSource, files: dict[str, bytes]) -> dict[str, TestFileInfo]:
    tests = {}
    for name, question in source.questions.items():
        if not question.marked_by_person:
            titles = {function: test.title for function, test in named_tests(question).items()}
            try:
                tests[name] = describe_tests(files[f"tests/{name}.py"].decode(), name, titles)
            except (SyntaxError, ValueError) as error:
                text = f'otter cannot load its tests ({error}). Is there a " in a failure_message?'
                raise source.master.error(source.master.opening(name), text) from None
    return tests


def assemble(source: AssignmentSource, sources_digest: str) -> BuiltAssignment:
    if not source.questions:
        raise UserError(f"{source.master.path} has no questions. Add one.")
    output = assign(source)
    tests = _describe_tests(source, output.bundle)
    points = {
        name: tests[name].points if name in tests else settings["points"]
        for name, settings in source.master.questions.items()
    }
    cells = handout.finish(output.handout, source, output, points)
    handout.finish(output.solution, source, output, points)
    edition = source.edition.model_copy(update={"streams": source.key.streams})
    manifest = Manifest(
        sources=sources_digest,
        seed=source.seed,
        outline=handout.outline(source, cells, points),
        cells=cells,
        edition=with_cells(edition, cells),
        tests=tests,
        data=list(output.data),
        student_files=source.master.config.get("student_files", []),
        credit=source.course.credit,
        call_seconds=source.course.limits.call_seconds,
    )
    # Stock otter copies `files/` beside the submission, where the tests import it from.
    code = {"selfcheck.py": handout.selfcheck(source), "autograder/__init__.py": b""}
    code |= package_sources(LIBRARY)
    for name, text in package_sources("autograder").items():
        if name.removeprefix("autograder/").startswith(_FOR_CHECKS):
            code[name] = text
    key = read_tree(source.folder)
    del key[source.master.path.name]
    archive = make_zip(
        output.bundle
        | {f"files/{name}": content for name, content in code.items()}
        | {f"{KEY_FOLDER}/{name}": content for name, content in key.items()}
        | {MANIFEST: manifest.model_dump_json().encode()}
    )
    solution = handout.as_bytes(output.solution)
    staff_files = {
        "autograder.zip": archive,
        "gradescope.zip": gradescope.pack(archive, solution, source.course, source.name),
        "solution.ipynb": solution,
    }
    files = handout.handout_files(source, output)
    return BuiltAssignment(source, Bundle.open(archive), files, staff_files)
