"""What a student meets: the grader object in a kernel, and the whole round in JupyterLab."""

import ast
import json
import os
import secrets
import shutil
import subprocess
import sys
import time
import zipfile

import pytest
from playwright.sync_api import expect

from autograder.authoring.synthetic import Answers
from tests.support import as_bytes, code_cell, grades, gravgrade, position, run_in_kernel, shown


def test_the_first_cell_says_what_to_upload(mini, answers, tmp_path):
    notebook = answers.notebook({})
    setup = notebook["cells"][0]
    upload = f"import shutil; shutil.copy({str(mini.handout_dir('mini') / 'selfcheck.py')!r}, '.')"
    refresh = "import importlib; importlib.invalidate_caches()"
    more = [f"{upload}; {refresh}", setup["source"], 'grader.check("is_stable")']
    notebook["cells"] = [setup, *map(code_cell, more)]
    alone, _, with_module, check = map(shown, run_in_kernel(notebook, tmp_path))
    assert all(name in alone for name in ("Upload", "selfcheck.py", "bodies.csv", "tests"))
    assert "bodies.csv" in with_module
    assert "Upload" in check


def test_a_students_own_check_finds_a_slip_and_wrong_units(mini, answers, tmp_path):
    desk = shutil.copytree(mini.handout_dir("mini"), tmp_path / "desk")
    head, check = "def orbit_speed(gm, r):\n    return ", code_cell('grader.check("orbit_speed")')
    notebook = answers.notebook({})
    bodies = ["gm**1/2 / r**0.5", "7 * (gm * r)**0.5 * gm / r"]
    notebook["cells"][1:] = [cell for body in bodies for cell in (code_cell(head + body), check)]
    slip, units = (" ".join(shown(cell).split()) for cell in run_in_kernel(notebook, desk)[2::2])
    assert "Brackets are missing in `gm**1/2 / r**0.5`" in slip
    assert "has the units of m^4/s^3, not m/s" in units


def test_no_name_is_defined_twice_in_the_joined_module(mini):
    tree = ast.parse((mini.handout_dir("mini") / "selfcheck.py").read_text(encoding="utf-8"))
    names = [node.name for node in tree.body if hasattr(node, "name")]
    names += [ast.unparse(node.targets[0]) for node in tree.body if isinstance(node, ast.Assign)]
    # The course's own rules replace the default ones, on purpose.
    assert [name for name in set(names) if names.count(name) > 1] == ["RULES"]


def test_a_public_check_explains_itself_with_no_traceback(mini, answers, tmp_path):
    desk = shutil.copytree(mini.handout_dir("mini"), tmp_path / "desk")
    notebook = answers.notebook(
        {
            "orbit_speed": "def orbit_speed(gm, r):\n    return gm / radius",
            "hohmann_burns": "def hohmann_burns(gm, a, b):\n    return orbit_speed(gm, a), 1",
            "is_stable": "import os; os.chdir('..')\ndef is_stabel(n): return n > -2",
        }
    )
    del notebook["cells"][position(notebook, "grader.ready")]
    checks = [shown(c) for c in run_in_kernel(notebook, desk) if "grader.check" in c.source]
    assert "name 'radius' is not defined, at the line `return gm / radius`" in checks[0]
    assert "Mend `orbit_speed` first" in checks[1]
    assert "`is_stabel` is" in checks[2]
    assert not any("selfcheck" in text or "check_public" in text for text in checks)


