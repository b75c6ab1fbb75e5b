import gc
import os
import shutil
import sys

import pytest
from hypothesis import settings

from autograder.authoring.synthetic import Answers
from autograder.course import load_course
from autograder.grading.pool import usable_cores
from tests.support import ROOT, build_once

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
os.environ.setdefault("MPLBACKEND", "agg")
os.environ["PYTHONPATH"] = str(ROOT / "tests" / "stand_ins")
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the tests already use every core
gc.set_threshold(50_000)  # as the command does

# These need Linux: its sandbox, fork, signals, links, bash or make. Each is the start of a test's
# id. Other systems and --portable leave them out, with each test that uses one of the fixtures.
NEED_LINUX = (
    "authoring/test_build.py::test_a_build_that_fails_its_proof",
    "course/test_student.py",
    "deploy/",
    "export/test_platforms.py",
    "grading/test_credit.py",
    "kinds/test_journey.py",
    "otter_courses/",
    "releases/",
    "sandbox/",
    "submissions/",
    "test_structure.py::test_a_new_kind",
    "workflows/test_grade.py",
    "workflows/test_interruptions.py",
    "workflows/test_pool.py",
)
LINUX_FIXTURES = {"browser", "week"}


def pytest_addoption(parser):
    parser.addoption(
        "--portable",
        action="store_true",
        default=sys.platform != "linux",
        help="Leave out the tests that need Linux or a browser.",
    )


def pytest_xdist_auto_num_workers():
    """One more than the cores, because many tests wait for a kernel, a browser or a time limit."""
    return usable_cores() + 1


def _needs_linux(path, name=""):
    file = path.as_posix().removeprefix(f"{ROOT.as_posix()}/tests/")
    return f"{file}::{name}".startswith(NEED_LINUX)


def pytest_ignore_collect(collection_path, config):
    return (config.option.portable and _needs_linux(collection_path)) or None


def pytest_collection_modifyitems(config, items):
    for item in items if config.option.portable else ():
        if LINUX_FIXTURES.intersection(item.fixturenames) or _needs_linux(item.path, item.name):
            item.add_marker(pytest.mark.skip(reason="it needs Linux or a browser"))


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium. Without one the test is skipped, except in CI."""
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium on PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def mini(tmp_path_factory):
    """The built course in tests/mini, whose one assignment is "mini". Shared: do not change it."""
    return build_once(ROOT / "tests" / "mini", tmp_path_factory, ["mini"])


@pytest.fixture
def own_mini(mini, tmp_path):
    """A copy of it, already built, that a test may change."""
    return load_course(shutil.copytree(mini.root, tmp_path / "course"))


@pytest.fixture(scope="session")
def answers(mini):
    """`answers.notebook(answers.right)` is a right notebook; `answers.wrong` has mistakes."""
    return Answers(mini, "mini")
