"""The floor: BUNDLE NOTEBOOK... in one warm process.

It runs the student's cells, the given cells and the checks, and nothing else. It has no sandbox and
no time limit, draws none of the given figures, and gives no hint. The files are read beforehand.
"""

import contextlib
import io
import json
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
from cells import code_cells, unpack
from timing import timed

from autograder.checks.answer_key import AnswerKey, load_checks
from autograder.checks.portable import verdict
from autograder.checks.portable.environment import RULES
from autograder.checks.portable.otter_format import load_test_file
from autograder.files import read_zip
from autograder.grading.bundle import Bundle

path, *notebooks = sys.argv[1:]
unpack(path, ".")
bundle = Bundle.open(Path(path).read_bytes())
manifest, files = bundle.manifest, read_zip(bundle.archive)
tests = {
    name: load_test_file(files[f"tests/{name}.py"].decode(), selfcheck=verdict)[1]
    for name in manifest.tests
}
RULES.call_seconds = 0
plt.switch_backend("agg")
warnings.simplefilter("ignore")
grader = SimpleNamespace(**dict.fromkeys(["check", "ready", "reveal", "show"], lambda *_: False))


class Names(verdict.CheckedNames):
    """Reads a variable once for all of its checks, as the judge does."""

    key = AnswerKey(load_checks(Path("answer_key")), manifest.seed, manifest.edition.streams)

    def read(self, *request):
        known = vars(self).setdefault("known", {})
        if repr(request) not in known:
            known[repr(request)] = super().read(*request)
        return known[repr(request)]


def run(cells):
    names, marks = {"grader": grader}, dict.fromkeys(tests, 0)
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in cells:
            with contextlib.suppress(Exception):
                exec(cell, names)
            plt.close("all")
        for question, cases in tests.items():
            checked = Names(names)
            for case in cases:
                with contextlib.suppress(AssertionError):
                    case.run(checked)
                    marks[question] += case.settings["points"]
    return marks


seconds, marks = timed(run, [code_cells(notebook)[1:] for notebook in notebooks])
print(json.dumps([seconds, {Path(n).stem: m for n, m in zip(notebooks, marks, strict=True)}]))
