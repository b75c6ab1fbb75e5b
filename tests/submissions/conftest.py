import pytest

from autograder.authoring.build import current_bundle
from autograder.grading.judge import Judge
from autograder.sandbox.limits import Limits
from tests.sandbox.support import launch
from tests.support import as_bytes


@pytest.fixture(scope="session")
def sandbox():
    with launch(Limits(cell_seconds=5, call_seconds=2)) as launcher:
        yield launcher


@pytest.fixture(scope="session")
def judge_for(sandbox, tmp_path_factory):
    """Makes a function that grades a notebook, with other files beside it, for a built course."""

    def make(course):
        judge = Judge(current_bundle(course, "mini"), sandbox, tmp_path_factory.mktemp("key"))

        def grade(notebook, files=None):
            upload = {"mini.ipynb": notebook, **(files or {})}
            for name, content in upload.items():
                content = as_bytes(content) if isinstance(content, dict) else content
                upload[name] = content.encode() if isinstance(content, str) else content
            result = judge.grade(upload)
            assert result.status != "grader_error", result.flags
            return result

        return grade

    return make


@pytest.fixture(scope="session")
def grade(judge_for, mini):
    return judge_for(mini)
