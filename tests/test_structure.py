"""The package can be extended as docs/extending.md says, and its names are not ambiguous."""

import json
import os
import re
import shutil
import zipfile
from collections import Counter

from autograder.lms.platforms import PLATFORMS
from tests.support import ROOT, as_bytes, edit, grades, gravgrade, position

SOURCES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "autograder").rglob("*.py")}


def test_a_new_kind_and_a_new_platform_are_each_a_module_and_a_line(own_mini, tmp_path):
    shutil.copytree(ROOT / "autograder", tmp_path / "lib/autograder")
    guide = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    for path, _, text in re.findall(r"`(\S+)`:\n\n(`{3,4})\w+\n(.*?)^\2$", guide, re.S | re.M):
        root = tmp_path / "lib" if path.startswith("autograder/") else own_mini.root
        with open(root / path.replace("NAME", "mini"), "a", encoding="utf-8") as file:
            file.write("\n" + text)
    for line, path in re.findall(r"Add `(\S+)` to `_MODULES` in `(\S+)`", guide):
        edit(tmp_path / "lib" / path, "_MODULES = [", f"_MODULES = [\n    {line}")

    def run(*arguments):
        done = gravgrade(
            own_mini, *arguments, env=os.environ | {"PYTHONPATH": str(tmp_path / "lib")}
        )
        assert done.returncode == 0, done.stderr

    run("build")
    assert "== 5" not in (own_mini.handout_dir("mini") / "tests/lagrange_points.py").read_text()
    notebook = json.loads((own_mini.bundle_dir("mini") / "solution.ipynb").read_bytes())
    (tmp_path / "in").mkdir()
    for login, count in (("ada", 5), ("bo", 4)):
        notebook["cells"][position(notebook, "lagrange_points =")]["source"] = (
            f"lagrange_points = {count}"
        )
        (tmp_path / "in" / f"campus~{login}~hw.ipynb").write_bytes(as_bytes(notebook))
    (roster := tmp_path / "r.csv").write_text("Campus login,Name,Mark: mini\nada,Ada,\nbo,Bo,\n")
    run("grade", "mini", tmp_path / "in", "--out", out := tmp_path / "out", "--roster", roster)
    assert [row["lagrange_points"] for row in grades(out).values()] == ["2", "0"]
    assert "Count them once more." in (out / "feedback/bo.html").read_text(encoding="utf-8")
    run("export", out, "--to", "campus", "--force")
    assert (out / "export/campus-grades.csv").read_text().splitlines()[1:] == [
        "ada,Ada,12",
        "bo,Bo,10",
    ]
    with zipfile.ZipFile(out / "export/campus-feedback.zip") as feedback:
        assert feedback.namelist() == ["campus~ada~feedback.html", "campus~bo~feedback.html"]


def test_no_two_public_classes_share_a_name():
    names = Counter(
        n for text in SOURCES.values() for n in re.findall(r"^class ([A-Z]\w*)", text, re.M)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_only_a_platforms_own_module_asks_for_it_by_name():
    pattern = re.compile("|".join(f'"{name}"' for name in PLATFORMS))
    naming = {path for path, text in SOURCES.items() if pattern.search(text)}
    elsewhere = {
        path.relative_to(ROOT).as_posix() for path in naming if path.parent.name != "platforms"
    }
    # The one builds a bundle for Gradescope's servers, and the other plays an instructor.
    assert elsewhere == {"autograder/authoring/gradescope.py", "autograder/workflows/demo.py"}