def test_the_check_warns_of_what_grading_would_not_accept_and_export_packs_what_is_used(
    mini, answers, tmp_path
):
    desk = shutil.copytree(mini.handout_dir("mini"), tmp_path / "desk")
    for name in ("figs/my sketch.png", "figs/unused.png", "tools.py", "table.dat", "loose.pdf"):
        (desk / name).parent.mkdir(exist_ok=True)
        (desk / name).write_text("TABLE = 'table.dat'")
    old = "import warnings; warnings.warn('old call', DeprecationWarning)"
    notebook = answers.notebook(
        {
            "orbit_speed": "import yaml, pandas, PIL, tools\ndef orbit_speed(gm, r):\n"
            f"    yaml, PIL, tools; {old}\n    return (gm / r) ** 0.5",
            "hohmann_burns": "def hohmann_burns(gm, a, b):\n    return np.trapz([a]), math.cbrt(b)",
            "is_stable": "import selfcheck, time\nselfcheck.RULES.call_seconds = 0.2\n"
            "selfcheck.RULES.cell_seconds = 0.1\ntime.sleep(0.11)\n"
            "def is_stable(n):\n    time.sleep(0.3)\n    return n > -2",
            "why_slower": "![](figs/my%20sketch.png)",
        }
    )
    cells = run_in_kernel(notebook, desk)
    speed, burns, stable = (" ".join(shown(c).split()) for c in cells if "grader.check" in c.source)
    for words in (
        "All test cases passed",
        "imports yaml",
        "your file tools.py",
        "library: old call",
    ):
        assert words in speed
    assert "pandas" not in speed and "PIL" not in speed
    assert "Use `numpy.trapezoid`" in burns and "`math.cbrt` is not in Python 3.10" in burns
    assert "still running after 0.2 s" in stable
    assert "Warning: this cell took" in shown(next(c for c in cells if "RULES" in c.source))
    with zipfile.ZipFile(next(desk.glob("*.zip"))) as packed:
        assert {"figs/my sketch.png", "tools.py", "table.dat"} <= set(packed.namelist())
        assert not {"figs/unused.png", "loose.pdf"} & set(packed.namelist())
    assert "Not packed: loose.pdf" in shown(cells[-1])


@pytest.fixture
def lab(course, tmp_path):
    """A JupyterLab on loopback that serves a renamed handout: its folder, and its address."""
    desk = shutil.copytree(course.handout_dir("hohmann"), tmp_path / "desk")
    (desk / "hohmann.ipynb").rename(desk / "my work (2).ipynb")
    settings = tmp_path / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text('{"windowingMode": "none", "autoClosingBrackets": false}')
    token = secrets.token_hex()
    folders = ("CONFIG", "DATA", "RUNTIME")
    env = os.environ | {f"JUPYTER_{kind}_DIR": str(tmp_path / "jupyter") for kind in folders}
    env |= {"JUPYTERLAB_SETTINGS_DIR": str(tmp_path / "settings"), "JUPYTER_TOKEN": token}
    env |= {"JUPYTERLAB_WORKSPACES_DIR": str(tmp_path / "workspaces")}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--port=0"]
    command += ["--ip=127.0.0.1", "--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=desk, env=env, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(1200):
                if list((tmp_path / "jupyter").glob("jpserver-*-open.html")):
                    break
                time.sleep(0.1)
            (info,) = (tmp_path / "jupyter").glob("jpserver-*.json")
            url = json.loads(info.read_bytes())["url"]
            yield desk, f"{url}lab/tree/my work (2).ipynb?token={token}"
        finally:
            server.terminate()


def test_wrong_then_hint_then_right_then_export_in_jupyterlab(course, lab, browser, tmp_path):
    desk, url = lab
    answers = Answers(course, "hohmann")
    notebook = answers.notebook({})
    page = browser.new_page()
    page.set_default_timeout(120_000)
    expect.set_options(timeout=120_000)
    page.goto(url)
    cells = page.locator(".jp-Notebook .jp-Cell")
    expect(cells).to_have_count(len(notebook["cells"]))
    expect(page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")).to_be_attached()
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")  # the kernel has answered

    def run(text, typed=None):
        cell = cells.nth(position(notebook, text))
        before = cell.locator(".jp-InputPrompt").inner_text()
        cell.locator(".cm-content").click()
        if typed:
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(typed)
        page.keyboard.press("ControlOrMeta+Enter")
        expect(cell.locator(".jp-InputPrompt")).not_to_have_text(before)
        expect(cell.locator(".jp-InputPrompt")).not_to_contain_text("*")
        return cell.locator(".jp-OutputArea")

    run("Grader(")
    run("import numpy")
    run("def hohmann_burns", next(iter(answers.wrong["hohmann_burns"].values())))
    expect(run('check("hohmann_burns")')).to_contain_text("Hint: ")
    run("def hohmann_burns", answers.right["hohmann_burns"])
    expect(run('check("hohmann_burns")')).to_contain_text("All test cases passed")
    expect(run("grader.export")).to_contain_text("Packed my work (2).ipynb")
    page.close()

    (tmp_path / "in").mkdir()
    (export,) = desk.glob("*.zip")
    export.rename(tmp_path / "in/mine.zip")
    (tmp_path / "in/right.ipynb").write_bytes(as_bytes(answers.notebook(answers.right)))
    gravgrade(course, "grade", "hohmann", tmp_path / "in", "--out", tmp_path / "out", check=True)
    rows = grades(tmp_path / "out")
    assert rows["mine"]["auto"] == rows["mine"]["hohmann_burns"] == rows["right"]["hohmann_burns"]
