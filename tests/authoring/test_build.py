import json
import re
import shutil
import subprocess
import sys

import jupytext
import pytest

from autograder.authoring.build import build, current_bundle, stale_files
from autograder.authoring.source import AssignmentSource
from autograder.authoring.starter import new_assignment
from autograder.course import load_course
from autograder.errors import UserError
from autograder.files import read_tree
from tests.sandbox.support import launch
from tests.support import ROOT, carried_files, edit, gravgrade, run_in_kernel, shown


def outputs(course):
    return read_tree(course.root / "assignments"), read_tree(course.root / "bundles")


def test_another_process_in_another_folder_builds_the_same_bytes(mini, own_mini):
    shutil.rmtree(own_mini.root / "assignments")
    shutil.rmtree(own_mini.root / "bundles")
    assert gravgrade(own_mini, "build").returncode == 0
    assert outputs(own_mini) == outputs(mini)


def test_check_names_edited_missing_and_extra_files(own_mini):
    handout = own_mini.handout_dir("mini")
    assert stale_files(own_mini, ["mini"]) == []
    edit(own_mini.source_dir("mini") / "mini.md", "A satellite", "A moon")
    (handout / "bodies.csv").unlink()
    (handout / "answers.txt").write_text("42")
    before = outputs(own_mini)
    run = gravgrade(own_mini, "build", "--check")
    assert run.returncode == 1
    assert re.findall(r"mini/(\S+)", run.stdout) == ["answers.txt", "bodies.csv", "mini.ipynb"]
    assert outputs(own_mini) == before


def test_a_new_term_draws_new_numbers_that_agree(mini, own_mini):
    assert gravgrade(own_mini, "build", "--term", "2031 autumn").returncode == 0
    later = load_course(own_mini.root)
    assert later.term == "2031 autumn"
    assert stale_files(later, ["mini"]) == []
    old, new = (
        AssignmentSource(course, "mini").key.cases["orbit_speed"] for course in (mini, later)
    )
    assert new.hidden[0][0].inputs != old.hidden[0][0].inputs
    assert new.public[1].inputs != old.public[1].inputs
    text = (later.handout_dir("mini") / "mini.ipynb").read_text()
    altitude = int(re.search(r"circles (\d+) km", text)[1])
    assert altitude != old.scenario["altitude_km"]
    assert f"altitude_km = {altitude}" in text
    assert (
        str(6.371e6 + 1e3 * altitude)
        in (later.handout_dir("mini") / "tests/orbit_speed.py").read_text()
    )


def test_a_master_may_be_a_notebook_or_come_from_windows(own_mini):
    master = own_mini.source_dir("mini") / "mini.md"
    notebook = jupytext.read(master)
    master.write_bytes(b"\xef\xbb\xbf" + master.read_bytes().replace(b"\n", b"\r\n"))
    assert stale_files(own_mini, ["mini"]) == []
    master.unlink()
    jupytext.write(notebook, master.with_suffix(".ipynb"))
    assert stale_files(own_mini, ["mini"]) == []


SPEED = "    return np.sqrt(gm / r)\n"
CLOSED = SPEED + "    # END SOLUTION\n"
FAULTS = [
    # file, old, new, the text on the line that must be named, the words
    ("mini.md", CLOSED, SPEED, "    # BEGIN SOLUTION", "never closed"),
    ("mini.md", "    # BEGIN SOLUTION\n", "    #BEGIN SOLUTION\n", "#BEGIN", "alone on its line"),
    ("mini.md", "    # BEGIN SOLUTION\n" + CLOSED, SPEED, "def orbit_speed", "would see all"),
    ("mini.md", "import numpy as np", "import numpy as np  # SOLUTION", "as np  #", "hide nothing"),
    ("mini.md", "```otter\n# END QUESTION\n```", "", "# BEGIN QUESTION", "never closed"),
    ("mini.md", "# END QUESTION", "# END QESTION", "QESTION", "misspelt"),
    ("mini.md", "def orbit_speed(gm, r)", "def orbit_speed(r, gm)", "(r, gm)", "must define"),
    ("mini.md", "(gm / r)", "(gm / r", "np.sqrt(gm / r", "never closed"),
    ("mini.md", "circles <<altitude_km>>", "circles <<height>>", "<<height>>", "no 'height'"),
    ("mini.md", "import numpy as np", "import numpy as np, gravkit", "gravkit", "reach students"),
    ("mini.md", "A satellite", "Try `return np.sqrt(gm / r)`. A", "def orbit_speed", "also stands"),
    ("mini.md", "A satellite", "not-a-secret", "not-a-secret", "the seed"),
    ("checks.py", "gravkit.circular_speed", "gravkit.speed", "gravkit.speed", "AttributeError"),
    ("checks.py", "draw.log(7e6, 1e9)", "-draw.log(7e6, 1e9)", "    Question(", "ValueError"),
    ("checks.py", "circles, points=2.5", "circles, points=1", "    Question(", "a fifth"),
    (
        "checks.py",
        "circles, points=2.5",
        "circles, 2.5, cases=1",
        "    Question(",
        "always returns",
    ),
    ("checks.py", "import math", "import math(", "import math(", "SyntaxError"),
]


@pytest.mark.parametrize(("file", "old", "new", "culprit", "words"), FAULTS)
def test_an_authoring_error_names_its_file_and_line(own_mini, file, old, new, culprit, words):
    path = own_mini.source_dir("mini") / file
    edit(path, old, new)
    line = next(i for i, s in enumerate(path.read_text().split("\n"), 1) if culprit in s)
    with pytest.raises(UserError, match=rf"(?s){file}, line {line}\b.*{words}"):
        stale_files(own_mini, ["mini"])


