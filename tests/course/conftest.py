import pytest

from autograder.course import load_course
from tests.support import ROOT, build_once

NAMES = [assignment.name for assignment in load_course(ROOT).assignments]


@pytest.fixture(params=NAMES)
def name(request):
    return request.param


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    """The real course, built afresh."""
    return build_once(ROOT, tmp_path_factory, NAMES)
