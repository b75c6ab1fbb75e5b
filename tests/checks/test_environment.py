"""The student's own check and the judge agree on what will run, and on what it returns."""

import array
import json
import sys
from collections import UserList, deque
from fractions import Fraction

import numpy as np
import pytest

from autograder.checks.portable import environment
from autograder.checks.portable.compare import NotComparable, read_outputs
from autograder.sandbox.values import Flattener, rebuild
from tests.support import ROOT


@pytest.mark.parametrize("names", [[""], ["a", "b"]])
@pytest.mark.parametrize(
    "value",
    [
        *(kind([1, 2]) for kind in (deque, UserList, set, iter, bytes, bytearray, np.array)),
        *(range(2), array.array("d", [1, 2]), {0: 1, 1: 2}, {0: 1, 1: 2}.values(), "12"),
        *(Fraction(1, 3), [Fraction(1, 3), 2], [range(2), deque([3, 4])], memoryview(b"12")),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_value_is_read_the_same_way_in_the_notebook_and_in_the_judge(value, names):
    def read(value):
        try:
            return [np.asarray(output).tolist() for output in read_outputs(value, names)]
        except NotComparable:
            return None

    sent = json.loads(json.dumps(Flattener(10**6).flatten(value)))
    assert read(rebuild(sent)) == read(value)


@pytest.mark.parametrize(
    ("source", "is_new"),
    [
        ("f'{d['v']}'", True),
        ('print(f"v = {d["v"]:.2f} and {x}")', True),
        ("f\"{'\\n'.join(rows)}\"", True),
        ("type Vector = list", True),
        ("f'{d[\"v\"]}'", False),
        ("f'{a}\\n' + f'{b}' + 'c'", False),
        ("f'''{d['v']}'''", False),
    ],
)
def test_syntax_of_python_3_12_is_recognised(source, is_new):
    assert environment.has_newer_syntax(source) == is_new


def test_syntax_newer_than_the_declared_python_gets_a_warning():
    if sys.version_info < (3, 11):
        pytest.skip("no syntax here is newer than the oldest Python")
    source = "try:\n    pass\nexcept* ValueError:\n    pass"
    assert "too new for Python 3.10" in next(environment.warnings_about(source, ROOT))
