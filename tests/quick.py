"""The pytest plugin behind `make quick`: it runs the tests that stay in their own process.

Sandboxes, builds, kernels, browsers and commands are all processes, and they take most of the
suite's time. A test is skipped as soon as it starts one, so a new test needs no mark.
"""

import multiprocessing.process
import subprocess
import threading

import pytest
from hypothesis import settings


def _skipping(start):
    def skip(*args, **options):
        if threading.current_thread() is threading.main_thread():  # only it can end a test
            pytest.skip("it starts a process")
        return start(*args, **options)

    return skip


def pytest_collection():
    settings.register_profile("quick", settings.default, max_examples=5)
    settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    if "browser" in item.fixturenames:  # Playwright does not survive a skip as it starts
        item.add_marker(pytest.mark.skip("it starts a browser"))
    with pytest.MonkeyPatch.context() as patch:
        for owner, name in [
            (subprocess.Popen, "__init__"),
            (multiprocessing.process.BaseProcess, "start"),
        ]:
            patch.setattr(owner, name, _skipping(getattr(owner, name)))
        return (yield)
