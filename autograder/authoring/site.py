"""`gravgrade site`: the handouts as a static JupyterLite site, with a front page."""

import importlib.util
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from autograder.authoring.build import issued_handouts
from autograder.course import Course
from autograder.errors import UserError
from autograder.files import write_atomically

_MARK = ".gravgrade-site"  # in a folder that this command wrote, and so may replace
_OURS = ("index.html", "lite", ".nojekyll", _MARK)
_KERNEL = {"display_name": "Python (Pyodide)", "language": "python", "name": "python"}
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True
)


def build_site(course: Course, names: Sequence[str], out: Path, pyodide: str | None = None) -> None:
    """Write the site. `pyodide` is a folder to copy, or the address of a `pyodide.mjs`."""
    if not all(map(importlib.util.find_spec, ["jupyterlite_core", "jupyterlite_pyodide_kernel"])):
        raise UserError(
            'A site needs JupyterLite. In gravkit\'s folder, run `pip install ".[site]"`.'
        )
    _check_folder(out)
    # A browser keeps a student's work by its path, so each term needs paths of its own.
    term = re.sub(r"[^\w-]+", "-", course.term).strip("-") or "term"
    with tempfile.TemporaryDirectory() as scratch:
        folder, listed = Path(scratch), []
        for name, built in issued_handouts(course, names).items():
            notebook = json.loads(built.handout[f"{name}.ipynb"])
            notebook["metadata"]["kernelspec"] = _KERNEL
            files = {n: built.handout[n] for n in built.bundle.manifest.data if n in built.handout}
            files[f"{name}.ipynb"] = json.dumps(notebook, ensure_ascii=False).encode()
            for path, content in files.items():
                write_atomically(folder / "files" / term / name / path, content)
            outline, due = built.bundle.outline, course.assignment(name).due
            listed.append({"outline": outline, "path": f"{term}/{name}/{name}.ipynb", "due": due})
        _run_jupyterlite(folder, pyodide)
        page = front_page(course, listed)
        write_atomically(out / _MARK, b"")
        shutil.rmtree(out / "lite", ignore_errors=True)
        shutil.move(folder / "_output", out / "lite")
    write_atomically(out / ".nojekyll", b"")  # or GitHub Pages would hide some of the files
    write_atomically(out / "index.html", page.encode())


def front_page(course: Course, assignments: Sequence[Mapping[str, object]]) -> str:
    """Each of `assignments` has an `outline`, the `path` of its notebook and its `due` time."""
    return _TEMPLATES.get_template("site.html").render(course=course, assignments=assignments)


def _check_folder(out: Path) -> None:
    """Refuse a folder whose other files would be published, or overwritten."""
    if out.is_file():
        raise UserError(f"{out} is a file. Name a new or empty folder.")
    names = [path.name for path in out.iterdir()] if out.exists() else []
    allowed = {*(_OURS if _MARK in names else ()), ".git", "CNAME"}
    if others := sorted(name for name in names if name not in allowed and name != ".DS_Store"):
        raise UserError(
            f"{out} holds {others[0]}, which is no part of a site, and would be published with it. "
            "Name a new or empty folder. Nothing was changed."
        )


def _run_jupyterlite(folder: Path, pyodide: str | None) -> None:
    command = [sys.executable, "-m", "jupyterlite_core", "build", "--apps=lab", "--no-sourcemaps"]
    command += ["--no-unused-shared-packages"]
    kernel: dict[str, object] = {}
    if pyodide and re.match("https?://", pyodide):
        is_script = pyodide.endswith((".js", ".mjs"))
        kernel["pyodideUrl"] = pyodide if is_script else f"{pyodide.rstrip('/')}/pyodide.mjs"
    elif pyodide and (Path(pyodide) / "pyodide-lock.json").is_file():
        shutil.copytree(pyodide, folder / "static/pyodide")
    elif pyodide:
        raise UserError(
            f"--pyodide {pyodide} is no address, and no folder with a pyodide-lock.json."
        )
    plugins = {"@jupyterlite/pyodide-kernel-extension:kernel": kernel}
    settings = {
        "jupyter-lite-schema-version": 0,
        "jupyter-config-data": {"litePluginSettings": plugins},
    }
    (folder / "jupyter-lite.json").write_text(json.dumps(settings), encoding="utf-8")
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        lines = (done.stdout + done.stderr).strip().split("\n")
        last = next((line for line in reversed(lines) if "Error" in line), lines[-1])
        raise UserError(f"JupyterLite could not build the site. Nothing was changed.\n  {last}")
