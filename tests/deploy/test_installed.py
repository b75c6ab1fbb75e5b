"""From a wheel and from a git URL, on Python 3.13, away from the checkout."""

import email
import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from autograder.course import load_course
from autograder.errors import UserError
from autograder.files import read_tree
from autograder.workflows.init import init
from tests.deploy.support import UV, find_python, run
from tests.support import ROOT, as_bytes, code_cell, copy_course, grades, position

SOURCES = ["pyproject.toml", "hatch_build.py", "README.md", "LICENSE", ".gitignore"]
# A right answer only if numpy can be read, and none of the key that is installed beside it.
SEEKER = """
def can_read(name):
    try:
        return bool(open({site!r} + "/" + name, "rb").read(1))
    except PermissionError:
        return False
if any(map(can_read, {secret!r})) or not can_read("numpy/version.py"):
    hohmann_burns = None
"""


def copy_of_the_checkout(target):
    """With the mini course in place of the real one, which is slow to build."""
    copy_course(ROOT / "tests/mini", target)
    for name in ("autograder", "gravkit"):
        shutil.copytree(ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in SOURCES:
        shutil.copy(ROOT / name, target)
    return target


def test_an_installed_copy_runs_the_demo_and_a_course_of_its_own(tmp_path):
    python, venv, empty = find_python("3.13"), tmp_path / "venv", tmp_path / "empty"
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    repo = copy_of_the_checkout(tmp_path / "repo")
    run(UV, "build", "--wheel", "--python", python, "--out-dir", tmp_path, repo)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        carried = {name: archive.read(name) for name in archive.namelist() if ".dist-" not in name}
        about = {Path(name).name: archive.read(name) for name in archive.namelist()}
    metadata = email.message_from_bytes(about["METADATA"])
    assert "Private :: Do Not Upload" in metadata.get_all("Classifier")
    assert metadata["License-Expression"] == "BSD-3-Clause"
    assert about[metadata["License-File"]] == (ROOT / "LICENSE").read_bytes()
    assert not [name for name in carried if load_course(repo).seed.encode() in carried[name]]

    run(UV, "venv", "--python", python, venv)
    run(UV, "pip", "install", "--python", venv, wheel)
    (site,) = venv.glob("lib/*/site-packages")
    gravgrade = venv / "bin/gravgrade"
    empty.mkdir()
    assert run(gravgrade, "--version", env=env) == f"gravgrade {metadata['Version']}\n"
    assert (empty / "demo/index.html").as_uri() in run(gravgrade, "demo", cwd=empty, env=env)
    assert "<math" in (empty / "demo/handout.html").read_text(encoding="utf-8")
    assert any(row["auto"] == row["auto_max"] for row in grades(empty / "demo/results").values())

    git = ["git", "-C", repo, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        run(*git, *step)
    run(UV, "pip", "uninstall", "--python", venv, "gravkit")
    run(UV, "pip", "install", "--python", venv, f"git+{repo.as_uri()}")
    assert {name: (site / name).read_bytes() for name in carried} == carried
    shutil.rmtree(repo)

    mine = tmp_path / "mine"
    run(gravgrade, "init", mine, cwd=empty, env=env)
    assert read_tree(mine / "solutions") == read_tree(site / "autograder/packaged/solutions")
    run(gravgrade, "build", cwd=mine, env=env)
    secret = ["gravkit/transfers.py", *(name for name in carried if "/solutions/" in name)]
    assert len(secret) > 2
    solution = (mine / "bundles/mini/solution.ipynb").read_bytes()
    (tmp_path / "in").mkdir()
    (tmp_path / "in/ann.ipynb").write_bytes(
        _after_the_answer(solution, SEEKER.format(site=str(site), secret=secret))
    )
    run(gravgrade, "grade", "mini", tmp_path / "in", "--out", "results", cwd=mine, env=env)
    row = grades(mine / "results")["ann"]
    assert float(row["auto"]) == float(row["auto_max"]) > 0


def _after_the_answer(solution, source):
    notebook = json.loads(solution)
    notebook["cells"].insert(position(notebook, "def hohmann_burns") + 1, code_cell(source))
    return as_bytes(notebook)


def test_an_editable_install_holds_no_copy_of_the_course(tmp_path):
    site, repo = tmp_path / "site", copy_of_the_checkout(tmp_path / "repo")
    install = [UV, "pip", "install", "--python", sys.executable, "--target", site, "--no-deps"]
    run(*install, "--editable", repo)
    files = [name for name in read_tree(site) if ".dist-info/" not in name]
    assert {Path(name).suffix or name for name in files} == {".pth", "bin/gravgrade"}


def test_each_copy_of_the_course_has_its_own_seed(tmp_path):
    for name in "ab":
        init(tmp_path / name)
    a, b, ours = map(load_course, (tmp_path / "a", tmp_path / "b", ROOT))
    assert len({a.seed, b.seed, ours.seed}) == 3
    assert a.assignments == ours.assignments
    assert read_tree(a.root / "solutions") == read_tree(ROOT / "solutions")
    assert "/bundles/" in (a.root / ".gitignore").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["course.yml", "solutions", "README.md", ".gitignore"])
def test_init_overwrites_nothing(tmp_path, name):
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(UserError, match=f"already holds {name}"):
        init(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {name: b"mine"}


def test_the_error_for_no_course_names_init(tmp_path):
    with pytest.raises(UserError, match="gravgrade init"):
        load_course(tmp_path)
