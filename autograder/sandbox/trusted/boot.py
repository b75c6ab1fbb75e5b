"""Starts a fresh interpreter that knows nothing of the judge's memory or environment."""

import contextlib
import os
import pickle
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from autograder.sandbox import libraries, scratch
from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted import forks
from autograder.sandbox.wire import START_FAILED_EXIT, Settings

# The package is loaded by its path, so that the folder around it never joins sys.path.
_PROGRAM = f"""
import sys
sys.path[:] = filter(None, sys.path)
import importlib, os, pickle, types
package = sys.modules["autograder"] = types.ModuleType("autograder")
package.__path__ = [sys.argv[2]]
try:
    settings = pickle.load(sys.stdin.buffer)
except EOFError:  # whoever started this process was killed, and left it an empty folder
    sys.exit(os.rmdir(os.getcwd()))
sys.path += [folder for folder in settings.libraries if folder not in sys.path]
try:
    importlib.import_module("autograder.sandbox." + sys.argv[1]).main(settings)
except Exception:
    sys.__excepthook__(*sys.exc_info())
    sys.exit({START_FAILED_EXIT})
"""
_THREADED = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMEXPR_NUM", "VECLIB_MAXIMUM")
ONE_THREAD = {f"{library}_THREADS": "1" for library in _THREADED}
_NEEDED_TO_START = ("SYSTEMROOT", "WINDIR", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PYTHONHOME")


def spawn(
    module: str, settings: Settings, log: IO[bytes] | None = None
) -> "subprocess.Popen[bytes]":
    """Run `main(settings)` of a module of this package, out of reach of the terminal's Ctrl-C."""
    process = subprocess.Popen(
        [sys.executable, "-s", "-c", _PROGRAM, module, str(Path(__file__).parents[2])],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=log,
        cwd=settings.root,
        env=_environment(settings.root) if log else None,  # the parent's is clean already
        pass_fds=[settings.link] if isinstance(settings.link, int) else [],
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    assert process.stdin is not None
    with contextlib.suppress(BrokenPipeError), process.stdin:  # its death is noticed later
        pickle.dump(settings, process.stdin)
    return process


@contextlib.contextmanager
def template(code: str) -> Iterator[socket.socket]:
    """Start a template with the libraries that `code` imports. Yield the socket to ask it on."""
    folders, modules = libraries.package_folders(), libraries.worth_preloading(code)
    ours, theirs = forks.link_pair()
    root = os.path.realpath(tempfile.mkdtemp(prefix="gravgrade-"))
    with contextlib.ExitStack() as stack:
        stack.callback(scratch.remove, root)
        stack.enter_context(ours)
        with theirs, open(os.devnull, "wb") as log:
            settings = Settings(Limits(), (), (), root, folders, theirs.fileno(), tuple(modules))
            process = spawn("trusted.template", settings, log)
        stack.callback(process.wait)
        stack.callback(process.kill)
        # Once it is killed it cannot clear up, and this process might be killed next.
        stack.callback(scratch.remove, root)
        yield ours


def own_folders(root: str) -> dict[str, str]:
    """Return the environment variables that lead programs to the scratch folder."""
    names = ["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR"]
    return dict.fromkeys(names, scratch.home(root))


def _environment(root: str) -> dict[str, str]:
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return {
        **{name: os.environ[name] for name in _NEEDED_TO_START if name in os.environ},
        **ONE_THREAD,
        **own_folders(root),
        "PATH": os.defpath,
        "LANG": "C.UTF-8",
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "MALLOC_ARENA_MAX": "1",  # or each thread reserves 64 MB of the memory limit
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": os.path.join(cache if os.path.isabs(cache) else root, "gravgrade"),
    }