def test_a_hidden_input_in_the_prose_fails_the_build(own_mini):
    inputs = AssignmentSource(own_mini, "mini").key.cases["orbit_speed"].hidden[0][2].inputs
    edit(own_mini.source_dir("mini") / "mini.md", "A satellite", f"Try {inputs}. A satellite")
    with pytest.raises(UserError, match="a hidden input"):
        stale_files(own_mini, ["mini"])


LAX_TEST = '''```otter
# BEGIN TESTS
```

```python
""" # BEGIN TEST CONFIG
points: 1
hidden: true
""" # END TEST CONFIG
def test_exists(orbit_speed):
    assert orbit_speed is not None
```

```otter
# END TESTS
```

```otter
# END QUESTION'''


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("np.sqrt(gm / r)", "np.sqrt(gm / r) / 2", "the solution fails"),
        ("import numpy as np", f"import numpy as np\nopen({__file__!r})", "PermissionError"),
        ("```otter\n# END QUESTION", LAX_TEST, "the blank handout earns 1 points"),
    ],
)
def test_a_build_that_fails_its_proof_changes_nothing(own_mini, old, new, words):
    launch().close()
    before = outputs(own_mini)
    edit(own_mini.source_dir("mini") / "mini.md", old, new)
    with pytest.raises(UserError, match=words):
        build(own_mini, ["mini"])
    assert outputs(own_mini) == before


def test_grading_refreshes_the_bundle_but_not_the_handout(own_mini):
    handout, before = outputs(own_mini)[0], current_bundle(own_mini, "mini").fingerprint
    edit(own_mini.source_dir("mini") / "checks.py", "rtol=1e-6", "rtol=1e-3")
    assert current_bundle(own_mini, "mini").fingerprint != before
    assert outputs(own_mini)[0] == handout


def test_a_bundle_that_is_up_to_date_needs_no_slow_library(mini):
    code = """if True:
        import sys
        from autograder.authoring.build import current_bundle
        from autograder.course import load_course
        current_bundle(load_course(), "mini")
        print(*sys.modules)"""
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=mini.root, text=True).split()
    assert not {"numpy", "otter", "jupytext", "nbformat", "matplotlib"} & set(loaded)


def test_a_fault_in_one_of_several_assignments_changes_nothing(own_mini):
    new_assignment(own_mini, "second")
    course, before = load_course(own_mini.root), outputs(own_mini)
    edit(course.source_dir("mini") / "mini.md", "np.sqrt(gm / r)", "np.sqrt(gm / r) / 2")
    with pytest.raises(UserError, match=r"(?s)the solution fails.*Nothing in assignments/"):
        build(course, ["second", "mini"])
    assert outputs(course) == before


def test_the_handout_holds_no_model_answer_or_hidden_test(mini):
    files = read_tree(mini.handout_dir("mini"))
    text = b"".join([*files.values(), *carried_files(mini, "mini").values()]).decode()
    for secret in ("straightens", "Rubric", "hidden=True", "gravkit", "autograder", "2 * gm / r"):
        assert secret not in text
    assert len({cell["id"] for cell in json.loads(files["mini.ipynb"])["cells"]}) > 10


@pytest.mark.parametrize(
    ("module", "words"),
    [
        (None, r"mini.md, line \d+.*needs a figures.py"),
        ("def other(): pass", r"mini.md, line \d+.*no figure 'speeds'"),
        ("\ndef speeds(radius): pass", "figures.py, line 2.*takes `radius`"),
        ("def speeds(:", "figures.py, line 1"),
        ("import gravkit\ndef speeds(): pass", "would reach students, in figures.py"),
        ("def speeds():\n    return np.sqrt(gm / r)", "also stands in the handout"),
    ],
)
def test_a_fault_in_the_figures_is_named(own_mini, module, words):
    source = own_mini.source_dir("mini")
    edit(
        source / "mini.md",
        'if grader.ready("orbit',
        'grader.show("speeds")\nif grader.ready("orbit',
    )
    if module:
        (source / "figures.py").write_text(module)
    with pytest.raises(UserError, match=words):
        stale_files(own_mini, ["mini"])


def test_a_large_data_file_stays_beside_the_notebook_and_is_asked_for(own_mini, tmp_path):
    source = own_mini.source_dir("mini")
    (source / "large.bin").write_bytes(bytes(600_000))
    edit(source / "mini.md", "[bodies.csv]", "[bodies.csv, large.bin]")
    build(own_mini, ["mini"])
    notebook = json.loads((own_mini.handout_dir("mini") / "mini.ipynb").read_bytes())
    (setup,) = run_in_kernel(notebook | {"cells": notebook["cells"][:2]}, tmp_path)
    assert "Some files are missing: large.bin\n" in shown(setup)


def test_the_authoring_guide_works_as_written(own_mini):
    guide = (ROOT / "docs/questions/function.md").read_text(encoding="utf-8")
    steps = re.findall(r"(?:`(\S+)`:\n\n)?^(`{3,4})(\w+)\n(.*?)^\2$", guide, re.S | re.M)
    for path, _, language, text in steps:
        if language == "sh":
            for line in text.splitlines():
                run = gravgrade(own_mini, *line.split()[1:])
                assert run.returncode == 0, run.stdout + run.stderr
        else:
            with open(own_mini.root / path, "a") as file:
                file.write("\n" + text)
    assert (own_mini.handout_dir("escape") / "tests/leaving_speed.py").exists()
