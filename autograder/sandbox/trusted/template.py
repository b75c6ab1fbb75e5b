"""Imports the students' libraries once, and forks a warm parent for each judge that asks.

Like those parents, it never sees a test or a student's work.
"""

import gc
import os
import tempfile
from dataclasses import replace

from autograder.sandbox import scratch, wire
from autograder.sandbox.trusted import boot, forks, parent


def main(settings: wire.Settings) -> None:
    gc.disable()
    os.makedirs(scratch.home(settings.root))
    from autograder.sandbox.student import serve, warming

    serve.load_libraries()
    warming.preload(settings.preloaded)
    gc.freeze()
    forks.serve_forks(settings.connect(), _become_parent)
    scratch.remove(settings.root)
    os._exit(0)


def _become_parent(settings: wire.Settings, descriptors: list[int]) -> None:
    link, log = descriptors
    os.dup2(log, 2)
    os.close(log)
    os.chdir(settings.root)
    os.environ.update(boot.own_folders(settings.root))
    tempfile.tempdir = None
    parent.main(replace(settings, link=link))
