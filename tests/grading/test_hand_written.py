"""A hand-written test says why it failed, and keeps a hidden test's text back."""

import pytest

from autograder.grading.bundle import CaseInfo, TestFileInfo
from autograder.grading.namespace import Namespace
from autograder.grading.test_cases import load_test_cases
from tests.sandbox.support import launch

TestFileInfo.__test__ = False
SOURCE = """\
from otter.test_files import test_case

@test_case(points=1)
def test_it(f):
    assert f(2)['secret'] == 4
"""


@pytest.fixture(scope="module")
def launcher():
    with launch(mode="none") as launcher:
        yield launcher


@pytest.mark.parametrize(
    ("code", "in_public", "in_hidden"),
    [
        ("g = 1", "`f` is not defined", "`f` is not defined"),
        ("f = ...", "`f` is still to do", "`f` is still to do"),
        ("def f(x): ...", "`f` is still to do", "`f` is still to do"),
        ("f = iter([])", "`f` is a list_iterator", "`f` is an object"),
        ("import math as f", "should import it", "should import it"),
        ("def f(x): yield x", "returned a generator", "returned an object"),
        ("def f(x): return 1 / 0", "ZeroDivisionError", "ZeroDivisionError"),
        ("def f(x): return {}", "raised KeyError on your answer: 'secret'", "raised KeyError"),
        ("def f(x): return {'secret': 5}", "not true of your answer: `assert f(2)", "not the one"),
    ],
)
def test_each_cause_has_its_own_words(launcher, code, in_public, in_hidden):
    with launcher.open({}) as session:
        session.run_cell(1, code)
        for hidden, words in ((False, in_public), (True, in_hidden)):
            info = CaseInfo(function="test_it", title="", points=1, hidden=hidden, generated=False)
            (case,) = load_test_cases(SOURCE, TestFileInfo(cases=[info], all_or_nothing=False))
            names = Namespace(session, None, {})
            names.has_hidden_inputs = hidden
            assert words in (message := case.run(names))
            assert not (hidden and "secret" in message)
            assert "In test_it, `assert f(2)['secret'] == 4` raised" in names.test_errors[0]
