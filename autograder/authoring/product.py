"""All that one assignment builds into, held in memory until it has been proved."""

from dataclasses import dataclass

from autograder.authoring import gradescope, handout
from autograder.authoring.assign import assign
from autograder.authoring.source import Source
from autograder.errors import UserError
from autograder.files import make_zip, package_sources, read_tree
from autograder.grading.kit import KEY_FOLDER, LIBRARY, MANIFEST, Kit, Manifest
from autograder.grading.otter_adapter import load_tests
from autograder.sandbox.limits import Limits


@dataclass
class Product:
    source: Source
    kit: Kit
    handout: dict[str, bytes]
    bundles: dict[str, bytes]


def _points(source: Source, bundle: dict[str, bytes]) -> dict[str, float]:
    points = {}
    for name, settings in source.master.questions.items():
        if settings.get("manual"):
            points[name] = settings["points"]
            continue
        try:
            points[name] = load_tests(bundle[f"tests/{name}.py"].decode(), name).points
        except (SyntaxError, ValueError) as error:
            text = f'otter cannot load its tests ({error}). Is there a " in a failure_message?'
            raise source.master.error(source.master.opening(name), text) from None
    if not points:
        raise UserError(f"{source.master.path} has no questions. Add one.")
    return points


def make(source: Source, sources_digest: str, limits: Limits) -> Product:
    split = assign(source)
    points = _points(source, split.bundle)
    cells = handout.finish(split.handout, source, split, points)
    handout.finish(split.solution, source, split, points)
    manifest = Manifest(
        sources=sources_digest,
        seed=source.seed,
        outline=handout.outline(source, cells, points),
        cells=cells,
        data=list(split.data),
    )
    # Stock otter copies `files/` beside the submission, where the tests import it from.
    code = {
        "selfcheck.py": handout.selfcheck(),
        "autograder/__init__.py": b"",
        **package_sources("autograder.checks"),
        **package_sources(LIBRARY),
    }
    key = read_tree(source.folder)
    del key[source.master.path.name]
    archive = make_zip(
        split.bundle
        | {f"files/{name}": content for name, content in code.items()}
        | {f"{KEY_FOLDER}/{name}": content for name, content in key.items()}
        | {MANIFEST: manifest.model_dump_json().encode()}
    )
    solution = handout.as_bytes(split.solution)
    bundles = {
        "autograder.zip": archive,
        "gradescope.zip": gradescope.bundle(archive, solution, limits),
        "solution.ipynb": solution,
    }
    return Product(source, Kit.open(archive), handout.handout_files(source, split), bundles)
