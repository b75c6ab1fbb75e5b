"""Opens any otter `autograder.zip` as a bundle. Its scripts and its tokens are left behind."""

import json
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import yaml
from packaging.requirements import InvalidRequirement, Requirement

from autograder.errors import UserError
from autograder.files import make_zip, read_zip
from autograder.grading.bundle import MANIFEST, Bundle, Manifest, seed_fingerprint
from autograder.grading.otter_files import describe_files, read_settings
from autograder.intake.names import escapes, is_junk
from autograder.model import Edition, Outline, QuestionOutline
from autograder.text import decode

# Otter adds these to every bundle, for its own use.
_OTTERS_OWN = """
    python pip otter-grader nb_conda_kernels jupyter jupyter_client jupyter_server ipykernel ipython
    ipywidgets nbconvert nbformat dill jinja2 gspread pypdf pypdf2 playwright rpy2 setuptools
"""


def open_bundle(path: Path, name: str, term: str) -> Bundle:
    """Open a bundle of stock otter's or of ours. The first gets this name and term."""
    files = _unzip(path)
    if MANIFEST in files:
        return _ours(path, files, name)
    tests = {n: text for n, text in files.items() if re.fullmatch(r"tests/[^/]+\.py", n)}
    tests = {n: tests[n] for n in sorted(tests) if n != "tests/__init__.py"}
    config = _config(path, files)
    if any(re.fullmatch(r"tests/.+\.[Rr]", n) for n in files):
        config["lang"] = "r"
    settings = read_settings(config, str(path))
    if not tests:
        raise UserError(
            f"{path} has no tests/*.py. Give the autograder.zip that `otter assign` or "
            "`otter generate` made."
        )
    data = {n.removeprefix("files/"): files[n] for n in files if n.startswith("files/")}
    data |= {n: files[n] for n in files if n.startswith("tests/") and not n.endswith(".py")}
    described = describe_files(tests, data, str(path))
    questions = [
        QuestionOutline(name=question, points=described[question].points, kind="otter_tests")
        for question in sorted(described, key=_in_counting_order)
    ]
    manifest = Manifest(
        sources="",
        seed="",
        outline=Outline(
            name=name,
            title=name,
            term=term,
            questions=questions,
            points_possible=settings.points_possible,
            score_threshold=settings.score_threshold,
        ),
        cells=[],
        edition=Edition(term=term, seed=seed_fingerprint("")),
        tests=described,
        data=list(data),
        otter=settings,
        packages=_packages(files),
    )
    kept = tests | {f"files/{n}": content for n, content in data.items()}
    return Bundle.open(make_zip(kept | {MANIFEST: manifest.model_dump_json().encode()}))


def _unzip(path: Path) -> dict[str, bytes]:
    if not path.is_file():
        raise UserError(
            f"--bundle {path} is not a file. Give otter's autograder.zip, still packed."
        )
    try:
        files = read_zip(path.read_bytes())
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise UserError(f"{path} cannot be read as a zip ({error}). Get it again.") from None
    files = {name.replace("\\", "/"): content for name, content in files.items()}
    files = {n: files[n] for n in files if not (n.endswith("/") or escapes(n) or is_junk(n))}
    folders = {name.partition("/")[0] for name in files}
    if len(folders) == 1 and folders != {"tests"}:  # it was unpacked, and packed again in a folder
        return {name.partition("/")[2]: content for name, content in files.items()}
    return files


def _ours(path: Path, files: dict[str, bytes], name: str) -> Bundle:
    try:
        bundle = Bundle.open(make_zip(files))
    except ValueError:
        raise UserError(f"{path} is from another version of gravkit. Build it again.") from None
    if bundle.outline.name != name:
        raise UserError(f"{path} is the bundle of {bundle.outline.name}, not of {name}.")
    return bundle


def _config(path: Path, files: dict[str, bytes]) -> dict[str, object]:
    with suppress(ValueError):
        config = json.loads(decode(files.get("otter_config.json", b"{}")).text)
        if isinstance(config, dict):
            return config
    raise UserError(f"{path}: otter_config.json is not a JSON object. Make the bundle again.")


def _in_counting_order(name: str) -> list[tuple[int, str]]:
    return [(int(n or -1), word) for n, word in re.findall(r"(\d{1,9})|(\D+)", name)]


def _packages(files: dict[str, bytes]) -> list[str]:
    lines = decode(files.get("requirements.txt", b"")).text.splitlines()
    with suppress(yaml.YAMLError, KeyError, TypeError):
        for entry in yaml.safe_load(decode(files["environment.yml"]).text)["dependencies"]:
            lines += entry["pip"] if isinstance(entry, dict) else [re.split("[=<> ]", entry)[0]]
    found = []
    for line in lines:
        with suppress(InvalidRequirement):
            wanted = Requirement(str(line).partition("#")[0].strip())
            if wanted.name.lower() not in _OTTERS_OWN.split():
                found.append(f"{wanted.name}{wanted.specifier}")
    return list(dict.fromkeys(found))
